// The body of `stepsOf`. It is compiled against each version of iluk that is raced.
#pragma once

#include <iluk/Multilevel.h>

#include <memory>
#include <stdexcept>

#include "Steps.h"

namespace bench {

/// `factorOf(p)` is what takes the settings.
template <class Preconditioner, class FactorOf>
Steps makeStepsWith(const problems::Matrix& matrix, const Stepping& stepping, const FactorOf& factorOf) {
  const auto p = std::make_shared<Preconditioner>();
  factorOf(*p).setLevel(stepping.level.value_or(iluk::AutoLevel)).setThreads(stepping.threads);
  return {[p, &matrix] { p->analyzePattern(matrix); },
          [p, &matrix] {
            p->factorize(matrix);
            if (p->info() != Eigen::Success) throw std::runtime_error(p->report().message());
          },
          [p, b = problems::randomVector(matrix.rows()), x = Eigen::VectorXd()]() mutable -> const Eigen::VectorXd& {
            x = p->solve(b);
            return x;
          }};
}

/// Static, since its name is the same in every version.
static Steps makeSteps(const problems::Matrix& matrix, const Stepping& stepping) {
  using Factor = iluk::IncompleteLUK<double>;
  if (stepping.preconditioner == Stepping::Class::Multilevel) {
    return makeStepsWith<iluk::Multilevel<Factor>>(matrix, stepping, [](auto& p) -> Factor& { return p.factor(); });
  }
  const auto itself = [](auto& p) -> auto& { return p; };
  return stepping.preconditioner == Stepping::Class::PlainLu
             ? makeStepsWith<Factor>(matrix, stepping, itself)
             : makeStepsWith<iluk::IncompleteCholeskyK<double>>(matrix, stepping, itself);
}

}  // namespace bench

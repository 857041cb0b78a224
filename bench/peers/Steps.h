// The calls of a time-stepping program, behind a type that is the same for every version of iluk.
#pragma once

#include <functional>
#include <optional>

#include "problems/Grids.h"

namespace bench {

struct Stepping {
  enum class Class { PlainLu, PlainCholesky, Multilevel };
  Class preconditioner = Class::PlainLu;
  std::optional<int> level = {};
  int threads = 1;
};

/// They share one new preconditioner, and refer to the matrix. A `factorize` that fails throws.
struct Steps {
  std::function<void()> analyze;
  std::function<void()> factorize;
  std::function<const Eigen::VectorXd&()> apply;
};

Steps stepsOf(const problems::Matrix& matrix, const Stepping& stepping);
/// Only under BENCH_WITH_RELEASES.
Steps stepsOfRelease03(const problems::Matrix& matrix, const Stepping& stepping);

}  // namespace bench

// A preconditioner that the solver applies but does not compute.
#pragma once

#include <Eigen/Core>
#include <utility>

#include "Version.h"

namespace iluk {

/// Ignores the solver's `analyzePattern`, `factorize` and `compute`; the user drives `factor()` instead. That serves a
/// matrix-free operator, a cheaper matrix to precondition with, and a factor that is kept over several time steps.
template <class Preconditioner>
class Frozen {
 public:
  Frozen() = default;
  explicit Frozen(Preconditioner factor) : m_factor(std::move(factor)) {}

  Preconditioner& factor() { return m_factor; }
  const Preconditioner& factor() const { return m_factor; }

  template <class Operator>
  Frozen& analyzePattern(const Operator& /*ignored*/) {
    return *this;
  }
  template <class Operator>
  Frozen& factorize(const Operator& /*ignored*/) {
    return *this;
  }
  template <class Operator>
  Frozen& compute(const Operator& /*ignored*/) {
    return *this;
  }

  template <class Rhs>
  auto solve(const Rhs& b) const {
    return m_factor.solve(b);
  }

  /// That of `factor()`. Some of Eigen's preconditioners have only a non-const `info`.
  Eigen::ComputationInfo info() { return m_factor.info(); }
  Eigen::ComputationInfo info() const { return m_factor.info(); }
  Eigen::Index rows() const { return m_factor.rows(); }
  Eigen::Index cols() const { return m_factor.cols(); }

 private:
  Preconditioner m_factor;
};

}  // namespace iluk

// A preconditioner that the solver applies but does not compute.
#pragma once

#include <Eigen/Core>
#include <type_traits>
#include <utility>

#include "Version.h"
#include "detail/facade/UseAccess.h"

namespace iluk {
namespace detail {

/// Of a type that has no `cols()`, such as Eigen's identity preconditioner.
inline constexpr Eigen::Index anyColumns = -1;

template <class T, class = void>
inline constexpr bool hasColumns = false;
template <class T>
inline constexpr bool hasColumns<T, std::void_t<decltype(std::declval<const T&>().cols())>> = true;

template <class T>
Eigen::Index columnCountOf([[maybe_unused]] const T& object) {
  if constexpr (hasColumns<T>) {
    return Eigen::Index(object.cols());
  } else {
    return anyColumns;
  }
}

}  // namespace detail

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
  Frozen& analyzePattern(const Operator& matrix) {
    return compute(matrix);
  }
  template <class Operator>
  Frozen& factorize(const Operator& matrix) {
    return compute(matrix);
  }
  template <class Operator>
  Frozen& compute(const Operator& matrix) {
    m_unknowns = detail::columnCountOf(matrix);
    detail::UseAccess::noteMatrix(m_factor);
    return *this;
  }

  template <class Rhs>
  auto solve(const Rhs& b) const {
    return m_factor.solve(b);
  }

  /// That of `factor()`, or `InvalidInput` if that has another size than the solver's matrix.
  /// Some of Eigen's preconditioners have only a non-const `info`.
  Eigen::ComputationInfo info() { return unlessMisfit(m_factor.info()); }
  Eigen::ComputationInfo info() const { return unlessMisfit(m_factor.info()); }
  Eigen::Index rows() const { return m_factor.rows(); }
  Eigen::Index cols() const { return m_factor.cols(); }

 private:
  Eigen::ComputationInfo unlessMisfit(Eigen::ComputationInfo ofFactor) const {
    if (ofFactor != Eigen::Success || m_unknowns == detail::anyColumns) return ofFactor;
    const bool fits = !detail::hasColumns<Preconditioner> || detail::columnCountOf(m_factor) == m_unknowns;
    return fits ? Eigen::Success : Eigen::InvalidInput;
  }

  Preconditioner m_factor;
  /// The columns of the solver's last matrix. Its rows do not count, as those of a least-squares problem are more.
  Eigen::Index m_unknowns = detail::anyColumns;
};

}  // namespace iluk

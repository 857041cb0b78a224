// A coarse correction around an incomplete factorization, so that iterations stop growing with the mesh.
#pragma once

#include "detail/support/MacrosAside.h"

#include "IncompleteCholeskyK.h"
#include "IncompleteLUK.h"
#include "detail/multilevel/Control.h"

namespace iluk {

/// Smoothed aggregation with `Factor`, an `IncompleteLUK` or an `IncompleteCholeskyK`, as the smoother of every level.
///
/// `solve` applies M^-1 + T Q T^H, where M is `factor()`, the columns of T are the near-null space cut into smooth
/// local pieces, and Q is a fixed polynomial approximation of (T^H A T)^-1 that is built in the same way. With the
/// Cholesky class that is Hermitian and positive definite. See Vanek, Mandel and Brezina, Computing 56 (1996).
///
/// The correction is one more candidate in `Factor`'s own search. Where another is cheaper, this is `Factor` alone. The
/// contract of `Factor` holds either way.
template <class Factor>
class Multilevel : public detail::SolverBase<Multilevel<Factor>, typename Factor::Scalar, typename Factor::StorageIndex,
                                             detail::Operation::Plain> {
  static_assert(std::is_base_of_v<detail::Choosing, Factor>,
                "Factor must be an IncompleteLUK or an IncompleteCholeskyK");

  using Base = typename Multilevel::SolverBase;

 public:
  Multilevel() = default;

  template <class MatrixType, class = std::enable_if_t<!std::is_base_of_v<Multilevel, MatrixType>>>
  explicit Multilevel(const MatrixType& matrix) {
    compute(matrix);
  }

  Multilevel(const Multilevel&) = default;
  /// Leaves `other` as if newly constructed.
  Multilevel(Multilevel&& other) noexcept : m_control(std::exchange(other.m_control, {})) {}
  Multilevel& operator=(const Multilevel& other) {
    *this = Multilevel(other);
    return *this;
  }
  Multilevel& operator=(Multilevel&& other) noexcept {
    m_control = std::exchange(other.m_control, {});
    return *this;
  }
  ~Multilevel() = default;

  /// Checks the pattern, and reads no value. Aggregates depend on values, so the first `factorize` finds them.
  template <class MatrixType>
  void analyzePattern(const MatrixType& matrix) {
    call(detail::Call::Analyze, matrix);
  }

  /// For a known pattern it keeps the aggregates and the coarse patterns, until the values have drifted too far.
  template <class MatrixType>
  void factorize(const MatrixType& matrix) {
    call(detail::Call::Factorize, matrix);
  }

  /// Makes every choice anew, as a new object would. After `factor().setReuse(true)` it is `factorize`, and may keep
  /// the levels as they are.
  template <class MatrixType>
  Multilevel& compute(const MatrixType& matrix) {
    call(detail::Call::Compute, matrix);
    return *this;
  }

  /// Applies one fixed linear map to dense or sparse columns; the identity while there is no factor. It may be called
  /// from several threads at once, and its argument may be its destination.
  using Base::solve;
  /// Those of the last matrix.
  using Base::cols;
  using Base::rows;

  /// The factor of the finest level. What is set on it holds; under a correction, unset fill is level 0, and an unset
  /// ordering is a band. Its threads are those of all levels. Leave its `factorize` and `compute` to this class.
  Factor& factor() { return m_control.factor(); }
  const Factor& factor() const { return m_control.factor(); }

  /// Columns that the coarse space must hold, such as the rigid motions of an elastic body. They are copied, and take
  /// effect at the next `factorize` or `compute`. With no columns, the default, it holds a constant for each unknown
  /// of a node.
  template <class Columns>
  Multilevel& setNearNullSpace(const Eigen::MatrixBase<Columns>& vectors) {
    m_control.setModes(detail::modesOf<typename Factor::Scalar>(vectors));
    return *this;
  }

  /// How many levels are in use; 1 where no correction paid.
  int levels() const { return m_control.corrects() ? 1 + int(m_control.hierarchy().levels().size()) : 1; }

  /// The outcome of the last `analyzePattern`, `factorize` or `compute`.
  Eigen::ComputationInfo info() const { return detail::computationInfo(report().status); }
  /// That of `factor()`, but with the forecast and the bytes of the whole.
  const Report& report() const { return m_control.report(); }
  /// The candidates of the last choice, and the levels' sizes. The wording may change.
  std::string explain() const { return m_control.explanation(); }

 private:
  friend Base;
  friend struct detail::UseAccess;
  detail::UseCounter& uses() { return m_control.uses(); }
  const detail::Control<Factor>& state() const { return m_control; }

  template <bool IsRowMajor>
  using UsualView = detail::MatrixView<typename Factor::Scalar, typename Factor::StorageIndex, IsRowMajor,
                                       detail::Control<Factor>::part>;

  template <class MatrixType>
  void call(detail::Call what, const MatrixType& matrix) {
    detail::withView<typename Factor::Scalar, detail::Control<Factor>::part>(
        matrix, [&](const auto& view) { detail::callOpaquely([&] { run(what, view); }); });
  }
  template <class View>
  void run(detail::Call call, const View& view) {
    m_control.run(call, view);
  }
  // Defined outside the class, so that `extern template` keeps all that they call out of a file.
  void run(detail::Call call, const UsualView<true>& byRows);
  void run(detail::Call call, const UsualView<false>& byColumns);

  detail::Control<Factor> m_control;
};

template <class Factor>
void Multilevel<Factor>::run(detail::Call call, const UsualView<true>& byRows) {
  m_control.run(call, byRows);
}

template <class Factor>
void Multilevel<Factor>::run(detail::Call call, const UsualView<false>& byColumns) {
  m_control.run(call, byColumns);
}

}  // namespace iluk

template <class Factor, class Rhs>
class Eigen::Solve<iluk::Multilevel<Factor>, Rhs> : public iluk::detail::Solution<iluk::Multilevel<Factor>, Rhs> {
 public:
  using Solve::Solution::Solution;
};

#include "detail/support/MacrosBack.h"

// The expression that `solve` returns, and its evaluation for every kind of right-hand side.
#pragma once

#include <Eigen/SparseCore>
#include <algorithm>
#include <limits>
#include <type_traits>

#include "../factor/solves/DenseSolve.h"

namespace iluk::detail {

/// The body of `Eigen::Solve` for this library's types. Eigen's own takes its row count from the solver, and so would
/// resize the destination to nothing where there is no factor and `solve` must be the identity.
///
/// It can be stored, as it copies what is likely to be a temporary: a right-hand side that is not a plain matrix, and a
/// solver that is only a view, for which `HeldSolver` is no reference.
template <class Solver, class Rhs, class HeldSolver = const Solver&>
class Solution : public Eigen::SolveImpl<Solver, Rhs, typename Rhs::StorageKind> {
  using Traits = Eigen::internal::traits<Eigen::Solve<Solver, Rhs>>;

 public:
  using PlainObject = typename Traits::PlainObject;
  using StorageIndex = typename Traits::StorageIndex;

  Solution(const Solver& solver, const Rhs& rhs) : m_solver(solver), m_rhs(rhs) {}

  Index rows() const { return m_rhs.rows(); }
  Index cols() const { return m_rhs.cols(); }
  const Solver& dec() const { return m_solver; }
  const Rhs& rhs() const { return m_rhs; }

 private:
  HeldSolver m_solver;
  typename Eigen::internal::ref_selector<Rhs>::type m_rhs;
};

/// `NumTraits` need not have a NaN, and by default has a zero in its place for a type without `std::numeric_limits`.
template <class Scalar>
Scalar notANumber() {
  using Real = RealOf<Scalar>;
  if constexpr (std::numeric_limits<Real>::is_specialized && !std::numeric_limits<Real>::has_quiet_NaN) {
    return Scalar(0);  // An exact type, which may throw if it is given one.
  } else {
    return Scalar(Real(hiddenNan()));
  }
}

/// Only a built-in zero is known to hold nothing: a dual number equals zero whatever its derivatives are.
template <class Scalar>
bool needsStoring([[maybe_unused]] const Scalar& value) {
  if constexpr (std::is_floating_point_v<RealOf<Scalar>>) {
    return value != Scalar(0);
  } else {
    return true;
  }
}

/// x = op(M)^-1 b. Without a factor x = b; if `b` has the wrong number of rows, x is NaN.
template <Operation Op, class State, class Rhs, class Dest>
void solveInto(const State& state, const Eigen::MatrixBase<Rhs>& b, Dest& x) {
  if (state.hasFactor() && b.rows() == state.rows()) {
    if (b.size() > 0) solveDense<Op>(state, b.derived(), x);
    return;
  }
  using Scalar = typename Dest::Scalar;
  // Apart, as `b` and `x` may overlap. It must not be moved into `x`, whose storage Eigen's evaluator already points
  // to.
  DenseColumns<Scalar, Rhs::ColsAtCompileTime == 1> result(b.rows(), b.cols());
  if (state.hasFactor()) {
    result.setConstant(notANumber<Scalar>());
  } else {
    copyDense(b.derived(), result);
  }
  copyDense(result, x);
}

/// The solution of a sparse system is dense in general, so it is found a dense panel at a time.
template <Operation Op, class State, class Rhs, class Dest>
void solveInto(const State& state, const Eigen::SparseMatrixBase<Rhs>& b, Dest& x) {
  using Scalar = typename Dest::Scalar;
  using Sparse = Eigen::SparseMatrix<Scalar, Eigen::ColMajor, typename Dest::StorageIndex>;
  const Sparse& byColumns = b.derived();  // A copy only if it is stored otherwise.
  Sparse result(b.rows(), b.cols());
  DenseColumns<Scalar, false> panel;
  for (Index first = 0; first < b.cols(); first += columnsAtOnce) {
    // An assignment may not resize under EIGEN_NO_AUTOMATIC_RESIZING.
    panel.resize(b.rows(), std::min<Index>(columnsAtOnce, b.cols() - first));
    panel = byColumns.middleCols(first, panel.cols());
    solveInto<Op>(state, panel, panel);
    for (Index col = 0; col < panel.cols(); ++col) {
      result.startVec(first + col);
      for (Index row = 0; row < panel.rows(); ++row) {
        if (needsStoring(panel(row, col))) result.insertBack(row, first + col) = panel(row, col);
      }
    }
  }
  result.finalize();
  if constexpr (Dest::ColsAtCompileTime == 1) {
    x = result.col(0);
  } else {
    x = result;
  }
}

/// What `Eigen::Solve` needs of a solver. `Derived` has `state()`.
template <class Derived, class ScalarType, class StorageIndexType, Operation Op>
class SolverBase {
 public:
  using Scalar = ScalarType;
  using RealScalar = RealOf<Scalar>;
  using StorageIndex = StorageIndexType;
  enum { ColsAtCompileTime = Eigen::Dynamic, MaxColsAtCompileTime = Eigen::Dynamic };

  Derived& derived() { return static_cast<Derived&>(*this); }
  const Derived& derived() const { return static_cast<const Derived&>(*this); }

  Index rows() const noexcept { return derived().state().rows(); }
  Index cols() const noexcept { return derived().state().cols(); }

  /// Applies the preconditioner; the identity while there is no factor. `b` may be the destination.
  template <class Rhs>
  Eigen::Solve<Derived, Rhs> solve(const Eigen::MatrixBase<Rhs>& b) const {
    return {derived(), b.derived()};
  }
  template <class Rhs>
  Eigen::Solve<Derived, Rhs> solve(const Eigen::SparseMatrixBase<Rhs>& b) const {
    return {derived(), b.derived()};
  }

  /// Eigen calls this to evaluate `solve`.
  template <class Rhs, class Dest>
  void _solve_impl(const Rhs& b, Dest& x) const {
    if constexpr (std::is_base_of_v<Eigen::PlainObjectBase<Dest>, Dest>) x.resize(b.rows(), b.cols());
    solveInto<Op>(derived().state(), b, x.derived());
  }
};

/// What `transpose()` and `adjoint()` return. It refers to the preconditioner, which must outlive it.
template <class State, class Scalar, class StorageIndex, Operation Op>
class TransposedView : public SolverBase<TransposedView<State, Scalar, StorageIndex, Op>, Scalar, StorageIndex, Op> {
 public:
  explicit TransposedView(const State& state) : m_state(state) {}
  const State& state() const { return m_state; }

 private:
  const State& m_state;
};

}  // namespace iluk::detail

template <class State, class Value, class Indices, iluk::detail::Operation Op, class Rhs>
class Eigen::Solve<iluk::detail::TransposedView<State, Value, Indices, Op>, Rhs>
    : public iluk::detail::Solution<iluk::detail::TransposedView<State, Value, Indices, Op>, Rhs,
                                    iluk::detail::TransposedView<State, Value, Indices, Op>> {
 public:
  using Solve::Solution::Solution;
};

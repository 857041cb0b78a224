// Incomplete LU factorization with levels of fill, as a preconditioner for Eigen's iterative solvers.
#pragma once

#include "detail/facade/Preconditioner.h"

namespace iluk {

/// ILU(k), a drop-in replacement for `Eigen::IncompleteLUT`.
///
/// The entries of A and the diagonal have level 0. Eliminating with pivot p causes fill at (i, j) whose level follows
/// from those of (i, p) and (p, j) by the `LevelRule`, and fill is kept up to level k. On that pattern,
/// (L U)_ij = A_ij. See Barrett et al., "Templates for the Solution of Linear Systems" (netlib.org/templates).
///
/// By default the level, the ordering and the row matching are chosen from the matrix. After `setLevel(k)` nothing is
/// reordered, matched or scaled unless asked for.
///
/// Bad input never asserts or throws: `info()` tells of it, `report()` explains it, and `solve` is then the identity.
/// The members that are shared with `IncompleteCholeskyK` are in detail/facade/Preconditioner.h.
template <class Scalar, class StorageIndex = int>
class IncompleteLUK
    : public detail::Preconditioner<IncompleteLUK<Scalar, StorageIndex>, Scalar, StorageIndex, detail::wholeMatrix> {
 public:
  using RealScalar = detail::RealOf<Scalar>;

  IncompleteLUK() = default;

  /// The second argument is a drop tolerance, as in `IncompleteLUT`, and never a level.
  template <class MatrixType, class = std::enable_if_t<!std::is_base_of_v<IncompleteLUK, MatrixType>>>
  explicit IncompleteLUK(const MatrixType& matrix, const RealScalar& droptol = 0) {
    setDroptol(droptol);
    this->compute(matrix);
  }

  template <class MatrixType>
  explicit IncompleteLUK(const MatrixType& matrix, const RealScalar& droptol, int fillfactor) {
    setDroptol(droptol);
    setFillfactor(fillfactor);
    this->compute(matrix);
  }

  /// Removes from the finished factor the entries below `droptol` times the geometric mean of their two pivots.
  void setDroptol(const RealScalar& droptol) { this->set(&detail::NumericSettings::droptol, double(droptol)); }

  /// A memory cap, not a level: the factor holds at most `fillfactor` * nnz(A) + n entries.
  void setFillfactor(int fillfactor) { this->set(&detail::Settings::fillfactor, fillfactor); }

  IncompleteLUK& setMatching(Matching matching) { return this->set(&detail::Settings::matching, matching); }
  IncompleteLUK& setPivotPolicy(PivotPolicy policy) { return this->set(&detail::NumericSettings::pivotPolicy, policy); }
};

}  // namespace iluk

template <class Value, class Indices, class Rhs>
class Eigen::Solve<iluk::IncompleteLUK<Value, Indices>, Rhs>
    : public iluk::detail::Solution<iluk::IncompleteLUK<Value, Indices>, Rhs> {
 public:
  using Solve::Solution::Solution;
};

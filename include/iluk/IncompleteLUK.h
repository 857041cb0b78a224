// Incomplete LU factorization with levels of fill, as a preconditioner for Eigen's iterative solvers.
#pragma once

#include "detail/support/MacrosAside.h"

#include "IncompleteFactorization.h"

namespace iluk {

/// ILU(k), a drop-in replacement for `Eigen::IncompleteLUT`.
///
/// The entries of A and the diagonal have level 0. Eliminating with pivot p causes fill at (i, j) whose level follows
/// from those of (i, p) and (p, j) by the `LevelRule`, and fill is kept up to level k. On that pattern,
/// (L U)_ij = A_ij. See Barrett et al., "Templates for the Solution of Linear Systems" (netlib.org/templates).
///
/// By default the fill, by level or by size, the ordering, the row matching and the relaxation are chosen from the
/// matrix. After `setLevel(k)` nothing is reordered, matched, scaled or relaxed unless asked for.
///
/// Bad input never asserts or throws: `info()` tells of it, `report()` explains it, and `solve` is then the identity.
/// The members that are shared with `IncompleteCholeskyK` are in IncompleteFactorization.h. `FixedLUK` is the same
/// factor without any choice.
template <class Scalar, class StorageIndex = int>
class IncompleteLUK
    : public IncompleteFactorization<IncompleteLUK<Scalar, StorageIndex>, Scalar, StorageIndex, detail::wholeMatrix> {
 public:
  using RealScalar = detail::RealOf<Scalar>;

  IncompleteLUK() = default;

  /// The second argument is a drop tolerance, as in `IncompleteLUT`, and never a level.
  template <class MatrixType, class = std::enable_if_t<!std::is_base_of_v<IncompleteLUK, MatrixType>>>
  explicit IncompleteLUK(const MatrixType& matrix, const RealScalar& droptol = RealScalar(0)) {
    this->setDroptol(droptol);
    this->compute(matrix);
  }

  template <class MatrixType>
  explicit IncompleteLUK(const MatrixType& matrix, const RealScalar& droptol, int fillfactor) {
    this->setDroptol(droptol);
    this->setFillfactor(fillfactor);
    this->compute(matrix);
  }

  /// At the automatic level, the fill threshold unless that is set. At an explicit level, it removes from the finished
  /// factor the entries below `droptol` times the geometric mean of their two pivots.
  void setDroptol(const RealScalar& droptol) { this->changeDroptol(droptol); }
  /// A memory cap, not a level: the factor holds at most `fillfactor` * nnz(A) + n entries.
  void setFillfactor(int fillfactor) { this->changeFillfactor(fillfactor); }

  /// Whether rows are permuted and scaled to put large entries on the diagonal.
  IncompleteLUK& setMatching(Matching matching) {
    return this->change(this->m_state.settings.matching, matching, detail::Affects::Pattern);
  }
  /// What happens to a negligible pivot.
  IncompleteLUK& setPivotPolicy(PivotPolicy policy) { return this->changePivotPolicy(policy); }

 private:
  using Base = IncompleteFactorization<IncompleteLUK, Scalar, StorageIndex, detail::wholeMatrix>;
  friend typename Base::FactorBase;

  // Defined outside the class, so that `extern template` keeps all that they call out of a file.
  void run(detail::Call call, const typename Base::template UsualView<true>& byRows,
           typename Base::Offer offer = nullptr);
  void run(detail::Call call, const typename Base::template UsualView<false>& byColumns,
           typename Base::Offer offer = nullptr);
};

template <class Scalar, class StorageIndex>
void IncompleteLUK<Scalar, StorageIndex>::run(detail::Call call, const typename Base::template UsualView<true>& byRows,
                                              typename Base::Offer offer) {
  this->m_state.run(call, byRows, offer);
}

template <class Scalar, class StorageIndex>
void IncompleteLUK<Scalar, StorageIndex>::run(detail::Call call,
                                              const typename Base::template UsualView<false>& byColumns,
                                              typename Base::Offer offer) {
  this->m_state.run(call, byColumns, offer);
}

}  // namespace iluk

template <class Value, class Indices, class Rhs>
class Eigen::Solve<iluk::IncompleteLUK<Value, Indices>, Rhs>
    : public iluk::detail::Solution<iluk::IncompleteLUK<Value, Indices>, Rhs> {
 public:
  using Solve::Solution::Solution;
};

#include "detail/support/MacrosBack.h"

// The textbook incomplete LU factorization with levels of fill, which chooses nothing.
#pragma once

#include "detail/support/MacrosAside.h"

#include "Version.h"
#include "detail/facade/FactorBase.h"
#include "detail/factor/FixedFactor.h"

namespace iluk {

/// ILU(k) as in Barrett et al., "Templates for the Solution of Linear Systems" (netlib.org/templates).
///
/// The entries of A and the diagonal have level 0. Eliminating with pivot p causes fill at (i, j) whose level follows
/// from those of (i, p) and (p, j) by the `LevelRule`, and fill is kept up to level k. On that pattern,
/// (L U)_ij = A_ij.
///
/// The level is 0 unless it is set, and nothing is reordered or relaxed unless asked for. The factor has the same bits
/// as that of `IncompleteLUK` at that level, and the same contract: bad input never asserts or throws, `info()` tells
/// of it, `report()` explains it, and `solve` is then the identity. Of the members in IncompleteFactorization.h it has
/// all but `setFillThreshold`, `setExpectedSolves` and `setReuse`.
template <class Scalar, class StorageIndex = int>
class FixedLUK : public detail::FactorBase<FixedLUK<Scalar, StorageIndex>,
                                           detail::FixedFactor<Scalar, detail::IndexOrInt<StorageIndex>, false>,
                                           StorageIndex, detail::wholeMatrix> {
  using Base = typename FixedLUK::FactorBase;

 public:
  using RealScalar = detail::RealOf<Scalar>;

  FixedLUK() = default;

  /// The second argument is a drop tolerance, as in `IncompleteLUT`, and never a level.
  template <class MatrixType, class = std::enable_if_t<!std::is_base_of_v<FixedLUK, MatrixType>>>
  explicit FixedLUK(const MatrixType& matrix, const RealScalar& droptol = RealScalar(0)) {
    setDroptol(droptol);
    compute(matrix);
  }

  template <class MatrixType>
  explicit FixedLUK(const MatrixType& matrix, const RealScalar& droptol, int fillfactor) {
    setDroptol(droptol);
    setFillfactor(fillfactor);
    compute(matrix);
  }

  /// `setLevel(k)` takes 0 or more. `INT_MAX` gives the complete factorization.
  using Base::setLevel;
  /// `analyzePattern(A)` is the whole symbolic pass, which finds the factor's pattern. It reads no value.
  using Base::analyzePattern;
  /// `factorize(A)` is the numeric pass on that pattern. It analyses first only if A has another pattern, or a setting
  /// that shapes the factor has changed. Both passes are in detail/factor/FixedFactor.h.
  using Base::factorize;
  /// `compute(A)` is both passes.
  using Base::compute;

  /// Removes from the finished factor the entries below `droptol` times the geometric mean of their two pivots.
  void setDroptol(const RealScalar& droptol) { this->changeDroptol(droptol); }
  /// A memory cap, not a level: a factor with more than `fillfactor` * nnz(A) + n entries is refused.
  void setFillfactor(int fillfactor) { this->changeFillfactor(fillfactor); }
  /// What happens to a negligible pivot.
  FixedLUK& setPivotPolicy(PivotPolicy policy) { return this->changePivotPolicy(policy); }

 private:
  friend Base;

  // Defined outside the class, so that `extern template` keeps all that they call out of a file.
  void run(detail::Call call, const typename Base::template UsualView<true>& byRows);
  void run(detail::Call call, const typename Base::template UsualView<false>& byColumns);
};

template <class Scalar, class StorageIndex>
void FixedLUK<Scalar, StorageIndex>::run(detail::Call call, const typename Base::template UsualView<true>& byRows) {
  this->m_state.run(call, byRows);
}

template <class Scalar, class StorageIndex>
void FixedLUK<Scalar, StorageIndex>::run(detail::Call call, const typename Base::template UsualView<false>& byColumns) {
  this->m_state.run(call, byColumns);
}

}  // namespace iluk

template <class Value, class Indices, class Rhs>
class Eigen::Solve<iluk::FixedLUK<Value, Indices>, Rhs>
    : public iluk::detail::Solution<iluk::FixedLUK<Value, Indices>, Rhs> {
 public:
  using Solve::Solution::Solution;
};

#include "detail/support/MacrosBack.h"

// The textbook incomplete Cholesky factorization with levels of fill, which chooses nothing.
#pragma once

#include "detail/support/MacrosAside.h"

#include "Version.h"
#include "detail/facade/FactorBase.h"
#include "detail/factor/FixedFactor.h"

namespace iluk {

/// IC(k): the ILU(k) factor of a Hermitian matrix, M = L D L^H, of which one triangle is computed and stored.
///
/// Only the triangle `UpLo` is read, in either storage order; with `Eigen::Lower | Eigen::Upper`, the lower one. M is
/// always positive definite. Where a pivot would not be positive, A + shift * |diag(A)| is factorized instead, and
/// `report().shift` gives the shift.
///
/// It is to `IncompleteCholeskyK` what `FixedLUK` is to `IncompleteLUK`, and has the members of `FixedLUK` but for the
/// pivot policy.
template <class Scalar, int UpLo = Eigen::Lower, class StorageIndex = int>
class FixedCholeskyK : public detail::FactorBase<FixedCholeskyK<Scalar, UpLo, StorageIndex>,
                                                 detail::FixedFactor<Scalar, detail::IndexOrInt<StorageIndex>, true>,
                                                 StorageIndex, detail::partOf(UpLo)> {
  static_assert(detail::isUpLo(UpLo), "UpLo must be Eigen::Lower, Eigen::Upper or both");

  using Base = typename FixedCholeskyK::FactorBase;

 public:
  using RealScalar = detail::RealOf<Scalar>;

  FixedCholeskyK() = default;

  template <class MatrixType, class = std::enable_if_t<!std::is_base_of_v<FixedCholeskyK, MatrixType>>>
  explicit FixedCholeskyK(const MatrixType& matrix) {
    this->compute(matrix);
  }

  /// As in `FixedLUK`.
  void setDroptol(const RealScalar& droptol) { this->changeDroptol(droptol); }
  /// A memory cap, not a level: the factor holds at most `fillfactor` times the entries of A's triangle, plus n.
  void setFillfactor(int fillfactor) { this->changeFillfactor(fillfactor); }

 private:
  friend Base;

  // Defined outside the class, so that `extern template` keeps all that they call out of a file.
  void run(detail::Call call, const typename Base::template UsualView<true>& byRows);
  void run(detail::Call call, const typename Base::template UsualView<false>& byColumns);
};

template <class Scalar, int UpLo, class StorageIndex>
void FixedCholeskyK<Scalar, UpLo, StorageIndex>::run(detail::Call call,
                                                     const typename Base::template UsualView<true>& byRows) {
  this->m_state.run(call, byRows);
}

template <class Scalar, int UpLo, class StorageIndex>
void FixedCholeskyK<Scalar, UpLo, StorageIndex>::run(detail::Call call,
                                                     const typename Base::template UsualView<false>& byColumns) {
  this->m_state.run(call, byColumns);
}

}  // namespace iluk

template <class Value, int UpLo, class Indices, class Rhs>
class Eigen::Solve<iluk::FixedCholeskyK<Value, UpLo, Indices>, Rhs>
    : public iluk::detail::Solution<iluk::FixedCholeskyK<Value, UpLo, Indices>, Rhs> {
 public:
  using Solve::Solution::Solution;
};

#include "detail/support/MacrosBack.h"

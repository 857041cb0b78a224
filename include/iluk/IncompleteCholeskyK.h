// Incomplete Cholesky factorization with levels of fill, as a preconditioner for CG and MINRES.
#pragma once

#include "detail/support/MacrosAside.h"

#include "IncompleteFactorization.h"

namespace iluk {

/// IC(k): the ILU(k) factor of a Hermitian matrix, M = L D L^H, of which one triangle is computed and stored.
///
/// Only the triangle `UpLo` is read, in either storage order; with `Eigen::Lower | Eigen::Upper`, the lower one. M is
/// always positive definite. Where a pivot would not be positive, A + shift * |diag(A)| is factorized instead, with the
/// least power of two that was found to serve, and `report().shift` gives it.
///
/// `matrixL()` is L, with a unit diagonal, and `matrixU()` is D L^H. All else is as in `IncompleteLUK`, but that there
/// is no matching and no pivot policy.
template <class Scalar, int UpLo = Eigen::Lower, class StorageIndex = int>
class IncompleteCholeskyK : public IncompleteFactorization<IncompleteCholeskyK<Scalar, UpLo, StorageIndex>, Scalar,
                                                           StorageIndex, detail::partOf(UpLo)> {
  static_assert(detail::isUpLo(UpLo), "UpLo must be Eigen::Lower, Eigen::Upper or both");

 public:
  using RealScalar = detail::RealOf<Scalar>;

  IncompleteCholeskyK() = default;

  template <class MatrixType, class = std::enable_if_t<!std::is_base_of_v<IncompleteCholeskyK, MatrixType>>>
  explicit IncompleteCholeskyK(const MatrixType& matrix) {
    this->compute(matrix);
  }

  /// As in `IncompleteLUK`.
  void setDroptol(const RealScalar& droptol) { this->changeDroptol(droptol); }
  /// A memory cap, not a level: the factor holds at most `fillfactor` times the entries of A's triangle, plus n.
  void setFillfactor(int fillfactor) { this->changeFillfactor(fillfactor); }

 private:
  using Base = IncompleteFactorization<IncompleteCholeskyK, Scalar, StorageIndex, detail::partOf(UpLo)>;
  friend typename Base::FactorBase;

  // Defined outside the class, so that `extern template` keeps all that they call out of a file.
  void run(detail::Call call, const typename Base::template UsualView<true>& byRows,
           typename Base::Offer offer = nullptr);
  void run(detail::Call call, const typename Base::template UsualView<false>& byColumns,
           typename Base::Offer offer = nullptr);
};

template <class Scalar, int UpLo, class StorageIndex>
void IncompleteCholeskyK<Scalar, UpLo, StorageIndex>::run(detail::Call call,
                                                          const typename Base::template UsualView<true>& byRows,
                                                          typename Base::Offer offer) {
  this->m_state.run(call, byRows, offer);
}

template <class Scalar, int UpLo, class StorageIndex>
void IncompleteCholeskyK<Scalar, UpLo, StorageIndex>::run(detail::Call call,
                                                          const typename Base::template UsualView<false>& byColumns,
                                                          typename Base::Offer offer) {
  this->m_state.run(call, byColumns, offer);
}

}  // namespace iluk

template <class Value, int UpLo, class Indices, class Rhs>
class Eigen::Solve<iluk::IncompleteCholeskyK<Value, UpLo, Indices>, Rhs>
    : public iluk::detail::Solution<iluk::IncompleteCholeskyK<Value, UpLo, Indices>, Rhs> {
 public:
  using Solve::Solution::Solution;
};

#include "detail/support/MacrosBack.h"

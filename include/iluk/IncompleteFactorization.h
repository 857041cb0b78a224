// The public members that IncompleteLUK and IncompleteCholeskyK share.
#pragma once

#include "detail/support/MacrosAside.h"

#include "Version.h"
#include "detail/facade/FactorBase.h"
#include "detail/facade/UseAccess.h"
#include "detail/tuning/Tuner.h"

namespace iluk {

namespace detail {

template <class Factor>
class Control;

/// Marks the classes that `Multilevel` can offer a correction to.
struct Choosing {};

template <class Derived, class Scalar, class StorageIndex, int Part>
using ChoosingBase =
    FactorBase<Derived, Tuner<Scalar, IndexOrInt<StorageIndex>, Part != wholeMatrix>, StorageIndex, Part>;

}  // namespace detail

/// The base of `IncompleteLUK` and `IncompleteCholeskyK`, and of nothing else. Programs name those, and use these
/// members.
///
/// Setters take effect at the next `analyzePattern`, `factorize` or `compute`, which also reports a value that is out
/// of range. `Part` is the triangle that is read, or 0 for the whole matrix.
template <class Derived, class Value, class Indices, int Part>
class IncompleteFactorization : public detail::ChoosingBase<Derived, Value, Indices, Part>, public detail::Choosing {
  using Base = detail::ChoosingBase<Derived, Value, Indices, Part>;

 public:
  /// `analyzePattern(A)` is the symbolic pass, as far as it needs no values. It reads none.
  using Base::analyzePattern;
  /// `factorize(A)` is the numeric pass. It analyses first if the pattern or a setting that shapes the factor has
  /// changed. At the automatic level it chooses again if the values, or the solves so far, show that this would pay.
  using Base::factorize;
  /// `compute(A)` is both passes, and gives what a new object would. After `setReuse(true)` it is `factorize`.
  using Base::compute;
  /// `solve(b)` applies the preconditioner to dense or sparse columns; the identity while there is no factor. It may be
  /// called from several threads at once, and its argument may be its destination.
  using Base::solve;
  /// `transpose()` and `adjoint()` are views whose `solve` applies the inverse of that preconditioner.
  using Base::adjoint;
  using Base::transpose;

  /// `info()` and `report()` are the outcome of the last `analyzePattern`, `factorize` or `compute`.
  using Base::info;
  using Base::report;
  /// `explain()` tells of the candidates that the last automatic choice tried, and of what has been learnt since. The
  /// wording may change.
  using Base::explain;

  /// `setLevel(k)` takes `iluk::AutoLevel`, the default, or the k of the textbook factorization.
  using Base::setLevel;
  /// `setLevelRule(rule)`, `setOrdering(ordering)` and `setFactorPrecision(precision)` take the enums of Options.h.
  using Base::setFactorPrecision;
  using Base::setLevelRule;
  using Base::setOrdering;
  /// `setPermutation(p)` factorizes P A P^T: unknown i moves to position `p.indices()[i]`. It also takes the indices
  /// alone, as an Eigen vector or a `std::vector`.
  using Base::setPermutation;
  /// `setRelaxation(omega)` adds `omega`, from 0 to 1, times the dropped fill to the diagonal; 1 preserves row sums.
  /// Unset, it is 0 at an explicit level, and else chosen.
  using Base::setRelaxation;
  /// `setThreads(n)` allows at most so many OpenMP threads; 0 follows `Eigen::nbThreads()`, or OpenMP itself where
  /// Eigen 5 leaves its threads to a BLAS.
  using Base::setThreads;

  /// Fill joins the pattern only if it is at least `tau`, relative to its row's and column's scale, in the first
  /// `factorize`; later ones keep that pattern. Unset, it is 0 at an explicit level, and else chosen. The automatic
  /// level raises a threshold that would pass the fill cap.
  Derived& setFillThreshold(double tau) {
    return this->change(this->m_state.settings.fillThreshold, tau, detail::Affects::Pattern);
  }
  /// How many systems will be solved with each factor, for the first automatic choice. Unset, it is 1. Either way,
  /// `factorize` then goes by the use that it counts.
  Derived& setExpectedSolves(Eigen::Index solves) {
    return this->change(this->m_state.settings.expectedSolves, solves, detail::Affects::Choice);
  }
  /// Says that the matrices belong to one run, whose whole time is then made least. No call forgets what has been
  /// learnt, an old factor stays while that is cheaper than a new one, and the automatic level moves to a leaner or
  /// richer factor as the solves show. `report().age` tells how old the factor is. The default is false.
  Derived& setReuse(bool reuse) { return this->change(this->m_state.settings.reuse, reuse, detail::Affects::Nothing); }

  /// `rows()` and `cols()` are those of the last matrix.
  using Base::cols;
  using Base::rows;
  /// `level()` is that of the factor; while there is none, the level that was set.
  using Base::level;
  /// `nonZeros()` is the entries of the factor, with the diagonal counted once.
  using Base::nonZeros;
  /// L U approximates P Dr A Dc Q. L has a unit diagonal. While there is no factor, all six are the identity.
  using Base::colPermutation;
  using Base::colScaling;
  using Base::matrixL;
  using Base::matrixU;
  using Base::rowPermutation;
  using Base::rowScaling;

 protected:
  IncompleteFactorization() = default;

  using Offer = detail::Correction<Value, detail::IdxFor<typename Base::StorageIndex>, Base::hermitian>*;

 private:
  friend class detail::Control<Derived>;
  friend struct detail::UseAccess;

  detail::UseCounter& uses() { return this->m_state.uses(); }
};

}  // namespace iluk

#include "detail/support/MacrosBack.h"

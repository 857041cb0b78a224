// How a row of IC(k) is finished.
#pragma once

#include "Factor.h"
#include "Pivots.h"
#include "Relaxation.h"
#include "WorkRow.h"

namespace iluk::detail {

/// What each pivot is measured against.
template <class Real>
struct PivotScales {
  const Real* byRow;  ///< Null if `bound` stands in for every row.
  Real bound;

  const Real& of(Index i) const { return byRow != nullptr ? byRow[i] : bound; }
};

/// The factor that is being made, in place of the matrix that remains.
template <class Scalar, class Idx>
struct CholeskyRows {
  using Real = RealOf<Scalar>;
  using FactorRow = Row<Scalar, Idx>;

  const Pattern<Idx>& pattern;
  TriangleView<Scalar, Idx> upper;
  Scalar* diagonal;  ///< The inverse pivot once a row is finished.
  PivotScales<Real> scales;
  Real shift;
  Real threshold;
  const Relaxation<Scalar, Idx>& relaxation;
  Tally& tally;

  /// Divides row i by its pivot, showing `visit` each entry before and after, and returns that pivot.
  template <class Visit>
  ILUK_DETAIL_INLINE Real finish(Index i, const FactorRow& row, const Visit& visit) const {
    Real pivot = realPart(diagonal[i]);
    if (relaxation.active()) pivot = relaxed(i, row);
    if (shift != Real(0)) pivot += times(shift, scales.of(i));
    if (!ILUK_DETAIL_LIKELY(pivot > times(threshold, scales.of(i)))) {
      tally.fail(i, isFinite(pivot) ? Status::ZeroPivot : Status::Overflow);
      pivot = Real(1);
    }
    const Real inverse = reciprocal(pivot);
    // One test finds any NaN or infinity.
    Scalar checksum(Scalar(times(inverse, pivot)) + std::exchange(diagonal[i], Scalar(inverse)));
    forEachUnrolled(row.size, [&](Index entry) {
      const Scalar undivided = row.values[entry], divided = scaledBy(undivided, inverse);
      checksum += row.values[entry] = divided;
      visit(entry, undivided, divided);
    });
    if (!ILUK_DETAIL_LIKELY(isFinite(checksum))) tally.fail(i, Status::Overflow);
    if (relaxation.active()) passOnRowSum(i, pivot, row);
    return pivot;
  }

  /// Subtracts the tail of a finished row from the row that its first column names, which dwarfs it, by looking it up.
  ILUK_DETAIL_NOINLINE void updateLongRow(const Real& pivot, const FactorRow tail) const {
    const Scalar multiplier = scaledBy(conjugate(tail.values[0]), pivot);
    diagonal[tail.column(0)] -= times(multiplier, tail.values[0]);
    const FactorRow target = upper.row(tail.column(0));
    for (Index entry = 1; entry < tail.size; ++entry) {
      const Index found = target.find(tail.column(entry));
      if (found < target.size) target.values[found] -= times(multiplier, tail.values[entry]);
    }
  }

 private:
  ILUK_DETAIL_NOINLINE Real relaxed(Index i, const FactorRow row) const {
    return realPart(relaxation.relax(i, Scalar(realPart(diagonal[i])), row));
  }

  ILUK_DETAIL_NOINLINE void passOnRowSum(Index i, const Real& pivot, const FactorRow row) const {
    relaxation.finish(i, Scalar(pivot));
    relaxation.passOn(i, row);
  }
};

}  // namespace iluk::detail

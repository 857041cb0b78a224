// How a row of IC(k) is finished.
#pragma once

#include "FactorRows.h"

namespace iluk::detail {

/// The factor is made in place of the matrix that remains.
template <class Scalar, class Idx>
struct CholeskyRows : FactorRows<Scalar, Idx> {
  using Real = RealOf<Scalar>;
  using FactorRows<Scalar, Idx>::relaxation;

  const Real* scales;  ///< What each pivot is measured against.

  /// Divides row i by its pivot, showing `visit` each entry afterwards, and returns that pivot.
  template <class Visit>
  ILUK_DETAIL_INLINE Real finish(Index i, const Row<Scalar, Idx>& row, const Visit& visit) const {
    Real pivot = pivotOf(i), inverse = this->invert(i, pivot);
    forEachUnrolled(row.size, [&](Index entry) {
      const Scalar divided = scaledBy(row.values[entry], inverse);
      row.values[entry] = divided;
      visit(entry, divided);
    });
    if (relaxation.active()) relaxation.passOn(i, Scalar(pivot), row);
    return pivot;
  }

  /// Of a row that has had all its updates.
  ILUK_DETAIL_INLINE Real pivotOf(Index i) const {
    const bool finite = !isComplexType<Scalar> || isFinite(this->diagonal[i]);
    Real pivot = realPart(this->diagonal[i]);
    if (relaxation.active()) pivot = relaxed(i, pivot);
    if (this->rule.shift != Real(0)) pivot += times(this->rule.shift, scales[i]);
    if (ILUK_DETAIL_LIKELY(pivot > times(this->threshold, scales[i]) && finite)) return pivot;
    this->tally.fail(i, finite && isFinite(pivot) ? Status::ZeroPivot : Status::Overflow);
    return Real(1);
  }

  /// Compiled once, so that it rounds alike for every kernel.
  ILUK_DETAIL_NOINLINE Real relaxed(Index i, const Real pivot) const {
    return realPart(relaxation.relax(i, Scalar(pivot), this->upper.padded(i)));
  }

  /// The places from `begin` to `end` update rows of this window and mostly of the next.
  ILUK_DETAIL_INLINE void prefetchRows(Index begin, Index end) const {
    const Index lead = windowRows + std::min(this->pattern.upperBandwidth, windowRows);
    const Row<Scalar, Idx> first = this->upper.padded(this->pattern.rowAt(begin));
    const Index entries = this->upper.valuesOf(this->pattern.rowAt(end - 1)) - first.values + first.size;
    prefetchAll(this->upper.heads + begin, this->upper.heads + end, lead);
    prefetchAll(this->diagonal + begin, this->diagonal + end, lead);
    relaxation.prefetchSums(begin, end, lead);
    prefetchAll(scales + begin, scales + end, windowRows);
    prefetchAll(first.values, first.values + entries, lead * (this->pattern.upper.stored / this->pattern.size()));
    prefetchAll(first.offsets, first.offsets + entries);
  }
};

}  // namespace iluk::detail

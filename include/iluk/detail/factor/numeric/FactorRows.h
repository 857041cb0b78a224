// The factor while it is being made: what the loops of LU and of Cholesky both do with it.
#pragma once

#include "../../support/Lanes.h"
#include "../layout/Span.h"
#include "Pivots.h"
#include "Relaxation.h"

namespace iluk::detail {

template <class Scalar, class Idx>
struct FactorRows {
  const Pattern<Idx>& pattern;
  TriangleView<Scalar, Idx> lower;
  TriangleView<Scalar, Idx> upper;
  Scalar* diagonal;  ///< The inverse pivot once a row is finished.
  Tally& tally;
  const Relaxation<Scalar, Idx>& relaxation;
  PivotRule<RealOf<Scalar>> rule;
  RealOf<Scalar> threshold = rule.threshold();

  /// Stores the inverse of row i's pivot, and returns it.
  template <class Pivot>
  ILUK_DETAIL_INLINE Pivot invert(Index i, const Pivot& pivot) const {
    Pivot inverse = reciprocal(pivot);
    if (!ILUK_DETAIL_LIKELY(isFinite(times(inverse, pivot)))) tally.fail(i, Status::Overflow);
    diagonal[i] = Scalar(inverse);
    return inverse;
  }

  /// Of the finished rows at the places from `begin` to `end`. They lie together, so one sum finds any NaN or infinity.
  ILUK_DETAIL_NOINLINE void checkValues(const TriangleView<Scalar, Idx>& triangle, Index begin, Index end) const {
    const Row<Scalar, Idx> last = triangle.padded(pattern.rowAt(end - 1));
    const Scalar *value = triangle.valuesOf(pattern.rowAt(begin)), *const stop = last.values + last.size;
    auto sums = Lanes<Scalar, 8>::all(Scalar(0));
    for (; stop - value >= 8; value += 8) sums = sums + Lanes<Scalar, 8>::load(value);
    Scalar sum(0);
    for (int lane = 0; lane < 8; ++lane) sum += lane < stop - value ? Scalar(sums[lane] + value[lane]) : sums[lane];
    for (Index place = begin; !isFinite(sum) && place < end; ++place) {
      const Row<Scalar, Idx> row = triangle.padded(pattern.rowAt(place));
      for (Index entry = 0; entry < row.size; ++entry) {
        if (!isFinite(row.values[entry])) tally.fail(pattern.rowAt(place), Status::Overflow);
      }
    }
  }

  /// Unless the numbering is by fronts, the rows that these places name in a triangle may lie anywhere.
  ILUK_DETAIL_INLINE void prefetchNamed(const TriangleView<Scalar, Idx>& triangle, Index begin, Index end) const {
    for (Index place = begin; pattern.upperBandwidth > 8 * windowRows && place < std::min(end, pattern.size());
         ++place) {
      const Row<Scalar, Idx> naming = triangle.padded(pattern.rowAt(place));
      for (Index entry = 0; entry < naming.size; ++entry) {
        const Row<Scalar, Idx> named = upper.padded(naming.column(entry), 0);
        prefetch(diagonal + naming.column(entry), 0);
        prefetch(named.offsets, 0);
        prefetch(named.values, 0);
        prefetch(named.values + named.size, -1);
      }
    }
  }
};

}  // namespace iluk::detail

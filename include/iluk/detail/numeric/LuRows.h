// How a row of ILU(k) comes into the work row, and how it goes from there into the factor.
#pragma once

#include "LuPivots.h"
#include "WorkRow.h"

namespace iluk::detail {

template <class Source, class Scalar, int Width>
ILUK_DETAIL_INLINE OpenRow<Scalar> load(const Source& source, Index i, const WorkRow<Scalar, Width>& work, int lane) {
  OpenRow<Scalar> row;
  source.forEachInRow(i, [&](Index column, const Scalar& value) {
    work.at(column)[lane] += value;
    row.scale = std::max(row.scale, magnitude(value));
  });
  row.diagonal = work.at(i)[lane];
  return row;
}

/// The factor that is being made.
template <class Scalar, class Idx>
struct LuRows {
  using FactorRow = Row<Scalar, Idx>;

  const Pattern<Idx>& pattern;
  TriangleView<Scalar, Idx> lower;
  TriangleView<Scalar, Idx> upper;
  Scalar* inversePivots;
  const LuPivots<Scalar, Idx>& pivots;
  Tally& tally;

  template <int Width>
  ILUK_DETAIL_INLINE void store(Index i, const WorkRow<Scalar, Width>& work, int lane, OpenRow<Scalar> row) const {
    const FactorRow left = lower.padded(i, work.node), right = upper.padded(i, work.node);
    // Zeros on the diagonal give the padding its zeros.
    const Scalar pivot = std::exchange(work.at(i)[lane], Scalar(0));
    inversePivots[i] = Scalar(0);
    const Scalar* const inverses = inversePivots + work.node;
    forEachUnrolled(left.size, [&](Index entry) {
      const Index offset = left.offsets[entry];
      row.checksum += left.values[entry] = times(work.atOffset(offset)[lane], inverses[offset]);
    });
    finish(i, pivot, right, row, [&](Index entry) { return work.atOffset(right.offsets[entry])[lane]; });
  }

  /// Stores the inverse pivot, and the row of U from its undivided entries.
  template <class Undivided>
  ILUK_DETAIL_INLINE void finish(Index i, Scalar pivot, const FactorRow& right, OpenRow<Scalar> row, const Undivided& undivided) const {
    if (!ILUK_DETAIL_LIKELY(pivots.standsAsItIs(pivot, row))) {
      forEachUnrolled(right.size, [&](Index entry) { right.values[entry] = undivided(entry); });
      pivot = pivots.adjusted(i, pivot, row.diagonal, row.scale);
    }
    const Scalar inverse = inversePivots[i] = reciprocal(pivot);
    row.checksum += times(inverse, pivot);
    forEachUnrolled(right.size, [&](Index entry) {
      row.checksum += *pinned(right.values + entry) = times<Scalar>(undivided(entry), inverse);
    });
    if (!ILUK_DETAIL_LIKELY(isFinite(row.checksum))) tally.fail(i, Status::Overflow);
  }
};

}  // namespace iluk::detail

// How a row of ILU(k) goes from the work row into the factor.
#pragma once

#include "LuPivots.h"
#include "WorkRow.h"

namespace iluk::detail {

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

  /// A shuffled window, or a permutation, takes rows in no order that the processor could guess.
  template <class Source>
  ILUK_DETAIL_INLINE void prefetchAhead(const Source& source, Index place) const {
    const auto rowAhead = [&](Index distance) { return pattern.rowAt(std::min(place + distance, pattern.size() - 1)); };
    prefetch(lower.heads + place, windowRows * Index{sizeof(*lower.heads)});
    prefetch(upper.heads + place, windowRows * Index{sizeof(*upper.heads)});
    prefetch(inversePivots + place, windowRows * Index{sizeof(Scalar)});
    source.prefetchStart(rowAhead(32));
    source.prefetchRow(rowAhead(16));
  }

  /// The pivot, and what is right of it.
  template <int Width>
  ILUK_DETAIL_INLINE void storeUpper(Index i, const WorkRow<Scalar, Width>& work, int lane,
                                     const OpenRow<Scalar>& row) const {
    const FactorRow right = upper.padded(i, work.node);
    // A zero on the diagonal gives the padding its zeros.
    const Scalar pivot = std::exchange(work.at(i)[lane], Scalar(0));
    finish(i, pivot, right, row, [&](Index entry) { return work.atOffset(right.offsets[entry])[lane]; });
  }

  /// Stores the inverse pivot, and the row of U from its undivided entries.
  template <class Undivided>
  ILUK_DETAIL_INLINE void finish(Index i, Scalar pivot, const FactorRow& right, OpenRow<Scalar> row,
                                 const Undivided& undivided) const {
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

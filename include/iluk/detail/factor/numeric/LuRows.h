// How a row of ILU(k) goes from the work row into the factor.
#pragma once

#include "LuPivots.h"
#include "WorkRow.h"

namespace iluk::detail {

template <class Scalar, class Idx>
struct LuRows : FactorRows<Scalar, Idx> {
  const LuPivots<Scalar, Idx>& pivots;

  /// A shuffled window takes its rows in no order that the processor could guess. So at the places from `begin` to
  /// `end` the same part of the next window is fetched in the order of memory, and again the rows that are soon due, as
  /// a window outgrows the nearest caches. A script reads no index of A and no head of L.
  template <bool Indices, class Source>
  ILUK_DETAIL_INLINE void prefetchRows(const Source& source, Index begin, Index end) const {
    const Index size = this->pattern.size(), soon = 48;
    prefetchAll(this->upper.heads + begin, this->upper.heads + end, windowRows);
    prefetchAll(this->diagonal + begin, this->diagonal + end, windowRows);
    this->relaxation.prefetchSums(begin, end, windowRows);
    if (Indices || this->relaxation.active())
      prefetchAll(this->lower.heads + begin, this->lower.heads + end, windowRows);
    source.prefetchRows(std::min(begin + windowRows, size), std::min(end + windowRows, size), Indices);
    for (Index place = begin + soon; place < std::min(end + soon, size); ++place) {
      const Index i = this->pattern.rowAt(place);
      source.prefetchRow(i, Indices);
      if (Indices) prefetch(this->lower.heads + i, 0);
      prefetch(this->upper.heads + i, 0);
      prefetch(this->diagonal + i, 0);
    }
  }

  /// The inverse pivot, and what is right of it.
  template <int Width>
  ILUK_DETAIL_INLINE void storeUpper(Index i, const WorkRow<Scalar, Width>& work, int lane,
                                     const OpenRow<Scalar>& row) const {
    const Row<Scalar, Idx> right = this->upper.padded(i, work.node);
    const auto undivided = [&](Index entry) { return work.atOffset(right.offsets[entry])[lane]; };
    // A zero on the diagonal gives the padding its zeros.
    const Scalar inverse = settlePivot(i, std::exchange(work.at(i)[lane], Scalar(0)), row, undivided);
    forEachUnrolled(right.size,
                    [&](Index entry) { *pinned(right.values + entry) = times<Scalar>(undivided(entry), inverse); });
  }

  /// For a row whose part of L is stored, and whose part of U is not divided yet. Returns the inverse pivot.
  template <class Undivided>
  ILUK_DETAIL_INLINE Scalar settlePivot(Index i, Scalar pivot, const OpenRow<Scalar>& row,
                                        const Undivided& undivided) const {
    if (!ILUK_DETAIL_LIKELY(pivots.standsAsItIs(pivot, row))) {
      const Row<Scalar, Idx> right = this->upper.padded(i, i);
      forEachUnrolled(right.size, [&](Index entry) { *pinned(right.values + entry) = undivided(entry); });
      pivot = pivots.adjusted(i, pivot, row.diagonal, row.scale);
    }
    return this->invert(i, pivot);
  }
};

}  // namespace iluk::detail

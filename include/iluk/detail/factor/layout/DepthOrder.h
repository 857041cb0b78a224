// The order in which a window's rows are stored and solved.
#pragma once

#include <algorithm>
#include <limits>

#include "../../support/Loops.h"
#include "Pattern.h"

namespace iluk::detail {

/// Sorts rows by the longest chain of rows that they wait for, in either triangular solve. Neighbours in that order are
/// independent, so the processor overlaps them, and a thread can start a window before another has finished the last.
/// Like the chunks, this speeds up the triangular solves at some cost to the row-addition loop.
template <class Idx>
class DepthOrder {
 public:
  /// A window at that row, of a factor with `size` rows.
  void start(Index begin, Index size) {
    if (m_depths.empty()) m_depths.assign(size, 0);
    m_begin = begin;
    m_end = begin;
  }

  /// The next row, with ascending offsets from the row `shift` before it.
  ILUK_DETAIL_INLINE void add(const Idx* offsets, Index diagonal, Index size, Index shift) {
    Idx* const depths = m_depths.data() + (m_end++ - shift);
    Idx depth = 0;
    forEachInFours(diagonal + 1, [&](Index entry) { depth = std::max(depth, depths[offsets[entry]]); });
    const Idx* const later = offsets + diagonal;
    forEachInFours(size - diagonal,
                   [&](Index entry) { depths[later[entry]] = std::max(depths[later[entry]], Idx(depth + 1)); });
  }

  /// Writes the window's rows to their places in `order`.
  ILUK_DETAIL_NOINLINE void sort(Idx* order) {
    Idx least = std::numeric_limits<Idx>::max(), greatest = 0;
    for (Index row = m_begin; row < m_end; ++row) {
      least = std::min(least, m_depths[row]);
      greatest = std::max(greatest, m_depths[row]);
    }
    // The sort is stable, so depths may share a bucket.
    int coarseness = 0;
    while ((greatest - least) >> coarseness > 2 * windowRows) ++coarseness;
    const auto bucketOf = [&](Index row) { return Index((m_depths[row] - least) >> coarseness); };
    m_starts.assign(((greatest - least) >> coarseness) + 3, 0);
    for (Index row = m_begin; row < m_end; ++row) ++m_starts[bucketOf(row) + 2];
    sumCounts(m_starts);
    for (Index row = m_begin; row < m_end; ++row) order[m_begin + m_starts[bucketOf(row) + 1]++] = Idx(row);
  }

 private:
  Index m_begin = 0;
  Index m_end = 0;
  Buffer<Idx> m_depths;  ///< For a row that is still to come, that of the deepest row whose U reaches it.
  Buffer<int> m_starts;
};

}  // namespace iluk::detail

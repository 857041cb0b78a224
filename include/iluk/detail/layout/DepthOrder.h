// The order in which a window's rows are stored and swept.
#pragma once

#include <algorithm>
#include <limits>

#include "Window.h"

namespace iluk::detail {

/// Sorts nodes by the longest chain of nodes that they wait for, in either sweep. Neighbours in that order are
/// independent, so the processor overlaps them, and a thread can start a window before another has finished the last.
template <class Idx>
class DepthOrder {
 public:
  using Streak = typename Window<Idx>::Streak;

  struct Node {
    Idx first;
    Idx streak;
  };

  explicit DepthOrder(Index size) : m_size(size) {}

  ILUK_DETAIL_NOINLINE const Buffer<Node>& sort(const Window<Idx>& window) {
    if (m_depths.empty()) m_depths.assign(m_size, 0);
    m_unsorted.reset(window.rows());
    Index count = 0;
    Idx least = std::numeric_limits<Idx>::max(), greatest = 0;
    for (Idx index = 0; index < window.streaks().size(); ++index) {
      const Streak streak = window.streaks()[index];
      for (Idx first = streak.first; first < streak.first + streak.rows(); first += streak.height) {
        const Idx depth = findDepth(m_depths.data() + first, streak, window.offsetsOf(streak));
        least = std::min(least, depth);
        greatest = std::max(greatest, depth);
        m_unsorted[count++] = {first, index};
      }
    }
    m_unsorted.truncate(count);

    // The sort is stable, so depths may share a bucket.
    int coarseness = 0;
    while ((greatest - least) >> coarseness > 2 * windowRows) ++coarseness;
    const auto bucketOf = [&](const Node& node) { return Index((m_depths[node.first] - least) >> coarseness); };
    m_starts.assign(((greatest - least) >> coarseness) + 3, 0);
    for (const Node& node : m_unsorted) ++m_starts[bucketOf(node) + 2];
    sumCounts(m_starts);
    m_sorted.reset(count);
    for (const Node& node : m_unsorted) m_sorted[m_starts[bucketOf(node) + 1]++] = node;
    return m_sorted;
  }

 private:
  static ILUK_DETAIL_INLINE Idx findDepth(Idx* depths, const Streak& node, const Idx* offsets) {
    // Four at a time, with the surplus turned into the diagonal: short rows then all take the same branches.
    const Idx own = node.diagonal + node.height;
    Idx depth = 0;
    for (Idx entry = 0; entry < own; entry += 4) {
      ILUK_DETAIL_UNROLL
      for (Idx lane = 0; lane < 4; ++lane) depth = std::max(depth, depths[offsets[std::min(entry + lane, own - 1)]]);
    }
    ++depth;
    for (Idx entry = node.diagonal; entry < node.size; entry += 4) {
      ILUK_DETAIL_UNROLL
      for (Idx lane = 0; lane < 4; ++lane) {
        Idx& later = depths[offsets[std::min(entry + lane, node.size - 1)]];
        later = std::max(later, depth);
      }
    }
    return depth;
  }

  Index m_size;
  Buffer<Idx> m_depths;  ///< For a row that is still to come, that of the deepest row whose U reaches it.
  Buffer<Node> m_unsorted;
  Buffer<Node> m_sorted;
  Buffer<int> m_starts;
};

}  // namespace iluk::detail

// Consecutive rows of a factor on their way into its layout, and the kernel that suits them.
#pragma once

#include "Offsets.h"
#include "Pattern.h"

namespace iluk::detail {

template <class Idx>
class Window {
 public:
  /// Nodes that are translates of each other. Their columns are ascending offsets from a node's first row.
  struct Streak {
    Idx first;
    Idx nodes;
    Idx height;
    Idx list;
    Idx size;
    Idx diagonal;  ///< The offsets before the one that is 0.
    Idx rank;      ///< Of its first row. Above 0, it is the rest of a node that began with other columns in L.

    Index rows() const { return Index{nodes} * height; }
    /// Of a node's row, counted from the first.
    Index lowerSize(Index row) const { return diagonal + row; }
    Index upperSize(Index row) const { return size - diagonal - 1 - row; }
  };

  Index begin() const { return m_begin; }
  Index end() const { return m_end; }
  Index rows() const { return m_end - m_begin; }
  /// Long rows fill it early, so that it stays in the cache.
  bool isFull() const { return rows() >= windowRows || m_offsets.size() > longRow * windowRows; }
  const Buffer<Streak>& streaks() const { return m_streaks; }
  const Idx* offsetsOf(const Streak& streak) const { return m_offsets.data() + streak.list; }
  Idx* offsetsOf(const Streak& streak) { return m_offsets.data() + streak.list; }

  /// Adds a node, or with a `rank` above 0 a part of one. The offsets count from the row `shift` before its first. A
  /// block can be read from any entry of its list, and from its end.
  ILUK_DETAIL_INLINE void add(Index height, const Offsets<Idx>& offsets, Index shift, Index rank) {
    const Index list = m_offsets.size(), size = offsets.size();
    Idx* const copy = m_offsets.extend(size + 2 * Index{blockSize});
    const Idx* const source = offsets.begin();
    const auto zeros = Block<Idx>::all(0);
    auto later = zeros;  // Each lane counts its offsets after the diagonal.
    Index entry = 0;
    for (; entry < size; entry += blockSize) {
      const auto block = Block<Idx>::load(source + entry) - Block<Idx>::all(Idx(shift));
      block.store(copy + entry);
      later = later - (zeros < block);
    }
    zeros.store(copy + entry);
    m_offsets.truncate(list + size);
    m_streaks.pushBack({Idx(m_end), 1, Idx(height), Idx(list), Idx(size), Idx(size - 1 - later.sum()), Idx(rank)});
    m_end += height;
  }

  /// Adds the last node again, moved down the diagonal.
  void repeat() {
    ++m_streaks.back().nodes;
    m_end += m_streaks.back().height;
  }

  /// Starts the next window.
  void clear() {
    m_begin = m_end;
    m_streaks.clear();
    m_offsets.clear();
  }

  /// Whether it is mostly short single rows that follow no rule, whose ends cost more to mispredict than their entries
  /// cost to multiply. Otherwise it is mostly streaks, nodes, or long rows.
  bool isIrregular() const {
    Count entries = 0, inStreaks = 0, inNodes = 0;
    for (const Streak& streak : m_streaks) {
      entries += Count{streak.size} * streak.rows();
      inStreaks += streak.rows() >= Index{2} * maxHeight && streak.nodes > 2 ? streak.rows() : 0;
      // A node's first rows are known as such only by those that follow.
      inNodes += Count{streak.size} * (streak.height > 1 ? streak.rows() : streak.rank == 1 ? 2 : streak.rank > 0);
    }
    return 3 * inStreaks < 2 * Count{rows()} && 3 * inNodes < 2 * entries && entries <= longRow * rows();
  }

 private:
  static constexpr Count longRow = 64;

  Index m_begin = 0;
  Index m_end = 0;
  Buffer<Streak> m_streaks;
  Buffer<Idx> m_offsets;
};

}  // namespace iluk::detail

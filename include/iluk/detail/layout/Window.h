// Consecutive rows of a factor on their way into its layout, and the kernel that suits them.
#pragma once

#include "../support/Loops.h"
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

    Index rows() const { return Index{nodes} * height; }
    /// Of the node's row with that rank.
    Index lowerSize(Index rank) const { return diagonal + rank; }
    Index upperSize(Index rank) const { return size - diagonal - 1 - rank; }
  };

  /// A reader may go so far past the end of a list.
  static constexpr Index overrun = 4;

  Index begin() const { return m_begin; }
  Index end() const { return m_end; }
  Index rows() const { return m_end - m_begin; }
  const Buffer<Streak>& streaks() const { return m_streaks; }
  const Idx* offsetsOf(const Streak& streak) const { return m_offsets.data() + streak.list; }

  /// Adds a node. The offsets count from the row `shift` before its first.
  ILUK_DETAIL_INLINE void add(Index height, const Idx* offsets, Index size, Index shift) {
    const Index list = m_offsets.size();
    Idx* const copy = m_offsets.extend(size + overrun);
    Idx diagonal = 0;
    forEachInFours(size, [&](Index entry) {
      copy[entry] = Idx(offsets[entry] - shift);
      diagonal |= Idx(entry) & -Idx(offsets[entry] == shift);
    });
    std::fill_n(copy + size, overrun, 0);
    m_offsets.truncate(list + size);
    m_streaks.pushBack({Idx(m_end), 1, Idx(height), Idx(list), Idx(size), diagonal});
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
  /// cost to multiply. Otherwise it is mostly streaks, a few shapes in turn, nodes, or long rows.
  bool isIrregular() const {
    constexpr Count longRow = 64;
    Count entries = 0, inStreaks = 0, inNodes = 0;
    for (const Streak& streak : m_streaks) {
      entries += Count{streak.size} * streak.rows();
      inStreaks += streak.rows() >= Index{2} * maxHeight && streak.nodes > 2 ? streak.rows() : 0;
      inNodes += streak.height > 1 ? Count{streak.size} * streak.rows() : 0;
    }
    return 3 * inStreaks < 2 * Count{rows()} && 3 * inNodes < 2 * entries && entries <= longRow * rows() &&
           !hasFewShapes();
  }

 private:
  /// Judges by the ends of each list, and gives up early on an irregular window.
  bool hasFewShapes() const {
    bool seen[256] = {};
    Index shapes = 0;
    for (const Streak& streak : m_streaks) {
      const Idx* const offsets = offsetsOf(streak);
      const Count shape =
          ((Count{offsets[0]} % 4093 * 4099 + offsets[streak.size - 1] % 4093) * 64 + streak.size % 64) * 64 +
          streak.diagonal % 64;
      shapes += !std::exchange(seen[scrambled(std::uint64_t(shape)) >> 56], true);
      if (32 * shapes > std::min(rows(), windowRows)) return false;
    }
    return true;
  }

  Index m_begin = 0;
  Index m_end = 0;
  Buffer<Streak> m_streaks;
  Buffer<Idx> m_offsets;
};

}  // namespace iluk::detail

// The level rule: which fill a row receives from the rows above it.
#pragma once

#include <algorithm>
#include <limits>

#include "../../Options.h"
#include "../layout/ListPool.h"
#include "ColumnSet.h"

namespace iluk::detail {

/// Works on groups of consecutive rows with equal columns in A. Under either rule such rows get equal fill, at equal
/// levels, so it is found once. All offsets count from the group's first row.
template <class Idx>
class LevelFill {
 public:
  LevelFill(Index size, int maxLevel, LevelRule rule)
      : m_maxLevel(maxLevel),
        m_rule(rule),
        m_complete(maxLevel >= size),
        m_pending(size),
        m_levels(size, absent),
        m_sources(size),
        m_pool(size),
        m_fresh(size + 1) {}

  /// Finds the `offsets` of the rows [first, first + height) in the factor, from their ascending entries in A.
  void fill(Index first, Index height, Buffer<Idx>& ofA, Buffer<Idx>& offsets) {
    for (const Idx offset : ofA) m_levels[first + offset] = 0;
    // The row of A is in order already; only the fill goes through the set, and is merged with it.
    ofA.pushBack(std::numeric_limits<Idx>::max());
    ofA.truncate(ofA.size() - 1);
    const Idx* nextOfA = ofA.data();
    offsets.clear();
    m_upper.clear();
    Index lastPivot = -1, pending = 0;
    int lastLevel = 0, highest = 0;
    for (Index column = 0, remaining = ofA.size(); remaining + pending > 0;) {
      if (pending > 0 && (column = m_pending.first(column)) - first < *nextOfA) {
        m_pending.removeFirst(column);
        --pending;
      } else {
        column = first + *nextOfA++;
        --remaining;
      }
      // Later pivots reach only later columns, so this level is final.
      const int level = std::exchange(m_levels[column], absent);
      offsets.pushBack(Idx(column - first));
      if (level >= m_maxLevel) continue;
      if (column > first) {
        m_upper.pushBack({Idx(column - first), level});
        highest = std::max(highest, level);
      }
      if (column >= first) continue;
      // An earlier row of the pivot's group may have added the same fill, at the same level or a lower one.
      if (lastPivot >= column - m_sources[column].rank && level >= lastLevel) continue;
      pending += m_complete ? addAllFillFrom(column, first) : addFillFrom(column, level);
      lastPivot = column;
      lastLevel = level;
    }
    if (highest > 0) sortUpperByLevel(highest);
    keepSources(first, height);
  }

  /// Given that this group is the previous one moved down the diagonal in A, is it so in the factor too? It is if all
  /// its pivots are translates of the previous group's. Then the group is done, with the previous group's `offsets`.
  bool repeatFill(Index first, Index height, const Buffer<Idx>& offsets) {
    if (m_complete) return false;  // The previous group has pruned its pivots.
    for (Index entry = 0; offsets[entry] < 0; ++entry) {
      const Index pivot = first + offsets[entry];
      if (!(m_sources[pivot] == m_sources[pivot - height])) return false;
    }
    for (Index row = first; row < first + height; ++row) m_sources[row] = m_sources[row - height];
    return true;
  }

 private:
  static constexpr int absent = std::numeric_limits<int>::max();
  /// Levels up to this one are in order in a row's sources; higher ones follow in any order.
  static constexpr int sortedLevels = 16;

  struct Entry {
    Idx offset;
    int level;

    explicit operator Index() const { return Index{offset} + level; }
    bool operator==(const Entry& other) const { return offset == other.offset && level == other.level; }
  };

  /// The entries of a row of U that can still cause fill.
  struct Sources {
    Idx begin;
    Idx end;
    Idx rank;  ///< Of the row in its group.

    bool operator==(const Sources& other) const {
      return begin == other.begin && end == other.end && rank == other.rank;
    }
  };

  /// Returns how many columns are new to the row.
  ILUK_DETAIL_INLINE Index addFillFrom(Index pivot, int pivotLevel) {
    const bool sum = m_rule == LevelRule::Sum;
    const int highest = m_maxLevel - 1 - (sum ? pivotLevel : 0);
    const Sources sources = m_sources[pivot];
    const Index origin = pivot - sources.rank;
    int* const levels = m_levels.data() + origin;
    Idx* const fresh = m_fresh.data();
    Index count = 0;
    for (const Entry *entry = m_lists.data() + sources.begin, *end = m_lists.data() + sources.end; entry != end;
         ++entry) {
      const auto [offset, sourceLevel] = *entry;
      if (sourceLevel > highest) {
        if (highest < sortedLevels) break;
        continue;
      }
      // No branch on whether the column is new: in irregular rows that cannot be predicted.
      const int known = levels[offset];
      fresh[count] = offset;
      count += known == absent;
      levels[offset] = sum               ? std::min(known, pivotLevel + sourceLevel + 1)
                       : known == absent ? std::max(pivotLevel, sourceLevel) + 1
                                         : known;
    }
    for (Index entry = 0; entry < count; ++entry) m_pending.insert(origin + fresh[entry]);
    return count;
  }

  /// If the pivot's row reaches `row`, then `row` inherits all that lies beyond, and will hand it to any later row that
  /// has this pivot. So the pivot's sources can end there, which makes the pass linear in the size of the factor.
  ILUK_DETAIL_INLINE Index addAllFillFrom(Index pivot, Index row) {
    Sources& sources = m_sources[pivot];
    const Index origin = pivot - sources.rank;
    Index count = 0;
    for (Index entry = sources.begin, end = sources.end; entry < end; ++entry) {
      const Index column = origin + m_lists.data()[entry].offset;
      if (column == row) sources.end = Idx(entry + 1);
      if (std::exchange(m_levels[column], 0) != absent) continue;
      m_pending.insert(column);
      ++count;
    }
    return count;
  }

  void keepSources(Index first, Index height) {
    const Index list = m_pool.store(m_lists, m_upper.data(), m_upper.size());
    // The group's own columns lead the list, and each row starts past those that are not right of it.
    for (Index rank = 0; rank < height; ++rank) {
      m_sources[first + rank] = {Idx(list + rank), Idx(list + m_upper.size()), Idx(rank)};
    }
  }

  void sortUpperByLevel(int highest) {
    Idx starts[sortedLevels + 2] = {};
    for (const Entry& entry : m_upper) ++starts[std::min(entry.level, sortedLevels) + 1];
    for (int level = 1; level <= std::min(highest, sortedLevels); ++level) starts[level] += starts[level - 1];
    m_sorted.reset(m_upper.size());
    for (const Entry& entry : m_upper) m_sorted[starts[std::min(entry.level, sortedLevels)]++] = entry;
    m_upper.swap(m_sorted);
  }

  int m_maxLevel;
  LevelRule m_rule;
  bool m_complete;  ///< No fill can be dropped, so all of it counts as level 0.
  ColumnSet m_pending;
  Buffer<int> m_levels;  ///< By column, for the current group.
  Buffer<Sources> m_sources;
  ListPool<Entry> m_pool;
  Buffer<Entry> m_lists;
  Buffer<Idx> m_fresh;
  Buffer<Entry> m_upper;
  Buffer<Entry> m_sorted;
};

}  // namespace iluk::detail

// The level rule: which fill a row receives from the rows above it.
#pragma once

#include <algorithm>
#include <limits>

#include "../../../Options.h"
#include "../../support/Loops.h"
#include "RowSorter.h"

namespace iluk::detail {

/// Works on groups of consecutive rows with equal columns in A. Under either rule such rows get equal fill, at equal
/// levels, so it is found once. All offsets count from the group's first row.
template <class Idx>
class LevelFill {
 public:
  ILUK_DETAIL_COLD LevelFill(Index size, int maxLevel, LevelRule rule)
      : m_maxLevel(maxLevel),
        m_rule(rule),
        m_pending(size),
        m_sorter(size),
        m_levels(size, absent),
        m_sources(size),
        m_fresh(size + 1),
        m_found(RowSorter<Idx>::roomFor(size)) {}

  /// Finds the `offsets` of the rows [first, first + height) in the factor, from their entries in A.
  ILUK_DETAIL_NOINLINE void fill(Index first, Index height, const Offsets<Idx>& ofA, Offsets<Idx>& offsets) {
    int* const levels = m_levels.data() + first;
    Idx* const found = m_found.data();
    forEachPadded(ofA.size(), [&](Index entry) {
      found[entry] = ofA[entry];
      levels[ofA[entry]] = 0;
    });
    Idx* end = found + ofA.size();

    // Only the fill that can cause more fill goes through the set of pivots, and is merged with the row of A.
    const Idx* nextOfA = ofA.begin();
    Index lastPivot = -1;
    int lastLevel = 0;
    for (Index pivot = 0; m_pendingCount > 0 || *nextOfA < 0;) {
      if (m_pendingCount > 0) pivot = m_pending.first(pivot);
      if (m_pendingCount > 0 && pivot - first < *nextOfA) {
        m_pending.removeFirst(pivot);
        --m_pendingCount;
      } else {
        pivot = first + *nextOfA++;
      }
      // Later pivots reach only later columns, so this level is final.
      const int level = m_levels[pivot];
      // An earlier row of the pivot's group may have added the same fill, at the same level or a lower one.
      if (lastPivot >= pivot - m_sources[pivot].rank && level >= lastLevel) continue;
      end = level + 1 < m_maxLevel ? addFillFrom<true>(pivot, level, first, end)
                                   : addFillFrom<false>(pivot, level, first, end);
      lastPivot = pivot;
      lastLevel = level;
    }
    offsets.rewrite([&](Buffer<Idx>& list) { m_sorter.sort(first, found, end - found, list); });
    keepSources(first, height, offsets);
  }

  /// Given that this group is the previous one moved down the diagonal in A, is it so in the factor too? It is if all
  /// its pivots are translates of the previous group's. Then the group is done, with the previous group's `offsets`.
  bool repeatFill(Index first, Index height, const Offsets<Idx>& offsets) {
    for (Index entry = 0; offsets[entry] < 0; ++entry) {
      const Index pivot = first + offsets[entry];
      if (!(m_sources[pivot] == m_sources[pivot - height])) return false;
    }
    for (Index row = first; row < first + height; ++row) m_sources[row] = m_sources[row - height];
    return true;
  }

 private:
  static constexpr int absent = std::numeric_limits<int>::max();

  struct Entry {
    Idx offset;
    int level;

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

  /// Lists the entries of a finished group that can cause fill, and clears their levels for the next.
  ILUK_DETAIL_INLINE void keepSources(Index first, Index height, const Offsets<Idx>& offsets) {
    int* const levels = m_levels.data() + first;
    const Index lastEnd = m_lists.size();
    Entry* const list = m_lists.extend(offsets.size());
    const Idx* const found = offsets.begin();
    const int maxLevel = m_maxLevel;
    Index count = 0;
    forEachPadded(offsets.size(), [&](Index entry) ILUK_DETAIL_INLINE_LAMBDA {
      const Idx offset = found[entry];
      const int level = std::exchange(levels[offset], absent);
      list[count] = {offset, level};
      count += (offset > 0) & (level < maxLevel);
    });
    // Translates share their list, which is how `repeatFill` knows them.
    const bool isLastAgain = count == lastEnd - m_lastList && std::equal(list, list + count, list - count);
    if (!isLastAgain) m_lastList = lastEnd;
    m_lists.truncate(m_lastList + count);
    // The group's own columns lead the list, and each row starts past those that are not right of it.
    for (Index rank = 0; rank < height; ++rank)
      m_sources[first + rank] = {Idx(m_lastList + rank), Idx(m_lists.size()), Idx(rank)};
  }

  /// The level of a place that had the level `known`, once a pivot has caused fill there.
  ILUK_DETAIL_INLINE static int levelAfter(LevelRule rule, int known, int ofPivot, int ofSource) {
    if (rule == LevelRule::Sum) return std::min(known, ofPivot + ofSource + 1);
    return known == absent ? std::max(ofPivot, ofSource) + 1 : known;
  }

  /// Appends the offsets that are new to the row at `end`, and returns the new end. Most fill is of the last level, and
  /// so gives the row no further pivots.
  template <bool MayGivePivots>
  ILUK_DETAIL_INLINE Idx* addFillFrom(Index pivot, int pivotLevel, Index row, Idx* end) {
    const LevelRule rule = m_rule;
    const int maxLevel = m_maxLevel, highest = maxLevel - 1 - (rule == LevelRule::Sum ? pivotLevel : 0);
    const Sources sources = m_sources[pivot];
    const Idx shift = Idx(pivot - sources.rank - row);
    int* const levels = pinned(m_levels.data() + row);
    Idx* const pivots = m_fresh.data();
    Index count = 0;
    for (const Entry *entry = m_lists.data() + sources.begin, *last = m_lists.data() + sources.end; entry != last;
         ++entry) {
      if (entry->level > highest) continue;
      // No branch on whether the column is new: in irregular rows that cannot be predicted.
      const Idx offset = entry->offset + shift;
      const int known = levels[offset];
      const int level = MayGivePivots ? levelAfter(rule, known, pivotLevel, entry->level) : std::min(known, maxLevel);
      levels[offset] = level;
      *end = offset;
      end += known == absent;
      if constexpr (MayGivePivots) {
        pivots[count] = offset;
        count += (offset < 0) & (level < maxLevel) & (known >= maxLevel);
      }
    }
    for (Index entry = 0; entry < count; ++entry) m_pending.insert(row + pivots[entry]);
    m_pendingCount += count;
    return end;
  }

  int m_maxLevel;
  LevelRule m_rule;
  ColumnSet m_pending;
  Index m_pendingCount = 0;
  RowSorter<Idx> m_sorter;
  Buffer<int> m_levels;  ///< By column, for the current group.
  Buffer<Sources> m_sources;
  Buffer<Entry> m_lists;
  Index m_lastList = 0;
  Buffer<Idx> m_fresh;  ///< New pivots, from one row addition.
  Buffer<Idx> m_found;  ///< The offsets of the current group, in no order.
};

}  // namespace iluk::detail

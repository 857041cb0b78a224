// An elimination whose only purpose is to see which fill is large.
#pragma once

#include <limits>

#include "../../../Options.h"
#include "RowSorter.h"
#include "TrialTriangle.h"

namespace iluk::detail {

struct TrialLimits {
  int level;
  LevelRule rule;
  double threshold;
  Count entries;
  Count products;
};

/// Crout's order of elimination: turn i makes row i of U and column i of L alike, each from the earlier lines of its
/// own triangle. So a symmetric matrix needs one triangle only, and cannot get an unsymmetric pattern. An object holds
/// the entries that its turns make.
template <class Value, class Idx>
class TrialElimination {
  using Size = SizeOf<Value>;
  using Triangle = TrialTriangle<Value, Idx>;
  using Entry = typename Triangle::Line::Entry;

 public:
  /// `pivots` has a place for each turn.
  TrialElimination(Buffer<Value>& pivots, const TrialLimits& limits)
      : m_limits(limits),
        m_pivots(pivots.data()),
        m_work(pivots.size(), Slot{Value(0), absent}),
        m_found(RowSorter<Idx>::roomFor(pivots.size())),
        m_sorter(pivots.size()) {}

  bool isWithinLimits() const { return allows(m_entries, m_products); }
  Count products() const { return m_products; }
  int highestLevel() const { return m_highestLevel; }

  /// Counts the turns of `other` as its own, unless it would then pass a limit. Their entries stay with `other`.
  bool adopt(const TrialElimination& other) {
    if (!allows(m_entries + other.m_entries, m_products + other.m_products)) return false;
    m_entries += other.m_entries;
    m_products += other.m_products;
    m_highestLevel = std::max(m_highestLevel, other.m_highestLevel);
    return true;
  }

  /// Starts line i. Its diagonal is always there.
  void open(Index i) {
    m_work[i].level = 0;
    m_foundCount = 0;
  }

  /// An entry of the scaled matrix; one before the diagonal is passed over.
  ILUK_DETAIL_INLINE void load(Index i, Index index, const Value& value) {
    const bool counts = index >= i;
    Slot& slot = m_work[counts ? index : i];
    m_found[m_foundCount] = Idx(index - i);
    m_foundCount += slot.level == absent;
    slot = {slot.value + value * Size(counts), 0};
  }

  /// Subtracts the earlier lines of `own`, with the multipliers that `other` has at index i. Returns the diagonal.
  template <bool Hermitian>
  ILUK_DETAIL_NOINLINE Value subtractEarlier(Index i, const Triangle& own, const Triangle& other) {
    m_earlier.clear();
    for (Idx line = other.firstDue[i]; line != Triangle::none; line = other.byIndex[line].next)
      m_earlier.pushBack(line);
    // Under the max rule the first pivot decides.
    const bool sum = m_limits.rule == LevelRule::Sum;
    if (!sum) m_sorter.sort(0, m_earlier, m_sorted);
    Slot* const work = m_work.data();
    Idx* found = m_found.data() + m_foundCount;
    const int maxLevel = std::min(m_limits.level, absent / 2 - 1);
    for (const Idx line : sum ? m_earlier : m_sorted) {
      const Entry factor = *other.byIndex[line].due;
      const Value multiplier = times(Hermitian ? conjugate(factor.value) : factor.value, m_pivots[line]);
      const Entry *entry = own.byIndex[line].due, *const end = own.byIndex[line].end;
      m_products += end - entry;
      for (; entry != end; ++entry) {
        Slot& slot = work[entry->index];
        const int known = slot.level;
        *found = Idx(entry->index - i);
        found += known == absent;
        slot.value -= times(multiplier, entry->value);
        slot.level = sum                ? std::min(known, factor.level + entry->level + 1)
                     : known > maxLevel ? std::max(factor.level, entry->level) + 1
                                        : known;
      }
    }
    m_foundCount = found - m_found.data();
    return std::exchange(work[i], Slot{Value(0), absent}).value;
  }

  /// The sum and the largest of the open line's entries.
  std::pair<Size, Size> sizesInLine(Index i) const {
    Size sum = 0, largest = 0;
    for (Index at = 0; at < m_foundCount; ++at) {
      const Size size = std::sqrt(std::norm(m_work[i + m_found[at]].value));
      sum += size;
      largest = std::max(largest, size);
    }
    return {sum, largest};
  }

  /// Keeps the matrix's own entries, and the fill that is within both limits.
  ILUK_DETAIL_NOINLINE void close(Index i, const Value& pivot, Triangle& own) {
    m_pivots[i] = pivot;
    const Value inversePivot = reciprocal(pivot);
    Slot* const work = m_work.data() + i;
    const Size least = Size(m_limits.threshold);
    const int maxLevel = std::min(m_limits.level, absent / 2 - 1);
    Index kept = 0;
    for (Index at = 0; at < m_foundCount; ++at) {
      const Idx offset = m_found[at];
      m_found[kept] = offset;
      Slot& slot = work[offset];
      const bool keeps = (slot.level == 0) | ((slot.level <= maxLevel) & reaches(slot.value, least));
      kept += keeps;
      *(keeps ? work : &slot) = {Value(0), absent};
    }
    m_sorter.sort(i, m_found.data(), kept, m_sorted);
    Entry* const entries = room(kept);
    int highest = m_highestLevel;
    for (Index at = 0; at < kept; ++at) {
      const Slot slot = std::exchange(work[m_sorted[at]], Slot{Value(0), absent});
      entries[at] = {Idx(i + m_sorted[at]), slot.level, times(slot.value, inversePivot)};
      highest = std::max(highest, slot.level);
    }
    m_highestLevel = highest;
    m_entries += kept;
    own.byIndex[i] = {entries, entries, entries + kept, Triangle::none};
  }

 private:
  static constexpr int absent = std::numeric_limits<int>::max();

  struct Slot {
    Value value;
    int level;
  };

  bool allows(Count entries, Count products) const {
    return entries <= m_limits.entries && products <= m_limits.products;
  }

  static ILUK_DETAIL_INLINE bool reaches(const Value& value, Size least) {
    if constexpr (isComplexType<Value>)
      return value.real() * value.real() + value.imag() * value.imag() >= least * least;
    return magnitude(value) >= least;
  }

  /// Entries never move, as other lines point to them.
  Entry* room(Index count) {
    if (m_blocks.empty() || count > m_blocks.back().capacity() - m_blocks.back().size()) {
      m_blocks.extend(1)->reserve(std::max<Count>({count, m_entries / 8, Count{m_work.size()}}));
    }
    return m_blocks.back().extend(count);
  }

  TrialLimits m_limits;
  Value* m_pivots;
  Buffer<Slot> m_work;  ///< Zero and absent between lines.
  Buffer<Idx> m_found;  ///< The open line's offsets from its diagonal.
  Index m_foundCount = 0;
  RowSorter<Idx> m_sorter;
  Buffer<Idx> m_sorted;
  Buffer<Idx> m_earlier;
  Buffer<Buffer<Entry>> m_blocks;
  Count m_entries = 0;
  Count m_products = 0;
  int m_highestLevel = 0;
};

}  // namespace iluk::detail

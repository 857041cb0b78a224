// A set of columns that hands them out in ascending order.
#pragma once

#include "../../support/Buffer.h"

namespace iluk::detail {

/// A bitmap under two layers of summaries, each with a bit for every word of the layer below that is not zero.
/// A gap between columns costs one step in 2^18 of its length, so that wide rows are as cheap as narrow ones.
class ColumnSet {
 public:
  ILUK_DETAIL_COLD explicit ColumnSet(Index size)
      : m_words((size >> 6) + 1, 0), m_groups((size >> 12) + 1, 0), m_tops((size >> 18) + 1, 0) {}

  /// Without a branch, which irregular rows would mispredict.
  ILUK_DETAIL_INLINE void insert(Index column) {
    m_words[column >> 6] |= bit(column);
    m_groups[column >> 12] |= bit(column >> 6);
    m_tops[column >> 18] |= bit(column >> 12);
  }

  bool contains(Index column) const { return (m_words[column >> 6] & bit(column)) != 0; }

  /// The least column. There must be one, and none below `floor`.
  ILUK_DETAIL_INLINE Index first(Index floor) const {
    Index at = floor >> 6;
    if (m_words[at] == 0) {
      Index group = floor >> 12;
      if (m_groups[group] == 0) {
        Index top = floor >> 18;
        while (m_tops[top] == 0) ++top;
        group = top * 64 + lowestBit(m_tops[top]);
      }
      at = group * 64 + lowestBit(m_groups[group]);
    }
    return at * 64 + lowestBit(m_words[at]);
  }

  /// The least column is the lowest bit of its word in every layer.
  ILUK_DETAIL_INLINE void removeFirst(Index column) {
    const Index at = column >> 6;
    const std::uint64_t word = m_words[at] & (m_words[at] - 1);
    const std::uint64_t group = m_groups[at >> 6] & (m_groups[at >> 6] - (word == 0));
    m_words[at] = word;
    m_groups[at >> 6] = group;
    m_tops[at >> 12] &= m_tops[at >> 12] - (group == 0);
  }

 private:
  static std::uint64_t bit(Index position) { return std::uint64_t{1} << (position & 63); }

  Buffer<std::uint64_t> m_words;
  Buffer<std::uint64_t> m_groups;
  Buffer<std::uint64_t> m_tops;
};

}  // namespace iluk::detail

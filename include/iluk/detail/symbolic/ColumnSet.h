// A set of columns that hands them out in ascending order.
#pragma once

#include "../support/Buffer.h"

namespace iluk::detail {

/// A bitmap under layers of summaries, each with a bit for every word of the layer below that is not zero.
/// The gap to the next column costs its logarithm, so that wide rows are as cheap as narrow ones.
class ColumnSet {
 public:
  static constexpr Index none = -1;

  explicit ColumnSet(Index size) {
    Index total = 0, words = size;
    do {
      words = words / 64 + 1;
      m_layerStarts[m_layers++] = total;
      total += words;
    } while (words > 1);
    m_words.assign(total, 0);
  }

  void insert(Index column) {
    for (int layer = 0; layer < m_layers; ++layer, column >>= 6) {
      std::uint64_t& word = m_words[m_layerStarts[layer] + (column >> 6)];
      const bool summarised = word != 0;
      word |= std::uint64_t{1} << (column & 63);
      if (summarised) break;
    }
  }

  /// Removes and returns the least column, or `none`. No column may be below `floor`.
  ILUK_DETAIL_INLINE Index takeFirst(Index floor) {
    Index at = floor >> 6;
    if (m_words[at] == 0 && (at = firstWord()) == none) return none;
    const Index column = at * 64 + lowestBit(m_words[at]);
    // The least column is the lowest bit of its word in every layer.
    for (int layer = 0; layer < m_layers; ++layer, at >>= 6) {
      std::uint64_t& word = m_words[m_layerStarts[layer] + at];
      word &= word - 1;
      if (word != 0) break;
    }
    return column;
  }

 private:
  Index firstWord() const {
    if (m_words[m_layerStarts[m_layers - 1]] == 0) return none;
    Index at = 0;
    for (int layer = m_layers - 1; layer > 0; --layer) at = at * 64 + lowestBit(m_words[m_layerStarts[layer] + at]);
    return at;
  }

  Buffer<std::uint64_t> m_words;
  Index m_layerStarts[11] = {};
  int m_layers = 0;
};

}  // namespace iluk::detail

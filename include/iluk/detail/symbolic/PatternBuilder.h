// Lays out the factor's rows as they are found, and chooses the kernel for each.
#pragma once

#include "ListPool.h"
#include "Recipes.h"

namespace iluk::detail {

template <class Idx>
class PatternBuilder {
 public:
  PatternBuilder(Index size, bool withLower)
      : m_withLower(withLower), m_lowerLists(withLower ? size : 0), m_upperLists(size) {
    m_pattern.ranks.reset(size);
    m_pattern.upper.heads.reset(size + 1);
    m_pattern.upper.heads[0] = {0, 0};
    if (!withLower) return;
    m_pattern.lower.heads.reset(size + 1);
    m_pattern.lower.heads[0] = {0, 0};
  }

  /// The entries that `append` would add.
  Index entriesOf(Index height, const Buffer<Idx>& offsets) const {
    if (m_withLower) return height * offsets.size();
    return height * (offsets.size() - diagonalIn(offsets)) - height * (height - 1) / 2;
  }

  /// Appends `height` rows with the same columns, given as ascending offsets from the first of these rows.
  void append(Index height, const Buffer<Idx>& offsets) {
    const Index diagonal = diagonalIn(offsets);
    m_pattern.lowerBandwidth = std::max(m_pattern.lowerBandwidth, height - 1 - offsets[0]);
    m_pattern.upperBandwidth = std::max<Index>(m_pattern.upperBandwidth, offsets[offsets.size() - 1]);
    // A tall group becomes nodes of even height: 5 = 3 + 2 and 6 = 3 + 3.
    for (Index done = 0, nodes = (height + maxHeight - 1) / maxHeight; nodes > 0; --nodes) {
      const Index nodeHeight = (height - done + nodes - 1) / nodes;
      const Idx* nodeOffsets = offsets.data();
      if (done > 0) {
        m_moved.reset(offsets.size());
        for (Index entry = 0; entry < offsets.size(); ++entry) m_moved[entry] = Idx(offsets[entry] - done);
        nodeOffsets = m_moved.data();
      }
      appendNode(nodeHeight, nodeOffsets, diagonal + done, offsets.size());
      done += nodeHeight;
    }
  }

  /// Appends the last `height` rows again, moved down the diagonal.
  void repeat(Index height) {
    for (const Index end = m_row + height; m_row < end; ++m_row) {
      m_pattern.ranks[m_row] = m_pattern.ranks[m_row - height];
      if (m_withLower) repeatRow(m_pattern.lower, m_row - height);
      repeatRow(m_pattern.upper, m_row - height);
    }
  }

  Pattern<Idx> finish() {
    m_pattern.lower.offsets = m_lowerLists.release();
    m_pattern.upper.offsets = m_upperLists.release();
    findRuns();
    m_pattern.recipes = RecipeFinder<Idx>(m_pattern).find();
    return std::move(m_pattern);
  }

 private:
  static Index diagonalIn(const Buffer<Idx>& offsets) {
    return Row<const Idx, Idx>{nullptr, offsets.data(), offsets.size(), 0}.lowerBound(0);
  }

  /// Each row of a node uses one more of the lower list than the row above, and one less of the upper list.
  void appendNode(Index height, const Idx* offsets, Index diagonal, Index size) {
    const Index upperSize = size - diagonal - 1;
    const Index lowerList = m_withLower ? m_lowerLists.store(offsets, diagonal + height - 1) : 0;
    const Index upperList = m_upperLists.store(offsets + diagonal + 1, upperSize);
    for (Index rank = 0; rank < height; ++rank, ++m_row) {
      m_pattern.ranks[m_row] = static_cast<unsigned char>(rank);
      if (m_withLower) setRow(m_pattern.lower, lowerList, diagonal + rank);
      setRow(m_pattern.upper, upperList + rank, upperSize - rank);
    }
  }

  void setRow(Triangle<Idx>& triangle, Index list, Index size) {
    triangle.heads[m_row].list = Idx(list);
    triangle.heads[m_row + 1] = {Idx(triangle.heads[m_row].start + size), 0};
  }

  static Index sizeOf(const Triangle<Idx>& triangle, Index row) {
    return triangle.heads[row + 1].start - triangle.heads[row].start;
  }

  void repeatRow(Triangle<Idx>& triangle, Index row) {
    setRow(triangle, triangle.heads[row].list, sizeOf(triangle, row));
  }

  Index nodeHeight(Index first) const {
    Index height = 1;
    while (first + height < m_row && m_pattern.ranks[first + height] > 0) ++height;
    return height;
  }

  bool isTranslate(Index row, Index model) const {
    const auto same = [&](const Triangle<Idx>& triangle) {
      return triangle.heads[row].list == triangle.heads[model].list && sizeOf(triangle, row) == sizeOf(triangle, model);
    };
    return same(m_pattern.upper) && (!m_withLower || same(m_pattern.lower)) && nodeHeight(row) == 1;
  }

  void findRuns() {
    Buffer<Run<Idx>>& runs = m_pattern.runs;
    for (Index row = 0; row < m_row;) {
      const Index height = nodeHeight(row);
      Index translates = 1;
      while (height == 1 && row + translates < m_row && isTranslate(row + translates, row)) ++translates;
      // Short stencil runs cost more in changes of kernel than they save.
      const bool stencil = translates >= Index{2} * maxHeight;
      const RunKind kind = stencil ? RunKind::Stencil : RunKind(height - 1);
      if (stencil || runs.empty() || runs.back().kind != kind) runs.pushBack({Idx(row), kind});
      row += stencil ? translates - translates % maxHeight : translates * height;
    }
    runs.pushBack({Idx(m_row), RunKind::Single});
    runs.shrinkToFit();
  }

  bool m_withLower;
  Index m_row = 0;
  Pattern<Idx> m_pattern;
  ListPool<Idx> m_lowerLists;
  ListPool<Idx> m_upperLists;
  Buffer<Idx> m_moved;
};

}  // namespace iluk::detail

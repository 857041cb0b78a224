// Lays out the factor's rows as they are found, a window at a time, for the kernels that suit them.
#pragma once

#include <optional>

#include "DepthOrder.h"
#include "TriangleBuilder.h"

namespace iluk::detail {

struct LayoutOptions {
  Index maxEntries;
  bool withLower;     ///< A Hermitian factor keeps only its upper triangle.
  bool tuned = true;  ///< If not, all rows are single and in their own order.
  /// Ascending rows that hardly wait for the ones before them, and so should start a window.
  Buffer<Index> seams = {};
};

/// How a group of rows is related to the one before.
enum class Kinship {
  Unrelated,
  Translate,  ///< It has the same offsets.
  Supernode   ///< It has the same columns in U, in a complete factor.
};

enum class Fill { Partial, Complete };

template <class Idx>
class PatternBuilder {
  using Streak = typename Window<Idx>::Streak;

 public:
  ILUK_DETAIL_COLD PatternBuilder(Index size, const LayoutOptions& options, Fill fill)
      : m_options(options), m_fill(fill), m_lower(options.withLower ? size : 0), m_upper(size) {
    m_pattern.ranks.assign(size, 0);
  }

  /// Appends `height` rows with the same columns, given as offsets from the first of these rows.
  /// Returns false if the factor is now too large.
  ILUK_DETAIL_INLINE bool append(Index height, const Offsets<Idx>& offsets, Kinship kinship) {
    // The work rows and the triangular solves reach as far as a row's first and last offsets do.
    ILUK_DETAIL_ASSERT(offsets.size() > 0 && std::is_sorted(offsets.begin(), offsets.end()));
    ILUK_DETAIL_ASSERT(m_window.end() + offsets[0] >= 0 && m_window.end() + offsets.back() < m_pattern.size());
    if (height <= tallest()) return appendNode(height, offsets, 0, kinship);
    return appendTall(height, offsets);
  }

  Count entries() const { return m_entries; }

  /// After all rows; nothing if the factor is too large.
  ILUK_DETAIL_COLD std::optional<Pattern<Idx>> finish() {
    if (m_window.rows() > 0 && !flush()) return std::nullopt;
    m_pattern.lower = m_lower.finish();
    m_pattern.upper = m_upper.finish();
    m_pattern.runs.pushBack({Idx(m_pattern.size()), RunKind::Single});
    m_pattern.runs.shrinkToFit();
    m_pattern.complete = m_fill == Fill::Complete;
    return std::move(m_pattern);
  }

 private:
  Index tallest() const { return m_options.tuned ? maxHeight : 1; }

  /// A tall group becomes nodes of even height: 5 = 3 + 2 and 6 = 3 + 3.
  ILUK_DETAIL_NOINLINE bool appendTall(Index height, const Offsets<Idx>& offsets) {
    for (Index done = 0, nodes = (height + tallest() - 1) / tallest(); nodes > 0; --nodes) {
      const Index nodeHeight = (height - done + nodes - 1) / nodes;
      if (!appendNode(nodeHeight, offsets, done, Kinship::Unrelated)) return false;
      done += nodeHeight;
    }
    return true;
  }

  /// The offsets count from the row `shift` before its first.
  ILUK_DETAIL_INLINE bool appendNode(Index height, const Offsets<Idx>& offsets, Index shift, Kinship kinship) {
    // A window does not end within a streak, which it would cut into two runs, or within a node.
    const bool goesOn = kinship == Kinship::Translate || (kinship == Kinship::Supernode && rankInSupernode(height) > 0);
    if (((!goesOn && m_window.isFull()) || isAtSeam()) && !flush()) return false;
    if (kinship == Kinship::Translate && m_window.rows() > 0) {
      m_window.repeat();
    } else {
      m_window.add(height, offsets, shift, kinship == Kinship::Supernode ? rankInSupernode(height) : 0);
    }
    const Count size = offsets.size(), fromDiagonal = size - m_window.streaks().back().diagonal;
    m_entries += m_options.withLower ? size * height : fromDiagonal * height - height * (height - 1) / 2;
    return m_entries <= m_options.maxEntries;
  }

  /// Of the first of so many rows in the last node's supernode. They join that node if they fit.
  Index rankInSupernode(Index height) const {
    if (m_window.rows() == 0) return 0;
    const Index rank = m_window.streaks().back().rank + m_window.streaks().back().height;
    return rank + height <= tallest() ? rank : 0;
  }

  bool isAtSeam() const { return m_window.end() >= m_nextSeam; }

  /// The first after that row, if there is one.
  Index seamAfter(Index row) const {
    const Index* const seam = std::upper_bound(m_options.seams.begin(), m_options.seams.end(), row);
    return seam != m_options.seams.end() ? *seam : std::numeric_limits<Index>::max();
  }

  ILUK_DETAIL_NOINLINE bool flush() {
    const Count mostValues = m_entries - std::exchange(m_flushedEntries, m_entries) + 4 * Count{m_window.rows()};
    if (!m_lower.hasRoomFor(mostValues) || !m_upper.hasRoomFor(mostValues)) return false;
    for (const Streak& streak : m_window.streaks()) {
      const Idx* const offsets = m_window.offsetsOf(streak);
      m_pattern.lowerBandwidth = std::max<Index>(m_pattern.lowerBandwidth, streak.height - 1 - offsets[0]);
      m_pattern.upperBandwidth = std::max<Index>(m_pattern.upperBandwidth, offsets[streak.size - 1]);
    }
    if (m_options.tuned && m_window.isIrregular()) {
      addChunked();
    } else {
      addInOrder();
    }
    if (isAtSeam() && m_window.end() < m_pattern.size()) m_pattern.seams.pushBack(m_window.end());
    m_nextSeam = seamAfter(m_window.end());
    m_window.clear();
    return true;
  }

  ILUK_DETAIL_NOINLINE void addInOrder() {
    Buffer<Run<Idx>>& runs = m_pattern.runs;
    for (const Streak *streak = m_window.streaks().begin(), *end = m_window.streaks().end(); streak != end;) {
      const Streak head = *streak;
      const Index upperList = m_upper.listOf(m_window.offsetsOf(head) + head.diagonal + 1, head.upperSize(0));
      Index height = 0;
      do {
        addNodes(*streak, upperList);
        height += streak->height;
      } while (++streak != end && streak->rank > 0);

      // Short stencil runs cost more in changes of kernel than they save, and identity rows save nothing.
      const bool stencil = m_options.tuned && height == 1 && head.size > 1 && head.nodes >= 2 * maxHeight;
      const Idx inStencil = stencil ? head.nodes - head.nodes % maxHeight : 0;
      if (stencil) runs.pushBack({head.first, RunKind::Stencil});
      const bool ownLower = height > head.height || (m_fill == Fill::Complete && height == 1 && head.diagonal > 16);
      const Run<Idx> run{head.first + inStencil, RunKind(height - 1), ownLower};
      if (inStencil < head.nodes &&
          (runs.empty() || runs.back().kind != run.kind || runs.back().ownLower != run.ownLower))
        runs.pushBack(run);
    }
  }

  /// Here the rows of a node are rows like any other.
  ILUK_DETAIL_NOINLINE void addChunked() {
    m_lowerSources.reset(m_window.rows());
    m_upperSources.reset(m_window.rows());
    const Index begin = m_window.begin(), end = m_window.end();
    m_depthOrder.start(begin, m_pattern.size());
    Index count = 0;
    for (const Streak& streak : m_window.streaks()) {
      const Idx* const offsets = m_window.offsetsOf(streak);
      for (Idx rank = 0, last = Idx(count + streak.rows()); count < last; ++count) {
        m_lowerSources[count] = {offsets, Idx(streak.lowerSize(rank)), rank};
        m_upperSources[count] = {offsets + streak.diagonal + 1 + rank, Idx(streak.upperSize(rank)), rank};
        m_depthOrder.add(offsets, streak.lowerSize(rank), streak.size, rank);
        rank = rank + 1 < streak.height ? rank + 1 : 0;
      }
    }
    Buffer<Idx>& order = m_pattern.order;
    if (order.empty()) {
      order.reset(m_pattern.size());
      for (Idx place = 0; place < order.size(); ++place) order[place] = place;
    }
    m_depthOrder.sort(order.data());
    if (m_options.withLower) m_lower.addChunked(begin, end, m_pattern.order.data(), m_lowerSources.data());
    m_upper.addChunked(begin, end, m_pattern.order.data(), m_upperSources.data());
    m_pattern.runs.pushBack({Idx(begin), RunKind::Chunked, false, m_chunkedRuns++});
  }

  /// Each row of a node uses one more of the lower list than the row above, and one less of the upper list.
  ILUK_DETAIL_INLINE void addNodes(const Streak streak, Index upperList) {
    Idx* const offsets = m_window.offsetsOf(streak);
    const Index lowerSize = streak.lowerSize(streak.height - 1);
    for (Index entry = 0; streak.rank > 0 && entry < lowerSize; ++entry) offsets[entry] += streak.rank;
    const Index lowerList = m_options.withLower ? m_lower.listOf(offsets, lowerSize) : 0;
    for (Index row = streak.first, rank = 0, end = row + streak.rows(); row < end; ++row) {
      if (streak.rank + rank > 0) m_pattern.ranks[row] = static_cast<unsigned char>(streak.rank + rank);
      if (m_options.withLower) m_lower.addRow(row, lowerList, streak.lowerSize(rank));
      m_upper.addRow(row, upperList + streak.rank + rank, streak.upperSize(rank));
      rank = rank + 1 < streak.height ? rank + 1 : 0;
    }
  }

  LayoutOptions m_options;
  Index m_nextSeam = seamAfter(0);
  Fill m_fill;
  Pattern<Idx> m_pattern;
  TriangleBuilder<Idx> m_lower;
  TriangleBuilder<Idx> m_upper;
  Count m_entries = 0;
  Count m_flushedEntries = 0;
  Idx m_chunkedRuns = 0;
  Window<Idx> m_window;
  DepthOrder<Idx> m_depthOrder;
  Buffer<typename TriangleBuilder<Idx>::Source> m_lowerSources;
  Buffer<typename TriangleBuilder<Idx>::Source> m_upperSources;
};

}  // namespace iluk::detail

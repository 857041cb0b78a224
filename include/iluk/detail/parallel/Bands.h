// Cuts the rows into bands that can run as a pipeline.
#pragma once

#include <algorithm>

#include "../symbolic/Pattern.h"

namespace iluk::detail {

/// Consecutive rows. Cuts fall between a kernel's groups of rows, so they never change its arithmetic.
struct Span {
  Index begin;
  Index end;
  Index firstRun;    ///< Of the pattern's runs, the one that holds row `begin`.
  Index lastRun;     ///< The one that holds row `end - 1`.
  Index toNext = 0;  ///< The distance in rows to the span that the thread does next, for prefetching; 0 if unknown.
};

template <class Idx>
Span allRows(const Pattern<Idx>& pattern) {
  return {0, pattern.size(), 0, pattern.runs.size() - 2};
}

struct BandSpan {
  Span rows;
  Index band;
};

/// Gives each row a band that is no lower than that of any earlier row to which it is coupled. On a grid the bands come
/// out as strips, slanted where fill demands it: the rows climb a band every `quota` rows, and fall back to the lowest
/// band that they may where the numbering starts a new line or plane.
template <class Idx>
class BandCutter {
 public:
  BandCutter(const Pattern<Idx>& pattern, Index quota, Index leastFall)
      : m_pattern(pattern),
        m_lower(pattern, pattern.lower, nullptr),
        m_upper(pattern, pattern.upper, nullptr),
        m_quota(quota),
        m_leastFall(leastFall),
        m_bands(pattern.size(), 0) {}

  /// The spans in the order of their rows.
  Buffer<BandSpan> cut() {
    m_spans.pushBack({{0, 0, 0, 0}, 0});
    for (Index run = 0; run + 1 < m_pattern.runs.size(); ++run) {
      const Index height = heightOf(m_pattern.runs[run].kind);
      for (Index row = m_pattern.runs[run].begin; row < m_pattern.runs[run + 1].begin; row += height) {
        place({row, row + height, run, run});
      }
    }
    return std::move(m_spans);
  }

 private:
  void place(const Span& group) {
    const Index least = leastBand(group);
    BandSpan& open = m_spans.back();
    const Index openRows = open.rows.end - open.rows.begin;
    if (least > open.band && 4 * openRows < m_quota) {
      // Too short to stand alone. No later row is placed yet, so it is free to move up.
      open.band = least;
      mark(open.rows, least);
      if (m_spans.size() > 1 && m_spans[m_spans.size() - 2].band == least) m_spans.truncate(m_spans.size() - 1);
    } else if (least > open.band || least <= open.band - m_leastFall) {
      m_spans.pushBack({group, least});
    } else if (openRows >= m_quota) {
      m_spans.pushBack({group, open.band + 1});
    }
    m_spans.back().rows.end = group.end;
    m_spans.back().rows.lastRun = group.lastRun;
    mark(group, m_spans.back().band);
  }

  Index leastBand(const Span& group) const {
    // Rows of a Hermitian factor write to their columns, so two rows with a column in common are coupled too.
    const auto& neighbours = m_pattern.lower.heads.empty() ? m_upper : m_lower;
    Idx least = 0;
    for (Index row = group.begin; row < group.end; ++row) {
      least = std::max(least, m_bands[row]);
      if (m_pattern.ranks[row] > 0) continue;
      neighbours.forEachColumn(row, [&](Index column) { least = std::max(least, m_bands[column]); });
    }
    return least;
  }

  void mark(const Span& rows, Index band) {
    for (Index row = rows.begin; row < rows.end; ++row) {
      m_bands[row] = Idx(band);
      if (m_pattern.ranks[row] > 0) continue;
      m_upper.forEachColumn(row, [&](Index column) { m_bands[column] = std::max(m_bands[column], Idx(band)); });
    }
  }

  const Pattern<Idx>& m_pattern;
  TriangleView<const char, Idx> m_lower;
  TriangleView<const char, Idx> m_upper;
  Index m_quota;
  Index m_leastFall;    ///< More than 1 keeps ragged borders between bands from splintering into tiny spans.
  Buffer<Idx> m_bands;  ///< For a row that is not placed yet, the highest band of the rows whose U reaches it.
  Buffer<BandSpan> m_spans;
};

}  // namespace iluk::detail

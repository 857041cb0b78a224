// Cuts a factor into tiles, the pieces of work that threads hand on to each other.
#pragma once

#include <algorithm>

#include "../layout/Span.h"

namespace iluk::detail {

/// A row costs a sweep as much as so many entries, which are the unit of work here.
inline constexpr Count workOfRow = 4;

template <class Idx>
Count workOf(const Pattern<Idx>& pattern) {
  const Triangle<Idx>& lower = pattern.hasLower() ? pattern.lower : pattern.upper;
  return (Count{lower.stored} + pattern.upper.stored) / 2 + workOfRow * pattern.size();
}

/// A *belt* is consecutive places, which one thread will take. A row's *stage* is when it could start if each front of
/// the mesh had a processor of its own, and a tile is the rows of a belt whose stages lie in one interval. No row waits
/// for a later belt or a later stage. So a belt can follow the ones before it a tile behind, and the factor is as it
/// was.
struct Tiling {
  struct Tile {
    Count interval;
    Count work;
    Index firstSpan;
  };
  /// Some row of the later belt must follow a row of the earlier one.
  struct Coupling {
    int earlier;
    int later;
  };

  Buffer<Index> firstTiles;  ///< Of each belt, and then the number of tiles.
  Buffer<Tile> tiles;        ///< By belt, then by interval. Ends with an empty one.
  Buffer<Span> spans;
  Buffer<Coupling> couplings;
  Index seam = 0;  ///< The first belt of a twisted order's second half, or 0.

  Index belts() const { return firstTiles.size() - 1; }
};

struct TileSizes {
  Count beltWork;  ///< The least.
  Count interval;
  Count frontWork;  ///< In rows that are not shuffled, a stage that falls by a good part of this starts a new front.
  double exposed;   ///< The share of a belt that reads what another has just written.
};

template <class Idx>
class TileCutter {
 public:
  TileCutter(const Pattern<Idx>& pattern, const TileSizes& sizes)
      : m_pattern(pattern),
        m_upper(pattern, pattern.upper, nullptr),
        // Rows of a Hermitian factor write to their columns, so two rows with a column in common are coupled too.
        m_followed(pattern, pattern.hasLower() ? pattern.lower : pattern.upper, nullptr),
        m_sizes(sizes),
        m_marks(pattern.size()) {}

  ILUK_DETAIL_NOINLINE Tiling cut() {
    const Buffer<Span> belts = findBelts();
    m_lastCoupled.assign(belts.size(), -1);
    for (m_belt = 0; m_belt < belts.size(); ++m_belt) {
      m_lastCoupled[m_belt] = m_belt;
      forEachStretch<Direction::Forward>(m_pattern, belts[m_belt], [&](const Stretch<Idx>& stretch) { add(stretch); });
      closeBelt();
    }
    m_tiling.firstTiles.pushBack(m_tiling.tiles.size());
    m_tiling.tiles.pushBack({0, 0, m_tiling.spans.size()});
    return std::move(m_tiling);
  }

 private:
  /// By row.
  struct Mark {
    float end;  ///< When the row is done; until it is placed, when the last row is done whose U reaches it.
    int belt;   ///< Its own; in a Hermitian factor, that of the last row to write to it.
  };

  struct Piece {
    Span span;
    Count interval;
    Count work;

    bool operator<(const Piece& other) const {
      return interval != other.interval ? interval < other.interval : span.begin < other.span.begin;
    }
  };

  Count workIn(Index row) const {
    return workOfRow + (Count{m_followed.heads[row].size} + m_upper.heads[row].size) / 2;
  }

  /// They hold whole windows, so their places are also their rows.
  Buffer<Span> findBelts() {
    Buffer<Span> belts;
    Count work = m_sizes.beltWork;
    for (Index index = 0; index + 1 < m_pattern.runs.size(); ++index) {
      const Run<Idx>& run = m_pattern.runs[index];
      const Index height = heightOf(run.kind);
      for (Index place = run.begin; place < m_pattern.runs[index + 1].begin; place += height) {
        const bool mayStart = run.kind != RunKind::Chunked || place == run.begin;
        if (mayStart && (work >= m_sizes.beltWork || place == m_pattern.seam)) {
          if (place == m_pattern.seam) m_tiling.seam = belts.size();
          belts.pushBack({place, place, index, index});
          work = 0;
        }
        belts.back().end = place + height;
        belts.back().lastRun = index;
        for (Index row = place; row < place + height; ++row) {
          work += workIn(row);
          m_marks[row] = {0, int(belts.size() - 1)};
        }
      }
    }
    return belts;
  }

  ILUK_DETAIL_NOINLINE void add(const Stretch<Idx>& stretch) {
    const Index height = heightOf(stretch.kind()), run = stretch.run - m_pattern.runs.data();
    for (Index place = stretch.begin; place < stretch.end; place += height) {
      const Index first = stretch.rowAt(place);
      float ready = 0;
      Count work = 0;
      for (Index row = first; row < first + height; ++row) {
        work += workIn(row);
        ready = std::max(ready, coupled(row).end);
        if (stretch.run->ownLower || m_upper.ranks[row] == 0)
          m_followed.forEachColumn(row, [&](Index column) { ready = std::max(ready, coupled(column).end); });
      }

      const bool shuffled = stretch.order != nullptr;
      const bool newFront = shuffled ? place == stretch.begin : ready < m_end - float(m_sizes.frontWork) / 4;
      // A row that waits for nothing, as on a boundary, stays near its neighbours.
      if (newFront && (ready > 0 || shuffled || place == m_pattern.seam)) m_frontStart = ready;
      const float start = std::max(newFront ? m_frontStart : m_end, ready);
      m_end = start + float(work);
      for (Index row = first; row < first + height; ++row) {
        m_marks[row] = {m_end, m_belt};
        if (m_upper.ranks[row] > 0) continue;  // The first row of a node has all its columns in U.
        m_upper.forEachColumn(row, [&](Index column) {
          Mark& mark = coupled(column);
          mark = {std::max(mark.end, m_end), m_pattern.hasLower() ? mark.belt : m_belt};
        });
      }
      note({place, place + height, run, run}, Count(start), work);
    }
  }

  ILUK_DETAIL_INLINE Mark& coupled(Index row) {
    const int other = m_marks[row].belt;
    if (!ILUK_DETAIL_LIKELY(m_lastCoupled[other] == m_belt)) {
      m_lastCoupled[other] = m_belt;
      m_tiling.couplings.pushBack({std::min(other, m_belt), std::max(other, m_belt)});
    }
    return m_marks[row];
  }

  ILUK_DETAIL_INLINE void note(const Span& group, Count start, Count work) {
    const Count offset = m_pieces.empty() ? -1 : start - m_pieces.back().interval * m_sizes.interval;
    if (offset < 0 || offset >= m_sizes.interval) m_pieces.pushBack({group, start / m_sizes.interval, 0});
    m_pieces.back().span.end = group.end;
    m_pieces.back().span.lastRun = group.lastRun;
    m_pieces.back().work += work;
  }

  void closeBelt() {
    std::sort(m_pieces.begin(), m_pieces.end());
    m_tiling.firstTiles.pushBack(m_tiling.tiles.size());
    Count open = -1;
    for (const Piece& piece : m_pieces) {
      if (std::exchange(open, piece.interval) != piece.interval)
        m_tiling.tiles.pushBack({open, 0, m_tiling.spans.size()});
      m_tiling.tiles.back().work += piece.work;
      m_tiling.spans.pushBack(piece.span);
    }
    m_pieces.clear();
  }

  const Pattern<Idx>& m_pattern;
  TriangleView<const char, Idx> m_upper;
  TriangleView<const char, Idx> m_followed;
  TileSizes m_sizes;
  Buffer<Mark> m_marks;
  Tiling m_tiling;
  int m_belt = 0;
  Buffer<Piece> m_pieces;     ///< Of the open belt.
  Buffer<int> m_lastCoupled;  ///< For each belt, the last one that noted a coupling to it.
  float m_end = 0;
  float m_frontStart = 0;
};

}  // namespace iluk::detail

// Cuts a factor into tiles, the pieces of work that threads hand on to each other.
#pragma once

#include <algorithm>
#include <utility>

#include "../layout/Span.h"

namespace iluk::detail {

/// A row costs a sweep as much as so many entries, which are the unit of work here.
inline constexpr Count workOfRow = 4;

template <class Idx>
Count workOf(const Pattern<Idx>& pattern) {
  const Triangle<Idx>& lower = pattern.hasLower() ? pattern.lower : pattern.upper;
  return (Count{lower.stored} + pattern.upper.stored) / 2 + workOfRow * pattern.size();
}

/// Consecutive places, which one thread takes.
struct Tile {
  Span span;
  Count work = 0;
  Buffer<int> followed = {};  ///< The earlier tiles that it is coupled to.
  double across = 0;          ///< How far its middle lies through its front, from 0 to 1.
};

/// A tile has about `work`. It ends where a front does, so that the next front can start before this one is done. That
/// is a shuffled window, or rows such as a grid's plane, which name no later ones within half of `frontRows`.
template <class Idx>
ILUK_DETAIL_NOINLINE Buffer<Tile> cutIntoTiles(const Pattern<Idx>& pattern, Count work, Index frontRows,
                                               bool splitsWindows) {
  const TriangleView<const char, Idx> upper(pattern, pattern.upper, nullptr);
  const Triangle<Idx>& lower = pattern.hasLower() ? pattern.lower : pattern.upper;
  Buffer<Tile> tiles;
  Count inFront = 0;
  Index firstOfFront = 0, lastNamed = 0;
  forEachStretch<Direction::Forward>(pattern, allRows(pattern), [&](const Stretch<Idx>& stretch) {
    const Index height = heightOf(stretch.kind()), run = stretch.run - pattern.runs.data();
    for (Index place = stretch.begin; place < stretch.end; place += height) {
      const bool isInWindow = stretch.order != nullptr && place > stretch.begin;
      if (inFront >= work && !isInWindow && (stretch.order != nullptr || lastNamed < place)) {
        for (Count done = 0; firstOfFront < tiles.size(); done += tiles[firstOfFront++].work)
          tiles[firstOfFront].across = (double(done) + double(tiles[firstOfFront].work) / 2) / double(inFront);
        inFront = 0;
      }
      if (inFront == 0 || place == pattern.seam || (tiles.back().work >= work && (splitsWindows || !isInWindow)))
        tiles.pushBack({{place, 0, run, 0}});
      tiles.back().span.end = place + height;
      tiles.back().span.lastRun = run;
      for (Index first = stretch.rowAt(place), row = first; row < first + height; ++row) {
        const Count own = workOfRow + (Count{lower.heads[row].size} + upper.heads[row].size) / 2;
        tiles.back().work += own;
        inFront += own;
        const auto named = upper.columnsOf(row);
        const Index nearby = stretch.order != nullptr ? 0 : named.lowerBound(row + frontRows / 2);
        if (nearby > 0) lastNamed = std::max(lastNamed, named.column(nearby - 1));
      }
    }
  });
  return tiles;
}

/// Two tiles are coupled if a row of one names a row of the other. The rows of a Hermitian factor write to their
/// columns, so those with a column in common are coupled too.
template <class Idx>
ILUK_DETAIL_NOINLINE void coupleTiles(const Pattern<Idx>& pattern, Buffer<Tile>& tiles) {
  const TriangleView<const char, Idx> lower(pattern, pattern.lower, nullptr), upper(pattern, pattern.upper, nullptr);
  Buffer<int> owners(pattern.size());  // In a Hermitian factor, the last tile to write to the row.
  for (int tile = 0; tile < tiles.size(); ++tile) {
    for (Index place = tiles[tile].span.begin; place < tiles[tile].span.end; ++place)
      owners[pattern.rowAt(place)] = tile;
  }
  Buffer<int> lastCoupled(tiles.size(), -1);
  for (int tile = 0; tile < tiles.size(); ++tile) {
    lastCoupled[tile] = tile;
    const auto couple = [&](Index row) {
      const int other = pattern.hasLower() ? owners[row] : std::exchange(owners[row], tile);
      if (std::exchange(lastCoupled[other], tile) != tile)
        tiles[std::max(tile, other)].followed.pushBack(std::min(tile, other));
    };
    for (Index place = tiles[tile].span.begin; place < tiles[tile].span.end; ++place) {
      const Index row = pattern.rowAt(place);
      pattern.hasLower() ? lower.forEachColumn(row, couple) : couple(row);
      if (upper.ranks[row] == 0) upper.forEachColumn(row, couple);  // The first row of a node has all its columns.
    }
  }
}

}  // namespace iluk::detail

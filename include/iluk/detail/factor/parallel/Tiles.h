// Cuts a factor into tiles, the pieces of work that threads hand on to each other.
#pragma once

#include <algorithm>
#include <utility>

#include "Schedule.h"

namespace iluk::detail {

/// A row costs a triangular solve as much as so many entries of U, which are the unit of work here.
inline constexpr Count workOfRow = 4;

/// How a team divides among the strips of an order. One without seams is a single strip.
struct Crews {
  int count;  ///< They take the strips in turn, so that neighbouring strips run at the same time.
  int size;

  template <class Idx>
  static Crews of(const Pattern<Idx>& pattern, int threads) {
    const int count = int(std::min<Index>(pattern.seams.size() + 1, threads));
    return {count, threads / count};
  }
  int threads() const { return count * size; }
};

/// A tile has about `work`, and ends where a *front* does, so that the next front can start before this one is done.
/// That is a shuffled window, or rows such as a grid's plane, which name no later ones within half of `frontRows`.
/// - Strips share nothing but their ends, so each has a crew to itself, and that crew's caches.
/// - Each thread of a crew has the same part of every plane, and so mostly reads what it wrote itself.
/// - Windows go to the threads of a crew in turn.
template <class Idx>
ILUK_DETAIL_NOINLINE void cutIntoTiles(const Pattern<Idx>& pattern, Count work, Index frontRows, Schedule& schedule) {
  const TriangleView<const char, Idx> upper(pattern, pattern.upper, nullptr);
  const Crews crews = Crews::of(pattern, schedule.threads);
  Buffer<Schedule::Tile>& tiles = schedule.tiles;
  Count inFront = 0, inLastFront = std::numeric_limits<Count>::max(), fronts = 0;
  Index lastNamed = 0, strip = 0;
  forEachStretch<Direction::Forward>(pattern, allRows(pattern), [&](const Stretch<Idx>& stretch) {
    const Index height = heightOf(stretch.kind()), run = stretch.run - pattern.runs.data();
    const bool shuffled = stretch.order != nullptr;
    for (Index place = stretch.begin; place < stretch.end; place += height) {
      const bool startsStrip = strip < pattern.seams.size() && place >= pattern.seams[strip];
      if (startsStrip) ++strip;
      if (inFront >= work && (shuffled ? place == stretch.begin : lastNamed < place)) {
        inLastFront = std::exchange(inFront, 0);
        ++fronts;
      }
      const Count inCrew =
          shuffled ? fronts % crews.size : std::min<Count>(inFront * crews.size / inLastFront, crews.size - 1);
      const int thread = int(strip % crews.count * crews.size + inCrew);
      // A window is solved faster whole, so it is cut only for a thread that follows.
      const bool mayCut = crews.size > 1 || !shuffled;
      if (inFront == 0 || startsStrip || thread != tiles.back().thread || (mayCut && tiles.back().work >= work))
        tiles.pushBack({{place, 0, run, 0}, thread});
      tiles.back().span.end = place + height;
      tiles.back().span.lastRun = run;
      for (Index first = stretch.rowAt(place), row = first; row < first + height; ++row) {
        const Count own = workOfRow + upper.heads[row].size;
        tiles.back().work += own;
        inFront += own;
        const Index nearby = shuffled ? 0 : upper.columnsOf(row).lowerBound(row + frontRows / 2);
        if (nearby > 0) lastNamed = std::max(lastNamed, upper.columnsOf(row).column(nearby - 1));
      }
    }
  });
}

/// A tile waits for just those that it is coupled to, as in Park et al. (2014): a row of one names a row of the other.
/// The rows of a Hermitian factor write to their columns, so those with a column in common are coupled too.
template <class Idx>
ILUK_DETAIL_NOINLINE void findWaits(const Pattern<Idx>& pattern, Schedule& schedule) {
  const TriangleView<const char, Idx> lower(pattern, pattern.lower, nullptr), upper(pattern, pattern.upper, nullptr);
  const Buffer<Schedule::Tile>& tiles = schedule.tiles;
  for (Buffer<int>& waits : schedule.waits) waits.assign(Count{tiles.size()} * schedule.threads, Schedule::none);
  Buffer<int> owners(pattern.size());  // In a Hermitian factor, the last tile to write to the row.
  for (int tile = 0; tile < tiles.size(); ++tile) {
    for (Index place = tiles[tile].span.begin; place < tiles[tile].span.end; ++place)
      owners[pattern.rowAt(place)] = tile;
  }
  Buffer<int> lastCoupled(tiles.size(), Schedule::none);
  for (int tile = 0; tile < tiles.size(); ++tile) {
    const auto couple = [&](Index row) {
      const int other = pattern.hasLower() ? owners[row] : std::exchange(owners[row], tile);
      if (std::exchange(lastCoupled[other], tile) == tile || tiles[other].thread == tiles[tile].thread) return;
      const auto [earlier, later] = std::minmax(tile, other);
      int& forward = schedule.waits[0][Index{later} * schedule.threads + tiles[earlier].thread];
      int& backward = schedule.waits[1][Index{earlier} * schedule.threads + tiles[later].thread];
      forward = std::max(forward, earlier);
      backward = backward == Schedule::none ? later : std::min(backward, later);
    };
    for (Index place = tiles[tile].span.begin; place < tiles[tile].span.end; ++place) {
      const Index row = pattern.rowAt(place);
      if (pattern.hasLower()) {
        lower.forEachColumn(row, couple);
      } else {
        couple(row);
      }
      if (upper.ranks[row] == 0) upper.forEachColumn(row, couple);  // The first row of a node has all its columns.
    }
  }
}

}  // namespace iluk::detail

// Decides, from the pattern alone, whether threads pay and how they share the rows.
#pragma once

#include "Tiles.h"

namespace iluk::detail {

/// In the unit of a tile's work.
struct Overheads {
  double handover;  ///< From the end of a tile until a thread on another core has seen it.
  double tile;      ///< The memory streams start anew.
  double team;      ///< Starting and joining the threads.
  double transfer;  ///< The share by which a tile slows down when the rows that it reads are in another core's cache.
};

/// Plays the tiles through. A gain too small to be sure of counts as none.
inline double speedupOf(const Schedule& schedule, const Overheads& overheads) {
  constexpr double leastSpeedup = 1.25;
  Buffer<double> ends(schedule.tiles.size()), freeAt(schedule.threads, 0);
  double work = 0;
  for (Index at = 0; at < ends.size(); ++at) {
    const Schedule::Tile& tile = schedule.tiles[at];
    double start = freeAt[tile.thread], slowing = 1;
    for (int thread = 0; thread < schedule.threads; ++thread) {
      const int awaited = schedule.waits[0][at * schedule.threads + thread];
      if (awaited == Schedule::none) continue;
      start = std::max(start, ends[awaited] + overheads.handover);
      slowing = 1 + overheads.transfer;
    }
    freeAt[tile.thread] = ends[at] = start + slowing * double(tile.work) + overheads.tile;
    work += double(tile.work);
  }
  const double speedup = work / (*std::max_element(freeAt.begin(), freeAt.end()) + overheads.team);
  return speedup >= leastSpeedup ? speedup : 1;
}

/// The rows in a front of the mesh: the median distance from a row to its last column, over a sample of rows.
template <class Idx>
Index typicalReach(const Pattern<Idx>& pattern) {
  const TriangleView<const char, Idx> upper(pattern, pattern.upper, nullptr);
  std::array<Index, 63> reaches{};
  for (std::size_t sample = 0; sample < reaches.size(); ++sample) {
    const Index row = sampledRow(Index(sample), pattern.size());
    upper.forEachColumn(row, [&](Index column) { reaches[sample] = column - row; });
  }
  std::sort(reaches.begin(), reaches.end());
  return reaches[reaches.size() / 2];
}

/// For up to `threads`; sequential where they would gain too little.
template <class Idx>
Schedule planSchedule([[maybe_unused]] const Pattern<Idx>& pattern, [[maybe_unused]] int threads) {
  Schedule best;
#ifdef _OPENMP
  // So that a thread can follow another closely, a front holds several tiles for each.
  constexpr double tilesOfThread = 8, leastTile = 1000, mostTiles = 8192, leastOfThread = 100'000, shortRow = 9;
  const auto work = double(pattern.upper.stored + workOfRow * pattern.size());
  // A complete factor has no fronts that could overlap.
  threads = pattern.complete ? 1 : int(std::min<double>(threads, work / leastOfThread));
  // A large team needs small tiles, which can cost more than its further threads gain.
  for (; threads > 1; threads = std::min(threads - 1, std::max(threads / 4, 2))) {
    const Index reach = typicalReach(pattern);
    const double ofRow = work / double(pattern.size()),
                 front = ofRow * double(pattern.order.empty() ? reach : windowRows);
    Schedule schedule{pattern.seam > 0 ? threads / 2 * 2 : threads};
    cutIntoTiles(pattern, Count(std::max({front / (tilesOfThread * threads), leastTile, work / mostTiles})), reach,
                 schedule);
    findWaits(pattern, schedule);
    // An entry takes a sweep about a third of a nanosecond, and a handover 250. It moves one value a row between
    // caches, however long the row is, and two halves touch in few. The numeric pass takes several times as long for an
    // entry.
    const double moved = pattern.seam > 0 && threads < 4 ? 0 : std::min(1.0, shortRow / ofRow);
    schedule.sweepSpeedup = speedupOf(schedule, {750, 400, 30'000, 0.8 * moved});
    schedule.speedup = speedupOf(schedule, {150, 40, 10'000, 0.12});
    if (std::pair(schedule.sweepSpeedup, schedule.speedup) > std::pair(best.sweepSpeedup, best.speedup))
      best = std::move(schedule);
  }
#endif
  return best;
}

}  // namespace iluk::detail

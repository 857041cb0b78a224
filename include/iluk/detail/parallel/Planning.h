// Decides, from the pattern alone, whether threads pay and how they share the rows.
#pragma once

#include <algorithm>

#include "Schedule.h"

#ifdef _OPENMP
#include "Dealing.h"
#endif

namespace iluk::detail {

#ifdef _OPENMP

/// An entry takes a sweep about a third of a nanosecond, and a handover 250.
inline constexpr Overheads sweepOverheads{750, 400, 30'000, 0.8};
/// A row takes the numeric pass several times as long.
inline constexpr Overheads numericOverheads{150, 40, 10'000, 0.12};

/// The rows in a front of the mesh: the median distance from a row to its last column, over a sample of rows.
template <class Idx>
Index typicalReach(const Pattern<Idx>& pattern) {
  constexpr Index samples = 63;
  const TriangleView<const char, Idx> upper(pattern, pattern.upper, nullptr);
  Index reaches[samples] = {};  // Ascending.
  for (Index sample = 0; sample < samples; ++sample) {
    const Index row = sampledRow(sample, pattern.size());
    Index reach = 0, slot = sample;
    upper.forEachColumn(row, [&](Index column) { reach = column - row; });
    for (; slot > 0 && reaches[slot - 1] > reach; --slot) reaches[slot] = reaches[slot - 1];
    reaches[slot] = reach;
  }
  return reaches[samples / 2];
}

/// Replaces each of `best` that a schedule for so many threads would beat.
template <class Idx>
ILUK_DETAIL_NOINLINE void tryTeam(const Pattern<Idx>& pattern, int threads, Schedules& best) {
  constexpr double leastSpeedup = 1.25;
  // So that a thread can follow another closely, a front holds several tiles for each.
  constexpr double tilesOfThread = 8, leastTile = 1000;
  const double mostTiles = pattern.complete ? 1024 : 8192;  // A tree's branches should each stay in one cache.
  const Index reach = typicalReach(pattern), front = pattern.order.empty() ? reach : windowRows;
  const double work = double(workOf(pattern)), ofRow = work / double(pattern.size());
  const double tile = std::max({ofRow * double(front) / (tilesOfThread * threads), leastTile, work / mostTiles});
  // Two halves with a thread each have only to meet.
  const bool follows = pattern.seam == 0 || threads > 2;
  Buffer<Tile> tiles = cutIntoTiles(pattern, Count(follows ? tile : tilesOfThread * tile), reach, follows);
  coupleTiles(pattern, tiles);
  const auto improve = [&](Schedule& known, Overheads overheads, double moved) {
    overheads.transfer *= follows ? moved : 0;
    for (const Sharing sharing : {Sharing::ByTime, Sharing::AcrossFronts}) {
      Schedule schedule = deal(tiles, pattern.seam, threads, overheads, sharing);
      if (schedule.speedup >= std::max(leastSpeedup, known.speedup)) known = std::move(schedule);
    }
  };
  improve(best.numeric, numericOverheads, 1);
  // A sweep moves one value a row between caches, however long the row is.
  constexpr double workOfShortRow = 9;
  improve(best.sweeps, sweepOverheads, std::min(1.0, workOfShortRow / ofRow));
}

/// For up to `threads`; sequential where they would gain too little.
template <class Idx>
Schedules planSchedules(const Pattern<Idx>& pattern, int threads) {
  constexpr Count leastWorkOfThread = 100'000;
  threads = int(std::min<Count>(threads, workOf(pattern) / leastWorkOfThread));
  Schedules best;
  if (threads > 1) tryTeam(pattern, threads, best);
  // A large team needs small tiles, which can cost more than its further threads gain.
  if (threads > 2 && best.sweeps.speedup < 2) tryTeam(pattern, 2, best);
  return best;
}

#else

template <class Idx>
Schedules planSchedules(const Pattern<Idx>& /*pattern*/, int /*threads*/) {
  return {};
}

#endif

}  // namespace iluk::detail

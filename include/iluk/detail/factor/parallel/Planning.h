// Decides, from the pattern alone, whether threads pay and how they share the rows.
#pragma once

#include "Speedup.h"

namespace iluk::detail {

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

template <class Idx>
double workOfSolve(const Pattern<Idx>& pattern) {
  return double(pattern.upper.stored + workOfRow * pattern.size());
}

/// For an incomplete factor, whose fronts have about `reach` rows.
template <class Idx>
Schedule scheduleFronts(const Pattern<Idx>& pattern, int threads, Index reach) {
  constexpr double tilesOfThread = 8;  // In a front, so that a thread can follow another closely.
  constexpr double tilesOfStrip = 32;  // A strip waits for one tile at each of its ends.
  constexpr double leastTile = 1000;   // A smaller one would be mostly overhead.
  constexpr double mostTiles = 8192;   // Their waits then take little memory.
  constexpr double shortRow = 9;       // The work of the rows for which the transfer was measured.

  const Crews crews = Crews::of(pattern, threads);
  const double work = workOfSolve(pattern);
  const double ofRow = work / double(pattern.size());
  const double ofFront = ofRow * double(pattern.order.empty() ? reach : windowRows);
  const double ofStrip = work / double(pattern.seams.size() + 1);
  const double ofTile = crews.size == 1 ? ofStrip / tilesOfStrip : ofFront / (tilesOfThread * threads);

  Schedule schedule{crews.threads()};
  cutIntoTiles(pattern, Count(std::max({ofTile, leastTile, work / mostTiles})), reach, schedule);
  findWaits(pattern, schedule);
  // A solve moves one value a row between caches, however long the row is, and strips touch in few rows.
  Overheads ofSolve = overheadsOfSolve;
  ofSolve.transfer *= crews.size == 1 ? 0 : std::min(1.0, shortRow / ofRow);
  schedule.solveSpeedup = speedupOf(schedule, ofSolve);
  schedule.speedup = speedupOf(schedule, overheadsOfNumericPass);
  return schedule;
}

/// For a complete factor, which has no fronts that could overlap.
template <class Idx>
Schedule scheduleSubtrees(const Descendants<Idx>& descendants, int threads) {
  // More subtrees would share out more evenly, but leave more rows to the panels.
  constexpr double subtreesOfThread = 1.25;
  constexpr double smallShareOfSubtree = 1.0 / 16;

  const double share = 1 / (subtreesOfThread * threads);
  CutTree tree = cutTree(descendants, share);
  joinSmallSubtrees(tree, smallShareOfSubtree * share);
  Schedule schedule{threads};
  const Buffer<TreeWork> ofThreads = dealSubtrees(tree, schedule);
  schedule.solveSpeedup = speedupOfSolves(tree, ofThreads);
  schedule.speedup = speedupOfNumericPass(tree, ofThreads);
  return schedule;
}

/// The best of `scheduleFor(team)` for some teams of up to `threads`. A large team needs small tiles, which can cost
/// more than its further threads gain.
template <class ScheduleFor>
Schedule bestOfTeams(int threads, const ScheduleFor& scheduleFor) {
  Schedule best;
  for (int team = threads; team > 1; team = std::min(team - 1, std::max(team / 4, 2))) {
    Schedule schedule = scheduleFor(team);
    if (std::pair(schedule.solveSpeedup, schedule.speedup) > std::pair(best.solveSpeedup, best.speedup))
      best = std::move(schedule);
  }
  return best;
}

/// For up to `threads`; sequential where they would gain too little. A line of a plane grid is little work beside a
/// handover, so in its own order the triangular solves may stay on one thread.
template <class Idx>
Schedule planSchedule([[maybe_unused]] const Pattern<Idx>& pattern, [[maybe_unused]] int threads) {
#ifdef _OPENMP
  constexpr double leastOfThread = 100'000;  // That is a few times the cost of starting it.
  threads = int(std::min<double>(threads, workOfSolve(pattern) / leastOfThread));
  if (threads <= 1) return {};
  if (pattern.complete) {
    const Descendants<Idx> descendants(pattern);
    return bestOfTeams(threads, [&](int team) { return scheduleSubtrees(descendants, team); });
  }
  const Index reach = typicalReach(pattern);
  return bestOfTeams(threads, [&](int team) { return scheduleFronts(pattern, team, reach); });
#else
  return {};
#endif
}

}  // namespace iluk::detail

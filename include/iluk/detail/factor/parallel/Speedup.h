// A model of what a schedule gains over one thread, with its costs of waiting.
#pragma once

#include "Subtrees.h"

namespace iluk::detail {

/// In the unit of a tile's work, which takes a triangular solve about a third of a nanosecond.
struct Overheads {
  double handover;  ///< From the end of a tile until a thread on another core has seen it.
  double tile;      ///< The memory streams start anew.
  double team;      ///< Starting and joining the threads.
  double transfer;  ///< The share by which a tile slows down when the rows that it reads are in another core's cache.
};

/// A handover takes 250 nanoseconds, and a team 10 microseconds.
inline constexpr Overheads overheadsOfSolve{/*handover=*/750, /*tile=*/400, /*team=*/30'000, /*transfer=*/0.8};
/// The numeric pass takes several times as long for an entry, so the same delays count for less.
inline constexpr Overheads overheadsOfNumericPass{/*handover=*/150, /*tile=*/40, /*team=*/10'000, /*transfer=*/0.12};

/// A gain too small to be sure of counts as none.
inline double sureSpeedup(double aloneTime, double teamTime) {
  constexpr double leastSpeedup = 1.25;
  return aloneTime >= leastSpeedup * teamTime ? aloneTime / teamTime : 1;
}

/// Plays the tiles through.
inline double speedupOf(const Schedule& schedule, const Overheads& overheads) {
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
    ends[at] = start + slowing * double(tile.work) + overheads.tile;
    freeAt[tile.thread] = ends[at];
    work += double(tile.work);
  }
  return sureSpeedup(work, *std::max_element(freeAt.begin(), freeAt.end()) + overheads.team);
}

/// The busiest thread's subtrees, and then all the panels on one thread. A Hermitian factor gains this in its
/// backward solve alone.
inline double speedupOfSolves(const CutTree& tree, const Buffer<TreeWork>& ofThreads) {
  double time = 0;
  for (const TreeWork& work : ofThreads) time = std::max(time, work.solves);
  for (const Branch& panel : tree.panels) time += panel.work.solves;
  return sureSpeedup(tree.total.solves, time + 2 * overheadsOfSolve.team);
}

/// The same, but panels overlap. Each still has a part that it can only do after the one before it has finished.
inline double speedupOfNumericPass(const CutTree& tree, const Buffer<TreeWork>& ofThreads) {
  // A product of a dense block takes about as long as an entry of a solve, so the solve's overheads hold here.
  const Overheads& overheads = overheadsOfSolve;
  double time = 0;
  for (const TreeWork& work : ofThreads) time = std::max(time, work.numeric);
  for (const Branch& panel : tree.panels) {
    const bool isShuffled = panel.span.end - panel.span.begin > maxHeight;
    const double unshared = isShuffled ? panel.work.numeric : productsOfEntry * panel.work.solves;
    // It fetches the panel before it from another core, whatever the length of that.
    time += std::max(panel.work.numeric / double(ofThreads.size()), unshared) + 2 * overheads.handover;
  }
  return sureSpeedup(tree.total.numeric, time + overheads.team);
}

}  // namespace iluk::detail

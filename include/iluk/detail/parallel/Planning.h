// Decides, from the pattern alone, whether threads pay and how they share the rows.
#pragma once

#include <algorithm>

#include "Schedule.h"

#ifdef _OPENMP
#include "ListScheduler.h"
#endif

namespace iluk::detail {

#ifdef _OPENMP

/// An entry takes a sweep about a third of a nanosecond, and a handover 250.
inline constexpr Overheads sweepOverheads{750, 200, 30'000, 0.8};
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

template <class Idx>
TileSizes tileSizesFor(const Pattern<Idx>& pattern, int threads) {
  constexpr Count mostBelts = 2048;
  const Count work = workOf(pattern), leastBelt = work / mostBelts;
  const auto frontWork = Count(double(work) * double(typicalReach(pattern)) / double(pattern.size()));
  const int followers = pattern.seam > 0 ? (threads + 1) / 2 : threads;
  if (followers == 1) return {std::max<Count>(leastBelt, 4000), 2 * work, frontWork, 0};
  // A shuffled window advances as a whole, so it can be followed only by the next one.
  if (!pattern.order.empty())
    return {std::max<Count>(leastBelt, 4000), std::max<Count>(leastBelt / 16, 2000), frontWork, 1};
  // Only a belt's first front reads another core's cache, so belts are as thick as the number of threads allows.
  const Count belt = std::max({leastBelt, frontWork, std::min(300'000 + 8 * frontWork, work / 8) / followers});
  return {belt, std::max<Count>({2 * frontWork / (Count{3} * followers), leastBelt / 16, 1000}), frontWork,
          double(frontWork) / double(belt)};
}

/// Replaces each of `best` that a schedule for so many threads would beat.
template <class Idx>
ILUK_DETAIL_NOINLINE void tryTeam(const Pattern<Idx>& pattern, int threads, Schedules& best) {
  constexpr double leastSpeedup = 1.25;
  const TileSizes sizes = tileSizesFor(pattern, threads);
  const Tiling tiling = TileCutter<Idx>(pattern, sizes).cut();
  const auto improve = [&](Schedule& known, Overheads overheads, double moved) {
    overheads.transfer *= sizes.exposed * moved;
    Schedule schedule = ListScheduler(tiling, threads, overheads).schedule();
    if (schedule.speedup >= std::max(leastSpeedup, known.speedup)) known = std::move(schedule);
  };
  improve(best.numeric, numericOverheads, 1);
  // A sweep moves one value a row between caches, however long the row is.
  constexpr double workOfShortRow = 9;
  improve(best.sweeps, sweepOverheads,
          std::min(1.0, workOfShortRow * double(pattern.size()) / double(workOf(pattern))));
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

// Decides, from the pattern alone, whether threads pay and how they share the rows.
#pragma once

#include <algorithm>

#include "Dealer.h"

namespace iluk::detail {

/// An entry takes a sweep about a third of a nanosecond, and a handover 250.
inline constexpr Overheads sweepOverheads{750, 100, 30'000, 0.1};
/// A row takes the numeric pass several times as long.
inline constexpr Overheads numericOverheads{150, 40, 10'000, 0.1};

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
  const Count work = workOf(pattern), mostBelts = 2048;
  const auto frontWork = Count(double(work) * double(typicalReach(pattern)) / double(pattern.size()));
  if (2 * pattern.runs.size() > 0 && !pattern.order.empty()) {
    return {std::max<Count>(work / mostBelts, tune("BW",4000)), std::max<Count>(work / mostBelts / 16,tune("IV",2000)), frontWork};
  }
  const Count interval = std::max<Count>(frontWork / Count(tune("PARTS",2) * threads), 1000);
  return {std::max<Count>({work / mostBelts, Count(tune("GBW",60000)), frontWork}), interval, frontWork};
}

/// For up to `threads`; sequential where they would gain too little.
template <class Idx>
ILUK_DETAIL_NOINLINE Schedules planSchedules(const Pattern<Idx>& pattern, int threads) {
  constexpr double leastSpeedup = 1.25;
  constexpr Count leastWorkOfThread = 100'000;
  threads = int(std::min<Count>(threads, workOf(pattern) / leastWorkOfThread));
  if (threads < 2) return {};
  const Tiling tiling = TileCutter<Idx>(pattern, tileSizesFor(pattern, threads)).cut();
  const auto dealt = [&](const Overheads& overheads) {
    Schedule schedule = Dealer(tiling, threads, overheads).deal();
    if (getenv("SHOW")) printf("[belts %ld tiles %ld spans %ld waits %ld model %.2f]\n", tiling.belts(), tiling.tiles.size(), tiling.spans.size(), schedule.waits[0].size(), schedule.speedup);
    return schedule.speedup >= leastSpeedup ? std::move(schedule) : Schedule();
  };
  return {dealt(numericOverheads), dealt(sweepOverheads)};
}

}  // namespace iluk::detail

// Decides, from the pattern alone, whether threads pay and how they share the rows.
#pragma once

#include <algorithm>

#include "Bands.h"

namespace iluk::detail {

/// One thread takes a band, in the order of its rows, and may start a span once the lower bands are past it.
struct Schedule {
  int threads = 1;
  double speedup = 1;        ///< Over one thread, by the cost model below.
  Index spansPerSignal = 1;  ///< A band announces its progress only this often, as each signal moves a cache line.
  Buffer<Span> spans;        ///< Band after band.
  Buffer<Index> bandStarts;

  Index bands() const { return bandStarts.size() - 1; }
};

/// Costs in a sweep, with a factor entry as the unit.
namespace cost {
inline constexpr double row = 8;
inline constexpr double span = 200;              ///< The memory streams start anew.
inline constexpr double signal = 15'000;         ///< The work between signals that makes their cost vanish.
inline constexpr double team = 100'000;          ///< Starting and joining threads, and warming their caches.
inline constexpr double leastSweptSpan = 6'000;  ///< Below this, fetching a neighbour's results eats the gain.
}  // namespace cost

template <class Idx>
double workOf(const Pattern<Idx>& pattern, const Span& span) {
  const auto entriesIn = [&](const Triangle<Idx>& triangle) {
    return double(triangle.heads[span.end].start - triangle.heads[span.begin].start);
  };
  const Triangle<Idx>& lower = pattern.lower.heads.empty() ? pattern.upper : pattern.lower;
  return (entriesIn(lower) + entriesIn(pattern.upper)) / 2 + cost::row * double(span.end - span.begin);
}

/// The time of a forward sweep under the schedule, played through as `runSchedule` would run it.
template <class Idx>
double makespan(const Pattern<Idx>& pattern, const Schedule& schedule) {
  struct Signal {
    Index row;
    double time;
  };
  Buffer<Signal> received(1, {pattern.size(), 0}), sent;
  Buffer<double> freeAt(schedule.threads, 0);
  for (Index band = 0; band < schedule.bands(); ++band) {
    double& time = freeAt[band % schedule.threads];
    const Signal* awaited = received.begin();
    sent.clear();
    for (Index index = schedule.bandStarts[band]; index < schedule.bandStarts[band + 1]; ++index) {
      const Span& span = schedule.spans[index];
      while (awaited->row < span.begin) ++awaited;
      time = std::max(time, awaited->time);
      if ((index - schedule.bandStarts[band]) % schedule.spansPerSignal == 0) sent.pushBack({span.begin, time});
      time += workOf(pattern, span) + cost::span;
    }
    time = std::max(time, received.back().time);
    sent.pushBack({pattern.size(), time});
    received.swap(sent);
  }
  return received.back().time + cost::team;
}

/// The schedule whose bands are `quota` rows wide, however poor.
template <class Idx>
Schedule scheduleBands(const Pattern<Idx>& pattern, int threads, Index quota, Index leastFall) {
  const Buffer<BandSpan> spans = BandCutter<Idx>(pattern, quota, leastFall).cut();
  Index bands = 0;
  for (const BandSpan& span : spans) bands = std::max(bands, span.band + 1);

  Schedule schedule;
  schedule.threads = threads;
  schedule.bandStarts.assign(bands + 2, 0);
  schedule.spans.reset(spans.size());
  for (const BandSpan& span : spans) ++schedule.bandStarts[span.band + 2];
  sumCounts(schedule.bandStarts);
  for (const BandSpan& span : spans) schedule.spans[schedule.bandStarts[span.band + 1]++] = span.rows;
  schedule.bandStarts.truncate(bands + 1);

  const double work = workOf(pattern, allRows(pattern));
  schedule.spansPerSignal = 1 + Index(cost::signal * double(spans.size()) / work);
  schedule.speedup = work / makespan(pattern, schedule);
  return schedule;
}

/// The rows in a line or plane of the mesh: the median distance from a row to its last column, over a sample of rows.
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

/// The best schedule found for up to `threads`, whose spans have about `leastSpan` work or more; a sequential one where
/// threads would gain too little.
template <class Idx>
ILUK_DETAIL_NOINLINE Schedule planSchedule(const Pattern<Idx>& pattern, int threads, double leastSpan) {
  constexpr double leastSpeedup = 1.35, goodEfficiency = 0.8;
  Schedule best;
  const double work = pattern.size() > 0 ? workOf(pattern, allRows(pattern)) : 0;
  threads = int(std::min(double(threads), work / cost::team));
  if (threads < 2) return best;

  const Index reach = typicalReach(pattern);
  const double workPerReach = work * double(reach) / double(pattern.size());
  const auto mostBands = Index(workPerReach / leastSpan);
  threads = int(std::min<Index>(threads, mostBands));
  for (Index bands = threads; bands >= 2 && bands <= std::min(mostBands, Index{4} * threads); bands *= 2) {
    Schedule candidate = scheduleBands(pattern, threads, (reach + bands - 1) / bands, bands < 4 ? 1 : 2);
    if (candidate.speedup > std::max(best.speedup, leastSpeedup)) best = std::move(candidate);
    if (best.speedup > goodEfficiency * threads) break;
  }
  return best;
}

/// The numeric pass has more work in a row than a sweep has, so it can use narrower bands, and more threads.
struct Schedules {
  Schedule numeric;
  Schedule sweeps;
};

template <class Idx>
Schedules planSchedules(const Pattern<Idx>& pattern, int threads) {
  Schedule numeric = planSchedule(pattern, threads, 2 * cost::span);
  const bool servesSweeps =
      numeric.threads == 1 || workOf(pattern, allRows(pattern)) >= cost::leastSweptSpan * double(numeric.spans.size());
  Schedule sweeps = servesSweeps ? numeric : planSchedule(pattern, threads, cost::leastSweptSpan);
  return {std::move(numeric), std::move(sweeps)};
}

}  // namespace iluk::detail

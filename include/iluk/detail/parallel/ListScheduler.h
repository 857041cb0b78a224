// Gives the belts of a tiling to threads, by playing a sweep through.
#pragma once

#include <algorithm>

#include "Schedule.h"
#include "Tiles.h"

namespace iluk::detail {

/// In the unit of `workOf`.
struct Overheads {
  double handover;  ///< From the end of a tile until a thread on another core has seen it.
  double span;      ///< The memory streams start anew.
  double team;      ///< Starting and joining the threads.
  double transfer;  ///< The share by which a belt slows down when the rows that it reads are in another core's cache.
};

/// List scheduling: belts are taken in the order in which they could start, and each goes to the thread that would
/// finish it first. A tile waits for just the tiles that it may read, as in Park et al. (2014).
class ListScheduler {
 public:
  ListScheduler(const Tiling& tiling, int threads, const Overheads& overheads)
      : m_tiling(tiling),
        m_threads(threads),
        m_overheads(overheads),
        m_firstCoupled(tiling.belts() + 2, 0),
        m_coupled(tiling.couplings.size()),
        m_firstSteps(tiling.belts()),
        m_freeAt(threads, 0),
        m_awaited(Count{threads} * threads, -1) {
    for (const Tiling::Coupling& coupling : tiling.couplings) ++m_firstCoupled[coupling.later + 2];
    sumCounts(m_firstCoupled);
    for (const Tiling::Coupling& coupling : tiling.couplings) {
      m_coupled[m_firstCoupled[coupling.later + 1]++] = coupling.earlier;
    }
  }

  ILUK_DETAIL_COLD Schedule schedule() {
    for (const Turn& turn : turns()) {
      findNeeds(turn.belt);
      // The halves of a twisted order share nothing until they meet, so each has its own threads and their caches.
      const bool second = turn.belt >= m_tiling.seam;
      const int split = m_tiling.seam > 0 ? m_threads / 2 : 0, first = second ? split : 0;
      int best = first;
      double earliest = 0;
      for (int thread = first; thread < (second ? m_threads : split); ++thread) {
        const double end = play(turn.belt, thread, false);
        if (thread > first && end >= earliest) continue;
        best = thread;
        earliest = end;
      }
      m_firstSteps[turn.belt] = int(m_schedule.steps.size());
      m_freeAt[best] = play(turn.belt, best, true);
      m_schedule.threads = std::max(m_schedule.threads, best + 1);
    }
    m_schedule.steps.pushBack({0, int(m_schedule.spans.size()), {int(m_schedule.waits[0].size()), 0}});
    mirrorWaits();
    double work = 0;
    for (const Tiling::Tile& tile : m_tiling.tiles) work += double(tile.work);
    m_schedule.speedup = work / (*std::max_element(m_freeAt.begin(), m_freeAt.end()) + m_overheads.team);
    return std::move(m_schedule);
  }

 private:
  struct Turn {
    Count interval;
    Index belt;

    bool operator<(const Turn& other) const {
      return interval != other.interval ? interval < other.interval : belt < other.belt;
    }
  };

  Index tilesOf(Index belt) const { return m_tiling.firstTiles[belt + 1] - m_tiling.firstTiles[belt]; }
  const Tiling::Tile* firstTileOf(Index belt) const { return &m_tiling.tiles[m_tiling.firstTiles[belt]]; }

  /// By the interval of the last tile, but never before a belt that it waits for.
  Buffer<Turn> turns() const {
    Buffer<Turn> turns(m_tiling.belts());
    for (Index belt = 0; belt < turns.size(); ++belt) {
      turns[belt] = {firstTileOf(belt)[tilesOf(belt) - 1].interval, belt};
      for (Index at = m_firstCoupled[belt]; at < m_firstCoupled[belt + 1]; ++at) {
        turns[belt].interval = std::max(turns[belt].interval, turns[m_coupled[at]].interval);
      }
    }
    std::sort(turns.begin(), turns.end());
    return turns;
  }

  /// For each tile of the belt and each thread, the last step of that thread that the tile may read.
  void findNeeds(Index belt) {
    m_needs.assign(Count{tilesOf(belt)} * m_threads, -1);
    for (Index at = m_firstCoupled[belt]; at < m_firstCoupled[belt + 1]; ++at) {
      const Index other = m_coupled[at];
      const int firstStep = m_firstSteps[other], thread = m_schedule.steps[firstStep].thread;
      for (Index tile = 0, passed = 0; tile < tilesOf(belt); ++tile) {
        while (passed < tilesOf(other) && firstTileOf(other)[passed].interval <= firstTileOf(belt)[tile].interval)
          ++passed;
        int& need = m_needs[tile * m_threads + thread];
        if (passed > 0) need = std::max(need, firstStep + int(passed) - 1);
      }
    }
  }

  /// When the thread would finish the belt. With `keep`, it is given the belt.
  double play(Index belt, int thread, bool keep) {
    const int* const lastNeeds = &m_needs[(tilesOf(belt) - 1) * m_threads];
    const bool foreign = *std::max_element(lastNeeds, lastNeeds + m_threads) > lastNeeds[thread];
    double time = m_freeAt[thread];
    for (Index index = 0; index < tilesOf(belt); ++index) {
      const Tiling::Tile* const tile = firstTileOf(belt) + index;
      const Index spans = tile[1].firstSpan - tile->firstSpan;
      if (keep) m_schedule.steps.pushBack({thread, int(m_schedule.spans.size()), {int(m_schedule.waits[0].size()), 0}});
      for (int other = 0; other < m_threads; ++other) {
        const int need = m_needs[index * m_threads + other];
        int& awaited = m_awaited[Index{thread} * m_threads + other];
        if (other == thread || need <= awaited) continue;
        time = std::max(time, m_ends[need] + m_overheads.handover);
        if (keep) m_schedule.waits[0].pushBack({other, awaited = need});
      }
      time += double(tile->work) * (foreign ? 1 + m_overheads.transfer : 1) + m_overheads.span * double(spans);
      if (!keep) continue;
      m_schedule.spans.append(&m_tiling.spans[tile->firstSpan], spans);
      m_ends.pushBack(time);
    }
    return time;
  }

  /// Going backward, the step that was awaited waits for the one that awaited it.
  void mirrorWaits() {
    Buffer<Schedule::Step>& steps = m_schedule.steps;
    const Buffer<Schedule::Wait>& forward = m_schedule.waits[0];
    Buffer<int> starts(steps.size() + 2, 0);
    for (const Schedule::Wait& wait : forward) ++starts[wait.step + 2];
    sumCounts(starts);
    m_schedule.waits[1].reset(forward.size());
    for (int step = 0; step + 1 < steps.size(); ++step) {
      for (int at = steps[step].firstWait[0]; at < steps[step + 1].firstWait[0]; ++at) {
        m_schedule.waits[1][starts[forward[at].step + 1]++] = {steps[step].thread, step};
      }
    }
    for (int step = 0; step < steps.size(); ++step) steps[step].firstWait[1] = starts[step];
  }

  const Tiling& m_tiling;
  int m_threads;
  Overheads m_overheads;
  Buffer<Index> m_firstCoupled;
  Buffer<int> m_coupled;     ///< For each belt, the earlier ones that it is coupled to.
  Buffer<int> m_firstSteps;  ///< By belt.
  Buffer<double> m_freeAt;   ///< By thread.
  Buffer<int> m_awaited;     ///< For each pair of threads, the last step of the second that the first has waited for.
  Buffer<int> m_needs;
  Buffer<double> m_ends;  ///< By step.
  Schedule m_schedule;
};

}  // namespace iluk::detail

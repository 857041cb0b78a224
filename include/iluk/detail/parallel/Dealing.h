// Gives tiles to threads, by playing a sweep through.
#pragma once

#include <algorithm>

#include "Schedule.h"
#include "Tiles.h"

namespace iluk::detail {

/// In the unit of a tile's work.
struct Overheads {
  double handover;  ///< From the end of a tile until a thread on another core has seen it.
  double tile;      ///< The memory streams start anew.
  double team;      ///< Starting and joining the threads.
  double transfer;  ///< The share by which a tile slows down when the rows that it reads are in another core's cache.
};

enum class Sharing {
  ByTime,       ///< Each tile goes to the thread that would finish it first.
  AcrossFronts  ///< Each thread has the same part of every front, and so mostly reads what it wrote itself.
};

/// A tile waits for just the tiles that it is coupled to, as in Park et al. (2014). `seam` is the place at which a
/// twisted order's second half starts, or 0.
ILUK_DETAIL_COLD inline Schedule deal(const Buffer<Tile>& tiles, Index seam, int threads, const Overheads& overheads,
                                      Sharing sharing) {
  Schedule schedule;
  for (Buffer<int>& waits : schedule.waits) waits.assign(Count{tiles.size()} * threads, Schedule::none);
  Buffer<double> ends(tiles.size()), freeAt(threads, 0);
  double work = 0;
  for (int step = 0; step < tiles.size(); ++step) {
    const Tile& tile = tiles[step];
    int* const awaited = &schedule.waits[0][Index{step} * threads];
    for (const int earlier : tile.followed) {
      int& last = awaited[schedule.steps[earlier].thread];
      last = std::max(last, earlier);
    }
    const auto endOn = [&](int thread) {
      double start = freeAt[thread], slowing = 1;
      for (int other = 0; other < threads; ++other) {
        if (other == thread || awaited[other] == Schedule::none) continue;
        start = std::max(start, ends[awaited[other]] + overheads.handover);
        slowing = 1 + overheads.transfer;
      }
      return start + slowing * double(tile.work) + overheads.tile;
    };
    // The halves share nothing until they meet, so each has its own threads and their caches.
    const int split = seam > 0 ? threads / 2 : 0, first = tile.span.begin < seam ? 0 : split;
    const int count = first < split ? split : threads - split;
    int best = first + int(sharing == Sharing::AcrossFronts ? tile.across * count : 0);
    for (int thread = first + 1; sharing == Sharing::ByTime && thread < first + count; ++thread) {
      if (endOn(thread) < endOn(best)) best = thread;
    }
    freeAt[best] = ends[step] = endOn(best);
    schedule.steps.pushBack({tile.span, best});
    schedule.threads = std::max(schedule.threads, best + 1);
    work += double(tile.work);
    // Going backward, a step waits for the first of each thread that awaited it.
    for (int other = 0; other < threads; ++other) {
      if (awaited[other] == Schedule::none) continue;
      int& mirrored = schedule.waits[1][Index{awaited[other]} * threads + best];
      if (mirrored == Schedule::none) mirrored = step;
    }
  }
  schedule.speedup = work / (*std::max_element(freeAt.begin(), freeAt.end()) + overheads.team);
  return schedule;
}

}  // namespace iluk::detail

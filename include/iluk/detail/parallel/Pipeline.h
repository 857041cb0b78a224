// Runs a schedule on OpenMP's threads.
#pragma once

#include <algorithm>
#include <atomic>

#include "../support/FunctionRef.h"
#include "Schedule.h"

#ifdef _OPENMP
#include <omp.h>

#include <thread>
#include <vector>
#endif

namespace iluk::detail {

enum class Direction { Forward, Backward };

/// Does the work of a span; the second argument numbers the calling thread from 0. It must not throw.
using SpanWork = FunctionRef<void(const Span&, int)>;

#ifdef _OPENMP

inline constexpr bool hasThreads = true;

/// What `setThreads(requested)` comes to. A pipeline gains nothing from more threads than processors.
inline int usableThreads(int requested) {
  // Asked once: a thread that the runtime has bound to a core may be told of that core alone.
  static const int processors = omp_get_num_procs();
  return std::max(1, std::min(requested > 0 ? requested : Eigen::nbThreads(), processors));
}

/// The bands are dealt round to the threads that were granted, so that a thread meets its own rows, still in its cache,
/// in every sweep. It takes them in order and waits only for earlier ones, so a team of any size finishes.
class Pipeline {
 public:
  Pipeline(const Schedule& schedule, Index rows, Direction direction)
      : m_schedule(schedule),
        m_rows(rows),
        m_forward(direction == Direction::Forward),
        m_progress(static_cast<std::size_t>(schedule.threads) + 1) {}

  void work(const SpanWork& doSpan, int thread, int team) {
    for (Index step = 0; step < m_schedule.bands(); ++step) {
      const Index band = m_forward ? step : m_schedule.bands() - 1 - step;
      if (band % team != thread) continue;
      const Index first = m_schedule.bandStarts[band], count = m_schedule.bandStarts[band + 1] - first;
      std::int64_t seen = -1;
      for (Index index = 0; index < count; ++index) {
        const auto spanAt = [&](Index at) { return m_schedule.spans[first + (m_forward ? at : count - 1 - at)]; };
        Span span = spanAt(index);
        if (index + 1 < count) {
          span.toNext = m_forward ? spanAt(index + 1).begin - span.begin : spanAt(index + 1).end - span.end;
        }
        const Index rowsBefore = m_forward ? span.begin : m_rows - span.end;
        await(step - 1, rowsBefore, seen);
        if (index % m_schedule.spansPerSignal == 0) announce(step, rowsBefore);
        doSpan(span, thread);
      }
      await(step - 1, m_rows, seen);
      announce(step, m_rows);
    }
  }

 private:
  /// Says that a band, and every band before it, has finished its share of so many rows. Bands finish in order, so a
  /// counter for each thread and one more are enough: marks only grow, and a later band's says that this one is done.
  struct alignas(128) Progress {
    std::atomic<std::int64_t> mark{-1};
  };

  std::int64_t markOf(Index step, Index rows) const { return std::int64_t{step} * (m_rows + 1) + rows; }
  Progress& progressOf(Index step) { return m_progress[static_cast<std::size_t>(step) % m_progress.size()]; }

  void announce(Index step, Index rows) { progressOf(step).mark.store(markOf(step, rows), std::memory_order_release); }

  void await(Index step, Index rows, std::int64_t& seen) {
    if (step < 0) return;
    // A long wait means that the awaited thread has no processor; then it is better given this one.
    constexpr int spinsBeforeYield = 20'000;
    for (int spins = 0; seen < markOf(step, rows); spins += spins < spinsBeforeYield) {
      if (spins == spinsBeforeYield) std::this_thread::yield();
      seen = progressOf(step).mark.load(std::memory_order_acquire);
    }
  }

  const Schedule& m_schedule;
  Index m_rows;
  bool m_forward;
  std::vector<Progress> m_progress;
};

/// Calls `doSpan` on spans that cover `all` once, each after those that it depends on.
inline void runSchedule(const Schedule& schedule, const Span& all, Direction direction, const SpanWork& doSpan) {
  // Inside the user's parallel region the processors are taken.
  if (schedule.threads < 2 || omp_in_parallel() != 0) return doSpan(all, 0);
  Pipeline pipeline(schedule, all.end, direction);
#pragma omp parallel num_threads(schedule.threads)
  {
    if (omp_get_num_threads() == 1) {
      doSpan(all, 0);
    } else {
      pipeline.work(doSpan, omp_get_thread_num(), omp_get_num_threads());
    }
  }
}

/// Calls `doRange(begin, end)` on ranges that cover [0, size) and do not depend on each other.
inline void runRanges(int threads, Index size, const FunctionRef<void(Index, Index)>& doRange) {
  if (threads < 2 || omp_in_parallel() != 0) return doRange(0, size);
#pragma omp parallel for num_threads(threads)
  for (int part = 0; part < threads; ++part) doRange(size * part / threads, size * (part + 1) / threads);
}

#else

inline constexpr bool hasThreads = false;

inline int usableThreads(int /*requested*/) { return 1; }

inline void runSchedule(const Schedule& /*schedule*/, const Span& all, Direction /*direction*/,
                        const SpanWork& doSpan) {
  doSpan(all, 0);
}

inline void runRanges(int /*threads*/, Index size, const FunctionRef<void(Index, Index)>& doRange) { doRange(0, size); }

#endif

/// Calls `visit(kind, begin, end)` for the part of each run that lies in the span.
template <Direction Way, class Idx, class Visit>
ILUK_DETAIL_INLINE void forEachRun(const Pattern<Idx>& pattern, const Span& span, const Visit& visit) {
  for (Index count = 0; count <= span.lastRun - span.firstRun; ++count) {
    const Run<Idx>* run = &pattern.runs[Way == Direction::Forward ? span.firstRun + count : span.lastRun - count];
    visit(run->kind, std::max<Index>(run[0].begin, span.begin), std::min<Index>(run[1].begin, span.end));
  }
}

}  // namespace iluk::detail

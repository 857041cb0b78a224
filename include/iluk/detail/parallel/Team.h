// Runs work on OpenMP's threads, or on the calling thread alone.
#pragma once

#include "../support/FunctionRef.h"
#include "Schedule.h"

#ifdef _OPENMP
#include <exception>
#include <thread>
#include <vector>

#include "../support/QuietArithmetic.h"
#include "Gate.h"
#endif

namespace iluk::detail {

using SpanWork = FunctionRef<void(const Span&)>;
using RangeWork = FunctionRef<void(Index, Index)>;

#ifdef _OPENMP

inline constexpr bool hasThreads = true;

/// What `setThreads(requested)` comes to. Threads that wait for each other gain nothing from outnumbering processors.
inline int usableThreads(int requested) {
  // Asked once: a thread that the runtime has bound to a core may be told of that core alone.
  static const int processors = omp_get_num_procs();
  return std::max(1, std::min(requested > 0 ? requested : Eigen::nbThreads(), processors));
}

/// One thread of a team. All make the same calls, each of which returns when the whole team is through with it.
class Member {
 public:
  /// How far a thread has come, on cache lines of its own. Both counts only grow.
  struct alignas(128) Progress {
    std::atomic<Count> steps{0};
    std::atomic<Count> meetings{0};
  };

  Member() = default;
  Member(Progress* progress, int number, int size) : m_progress(progress), m_number(number), m_size(size) {}

  int number() const { return m_number; }
  Count timeWaited() const { return m_waited; }

  /// Calls `doRange(begin, end)` on ranges that cover [0, count) and do not depend on each other.
  void share(Index count, const RangeWork& doRange) {
    doRange(Index(Count{count} * m_number / m_size), Index(Count{count} * (m_number + 1) / m_size));
    meet();
  }

  /// Calls `doSpan` on spans that cover `all` once, each after those that it depends on.
  ILUK_DETAIL_NOINLINE void follow(const Schedule& schedule, const Span& all, Direction direction,
                                   const SpanWork& doSpan) {
    if (m_size == 1 || schedule.threads == 1) {
      if (m_number == 0) doSpan(all);
      return meet();
    }
    const bool forward = direction == Direction::Forward;
    const Index steps = schedule.steps.size() - 1;
    const std::size_t way = forward ? 0 : 1;
    const auto turnOf = [&](Index step) { return forward ? step : steps - 1 - step; };
    for (Index turn = 0; turn < steps; ++turn) {
      const Schedule::Step* const step = &schedule.steps[turnOf(turn)];
      if (memberFor(step->thread) != m_number) continue;
      for (Index at = step->firstWait[way]; at < step[1].firstWait[way]; ++at) {
        const Schedule::Wait& wait = schedule.waits[way][at];
        await(m_progress[memberFor(wait.thread)].steps, m_stepsBefore + turnOf(wait.step) + 1);
      }
      for (Index count = 0, spans = step[1].firstSpan - step->firstSpan; count < spans; ++count) {
        const Index index = forward ? step->firstSpan + count : step[1].firstSpan - 1 - count;
        Span span = schedule.spans[index];
        const Span& next =
            schedule.spans[std::clamp<Index>(forward ? index + 1 : index - 1, 0, schedule.spans.size() - 1)];
        span.toNext = forward ? next.begin - span.begin : next.end - span.end;
        doSpan(span);
      }
      m_progress[m_number].steps.store(m_stepsBefore + turn + 1, std::memory_order_release);
    }
    m_stepsBefore += steps;
    meet();
  }

 private:
  /// The runtime may grant fewer threads than a schedule has.
  int memberFor(int thread) const { return thread < m_size ? thread : thread % m_size; }

  void meet() {
    if (m_size == 1) return;
    m_progress[m_number].meetings.store(++m_meetings, std::memory_order_release);
    for (int other = 0; other < m_size; ++other) await(m_progress[other].meetings, m_meetings);
  }

  void await(const std::atomic<Count>& progress, Count goal) {
    if (progress.load(std::memory_order_acquire) >= goal) return;
    // A long wait may mean that the awaited thread has no processor; then it is better given this one.
    constexpr Count patience = 20'000;
    const Count start = clockTime();
    for (unsigned spins = 1; progress.load(std::memory_order_acquire) < goal; ++spins) {
      if (spins % 1024 == 0 && clockTime() - start > patience) std::this_thread::yield();
    }
    m_waited += clockTime() - start;
  }

  Progress* m_progress = nullptr;
  int m_number = 0;
  int m_size = 1;
  Count m_stepsBefore = 0;
  Count m_meetings = 0;
  Count m_waited = 0;
};

/// Calls `work` on each of the threads that the runtime grants, and returns the time saved by having them.
inline Count runGranted(int threads, const FunctionRef<void(Member&)>& work) {
  std::vector<Member::Progress> progress(static_cast<std::size_t>(threads));
  std::atomic<Count> busy{0};
  std::fenv_t environment;
  std::fegetenv(&environment);
  const Count start = clockTime();
#pragma omp parallel num_threads(threads)
  {
    const QuietArithmetic quiet(environment);
    Member member(progress.data(), omp_get_thread_num(), omp_get_num_threads());
    const Count arrival = clockTime();
    work(member);
    busy += clockTime() - arrival - member.timeWaited();
  }
  return busy - (clockTime() - start);
}

/// Calls `work`, which must not throw, on each member of a team of at most `threads`.
inline void runTeam(int threads, const FunctionRef<void(Member&)>& work) {
  if (threads > 1 && Gate::isOpen()) return Gate::settle(runGranted(threads, work));
  Member alone;
  work(alone);
}

#else

inline constexpr bool hasThreads = false;

inline int usableThreads(int /*requested*/) { return 1; }

class Member {
 public:
  static int number() { return 0; }
  static void share(Index count, const RangeWork& doRange) { doRange(0, count); }
  static void follow(const Schedule& /*schedule*/, const Span& all, Direction /*direction*/, const SpanWork& doSpan) {
    doSpan(all);
  }
};

template <class Work>
void runTeam(int /*threads*/, const Work& work) {
  Member alone;
  work(alone);
}

#endif

inline void runRanges(int threads, Index count, const RangeWork& doRange) {
  runTeam(threads, [&](Member& member) { member.share(count, doRange); });
}

/// Calls `doJob(job)` for jobs that do not depend on each other, and that may run out of memory.
inline void runJobs(int threads, int jobs, const FunctionRef<void(int)>& doJob) {
#if defined(_OPENMP) && (defined(__cpp_exceptions) || defined(_CPPUNWIND))
  std::vector<std::exception_ptr> failures(static_cast<std::size_t>(jobs));
  const auto guarded = [&](int job) {
    try {
      doJob(job);
    } catch (...) {
      failures[static_cast<std::size_t>(job)] = std::current_exception();
    }
  };
#else
  const auto& guarded = doJob;
#endif
  runRanges(std::min(threads, jobs), jobs, [&](Index begin, Index end) {
    for (Index job = begin; job < end; ++job) guarded(int(job));
  });
#if defined(_OPENMP) && (defined(__cpp_exceptions) || defined(_CPPUNWIND))
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
#endif
}

}  // namespace iluk::detail

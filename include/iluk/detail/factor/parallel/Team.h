// Runs work on OpenMP's threads, or on the calling thread alone.
//
// A program may link files that were compiled with and without OpenMP, and then gets either version of each function
// here and in Planning.h. So the versions share all their types, and every mix of them gives the same result.
#pragma once

#include <algorithm>
#include <exception>

#include "Member.h"

#ifdef _OPENMP
#include "IdleThreads.h"
#include "OpenMpTeam.h"
#endif

namespace iluk::detail {

#ifdef _OPENMP
inline int defaultThreads() {
#if defined(EIGEN_USE_BLAS) && defined(EIGEN_HAS_OPENMP) && EIGEN_VERSION_AT_LEAST(3, 4, 90)
  // Eigen 5 leaves the threads to the BLAS, and counts one whatever the program has set.
  return omp_get_max_threads();
#else
  return Eigen::nbThreads();
#endif
}
#endif

/// What `setThreads(requested)` comes to. Threads that wait for each other gain nothing from outnumbering processors.
inline int usableThreads([[maybe_unused]] int requested) {
#ifdef _OPENMP
  const int wanted = requested > 0 ? requested : defaultThreads();
  if (wanted <= 1) return 1;
  // The processors are those that the caller may use now, so the answer holds for no other call.
  return std::clamp(omp_get_num_procs(), 1, wanted);
#else
  return 1;
#endif
}

/// Calls `work`, which must not throw, on each member of a team of at most `threads`.
ILUK_DETAIL_NOINLINE inline void runTeam([[maybe_unused]] int threads, const FunctionRef<void(Member&)>& work) {
#ifdef _OPENMP
  Backoff& backoff = Backoff::ofProcess();
  // Inside the user's parallel region the processors are taken.
  if (threads > 1 && omp_in_parallel() == 0 && backoff.allowsTeam() && IdleThreads::adopt())
    return backoff.record(runGranted(threads, work));
#endif
  Member alone;
  work(alone);
}

inline void runRanges(int threads, Index count, const RangeWork& doRange) {
  runTeam(threads, [&](Member& member) { member.share(count, doRange); });
}

/// Does two jobs that do not depend on each other, on two threads if it gets them. They may throw: the exception then
/// goes on from here, once both have ended.
inline void runBoth(const FunctionRef<void()>& first, const FunctionRef<void()>& second) {
  const FunctionRef<void()> jobs[] = {first, second};
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
  std::exception_ptr failures[2];
  runRanges(2, 2, [&](Index begin, Index end) {
    for (Index job = begin; job < end; ++job) {
      try {
        jobs[job]();
      } catch (...) {
        failures[job] = std::current_exception();
      }
    }
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
#else
  runRanges(2, 2, [&](Index begin, Index end) {
    for (Index job = begin; job < end; ++job) jobs[job]();
  });
#endif
}

}  // namespace iluk::detail

// Whether threads may be started now. The answer never changes a result, only its speed.
#pragma once

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <chrono>

#include "../support/Config.h"

#if defined(__unix__) || defined(__APPLE__)
#include <pthread.h>
#endif

namespace iluk::detail {

/// In nanoseconds.
inline Count clockTime() {
  return std::chrono::duration_cast<std::chrono::nanoseconds>(std::chrono::steady_clock::now().time_since_epoch())
      .count();
}

/// One for the process, as its processors are.
class Gate {
 public:
  static bool isOpen() {
    // Inside the user's parallel region the processors are taken.
    return watchesForks && omp_in_parallel() == 0 && !state.orphaned && clockTime() >= state.closedUntil;
  }

  /// Takes note of the time that a team saved, or lost. Threads that have to share a core wait for each other's time
  /// slices, so once the losses pass the recent savings, the gate stays closed for many times as long, and longer
  /// each time that the next team loses too.
  static void settle(Count saved) {
    constexpr Count closedPerLoss = 10, longestClosure = 2'000'000'000;
    const Count balance = std::min(state.credit + saved, mostCredit);
    state.credit = std::max<Count>(balance, 0);
    state.closure = balance < 0 ? std::min(std::max(-balance * closedPerLoss, 4 * state.closure), longestClosure) : 0;
    if (balance < 0) state.closedUntil = clockTime() + state.closure;
  }

  /// Forgives past losses, for a test or a benchmark that needs its threads.
  static void reopen() {
    state.credit = mostCredit;
    state.closure = 0;
    state.closedUntil = 0;
  }

 private:
  static constexpr Count mostCredit = 20'000'000;

  struct State {
    std::atomic<Count> credit;
    std::atomic<Count> closure;  ///< The length of the last, unless a team has gained since.
    std::atomic<Count> closedUntil;
    std::atomic<bool> orphaned;  ///< In the child of a fork, whose runtime still counts on its parent's threads.
  };

  /// GNU's runtime would wait for ever in the child, in the program's own parallel regions too. So its threads are
  /// ended before a fork, and either side starts new ones when it needs them. LLVM's runtime sees to that itself.
  static bool watchForks() noexcept {
#if (defined(__unix__) || defined(__APPLE__)) && !defined(KMP_VERSION_MAJOR)
    static thread_local bool ended = false;
    const auto before = [] {
#if defined(_LIBGOMP_OMP_LOCK_DEFINED) && __GNUC__ >= 9
      ended = omp_pause_resource_all(omp_pause_soft) == 0;
#endif
    };
    return pthread_atfork(before, nullptr, [] { state.orphaned = state.orphaned || !ended; }) == 0;
#else
    return true;
#endif
  }

  static inline State state{{mostCredit / 2}, {0}, {0}, {false}};
  static inline const bool watchesForks = watchForks();
};

}  // namespace iluk::detail

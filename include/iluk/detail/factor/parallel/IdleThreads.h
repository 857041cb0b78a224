// Keeps the threads that a team leaves behind from harming a program that forks, or that unloads this code.
#pragma once

#include <omp.h>

#include <atomic>

#include "../../support/System.h"

#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
#endif

namespace iluk::detail {

#if defined(ILUK_DETAIL_POSIX) && !defined(KMP_VERSION_MAJOR)

/// GNU's runtime keeps idle threads for each thread that has led a team. They crash if the runtime is unloaded, and the
/// child of a fork waits for them for ever, in the program's own parallel regions too.
///
/// So each leader holds one of these objects. It ends those threads before a fork and when the leader ends, and the
/// loader keeps a module, with its runtime and its fork handlers, for as long as such a destructor is pending.
class IdleThreads {
 public:
  /// Before each team. False where none may start: in the child of a fork that may have left threads behind.
  static bool adopt() {
    if (neverHadThreads()) soundProcess = libc::processId();
    if (soundProcess != libc::processId()) return false;
    static const bool watchesForks = libc::atFork(beforeFork, nullptr, inChild) == 0;
    static thread_local const IdleThreads ofThisThread;
    return watchesForks;
  }

  IdleThreads(const IdleThreads&) = delete;
  IdleThreads& operator=(const IdleThreads&) = delete;

 private:
  IdleThreads() { hasLed = true; }
  ~IdleThreads() { endThreads(); }

  static void beforeFork() { endedForFork = endThreads(); }
  static void inChild() {
    if (endedForFork) soundProcess = libc::processId();
  }

  /// Of the calling thread, unless they are the program's alone. Its next parallel region starts new ones.
  static bool endThreads() {
#if defined(_LIBGOMP_OMP_LOCK_DEFINED) && __GNUC__ >= 9
    return hasLed && soundProcess == libc::processId() && omp_pause_resource_all(omp_pause_soft) == 0;
#else
    return false;
#endif
  }

  /// Nor had any process that this one was forked from. So a program that forks as it starts, as a daemon does, keeps
  /// its teams.
  static bool neverHadThreads() {
#if __has_include(<sys/single_threaded.h>)
    return __libc_single_threaded != 0;
#else
    return false;
#endif
  }

  /// The last process that is known to have all the threads that its runtime counts on.
  static inline std::atomic<int> soundProcess{libc::processId()};
  static inline thread_local bool hasLed = false;
  static inline thread_local bool endedForFork = false;
};

#else

/// LLVM's runtime sees to its threads itself, and Windows has no fork.
struct IdleThreads {
  static bool adopt() { return true; }
};

#endif

}  // namespace iluk::detail

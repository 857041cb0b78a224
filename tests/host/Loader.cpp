// Loader MODULE: a host without OpenMP that loads, calls and unloads Module.cpp, and forks. Each story runs in a
// process of its own.
#include <dlfcn.h>
#include <sched.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>
#include <future>
#include <thread>

#include "Module.h"
#include "platforms/Checks.h"

namespace {

const char* modulePath = nullptr;

class Loaded {
 public:
  Loaded() : m_handle(dlopen(modulePath, RTLD_NOW)) {}
  Loaded(const Loaded&) = delete;
  Loaded& operator=(const Loaded&) = delete;
  ~Loaded() { dlclose(m_handle); }

  const Module* operator->() const { return static_cast<const Module*>(dlsym(m_handle, "moduleFunctions")); }

 private:
  void* m_handle;
};

bool isLoaded(const char* library) { return dlopen(library, RTLD_NOW | RTLD_NOLOAD) != nullptr; }

/// As another module may, and as one with parallel regions of its own must.
void keepRuntime() { dlopen("libgomp.so.1", RTLD_NOW); }

auto threadCount() { return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {}); }

int processorCount() {
  cpu_set_t usable{};
  sched_getaffinity(0, sizeof usable, &usable);
  return CPU_COUNT(&usable);
}

/// A crash or a hang counts as false.
bool holdsInChild(const std::function<bool()>& claim) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    std::exit(claim() ? 0 : 1);
  }
  int status = 1;
  return waitpid(child, &status, 0) == child && status == 0;
}

/// After a team has lost time, the next may take a few solves to come.
bool solvesWithTeam(const Loaded& module) {
  for (const auto before = threadCount(); threadCount() == before;) {
    if (!module->solves(2)) return false;
  }
  return true;
}

/// Lets a thread that spins in unloaded code run into it.
bool livesOn() { return usleep(200'000) == 0; }

bool unloadsAfterTeam() {
  const bool right = solvesWithTeam(Loaded());
  return right && livesOn();
}

bool unloadsWhileLeaderLives() {
  std::promise<bool> solved;
  std::promise<void> unloaded;
  std::thread leader;
  bool right = false;
  {
    const Loaded module;
    leader = std::thread([&] {
      solved.set_value(solvesWithTeam(module));
      unloaded.get_future().wait();
    });
    right = solved.get_future().get();
  }
  right = livesOn() && right;
  unloaded.set_value();
  leader.join();
  return right && livesOn();
}

bool goesWithItsLeader() {
  bool right = false;
  {
    const Loaded module;
    std::thread([&] { right = solvesWithTeam(module); }).join();
  }
  // LLVM's runtime is never unloaded, and keeps its threads.
  return right && livesOn() && !isLoaded(modulePath) && (threadCount() == 1 || isLoaded("libomp.so.5"));
}

bool goesIfItLedNoTeam() {
  const bool right = Loaded()->solves(1);
  return right && !isLoaded(modulePath);
}

bool forksAfterUnloading() {
  keepRuntime();
  const bool right = solvesWithTeam(Loaded());
  return right && holdsInChild([] { return solvesWithTeam(Loaded()); });
}

bool forksAfterTeam() {
  const Loaded module;
  return solvesWithTeam(module) && holdsInChild([&] { return module->markOwnThreads() == 0; }) &&
         holdsInChild([&] { return solvesWithTeam(module) && holdsInChild([&] { return solvesWithTeam(module); }); }) &&
         module->solves(2);
}

bool forksBeforeAnyThread() {
  const Loaded module;
  return holdsInChild([&] { return solvesWithTeam(module); });
}

/// The child solves, and the parent's threads keep their marks.
bool forksAmongOwnThreads(const Loaded& module) {
  return module->solves(1) && module->markOwnThreads() == 0 && holdsInChild([&] { return module->solves(2); }) &&
         module->markOwnThreads() == 2;
}

bool leavesOwnThreadsAlone() {
  keepRuntime();
  const Loaded module;
  return forksAmongOwnThreads(module);
}

bool leavesThreadsOfOtherLeadersAlone() {
  keepRuntime();
  const Loaded module;
  return std::async(std::launch::async, [&] { return solvesWithTeam(module); }).get() && forksAmongOwnThreads(module);
}

bool keepsWithinAddressSpace() {
  const rlimit limit{rlim_t{1} << 28, rlim_t{1} << 28};
  return setrlimit(RLIMIT_AS, &limit) == 0 && Loaded()->refusesCompleteFactor();
}

bool asksForHugePages() {
  static bool asked = false;
  Loaded()->withLargeBuffer([] {
    std::ifstream maps("/proc/self/smaps");
    for (std::string word; maps >> word;) asked = asked || word == "hg";
  });
  return asked;
}

}  // namespace

int main(int /*argc*/, char** argv) {
  modulePath = argv[1];
  const auto expect = [](bool (*story)(), const char* claim) {
    checks::expect(holdsInChild(story), modulePath, claim);
  };
  expect(goesIfItLedNoTeam, "a module that started no thread is unloaded");
  expect(keepsWithinAddressSpace, "the default fill cap stays within ulimit -v");
  if (std::filesystem::exists("/sys/kernel/mm/transparent_hugepage"))
    expect(asksForHugePages, "a large block asks for huge pages");
  if (processorCount() < 2) {
    std::puts("Threads are skipped, for want of a second processor");
    return checks::exitCode();
  }
  expect(unloadsAfterTeam, "the host survives dlclose after a team");
  expect(unloadsWhileLeaderLives, "the host survives dlclose after another thread's team");
  expect(goesWithItsLeader, "threads and module go once the team's leader has ended");
  expect(forksAfterUnloading, "a worker forked after dlclose gets a team");
  expect(forksAfterTeam, "children and grandchildren of a leader have threads");
  expect(forksBeforeAnyThread, "a daemon gets a team");
  expect(leavesOwnThreadsAlone, "a fork spares the program's threads if iluk has started none");
  expect(leavesThreadsOfOtherLeadersAlone, "a fork spares the threads of a leader that never led iluk's");
  return checks::exitCode();
}

#include "OneCore.h"

#ifdef __linux__
#include <sched.h>

#include <cerrno>
#include <filesystem>
#include <map>
#include <string>
#include <system_error>
#include <vector>

namespace bench {
namespace {

std::vector<pid_t> ownThreads() {
  std::vector<pid_t> threads;
  for (const auto& task : std::filesystem::directory_iterator("/proc/self/task")) {
    threads.push_back(std::stoi(task.path().filename().string()));
  }
  return threads;
}

void requireDone(int status) {
  // A thread may have ended since it was listed.
  if (status != 0 && errno != ESRCH) throw std::system_error(errno, std::generic_category(), "pinning threads");
}

/// Gives each thread its cores back in the end. One that started in between gets those of the caller.
class SavedCores {
 public:
  SavedCores() {
    requireDone(sched_getaffinity(0, sizeof m_callers, &m_callers));
    for (const pid_t thread : ownThreads())
      requireDone(sched_getaffinity(thread, sizeof(cpu_set_t), &m_byThread[thread]));
  }
  SavedCores(const SavedCores&) = delete;
  SavedCores& operator=(const SavedCores&) = delete;
  ~SavedCores() {
    for (const pid_t thread : ownThreads()) {
      sched_setaffinity(thread, sizeof(cpu_set_t), &m_byThread.try_emplace(thread, m_callers).first->second);
    }
  }

 private:
  cpu_set_t m_callers{};
  std::map<pid_t, cpu_set_t> m_byThread;
};

}  // namespace

bool onOneCore(const std::function<void()>& work) {
  const SavedCores saved;
  cpu_set_t one{};
  CPU_SET(sched_getcpu(), &one);
  for (const pid_t thread : ownThreads()) requireDone(sched_setaffinity(thread, sizeof one, &one));
  work();
  return true;
}

}  // namespace bench
#else
bool bench::onOneCore(const std::function<void()>& /*work*/) { return false; }
#endif

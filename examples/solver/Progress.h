// A status line for long runs.
#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace solver {

/// While it lives, and once a second has passed, shows the task and its time on standard error if that is a terminal.
class Progress {
 public:
  explicit Progress(std::string task);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void countApplication() { m_applications.fetch_add(1, std::memory_order_relaxed); }

 private:
  void show();

  std::string m_task;
  std::atomic<long> m_applications{0};
  std::mutex m_mutex;
  std::condition_variable m_finished;
  bool m_isFinished = false;
  std::thread m_thread;
};

/// A preconditioner that counts its applications, as Eigen's solvers have no callback.
template <class Preconditioner>
struct Watched : Preconditioner {
  Progress* progress = nullptr;

  template <class Rhs>
  auto solve(const Rhs& b) const {
    progress->countApplication();
    return Preconditioner::solve(b);
  }
};

}  // namespace solver

#include "Progress.h"

#include <chrono>
#include <iostream>
#include <utility>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

namespace solver {

Progress::Progress(std::string task) : m_task(std::move(task)) {
#if __has_include(<unistd.h>)
  if (isatty(STDERR_FILENO) != 0) m_thread = std::thread([this] { show(); });
#endif
}

Progress::~Progress() {
  if (!m_thread.joinable()) return;
  {
    const std::lock_guard lock(m_mutex);
    m_isFinished = true;
  }
  m_finished.notify_one();
  m_thread.join();
}

void Progress::show() {
  constexpr const char* clearLine = "\r\033[K";
  std::unique_lock lock(m_mutex);
  int seconds = 0;
  while (!m_finished.wait_for(lock, std::chrono::seconds(1), [this] { return m_isFinished; })) {
    std::cerr << clearLine << m_task << ": " << ++seconds << " s";
    if (m_applications > 0) std::cerr << ", preconditioner applied " << m_applications << " times";
  }
  if (seconds > 0) std::cerr << clearLine;
}

}  // namespace solver

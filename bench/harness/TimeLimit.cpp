#include "TimeLimit.h"

#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <iostream>
#include <map>
#include <stdexcept>
#include <system_error>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace bench {
namespace {

/// An outcome as plain bytes, few enough for a pipe to take them at once.
struct SentOutcome {
  double seconds;
  double residual;
  Eigen::Index iterations;
  Eigen::Index expectedIterations;
  std::size_t bytes;
  std::array<char, 256> choice;
};

/// Never returns, so that the child runs none of the parent's handlers and destructors.
[[noreturn]] void solveAndSend(double limit, const std::function<Outcome()>& solve, int pipeEnd) {
  itimerval timer{};
  const auto microseconds = std::llround(1e6 * limit) + 1;  // Zero would switch it off.
  timer.it_value.tv_sec = time_t(microseconds / 1'000'000);
  timer.it_value.tv_usec = suseconds_t(microseconds % 1'000'000);
  if (std::signal(SIGALRM, SIG_DFL) == SIG_ERR || setitimer(ITIMER_REAL, &timer, nullptr) != 0) _exit(1);
  try {
    const Outcome outcome = solve();
    SentOutcome sent{
        outcome.seconds, outcome.residual, outcome.iterations, outcome.expectedIterations, outcome.bytes, {}};
    outcome.choice.copy(sent.choice.data(), sent.choice.size() - 1);
    _exit(write(pipeEnd, &sent, sizeof sent) == ssize_t{sizeof sent} ? 0 : 1);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
  }
  _exit(1);
}

}  // namespace

Outcome withinSeconds(double limit, const std::function<Outcome()>& solve) {
#ifdef __GLIBC__
  malloc_trim(0);  // Else the child pays for copying the free pages that it writes to.
#endif
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw std::system_error(errno, std::generic_category(), "making a pipe");
  const pid_t child = fork();
  if (child == 0) solveAndSend(limit, solve, ends[1]);
  close(ends[1]);
  int status = 0;
  SentOutcome sent{};
  const bool ended = child > 0 && waitpid(child, &status, 0) == child;
  const bool arrived = ended && read(ends[0], &sent, sizeof sent) == ssize_t{sizeof sent};
  close(ends[0]);
  if (arrived) {
    return {sent.seconds, sent.residual, sent.iterations, sent.expectedIterations, sent.bytes, sent.choice.data()};
  }
  if (ended && WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) return {limit};
  throw std::runtime_error(ended ? "a solve ended with wait status " + std::to_string(status)
                                 : "no process for a solve");
}

const Outcome& solvedOnce(const std::string& key, const std::function<Outcome()>& solve) {
  static std::map<std::string, Outcome> outcomes;
  if (outcomes.count(key) == 0) outcomes.emplace(key, withinSeconds(secondsForALargeSystem, solve));
  return outcomes.at(key);
}

}  // namespace bench

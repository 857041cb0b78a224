// A team of OpenMP's threads.
#pragma once

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <thread>
#include <vector>

#include "../../support/QuietArithmetic.h"
#include "Backoff.h"
#include "Member.h"

namespace iluk::detail {

/// Waits for the others by watching their counters.
class OpenMpMember final : public Member {
 public:
  /// How far a thread has come, on cache lines of its own. Both counts only grow.
  struct alignas(128) Progress {
    std::atomic<Count> steps{0};
    std::atomic<Count> meetings{0};
  };

  OpenMpMember(Progress* progress, int number, int size) : m_progress(progress), m_number(number), m_size(size) {}

  int number() const override { return m_number; }
  Count timeWaited() const { return m_waited; }

  void share(Index count, const RangeWork& doRange) override {
    doRange(Index(Count{count} * m_number / m_size), Index(Count{count} * (m_number + 1) / m_size));
    meet();
  }

  void follow(const Schedule& schedule, const Span& all, Direction direction, const SpanWork& doSpan) override {
    if (isAlone(schedule)) return lead([&] { doSpan(all); });
    // A triangular solve does too little in a panel to hand it on.
    const Buffer<Span>& panels = schedule.panels;
    if (direction == Direction::Backward && !panels.empty()) {
      lead([&] {
        for (Index panel = panels.size() - 1; panel >= 0; --panel) doSpan(panels[panel]);
      });
    }
    doTiles(schedule, direction, doSpan);
    if (direction == Direction::Forward && !panels.empty()) {
      lead([&] {
        for (const Span& panel : panels) doSpan(panel);
      });
    }
  }

  void followWithGate(const Schedule& schedule, const Span& all, const GatedWork& doSpan) override {
    Gate open;
    if (isAlone(schedule)) return lead([&] { doSpan(all, open); });
    doTiles(schedule, Direction::Forward, [&](const Span& span) { doSpan(span, open); });
    if (!schedule.panels.empty()) doPanelsInTurn(schedule.panels, all.end, doSpan);
  }

 private:
  bool isAlone(const Schedule& schedule) const { return m_size == 1 || schedule.threads == 1; }

  /// The first member does the work, and the others wait for it.
  template <class Work>
  void lead(const Work& work) {
    if (m_number == 0) work();
    meet();
  }

  /// A step is a tile.
  void doTiles(const Schedule& schedule, Direction direction, const SpanWork& doSpan) {
    const bool forward = direction == Direction::Forward;
    const Index steps = schedule.tiles.size();
    const auto turnOf = [&](Index step) { return forward ? step : steps - 1 - step; };
    for (Index turn = 0; turn < steps; ++turn) {
      const Schedule::Tile& tile = schedule.tiles[turnOf(turn)];
      if (memberFor(tile.thread) != m_number) continue;
      const int* const awaited = &schedule.waits[forward ? 0 : 1][turnOf(turn) * schedule.threads];
      for (int thread = 0; thread < schedule.threads; ++thread) {
        if (awaited[thread] != Schedule::none) awaitSteps(memberFor(thread), turnOf(awaited[thread]) + 1);
      }
      doSpan(tile.span);
      showSteps(turn + 1);
    }
    m_stepsBefore += steps;
    meet();
  }

  /// A step is a row: each member shows the first that it has still to do.
  void doPanelsInTurn(const Buffer<Span>& panels, Index rows, const GatedWork& doSpan) {
    const auto awaitOthers = [&](Index end) {
      Index finished = rows;
      for (int other = 0; other < m_size; ++other) {
        if (other != m_number) finished = std::min(finished, awaitSteps(other, end));
      }
      return finished;
    };
    const Gate::Wait wait(awaitOthers);
    Gate gate(wait);
    for (Index panel = m_number; panel < panels.size(); panel += m_size) {
      showSteps(panels[panel].begin);
      doSpan(panels[panel], gate);
    }
    showSteps(rows);
    m_stepsBefore += rows;
    meet();
  }

  void showSteps(Index steps) { m_progress[m_number].steps.store(m_stepsBefore + steps, std::memory_order_release); }

  /// Returns the steps that the member has taken, which may be more.
  Index awaitSteps(int member, Index steps) {
    return Index(await(m_progress[member].steps, m_stepsBefore + steps) - m_stepsBefore);
  }

  /// The runtime may grant fewer threads than a schedule has.
  int memberFor(int thread) const { return thread < m_size ? thread : thread % m_size; }

  void meet() {
    m_progress[m_number].meetings.store(++m_meetings, std::memory_order_release);
    for (int other = 0; other < m_size; ++other) await(m_progress[other].meetings, m_meetings);
  }

  /// Returns the progress that it has seen last.
  Count await(const std::atomic<Count>& progress, Count goal) {
    Count seen = progress.load(std::memory_order_acquire);
    if (seen >= goal) return seen;
    // A long wait may mean that the awaited thread has no processor; then it is better given this one.
    constexpr Count patience = 20'000;
    constexpr unsigned spinsPerLook = 1024;  // The clock takes many spins to read.
    const Count start = clockTime();
    for (unsigned spins = 1; seen < goal; ++spins) {
      if (spins % spinsPerLook == 0 && clockTime() - start > patience) std::this_thread::yield();
      seen = progress.load(std::memory_order_acquire);
    }
    m_waited += clockTime() - start;
    return seen;
  }

  Progress* m_progress;
  int m_number;
  int m_size;
  Count m_stepsBefore = 0;
  Count m_meetings = 0;
  Count m_waited = 0;
};

/// Calls `work` on each of the threads that the runtime grants, and returns the time saved by having them.
inline Count runGranted(int threads, const FunctionRef<void(Member&)>& work) {
  std::vector<OpenMpMember::Progress> progress(static_cast<std::size_t>(threads));
  std::atomic<Count> busy{0};
  std::fenv_t environment;
  std::fegetenv(&environment);
  const Count start = clockTime();
#pragma omp parallel num_threads(threads)
  {
    const QuietArithmetic quiet(environment);
    OpenMpMember member(progress.data(), omp_get_thread_num(), omp_get_num_threads());
    const Count arrival = clockTime();
    work(member);
    busy += clockTime() - arrival - member.timeWaited();
  }
  return busy - (clockTime() - start);
}

}  // namespace iluk::detail

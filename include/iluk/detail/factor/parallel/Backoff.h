// Keeps to one thread for a while after a team has lost time. That never changes a result.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>

#include "../../support/Config.h"

namespace iluk::detail {

/// In nanoseconds.
inline Count clockTime() {
  return std::chrono::duration_cast<std::chrono::nanoseconds>(std::chrono::steady_clock::now().time_since_epoch())
      .count();
}

/// Threads that have to share a core wait for each other's time slices. So once the losses pass the recent savings, no
/// team starts for many times as long, and longer each time that the next one loses too.
class Backoff {
 public:
  /// One for the process, as its processors are.
  static Backoff& ofProcess() {
    static Backoff backoff;
    return backoff;
  }

  bool allowsTeam() const { return clockTime() >= m_pausedUntil; }

  /// Takes note of the time that a team saved, or lost.
  void record(Count saved) {
    const Count balance = std::min(m_credit + saved, mostCredit);
    m_credit = std::max<Count>(balance, 0);
    if (balance >= 0) {
      m_pause = 0;
      m_pausedUntil = 0;
      return;
    }
    m_pause = std::min(std::max(-balance * pausePerLoss, growthOfPause * m_pause), longestPause);
    m_pausedUntil = clockTime() + m_pause;
  }

 private:
  static constexpr Count mostCredit = 20'000'000;  ///< A few time slices, so that one lost by chance stops no team.
  static constexpr Count pausePerLoss = 10;        ///< So trying again costs at most a tenth of the time.
  static constexpr Count growthOfPause = 4;
  static constexpr Count longestPause = 2'000'000'000;  ///< Cores that have come free are then soon used.

  std::atomic<Count> m_credit{mostCredit / 2};
  std::atomic<Count> m_pause{0};  ///< The length of the last, unless a team has gained since.
  std::atomic<Count> m_pausedUntil{0};
};

}  // namespace iluk::detail

// Timing side by side. On a noisy machine only the ratio of two times that were taken in turns means anything.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "problems/Solve.h"

namespace bench {

/// Does its work once, and returns the seconds that count.
using Contender = std::function<double()>;

template <class Action>
Contender timed(Action action) {
  return [action] { return problems::secondsFor(action); };
}

/// The median time of each contender. Each of the benchmark's iterations is a round in which they take turns, and the
/// first one's time is the benchmark's own.
inline std::vector<double> race(benchmark::State& state, const std::vector<Contender>& contenders) {
  constexpr double shortestTurn = 0.01, budget = 2;  // Seconds. A contender that has used its budget sits out.
  std::vector<std::vector<double>> times(contenders.size());
  std::vector<double> used(contenders.size(), 0);
  while (state.KeepRunning()) {
    for (std::size_t i = 0; i < contenders.size(); ++i) {
      if (used[i] > budget) continue;
      double total = 0;
      int calls = 0;
      for (; total < shortestTurn; ++calls) total += contenders[i]();
      times[i].push_back(total / calls);
      used[i] += total;
    }
    state.SetIterationTime(times[0].back());
  }
  std::vector<double> medians;
  for (std::vector<double>& own : times) {
    std::sort(own.begin(), own.end());
    medians.push_back((own[(own.size() - 1) / 2] + own[own.size() / 2]) / 2);
  }
  return medians;
}

/// In place of a race, for a row that does not apply or that takes its own times.
inline void withoutRace(benchmark::State& state, const std::string& note) {
  while (state.KeepRunning()) state.SetIterationTime(0);
  state.SetLabel(note);
}

}  // namespace bench

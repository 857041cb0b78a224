// What each way of using the defaults loses over a whole simulation, against the best setting found by hand.
#include <algorithm>
#include <climits>
#include <stdexcept>

#include "harness/Race.h"
#include "harness/Simulate.h"
#include "harness/TimeLimit.h"

namespace bench {
namespace {

/// At the usual size the best setting takes a few seconds, so one that passes this is not the best.
constexpr double secondsForAHandSetting = 6;

/// The likeliest come first, as the best so far limits the others' time.
std::vector<Way> handSettings() {
  // A relaxation just below 1 keeps most of the modified factor's gain, without its small pivots.
  constexpr double relaxation = 0.97;
  const auto pinned = [](const std::string& name, int level, std::optional<double> weight = {}) {
    return Way{name, Tool::Plain, Habit::Factorize, false, level, weight};
  };
  Way frozen{"frozen for 10 matrices", Tool::Plain, Habit::Factorize};
  frozen.frozenFor = 10;
  return {frozen,
          pinned("complete", INT_MAX),
          pinned("level 2, relaxed", 2, relaxation),
          pinned("level 1", 1),
          pinned("level 3, relaxed", 3, relaxation),
          pinned("level 0", 0)};
}

std::vector<Way> waysWithoutTuning() {
  constexpr bool withReuse = true;
  return {{"compute"},
          {"factorize", Tool::Plain, Habit::Factorize},
          {"reuse", Tool::Plain, Habit::Compute, withReuse},
          {"multilevel", Tool::Multilevel},
          {"multilevel+reuse", Tool::Multilevel, Habit::Compute, withReuse},
          {"diagonal", Tool::Diagonal},
          {"incomplete", Tool::Incomplete},
          {"direct", Tool::Direct}};
}

void measureSimulation(benchmark::State& state, const SimulatedSystem& system, const Variation& variation) {
  const double limitScale = std::max(1.0, variation.size);
  double least = secondsForAHandSetting * limitScale;
  std::string best;
  for (const Way& setting : handSettings()) {
    if (const std::optional<double> seconds = secondsToSimulate(system, setting, variation, least)) {
      least = *seconds;
      best = setting.name;
    }
  }
  if (best.empty()) throw std::runtime_error("no hand setting finishes in time");
  state.counters["best ms"] = 1000 * least;

  // A way that is given up counts as the limit, so that failing cannot improve its mean.
  const double limit = secondsForALargeSystem * limitScale;
  std::string givenUp;
  for (const Way& way : waysWithoutTuning()) {
    const std::optional<double> seconds = secondsToSimulate(system, way, variation, limit);
    state.counters[way.name] = seconds.value_or(limit) / least;
    if (!seconds) givenUp += (givenUp.empty() ? "; given up: " : ", ") + way.name;
  }
  withoutRace(state, "best: " + best + givenUp);
}

}  // namespace

Suites simulationSuites(const Variation& variation) {
  Suite suite{"simulations",
              "The solver's time over a whole simulation in each way, over that of the best of six hand settings",
              {{"best ms", Summary::None}},
              {}};
  for (const Way& way : waysWithoutTuning()) suite.columns.push_back({way.name});
  for (const SimulatedSystem& system : {SimulatedSystem{"cavity", sim::cavity, "momentum"},
                                        {"cavity", sim::cavity, "pressure"},
                                        {"cloth", sim::cloth, "velocity"},
                                        {"smoke2d", sim::smoke2d, "pressure"},
                                        {"seepage", sim::seepage, "head"},
                                        {"sloshing", sim::sloshing, "pressure"},
                                        {"transport", sim::transport, "dye"}}) {
    suite.rows.push_back({system.simulationName + '/' + system.name,
                          [=](benchmark::State& state) { measureSimulation(state, system, variation); }, 1});
  }
  return {suite};
}

}  // namespace bench

// What the automatic choice loses against the best recipe that hindsight could pin, on published matrices.
// Each has its own right-hand side, or else ones; a random solution would hide slow modes.
#include <climits>

#include "harness/Cases.h"
#include "harness/Comparison.h"
#include "peers/Recipes.h"

namespace bench {
namespace {

/// Of nine, each with and without a matching. The likeliest come first, as the best so far limits the others' time.
template <class Scalar>
std::optional<Recipe> bestRecipe(const Task<Scalar>& task) {
  const std::vector<Recipe> recipes{{INT_MAX, 0, "AMD"},    {0, 0, "natural"},      {0, 0, "RCM"},
                                    {1, 0, "RCM"},          {2, 0, "RCM"},          {INT_MAX, 1e-2, "RCM"},
                                    {INT_MAX, 1e-3, "RCM"}, {INT_MAX, 1e-3, "AMD"}, {INT_MAX, 1e-4, "AMD"}};
  std::optional<Recipe> best;
  double least = unlimitedSeconds;
  for (Recipe recipe : recipes) {
    for (const bool matched : {false, true}) {
      recipe.matched = matched;
      Outcome outcome = solveWithRecipe(task, recipe, 2 * least);
      // A first run may be slow for the caches' sake.
      if (outcome.solved())
        outcome.seconds = std::min(outcome.seconds, solveWithRecipe(task, recipe, unlimitedSeconds).seconds);
      if (!outcome.solved() || outcome.seconds >= least) continue;
      least = outcome.seconds;
      best = recipe;
    }
  }
  return best;
}

template <class Scalar>
void measureRegret(benchmark::State& state, const Task<Scalar>& task) {
  struct Alternative {
    std::string name;
    std::function<Outcome()> solve;
    Outcome outcome = {};
  };
  std::vector<Alternative> rivals{{"ILUT", [&] { return solveWithEigen(task); }}};
  const std::optional<Recipe> best = bestRecipe(task);
  if (best) rivals.push_back({"pinned", [&] { return solveWithRecipe(task, *best, unlimitedSeconds); }});
#ifdef BENCH_WITH_RELEASES
  if constexpr (std::is_same_v<Scalar, double>) {
    rivals.push_back({"0.1", [&] { return solveWithRelease01(task); }});
    rivals.push_back({"0.2", [&] { return solveWithRelease02(task); }});
    rivals.push_back({"0.3", [&] { return solveWithRelease03(task); }});
    rivals.push_back({"0.4", [&] { return solveWithRelease04(task); }});
  }
#endif
  Outcome ours;
  std::vector<Contender> contenders{solving(ours, [&] { return solveWithIluk(task); })};
  contenders.reserve(rivals.size() + 1);
  for (Alternative& rival : rivals) contenders.push_back(solving(rival.outcome, rival.solve));
  const std::vector<double> seconds = race(state, contenders);

  recordOwn(state, ours, seconds[0]);
  state.SetLabel(ours.choice + (best ? "; best: " + best->name() : ""));
  state.counters["lost"] = 0;
  for (std::size_t i = 0; i < rivals.size(); ++i) {
    const std::string& name = rivals[i].name;
    state.counters[name + " solved"] = rivals[i].outcome.solved();
    if (!rivals[i].outcome.solved()) continue;
    if (!ours.solved()) {
      state.counters["lost"] = 1;
    } else if (name == "pinned") {
      state.counters["regret"] = seconds[0] / seconds[i + 1];
    } else {
      state.counters["over " + name] = seconds[i + 1] / seconds[0];
    }
  }
}

}  // namespace

Suites regretSuites() {
  std::vector<Column> columns = ownColumns();
  for (const std::string rival : {"pinned", "ILUT", "0.1", "0.2", "0.3", "0.4"})
    columns.push_back({rival + " solved", Summary::Sum});
  append(columns,
         {{"lost", Summary::Sum}, {"regret"}, {"over ILUT"}, {"over 0.1"}, {"over 0.2"}, {"over 0.3"}, {"over 0.4"}});
  const std::string title =
      "BiCGSTAB at defaults against the best of 18 pinned recipes, on the published matrices that ";
  Suites suites{{"regret-aside", title + "were put aside", columns, {}},
                {"regret-tuned", title + "the choice was designed with", columns, {}}};
  const std::vector<std::string> names = problems::systemNames();
  for (std::size_t position = 0; position < names.size(); ++position) {
    const auto measure = [name = names[position]](benchmark::State& state) {
      std::visit(
          [&](const auto& system) {
            using Scalar = typename decltype(system.b)::Scalar;
            measureRegret(state, Task<Scalar>(system.matrix, system.b, physicalIterationLimit));
          },
          problems::readSystem(name));
    };
    suites[wasPutAside(position) ? 0 : 1].rows.push_back({names[position], measure, fewRounds});
  }
  return suites;
}

}  // namespace bench

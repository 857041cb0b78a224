// What rich factors cost to make: against Eigen's direct solvers, and against the automatic choice's own model.
#include <Eigen/IterativeLinearSolvers>
#include <climits>

#include "harness/Model.h"
#include "harness/Subject.h"
#include "peers/Recipes.h"
#include "problems/Mesh.h"

namespace bench {
namespace {

template <class Preconditioner = Lu>
Preconditioner inAmdOrder(double threshold = 0) {
  Preconditioner settings;
  settings.setLevel(INT_MAX)
      .setOrdering(iluk::Ordering::AMD)
      .setFillThreshold(threshold)
      .setFillfactor(Recipe::fillCap);
  return settings;
}

bool fits(Lu settings, const Matrix& matrix) { return settings.compute(matrix).info() == Eigen::Success; }

void measureDefinite(benchmark::State& state, const Matrix& matrix) {
  if (!fits(inAmdOrder(), matrix)) return withoutRace(state, "too large");
  const Subject<Cholesky> cholesky(matrix, inAmdOrder<Cholesky>());
  const Subject<> lu(matrix, inAmdOrder());
  Subject<> bySize(matrix, inAmdOrder(1e-3));
  const std::vector<double> seconds =
      race(state, {cholesky.compute(), lu.compute(), [&] { return secondsToFactorDirectly(matrix, true); },
                   bySize.compute(), bySize.factorize()});
  state.counters.insert({{"entries", double(cholesky.factor().nonZeros())},
                         {"Cholesky", seconds[2] / seconds[0]},
                         {"LU", seconds[2] / seconds[1]},
                         {"threshold, in passes", seconds[3] / seconds[4]}});
}

void measureGeneral(benchmark::State& state, const Matrix& matrix) {
  const Lu settings = inAmdOrder().setMatching(iluk::Matching::On);
  if (!fits(settings, matrix)) return withoutRace(state, "too large, or singular");
  const Subject<> lu(matrix, settings);
  const std::vector<double> seconds =
      race(state, {lu.compute(), [&] { return secondsToFactorDirectly(matrix, false); }});
  state.counters.insert({{"entries", double(lu.factor().nonZeros())}, {"LU", seconds[1] / seconds[0]}});
}

/// Each column is a step's time over its modelled cost. The model is right where they are all alike.
void measureCosts(benchmark::State& state, const Matrix& matrix) {
  const Subject<> complete(matrix, inAmdOrder()), finer(matrix, inAmdOrder(1e-3)),
      bySize(matrix, inAmdOrder(1e-2).setOrdering(iluk::Ordering::RCM)), finest(matrix, inAmdOrder(1e-5)),
      byLevel(matrix, Lu().setLevel(2).setOrdering(iluk::Ordering::RCM));
  constexpr int iterations = 10;
  Eigen::BiCGSTAB<Matrix, Lu> solver;
  solver.preconditioner().setLevel(0);
  solver.setMaxIterations(iterations).compute(matrix);
  Eigen::VectorXd x;
  Eigen::Index taken = 0;
  const std::vector<double> seconds =
      race(state, {timed([&] { taken = problems::iterate(solver, matrix, complete.b(), x); }),
                   timed([&] { orderAndCount(matrix); }), timed([&] { matchRows(matrix); }), complete.compute(),
                   bySize.compute(), finer.compute(), finest.compute(), byLevel.compute()});
  const ModelledCosts modelled = modelCosts(matrix);
  state.counters.insert({{"application", 1e9 * seconds[0] / double(2 * taken) / modelled.application},
                         {"AMD", 1e9 * seconds[1] / modelled.amd},
                         {"matching", 1e9 * seconds[2] / modelled.matching},
                         {"complete", 1e9 * (seconds[3] - seconds[1]) / modelled.complete},
                         {"threshold", 1e9 * seconds[4] / modelled.threshold},
                         {"finer threshold", 1e9 * seconds[5] / modelled.finer},
                         {"nearly complete", 1e9 * seconds[6] / modelled.finest},
                         {"level 2", 1e9 * seconds[7] / modelled.byLevel}});
}

Row rowOf(const Case& given, void (*measure)(benchmark::State&, const Matrix&)) {
  return {given.name, [=](benchmark::State& state) { measure(state, given.make()); }, fewRounds};
}

}  // namespace

Suites setupSuites() {
  const std::vector<Column> ratios{{"entries", Summary::None}, {"Cholesky"}, {"LU"}, {"threshold, in passes"}};
  Suite definite{"rich-definite",
                 "SimplicialLDLT's time over that of compute for the complete factor in AMD order; and compute with a "
                 "threshold of 0.001 over its own numeric pass",
                 ratios,
                 {rowOf(meshCase("elastic2d"), measureDefinite), rowOf(meshCase("darcy2d"), measureDefinite)},
                 true};
  Suite general{"rich-general",
                "SparseLU's time over that of compute for the complete factor, matched and in AMD order",
                ratios,
                {}};
  if (std::filesystem::exists(problems::collectionFolder() / "fresh")) {
    for (const problems::Listing& listing : problems::listings("fresh")) {
      const Case listed = listedCase("fresh/" + listing.at("name"));
      if (listing.at("class") == "spd") definite.rows.push_back(rowOf(listed, measureDefinite));
      if (listing.at("class") != "spd") general.rows.push_back(rowOf(listed, measureGeneral));
    }
  }

  Suite costs{"costs",
              "The time of each step over the automatic choice's cost for it, in nanoseconds",
              {{"application"},
               {"AMD"},
               {"matching"},
               {"complete"},
               {"threshold"},
               {"finer threshold"},
               {"nearly complete"},
               {"level 2"}},
              {}};
  for (const problems::Mesh& mesh :
       {problems::Mesh{2, 3000}, {2, 30'000}, {2, 10'000, 2}, {2, 10'000, 1, 2}, {3, 3000}, {3, 1000, 3}}) {
    const std::string name = std::to_string(costs.rows.size() + 1) + ": " + std::to_string(mesh.dimensions) + "D mesh";
    costs.rows.push_back(rowOf({name, [mesh] { return problems::meshMatrix(mesh); }}, measureCosts));
  }
  return {definite, general, costs};
}

}  // namespace bench

// What the automatic choice costs over a sequence of matrices, and as a matrix grows.
#include "harness/Comparison.h"
#include "harness/Subject.h"
#include "peers/Attempt.h"
#include "problems/families/Cells.h"

namespace bench {
namespace {

/// The entries at a stage of the drift, from 0 to 1.
using Drift = std::function<problems::Entries<>(double stage)>;

/// The totals, and the worst residual.
Outcome solveSequence(const std::vector<problems::System<>>& steps, bool keepPlan) {
  Bicgstab<Lu> solver;
  solver.setTolerance(solverTolerance).setMaxIterations(physicalIterationLimit);
  Outcome total{0, 0};
  for (const problems::System<>& step : steps) {
    Eigen::VectorXd x;
    total.seconds += problems::secondsFor([&] {
      const auto& ready =
          keepPlan && &step != steps.data() ? solver.factorize(step.matrix) : solver.compute(step.matrix);
      total.iterations += problems::iterate(ready, step.matrix, step.b, x);
    });
    const double residual = problems::relativeResidual(step.matrix, x, step.b);
    total.residual = std::max(total.residual, std::isnan(residual) ? 1 : residual);
  }
  return total;
}

/// The values drift for half of the steps, and then stay.
Row driftRow(const std::string& name, const problems::Cells& cells, const Drift& drift) {
  const auto measure = [=](benchmark::State& state) {
    constexpr int count = 30;
    std::vector<problems::System<>> steps;
    steps.reserve(count);
    for (int step = 0; step < count; ++step) {
      steps.push_back(drift(std::min(1.0, 2.0 * step / count)).withRightHandSide(cells.ones().normalized()));
    }
    Outcome kept, fresh;
    const std::vector<double> seconds = race(state, {solving(kept, [&] { return solveSequence(steps, true); }),
                                                     solving(fresh, [&] { return solveSequence(steps, false); })});
    recordPeer(state, "factorize", kept, seconds[0]);
    recordPeer(state, "compute", fresh, seconds[1]);
    if (kept.solved() && fresh.solved()) state.counters["speed-up"] = seconds[1] / seconds[0];
  };
  return {name, measure, fewRounds};
}

std::vector<Row> driftRows(const Variation& variation) {
  const auto cells = problems::Cells::about(variation.scaled(10'000), 2);
  const auto spreading = [cells, seed = std::uint64_t(variation.seed)](double from, double to) -> Drift {
    return [=](double stage) {
      problems::Random random(seed);
      Eigen::VectorXd conductivity(cells.count());
      for (double& value : conductivity) value = random.decades(0, from + stage * (to - from));
      return cells.diffusion(conductivity);
    };
  };
  const Drift stirring = [cells, rolls = 1 + variation.seed % 3](double stage) {
    problems::Entries<> entries = cells.diffusion(cells.ones());
    cells.addFlow(entries, 100 * stage * stage, rolls, 0.05);
    return entries;
  };
  return {driftRow("mild drift", cells, spreading(1, 1.2)), driftRow("rising contrast", cells, spreading(0, 7)),
          driftRow("falling contrast", cells, spreading(7, 0)), driftRow("rising convection", cells, stirring)};
}

/// Five entries a row, none on the diagonal. One of them follows a cycle, so that a matching exists.
Matrix randomPattern(int size, std::uint64_t seed) {
  problems::Random random(seed);
  problems::Entries<> entries;
  for (int row = 0; row < size; ++row) {
    for (int entry = 0; entry < 5; ++entry) {
      const int col = (row + 1 + (entry == 0 ? size / 2 : random.below(size - 1))) % size;
      entries.add(row, col, random.between(1, 2));
    }
  }
  return entries.withRightHandSide(Eigen::VectorXd::Ones(size)).matrix;
}

/// No factor of such a matrix is any good, so the search has every reason to go on.
void measureGrowth(benchmark::State& state, int size, std::uint64_t seed) {
  const Matrix small = randomPattern(size, seed), large = randomPattern(10 * size, seed);
  const std::vector<double> seconds =
      race(state, {timed([&] { Lu().compute(large); }), timed([&] { Lu().compute(small); })});
  state.counters.insert(
      {{"ms at n", 1000 * seconds[1]}, {"ms at 10 n", 1000 * seconds[0]}, {"growth", seconds[0] / seconds[1]}});
}

}  // namespace

Suites reuseSuites(const Variation& variation) {
  std::vector<Column> columns = peerColumns("factorize");
  append(columns, peerColumns("compute"));
  columns.push_back({"speed-up"});
  const int size = variation.scaled(40'000);
  const auto growth = [size, seed = std::uint64_t(variation.seed)](benchmark::State& state) {
    measureGrowth(state, size, seed);
  };
  return {{"reuse", "A drifting sequence solved with factorize at each step, against compute at each step", columns,
           driftRows(variation)},
          {"growth",
           "The time of compute at defaults, on a random pattern without a diagonal",
           {{"ms at n", Summary::None}, {"ms at 10 n", Summary::None}, {"growth"}},
           {{"n=" + std::to_string(size), growth, fewRounds}}}};
}

}  // namespace bench

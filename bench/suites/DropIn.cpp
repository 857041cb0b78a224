// Time to a solution at the defaults, against the preconditioners that iluk replaces.
#include "harness/Cases.h"
#include "harness/Comparison.h"
#include "problems/Families.h"

namespace bench {
namespace {

template <class Scalar>
void compareWithEigen(benchmark::State& state, const Task<Scalar>& task) {
  Outcome ours, eigens;
  const std::vector<double> seconds = race(state, {solving(ours, [&] { return solveWithIluk(task); }),
                                                   solving(eigens, [&] { return solveWithEigen(task); })});
  recordOwn(state, ours, seconds[0]);
  recordPeer(state, "Eigen", eigens, seconds[1]);
  state.counters["lost"] = eigens.solved() && !ours.solved();
  if (ours.solved() && eigens.solved()) {
    state.counters[Eigen::NumTraits<Scalar>::IsComplex ? "complex speed-up" : "speed-up"] = seconds[1] / seconds[0];
  }
}

enum class RightHandSide { RandomSolution, Ones };

std::vector<Row> publishedRows(RightHandSide kind) {
  std::vector<Row> rows;
  for (const problems::Listing& listing : problems::listings()) {
    if (listing.at("class") == "form") continue;
    const auto measure = [kind, name = listing.at("name")](benchmark::State& state) {
      std::visit(
          [&](const auto& matrix) {
            auto b = problems::rightHandSide(matrix);
            if (kind == RightHandSide::Ones) b.setOnes();
            compareWithEigen(state, Task<typename decltype(b)::Scalar>(matrix, b, publishedIterationLimit));
          },
          listedMatrix(name));
    };
    rows.push_back({listing.at("name"), measure, 5});
  }
  return rows;
}

std::vector<Row> choleskyRows() {
  std::vector<Row> rows;
  for (const Case& definite : definiteCases()) {
    const auto measure = [definite](benchmark::State& state) {
      const Matrix matrix = definite.make();
      compareWithEigen(state, Task<>(matrix, problems::rightHandSide(matrix), publishedIterationLimit, Krylov::Cg));
    };
    rows.push_back({definite.name, measure});
  }
  return rows;
}

std::vector<Row> familyRows(const Variation& variation, bool putAside) {
  const std::vector<int> sizes{variation.scaled(3'000), variation.scaled(10'000), variation.scaled(30'000)};
  std::vector<Row> rows;
  bool isSecond = true;
  for (const problems::Family& family : problems::families()) {
    // Every second family was put aside while the automatic choice was designed.
    isSecond = !isSecond;
    if (isSecond != putAside) continue;
    // No two values of --seed share a case.
    std::uint64_t seed = sizes.size() * std::uint64_t(variation.seed);
    for (const int size : sizes) {
      const auto measure = [family, seed, size](benchmark::State& state) {
        std::visit(
            [&](const auto& system) {
              using Scalar = typename decltype(system.b)::Scalar;
              compareWithEigen(state, Task<Scalar>(system.matrix, system.b, physicalIterationLimit));
            },
            family.make(seed, size));
      };
      rows.push_back(
          {family.name + " n=" + std::to_string(size) + " seed=" + std::to_string(seed++), measure, fewRounds});
    }
  }
  return rows;
}

/// Many systems in turn, since the processor would learn the branches of a single one.
void compareOnSmallSystems(benchmark::State& state, int rows, int seed) {
  problems::Random random{std::uint64_t(seed)};
  std::vector<problems::System<>> systems(100);
  for (problems::System<>& system : systems) system = problems::family::network(random, rows, 0.5);
  const auto totalOf = [&](auto solve) -> Contender {
    return [&, solve] {
      double seconds = 0;
      for (const problems::System<>& system : systems) {
        const Outcome outcome = solve(Task<>(system.matrix, system.b, publishedIterationLimit));
        if (!outcome.solved()) throw std::runtime_error("not solved");
        seconds += outcome.seconds;
      }
      return seconds;
    };
  };
  const std::vector<double> seconds = race(state, {totalOf([](const Task<>& task) { return solveWithIluk(task); }),
                                                   totalOf([](const Task<>& task) { return solveWithEigen(task); })});
  const double toMicroseconds = 1e6 / double(systems.size());
  state.counters.insert({{"us", toMicroseconds * seconds[0]},
                         {"Eigen us", toMicroseconds * seconds[1]},
                         {"speed-up", seconds[1] / seconds[0]}});
}

std::vector<Row> smallRows(int seed) {
  std::vector<Row> rows;
  for (const int size : {3, 8, 20, 50, 100, 300, 1000}) {
    rows.push_back(
        {"n=" + std::to_string(size), [=](benchmark::State& state) { compareOnSmallSystems(state, size, seed); }});
  }
  return rows;
}

}  // namespace

Suites dropInSuites(const Variation& variation) {
  std::vector<Column> columns = ownColumns();
  append(columns, peerColumns("Eigen"));
  append(columns, {{"lost", Summary::Sum}, {"speed-up"}, {"complex speed-up"}});
  const std::string againstIlut = "BiCGSTAB at defaults, against Eigen's IncompleteLUT, ";
  return {{"ilut-random", againstIlut + "for a random solution", columns, publishedRows(RightHandSide::RandomSolution)},
          {"ilut-ones", againstIlut + "for a right-hand side of ones", columns, publishedRows(RightHandSide::Ones)},
          {"cholesky", "CG at defaults, against Eigen's IncompleteCholesky", columns, choleskyRows()},
          {"families-aside", againstIlut + "on generated families that were put aside", columns,
           familyRows(variation, true)},
          {"families-tuned", againstIlut + "on the other generated families", columns, familyRows(variation, false)},
          {"small",
           againstIlut + "on small networks",
           {{"us", Summary::None}, {"Eigen us", Summary::None}, {"speed-up"}},
           smallRows(variation.seed)}};
}

}  // namespace bench

// Time to solution: `compute` and a solve to 1e-8 in at most 1000 iterations, for b = A x with a random x.
#include <Eigen/IterativeLinearSolvers>

#include "Subject.h"

namespace bench {
namespace {

struct Result {
  bool solved = false;
  double iterations = 0;
  std::string choice;
};

/// The start of the report, for preconditioners that have one.
template <class Preconditioner>
auto choiceOf(const Preconditioner& p, int /*preferred*/) -> decltype(p.report().message()) {
  const std::string message = p.report().message();
  return message.substr(0, std::min(message.find(", fill"), message.find(", so")));
}
template <class Preconditioner>
std::string choiceOf(const Preconditioner& /*p*/, long /*fallback*/) {
  return "";
}

template <class Solver, class Sparse, class Configure>
Contender solving(const Sparse& matrix, Result& result, Configure configure) {
  return [&matrix, &result, configure, b = problems::rightHandSide(matrix)] {
    Solver solver;
    solver.setTolerance(1e-8).setMaxIterations(1000);
    configure(solver.preconditioner());
    const auto run = problems::solve(solver, matrix, b);
    result.solved = run.residual < 1e-6;
    result.iterations = double(run.iterations);
    result.choice = choiceOf(solver.preconditioner(), 0);
    return run.computeSeconds + run.solveSeconds;
  };
}

template <class Ours, class Eigens, class Sparse>
void compareWithEigen(benchmark::State& state, const Sparse& matrix) {
  Result ours, eigens;
  const auto defaults = [](auto&) {};
  const std::vector<double> seconds =
      race(state, {solving<Ours>(matrix, ours, defaults), solving<Eigens>(matrix, eigens, defaults)});
  state.counters["solved"] = ours.solved;
  state.counters["Eigen solved"] = eigens.solved;
  if (ours.solved) state.counters.insert({{"iterations", ours.iterations}, {"ms", 1000 * seconds[0]}});
  if (eigens.solved) state.counters.insert({{"Eigen iterations", eigens.iterations}, {"Eigen ms", 1000 * seconds[1]}});
  if (ours.solved && eigens.solved) {
    state.counters[Eigen::NumTraits<typename Sparse::Scalar>::IsComplex ? "complex speed-up" : "speed-up"] =
        seconds[1] / seconds[0];
  }
  state.SetLabel(ours.choice);
}

std::vector<Column> comparisonColumns() {
  return {{"solved", Summary::Sum},
          {"iterations", Summary::None},
          {"ms", Summary::None},
          {"Eigen solved", Summary::Sum},
          {"Eigen iterations", Summary::None},
          {"Eigen ms", Summary::None},
          {"speed-up"},
          {"complex speed-up"}};
}

void compareWithLevels(benchmark::State& state, const Matrix& matrix) {
  // Beyond these the factorization alone takes longer than the whole solve at a lower level.
  const int highest = matrix.nonZeros() <= 5 * matrix.rows() ? 8 : matrix.nonZeros() <= 7 * matrix.rows() ? 3 : 2;
  std::vector<Result> results(std::size_t(highest) + 2);
  std::vector<Contender> contenders;
  contenders.reserve(results.size());
  for (int level = -1; level <= highest; ++level) {
    contenders.push_back(solving<Eigen::BiCGSTAB<Matrix, Lu>>(matrix, results[contenders.size()], [level](Lu& p) {
      if (level >= 0) p.setLevel(level);
    }));
  }
  const std::vector<double> seconds = race(state, contenders);
  std::size_t best = 1;
  for (std::size_t i = 1; i < seconds.size(); ++i) {
    if (results[i].solved && (!results[best].solved || seconds[i] < seconds[best])) best = i;
  }
  if (!results[0].solved || !results[best].solved) throw std::runtime_error("not solved");
  state.counters.insert({{"automatic ms", 1000 * seconds[0]},
                         {"best ms", 1000 * seconds[best]},
                         {"best level", double(best - 1)},
                         {"automatic / best", seconds[0] / seconds[best]}});
  state.SetLabel(results[0].choice);
}

}  // namespace

Suite dropInSuite() {
  Suite suite{"ilut", "BiCGSTAB at defaults, against Eigen's IncompleteLUT", comparisonColumns(), {}};
  for (const problems::Listing& listing : problems::listings()) {
    if (listing.at("class") == "form") continue;
    suite.rows.push_back({listing.at("name"),
                          [name = listing.at("name")](benchmark::State& state) {
                            std::visit(
                                [&](const auto& matrix) {
                                  using Sparse = std::decay_t<decltype(matrix)>;
                                  using Scalar = typename Sparse::Scalar;
                                  compareWithEigen<Eigen::BiCGSTAB<Sparse, iluk::IncompleteLUK<Scalar>>,
                                                   Eigen::BiCGSTAB<Sparse, Eigen::IncompleteLUT<Scalar>>>(state,
                                                                                                          matrix);
                                },
                                problems::readListed(name));
                          },
                          7});
  }
  return suite;
}

Suite choleskySuite() {
  Suite suite{"cholesky", "CG at defaults, against Eigen's IncompleteCholesky", comparisonColumns(), {}};
  for (const Case& matrix : definiteCases()) {
    suite.rows.push_back({matrix.name,
                          [matrix](benchmark::State& state) {
                            constexpr int both = Eigen::Lower | Eigen::Upper;
                            compareWithEigen<Eigen::ConjugateGradient<Matrix, both, Cholesky>,
                                             Eigen::ConjugateGradient<Matrix, both, Eigen::IncompleteCholesky<double>>>(
                                state, matrix.make());
                          },
                          7});
  }
  return suite;
}

Suite levelSuite() {
  Suite suite{"levels",
              "BiCGSTAB with the automatic choice, against the best fixed level",
              {{"automatic ms", Summary::None},
               {"best ms", Summary::None},
               {"best level", Summary::None},
               {"automatic / best"}},
              {}};
  std::vector<Case> cases = generatedCases();
  cases.push_back({cases[1].name + " shuffled", [make = cases[1].make] { return problems::shuffled(make()); }});
  for (const Case& matrix : cases) {
    suite.rows.push_back(
        {matrix.name, [matrix](benchmark::State& state) { compareWithLevels(state, matrix.make()); }, 5});
  }
  return suite;
}

}  // namespace bench

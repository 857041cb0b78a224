// How good the automatic choice is: against releases 0.3 and 0.4, and against the best fixed level.
#include "harness/Comparison.h"
#include "harness/Subject.h"

namespace bench {
namespace {

/// A new object that is told what `report` says was chosen.
template <class Preconditioner>
Preconditioner pinnedTo(const iluk::Report& report) {
  Preconditioner pinned;
  pinned.setLevel(report.level).setOrdering(report.ordering);
  pinned.setFillThreshold(report.fillThreshold).setRelaxation(report.relaxation);
  if constexpr (std::is_same_v<Preconditioner, Lu>)
    pinned.setMatching(report.matched ? iluk::Matching::On : iluk::Matching::Off);
  return pinned;
}

template <class Preconditioner>
void measureSolution(benchmark::State& state, const Task<>& task) {
  Subject<Preconditioner> automatic(task.matrix, Preconditioner());
  Subject<Preconditioner> pinned(task.matrix, pinnedTo<Preconditioner>(automatic.factor().report()));
  Outcome ours;
  std::vector<Contender> contenders{solving(ours, [&] { return solveWithIluk(task); }), automatic.factorize(),
                                    pinned.factorize()};
#ifdef BENCH_WITH_RELEASES
  Outcome release03, release04;
  contenders.push_back(solving(release03, [&] { return solveWithRelease03(task); }));
  contenders.push_back(solving(release04, [&] { return solveWithRelease04(task); }));
#endif
  const std::vector<double> seconds = race(state, contenders);
  recordOwn(state, ours, seconds[0]);
  state.counters["factorize / bare"] = seconds[1] / seconds[2];
  state.counters["pinned alike"] = pinned.x().isApprox(automatic.x(), 1e-10);
#ifdef BENCH_WITH_RELEASES
  recordPeer(state, "0.3", release03, seconds[3]);
  if (ours.solved() && release03.solved()) state.counters["over 0.3"] = seconds[3] / seconds[0];
  recordPeer(state, "0.4", release04, seconds[4]);
  if (ours.solved() && release04.solved()) state.counters["over 0.4"] = seconds[4] / seconds[0];
#endif
}

/// A row for BiCGSTAB, and for a definite system one for CG.
std::vector<Row> solutionRows(const std::string& name, bool definite, const std::function<problems::System<>()>& make) {
  const auto by = [&](Krylov krylov) {
    return [make, krylov](benchmark::State& state) {
      const problems::System<> system = make();
      const Task<> task(system.matrix, system.b, physicalIterationLimit, krylov);
      (krylov == Krylov::Cg ? measureSolution<Cholesky> : measureSolution<Lu>)(state, task);
    };
  };
  std::vector<Row> rows{{name + " BiCGSTAB", by(Krylov::Bicgstab), fewRounds}};
  if (definite) rows.push_back({name + " CG", by(Krylov::Cg), fewRounds});
  return rows;
}

void compareWithLevels(benchmark::State& state, const Matrix& matrix) {
  const Task<> task(matrix, problems::rightHandSide(matrix), publishedIterationLimit);
  // Beyond these the factorization alone takes longer than the whole solve at a lower level.
  const int highest = matrix.nonZeros() <= 5 * matrix.rows() ? 8 : matrix.nonZeros() <= 7 * matrix.rows() ? 3 : 2;
  std::vector<Outcome> outcomes(std::size_t(highest) + 2);
  std::vector<Contender> contenders(outcomes.size());
  contenders[0] = solving(outcomes[0], [&] { return solveWithIluk(task); });
  for (std::size_t i = 1; i < contenders.size(); ++i)
    contenders[i] = solving(outcomes[i], [&task, i] { return solveWithIluk(task, {int(i) - 1}); });
  const std::vector<double> seconds = race(state, contenders);
  std::size_t best = 1;
  for (std::size_t i = 1; i < seconds.size(); ++i) {
    if (outcomes[i].solved() && (!outcomes[best].solved() || seconds[i] < seconds[best])) best = i;
  }
  if (!outcomes[0].solved() || !outcomes[best].solved()) throw std::runtime_error("not solved");
  state.counters.insert({{"automatic ms", 1000 * seconds[0]},
                         {"best ms", 1000 * seconds[best]},
                         {"best level", double(best - 1)},
                         {"automatic / best", seconds[0] / seconds[best]}});
  state.SetLabel(outcomes[0].choice);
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
        {matrix.name, [matrix](benchmark::State& state) { compareWithLevels(state, matrix.make()); }, fewRounds});
  }
  return suite;
}

}  // namespace

Suites solutionSuites() {
  std::vector<Column> columns = ownColumns();
  append(columns, peerColumns("0.3"));
  append(columns, peerColumns("0.4"));
  append(columns, {{"over 0.3"}, {"over 0.4"}, {"factorize / bare"}, {"pinned alike", Summary::Sum}});
  std::vector<Row> meshes, grids;
  for (const MeshListing& mesh : meshListings()) {
    append(meshes, solutionRows(mesh.name, mesh.definite, [name = mesh.name] { return meshSystem(name); }));
  }
  for (const Case& grid : poissonCases()) {
    append(grids, solutionRows(grid.name, true, [make = grid.make] {
             const Matrix matrix = make();
             return problems::System<>{matrix, Eigen::VectorXd::Ones(matrix.rows())};
           }));
  }
  const std::string title = "Time to a solution at defaults, against releases 0.3 and 0.4, ";
  return {{"solution-meshes", title + "on the mesh systems", columns, meshes, true},
          {"solution-grids", title + "on Poisson grids with a right-hand side of ones", columns, grids},
          levelSuite()};
}

}  // namespace bench

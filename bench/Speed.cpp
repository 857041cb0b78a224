// One thread against PETSc, and against the speed of memory.
#include "Subject.h"

#ifdef BENCH_WITH_PETSC
#include "PetscIlu.h"
#endif

namespace bench {
namespace {

void measureSpeed(benchmark::State& state, const Matrix& matrix, int level) {
  Subject<> ours(matrix, Lu().setLevel(level));
  const Eigen::VectorXd bytes = Eigen::VectorXd::Ones(Eigen::Index(ours.heldBytes()) / Eigen::Index{sizeof(double)});
  const Contender read = timed([&] {
    // Many sums keep up with memory, where one would wait for its own additions.
    Eigen::Matrix<double, 16, 1> sums = decltype(sums)::Zero();
    for (Eigen::Index i = 0; i + sums.size() <= bytes.size(); i += sums.size()) sums += bytes.segment<16>(i);
    benchmark::DoNotOptimize(sums.sum());
  });
  std::vector<Contender> contenders{ours.apply(), ours.analyze(), ours.factorize(), ours.compute(), read};

#ifdef BENCH_WITH_PETSC
  const PetscIlu petsc(matrix, level, ours.factor().report().fillRatio);
  requireAgreement(ours.x(), petsc.solve(ours.b()), 1e-10);
  contenders.insert(contenders.end(), {timed([&] { petsc.solve(ours.b()); }), timed([&] { petsc.setUpAnew(false); }),
                                       timed([&] { petsc.factorize(); }), timed([&] { petsc.setUpAnew(true); })});
#endif

  const std::vector<double> seconds = race(state, contenders);
  const std::vector<std::string> operations{"apply", "analyse", "factorize", "compute"};
  for (std::size_t i = 0; i < operations.size(); ++i) {
    if (5 + i < seconds.size()) state.counters[operations[i]] = seconds[5 + i] / seconds[i];
    state.counters[operations[i] + " ms"] = 1000 * seconds[i];
  }
  state.counters["read / apply"] = seconds[4] / seconds[0];
  const double budget = 14 * double(ours.factor().nonZeros()) + 64 * double(matrix.rows());
  state.counters["held / budget"] = ours.heldBytes() / budget;
  state.counters["peak / budget"] = ours.peakBytes() / budget;
}

/// One and ten million rows at level 1.
void measureScaling(benchmark::State& state, int dimensions, int smallSide, int largeSide) {
  const Matrix smallMatrix = problems::poisson(dimensions, smallSide),
               largeMatrix = problems::poisson(dimensions, largeSide);
  Subject<> small(smallMatrix, Lu().setLevel(1)), large(largeMatrix, Lu().setLevel(1));
  const std::vector<double> seconds = race(
      state, {large.apply(), small.apply(), large.factorize(), small.factorize(), large.compute(), small.compute()});
  const double entries = double(large.factor().nonZeros()) / double(small.factor().nonZeros());
  state.counters["apply"] = seconds[0] / seconds[1] / entries;
  state.counters["factorize"] = seconds[2] / seconds[3] / entries;
  state.counters["compute"] = seconds[4] / seconds[5] / entries;
  state.counters["memory"] = large.heldBytes() / small.heldBytes() / entries;
  state.counters["bytes an entry"] = large.heldBytes() / double(large.factor().nonZeros());
}

}  // namespace

Suite speedSuite() {
  return {"speed",
          "PETSc's time over iluk's, on one thread. The memory budget is 14 bytes an entry and 64 a row",
          {{"analyse"},
           {"factorize"},
           {"compute"},
           {"apply"},
           {"compute ms", Summary::None},
           {"factorize ms", Summary::None},
           {"apply ms", Summary::None},
           {"read / apply"},
           {"held / budget"},
           {"peak / budget"}},
          atEachLevel(speedCases(), measureSpeed)};
}

Suite scalingSuite() {
  return {"scaling",
          "Cost an entry at ten million rows over that at one million, k = 1",
          {{"compute"}, {"factorize"}, {"apply"}, {"memory"}, {"bytes an entry"}},
          {{"5-point", [](benchmark::State& state) { measureScaling(state, 2, 1000, 3162); }, 7},
           {"7-point", [](benchmark::State& state) { measureScaling(state, 3, 100, 215); }, 7}}};
}

}  // namespace bench

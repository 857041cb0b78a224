// What the automatic choice loses against level 0, on systems whose signs point elsewhere.
#include "harness/Cases.h"
#include "harness/Comparison.h"
#include "support/Misleading.h"

namespace bench {
namespace {

/// Enough for a wasted ordering or factor to show, and few enough for a row to take seconds at most.
constexpr int misleadingRows = 30'000;

void raceLevelZero(benchmark::State& state, const Task<>& task) {
  Outcome ours, levelZero;
  const std::vector<double> seconds = race(state, {solving(ours, [&] { return solveWithIluk(task); }),
                                                   solving(levelZero, [&] { return solveWithIluk(task, {0}); })});
  recordOwn(state, ours, seconds[0]);
  recordPeer(state, "level 0", levelZero, seconds[1]);
  if (!levelZero.solved()) return;
  // A system that the defaults lose has no time to a solution, so it is counted apart from the ratios.
  state.counters["lost"] = !ours.solved();
  if (ours.solved()) state.counters["defaults / level 0"] = seconds[0] / seconds[1];
}

}  // namespace

Suites boundSuites(const Variation& variation) {
  Suite suite{"bound",
              "Time to a solution at defaults over that at level 0, on families that mislead the choice",
              ownColumns(),
              {}};
  append(suite.columns, peerColumns("level 0"));
  append(suite.columns, {{"lost", Summary::Sum}, {"defaults / level 0"}});
  for (const misleading::Family& family : misleading::families()) {
    const auto by = [&](Krylov krylov) {
      return [make = family.make, variation, krylov](benchmark::State& state) {
        const problems::System<> system = make(std::uint64_t(variation.seed), variation.scaled(misleadingRows));
        raceLevelZero(state, Task<>(system.matrix, system.b, physicalIterationLimit, krylov));
      };
    };
    suite.rows.push_back({family.name + " BiCGSTAB", by(Krylov::Bicgstab), fewRounds});
    if (family.isSemidefinite) suite.rows.push_back({family.name + " CG", by(Krylov::Cg), fewRounds});
  }
  return {suite};
}

}  // namespace bench

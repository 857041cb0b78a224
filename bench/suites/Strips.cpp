// What the order in strips costs, and what the model expects it to gain.
#include "harness/Model.h"
#include "harness/Subject.h"
#include "peers/Solvers.h"

namespace bench {
namespace {

Lu inOrder(iluk::Ordering ordering, int level, int threads = 1) {
  Lu settings;
  settings.setLevel(level).setOrdering(ordering).setThreads(threads);
  return settings;
}

/// Nothing if BiCGSTAB does not converge.
std::optional<double> iterationsWith(const Lu& settings, const problems::System<>& system) {
  Eigen::BiCGSTAB<Matrix, Lu> solver;
  solver.setTolerance(solverTolerance).setMaxIterations(publishedIterationLimit).preconditioner() = settings;
  const problems::Solved<double> solved = problems::solve(solver, system.matrix, system.b.stableNormalized());
  if (!Outcome{0, solved.residual}.solved()) return std::nullopt;
  return double(solved.iterations);
}

void measureStrips(benchmark::State& state, const MeshListing& mesh, int level) {
  using iluk::Ordering;
  const problems::System<>& system = meshSystem(mesh.name);
  Subject<> striped(system.matrix, inOrder(Ordering::StripedRCM, level));
  Subject<> twisted(system.matrix, inOrder(Ordering::TwistedRCM, level));
  Subject<> stripedOnTwo(system.matrix, inOrder(Ordering::StripedRCM, level, 2));
  Subject<> twistedOnTwo(system.matrix, inOrder(Ordering::TwistedRCM, level, 2));
  // Each turn on two threads follows one on a single thread, so that both orders have to wake the second.
  const std::vector<double> seconds =
      race(state, {striped.apply(), stripedOnTwo.apply(), twisted.apply(), twistedOnTwo.apply()});
  requireAgreement(stripedOnTwo.x(), striped.x(), 0);
  state.counters["apply, one thread"] = seconds[2] / seconds[0];
  state.counters["apply, two threads"] = seconds[3] / seconds[1];
  state.counters["8 modelled, " + std::to_string(mesh.dimensions) + "D"] =
      modelSpeedup(system.matrix, striped.factor().report(), 8).apply;

  const std::optional<double> inRcm = iterationsWith(inOrder(Ordering::RCM, level), system);
  if (!inRcm) return state.SetLabel("unsolved in RCM order");
  const std::optional<double> inStrips = iterationsWith(inOrder(Ordering::StripedRCM, level), system);
  if (!inStrips) return state.SetLabel("unsolved in strips");
  state.counters["iterations"] = *inStrips / *inRcm;
}

}  // namespace

Suites stripSuites() {
  std::vector<Row> rows;
  for (const MeshListing& mesh : meshListings()) {
    for (const int level : {0, 1}) {
      rows.push_back({mesh.name + " k=" + std::to_string(level),
                      [=](benchmark::State& state) { measureStrips(state, mesh, level); }});
    }
  }
  return {
      {"strips",
       "StripedRCM's iterations over RCM's, its speed over TwistedRCM's, and the model's gain for an apply on 8 cores",
       {{"iterations"}, {"apply, one thread"}, {"apply, two threads"}, {"8 modelled, 2D"}, {"8 modelled, 3D"}},
       rows,
       true}};
}

}  // namespace bench

// When another kind of solver is the better tool.
#include <set>

#include "Multilevel.h"
#include "harness/Cases.h"
#include "harness/Comparison.h"

namespace bench {
namespace {

constexpr int multigridSecondsAllowed = 10;

/// Scalar and isotropic diffusion, for which multigrid is made.
[[maybe_unused]] bool isPlainDiffusion(const std::string& name) {
  return std::set<std::string>{"heat2d", "heat3d", "darcy2d", "darcy3d", "volumes2d", "quadratic2d"}.count(name) != 0;
}

void compareWithPeers(benchmark::State& state, const MeshListing& mesh) {
  const problems::System<>& system = meshSystem(mesh.name);
  const Task<> task(system.matrix, system.b, physicalIterationLimit);
  struct Peer {
    std::string name, ratioColumn;
    std::function<Outcome()> solve;
    Outcome outcome = {};
  };
  std::vector<Peer> peers;
#ifdef BENCH_WITH_PETSC
  peers.push_back({"AMG", isPlainDiffusion(mesh.name) ? "over AMG, diffusion" : "over AMG, others",
                   [&] { return solveWithMultigrid(task, multigridSecondsAllowed); }});
#endif
  // Beyond these sizes a complete factor takes minutes.
  if (system.b.size() <= (mesh.dimensions == 2 ? 500'000 : 25'000)) {
    peers.push_back({"direct", "over direct", [&] { return solveDirectly(task, mesh.definite); }});
  }

  Outcome ours;
  std::vector<Contender> contenders{solving(ours, [&] { return solveWithIluk(task); })};
  contenders.reserve(peers.size() + 1);
  for (Peer& peer : peers) contenders.push_back(solving(peer.outcome, peer.solve));
  const std::vector<double> seconds = race(state, contenders);
  recordOwn(state, ours, seconds[0]);
  for (std::size_t i = 0; i < peers.size(); ++i) {
    recordPeer(state, peers[i].name, peers[i].outcome, seconds[i + 1]);
    if (ours.solved() && peers[i].outcome.solved()) state.counters[peers[i].ratioColumn] = seconds[0] / seconds[i + 1];
  }
}

}  // namespace

Suites peerSuites() {
  Suite suite{"peers",
              "BiCGSTAB's time at defaults over that with hypre's BoomerAMG, which gives up after " +
                  std::to_string(multigridSecondsAllowed) +
                  " s, and over that of Eigen's direct solvers, which skip large systems",
              ownColumns(),
              {},
              true};
  append(suite.columns, peerColumns("AMG"));
  append(suite.columns, peerColumns("direct"));
  append(suite.columns, {{"over AMG, diffusion"}, {"over AMG, others"}, {"over direct"}});
  for (const MeshListing& mesh : meshListings()) {
    suite.rows.push_back({mesh.name, [mesh](benchmark::State& state) { compareWithPeers(state, mesh); }, fewRounds});
  }
  Suites suites = multilevelSuites();
  suites.insert(suites.begin(), suite);
  return suites;
}

}  // namespace bench

// What the coarse correction gains: over the plain classes, beside multigrid, and as the mesh grows.
#include "Multilevel.h"

#include <cstdlib>
#include <fstream>

#include "RigidMotions.h"
#include "harness/Cases.h"
#include "harness/Comparison.h"

namespace bench {
namespace {

bool isElastic(const std::string& name) { return name.rfind("elastic", 0) == 0; }

bool isElliptic(const std::string& name) {
  const auto begins = [&](const char* kind) { return name.rfind(kind, 0) == 0; };
  return isElastic(name) || begins("heat") || begins("darcy") || begins("volumes") || begins("quadratic");
}

/// NAME.mtx with the right-hand side NAME_b.mtx, or else with ones. Nothing if it is complex.
std::optional<problems::System<>> readRealSystem(const std::filesystem::path& folder, const std::string& name) {
  market::AnyMatrix any = market::read(folder / (name + ".mtx"));
  if (!std::holds_alternative<Matrix>(any)) return {};
  problems::System<> system;
  system.matrix.swap(std::get<Matrix>(any));
  system.b.setOnes(system.matrix.rows());
  const std::filesystem::path fileOfB = folder / (name + "_b.mtx");
  if (exists(fileOfB)) system.b = std::get<Matrix>(market::read(fileOfB)).toDense().col(0);
  return system;
}

/// The nodes of the Gmsh file that an elastic system was assembled on, whose numbering FreeFEM keeps.
Eigen::MatrixXd positionsOf(const MeshListing& mesh) {
  for (const auto& file : std::filesystem::directory_iterator(std::getenv("ILUK_MESHES"))) {
    if (file.path().extension() != ".msh") continue;
    std::ifstream text(file.path());
    for (std::string line; std::getline(text, line) && line != "$Nodes";) continue;
    Eigen::Index nodes = 0;
    if (!(text >> nodes) || nodes * mesh.dimensions != meshSystem(mesh.name).b.size()) continue;
    Eigen::MatrixXd numberAndPosition(4, nodes);
    for (double& value : numberAndPosition.reshaped()) text >> value;
    return numberAndPosition.middleRows(1, mesh.dimensions);
  }
  throw std::runtime_error("the folder of mesh systems has no Gmsh file for " + mesh.name);
}

struct Rival {
  std::string name;
  std::function<Outcome()> solve;
  Outcome outcome = {};
};

/// Records Multilevel's figures, each rival's, and the speed over each. Returns Multilevel's outcome.
Outcome raceAgainst(benchmark::State& state, const Task<>& task, std::vector<Rival> rivals) {
  Outcome ours;
  std::vector<Contender> contenders{solving(ours, [&] { return solveWithMultilevel(task); })};
  contenders.reserve(rivals.size() + 1);
  for (Rival& rival : rivals) contenders.push_back(solving(rival.outcome, rival.solve));
  const std::vector<double> seconds = race(state, contenders);
  recordOwn(state, ours, seconds[0]);
  const double matrixBytes = 12 * double(task.matrix.nonZeros()) + 4 * double(task.matrix.rows());
  state.counters["memory / A"] = double(ours.bytes) / matrixBytes;
  for (std::size_t i = 0; i < rivals.size(); ++i) {
    const Rival& rival = rivals[i];
    recordPeer(state, rival.name, rival.outcome, seconds[i + 1]);
    if (ours.solved() && rival.outcome.solved()) state.counters["over " + rival.name] = seconds[i + 1] / seconds[0];
  }
  return ours;
}

std::vector<Column> columnsFor(const std::vector<std::string>& rivals, const std::vector<Column>& more = {}) {
  std::vector<Column> columns = ownColumns();
  columns.push_back({"memory / A"});
  for (const std::string& rival : rivals) {
    append(columns, peerColumns(rival));
    columns.push_back({"over " + rival});
  }
  append(columns, more);
  return columns;
}

std::vector<Rival> lastRelease([[maybe_unused]] const Task<>& task) {
#ifdef BENCH_WITH_RELEASES
  return {{"0.3", [&] { return solveWithMultilevelOfRelease03(task); }}};
#else
  return {};
#endif
}

using MeshMeasure = void (*)(benchmark::State&, const MeshListing&, const Task<>&);

/// A row for BiCGSTAB, and for a definite system one for CG.
std::vector<Row> meshRows(bool (*isWanted)(const std::string&), MeshMeasure measure, int rounds) {
  std::vector<Row> rows;
  for (const MeshListing& mesh : meshListings()) {
    for (const Krylov krylov : {Krylov::Bicgstab, Krylov::Cg}) {
      if (!isWanted(mesh.name) || (krylov == Krylov::Cg && !mesh.definite)) continue;
      const auto run = [=](benchmark::State& state) {
        const problems::System<>& system = meshSystem(mesh.name);
        measure(state, mesh, Task<>(system.matrix, system.b, physicalIterationLimit, krylov));
      };
      rows.push_back({mesh.name + (krylov == Krylov::Cg ? " CG" : " BiCGSTAB"), run, rounds});
    }
  }
  return rows;
}

void againstRelease(benchmark::State& state, const MeshListing& /*mesh*/, const Task<>& task) {
  raceAgainst(state, task, lastRelease(task));
}

void againstReleaseAndPlain(benchmark::State& state, const MeshListing& /*mesh*/, const Task<>& task) {
  std::vector<Rival> rivals = lastRelease(task);
  rivals.push_back({"plain", [&] { return solveWithIluk(task); }});
  raceAgainst(state, task, rivals);
}

void againstTwoThreads(benchmark::State& state, const MeshListing& /*mesh*/, const Task<>& task) {
  const std::vector<double> seconds = race(state, {[&] { return solveWithMultilevel(task, 1).seconds; },
                                                   [&] { return solveWithMultilevel(task, 2).seconds; }});
  state.counters["speed-up"] = seconds[0] / seconds[1];
}

void againstMultigrid(benchmark::State& state, const MeshListing& mesh, const Task<>& task) {
  const Eigen::MatrixXd positions = isElastic(mesh.name) ? positionsOf(mesh) : Eigen::MatrixXd();
  const Eigen::MatrixXd motions = rigidMotions(positions);
  std::vector<Rival> rivals{{"plain", [&] { return solveWithIluk(task); }}};
  if (motions.size() > 0) rivals.push_back({"own with motions", [&] { return solveWithMultilevel(task, 1, motions); }});
#ifdef BENCH_WITH_PETSC
  constexpr double secondsAllowed = 4;
  for (const auto package : {Multigrid::Package::BoomerAmg, Multigrid::Package::Gamg}) {
    for (const bool followsManual : {false, true}) {
      const std::string name = package == Multigrid::Package::Gamg ? "GAMG" : "BoomerAMG";
      const Multigrid multigrid{package, followsManual, positions};
      rivals.push_back({name + (followsManual ? " by manual" : ""),
                        [&task, multigrid] { return solveWithMultigrid(task, secondsAllowed, multigrid); }});
    }
  }
#endif
  raceAgainst(state, task, rivals);
}

/// Nothing unless ILUK_LARGE_MESHES names a folder with larger systems of the same seed.
std::vector<Row> growthRows() {
  const char* const folder = std::getenv("ILUK_LARGE_MESHES");
  if (folder == nullptr) return {};
  std::vector<Row> rows;
  for (const char* const name : {"heat2d", "darcy2d", "elastic2d", "darcy3d"}) {
    const auto measure = [folder, name](benchmark::State& state) {
      const problems::System<>& small = meshSystem(name);
      const Outcome before = solveWithMultilevel({small.matrix, small.b, physicalIterationLimit, Krylov::Cg});
      const auto large = readRealSystem(folder, name);
      if (!large) throw std::runtime_error("the system is complex");
      const Task<> task(large->matrix, large->b, physicalIterationLimit, Krylov::Cg);
      const Outcome after = raceAgainst(state, task, lastRelease(task));
      state.counters["growth of rows"] = double(large->b.size()) / double(small.b.size());
      state.counters["growth of iterations"] = double(after.iterations) / double(before.iterations);
    };
    rows.push_back({name, measure, 1});
  }
  return rows;
}

/// Every file of the collection's folder and of its subfolder `fresh`, if there is one.
std::vector<Row> collectionRows() {
  if (problems::collectionFolder().empty()) return {};
  std::map<std::string, std::filesystem::path> folders;
  for (const std::filesystem::path& folder : {problems::collectionFolder(), problems::collectionFolder() / "fresh"}) {
    if (!is_directory(folder)) continue;
    for (const auto& file : std::filesystem::directory_iterator(folder)) {
      const std::string name = file.path().filename().string();
      if (file.path().extension() == ".mtx" && name.find("_b.mtx") == std::string::npos) {
        folders[file.path().stem().string()] = folder;
      }
    }
  }
  std::vector<Row> rows;
  for (const auto& named : folders) {
    const auto measure = [named](benchmark::State& state) {
      const auto system = readRealSystem(named.second, named.first);
      if (!system) return withoutRace(state, "complex");
      const Task<> task(system->matrix, system->b, physicalIterationLimit);
      raceAgainst(state, task, {{"plain", [&] { return solveWithIluk(task); }}});
    };
    rows.push_back({named.first, measure, fewRounds});
  }
  return rows;
}

}  // namespace

Suites multilevelSuites() {
  const std::string title = "Multilevel's speed to a solution ";
  const auto isOther = [](const std::string& name) { return !isElliptic(name); };
  const auto isDiffusion = [](const std::string& name) { return isElliptic(name) && !isElastic(name); };
  const std::vector<Column> withMultigrid =
      columnsFor({"plain", "own with motions", "BoomerAMG", "BoomerAMG by manual", "GAMG", "GAMG by manual"});
  return {{"multilevel-elliptic", title + "over release 0.3's, on the elliptic meshes", columnsFor({"0.3"}),
           meshRows(isElliptic, againstRelease, fewRounds), true},
          {"multilevel-others", title + "over release 0.3's and the plain class, on the other meshes",
           columnsFor({"0.3", "plain"}), meshRows(isOther, againstReleaseAndPlain, fewRounds), true},
          {"multilevel-diffusion", title + "over multigrid, on diffusion", withMultigrid,
           meshRows(isDiffusion, againstMultigrid, 1), true},
          {"multilevel-elasticity", title + "over multigrid, on elasticity", withMultigrid,
           meshRows(isElastic, againstMultigrid, 1), true},
          {"multilevel-threads",
           title + "on two threads, over one",
           {{"speed-up"}},
           meshRows(isElliptic, againstTwoThreads, fewRounds),
           true},
          {"multilevel-growth", title + "in CG on the systems of ILUK_LARGE_MESHES",
           columnsFor({"0.3"}, {{"growth of rows"}, {"growth of iterations"}}), growthRows(), true},
          {"multilevel-published", title + "over the plain class, on the real published matrices",
           columnsFor({"plain"}), collectionRows()}};
}

}  // namespace bench

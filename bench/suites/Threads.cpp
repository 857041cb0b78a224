// Two threads against one.
#include <climits>

#include "harness/Bandwidth.h"
#include "harness/Comparison.h"
#include "harness/Model.h"
#include "harness/OneCore.h"
#include "harness/Subject.h"

namespace bench {
namespace {

constexpr Eigen::Index fewestThreadedRows = 60'000;

/// The same factor on one thread and on two.
template <class Preconditioner>
class ThreadPair {
 public:
  ThreadPair(const Matrix& matrix, Preconditioner settings)
      : m_one(matrix, settings), m_two(matrix, settings.setThreads(2)), m_unusedOne(m_one), m_unusedTwo(m_two) {}

  /// One thread's time over two threads' for an apply, a repeated factorize, and then each of `morePairs`, which
  /// come as two threads and then one.
  std::vector<double> speedups(benchmark::State& state, const std::vector<Contender>& morePairs = {}) {
    std::vector<Contender> contenders{m_two.apply(), m_one.apply(), m_unusedTwo.factorize(), m_unusedOne.factorize()};
    append(contenders, morePairs);
    const std::vector<double> seconds = race(state, contenders);
    requireAgreement(m_two.x(), m_one.x(), 0);
    state.counters["threads used"] = report().threads;
    std::vector<double> ratios;
    for (std::size_t i = 0; i < seconds.size(); i += 2) ratios.push_back(seconds[i + 1] / seconds[i]);
    return ratios;
  }

  std::vector<Contender> computes() const { return {m_two.compute(), m_one.compute()}; }
  const iluk::Report& report() const { return m_two.factor().report(); }

 private:
  Subject<Preconditioner> m_one, m_two;
  /// An automatic factor that has seen many applies may choose anew in `factorize`, so that is timed on copies.
  Subject<Preconditioner> m_unusedOne, m_unusedTwo;
};

void recordSpeedups(benchmark::State& state, const std::vector<double>& speedups, const Matrix& matrix,
                    const iluk::Report& report) {
  const ModelledSpeedup modelled = modelSpeedup(matrix, report, 16);
  state.counters.insert({{"apply", speedups[0]},
                         {"factorize", speedups[1]},
                         {"apply, 16 modelled", modelled.apply},
                         {"factorize, 16 modelled", modelled.factorize}});
}

void measureThreads(benchmark::State& state, const Matrix& matrix, int level) {
  ThreadPair pair(matrix, Lu().setLevel(level));
  recordSpeedups(state, pair.speedups(state), matrix, pair.report());
}

void measureThreadsAtDefaults(benchmark::State& state, const problems::System<>& system) {
  const Task<> task(system.matrix, system.b, physicalIterationLimit);
  ThreadPair pair(system.matrix, Lu());
  Outcome one, two;
  std::vector<Contender> more = pair.computes();
  append(more, {solving(two,
                        [&] {
                          return solveWithIluk(task, {std::nullopt, 2});
                        }),
                solving(one, [&] { return solveWithIluk(task); })});
  const std::vector<double> speedups = pair.speedups(state, more);
  recordSpeedups(state, speedups, system.matrix, pair.report());
  state.counters["compute"] = speedups[2];
  if (one.solved() && two.solved()) state.counters["setup and solve"] = speedups[3];
  state.SetLabel(two.choice);
}

void measureSharedCore(benchmark::State& state, const Matrix& matrix, int level) {
  ThreadPair pair(matrix, Lu().setLevel(level));
  const bool pinned = onOneCore([&] {
    const std::vector<double> speedups = pair.speedups(state, pair.computes());
    state.counters.insert({{"apply", 1 / speedups[0]}, {"factorize", 1 / speedups[1]}, {"compute", 1 / speedups[2]}});
  });
  if (!pinned) withoutRace(state, "threads cannot be pinned here");
}

void measureBandwidth(benchmark::State& state, int megabytes) {
  const Eigen::VectorXd values =
      Eigen::VectorXd::Ones(Eigen::Index{megabytes} * 1'000'000 / Eigen::Index{sizeof(double)});
  const auto readHalves = [&] {
    const Eigen::Index half = values.size() / 2;
#ifdef _OPENMP
#pragma omp parallel for num_threads(2)
#endif
    for (int part = 0; part < 2; ++part) readThrough(values.segment(part * half, half));
  };
  const std::vector<double> seconds = race(state, {timed(readHalves), timed([&] { readThrough(values); })});
  state.counters.insert({{"one thread, GB/s", megabytes / seconds[1] / 1000}, {"read", seconds[1] / seconds[0]}});
}

/// Also files the row's figure under its dimensions, which differ in what they allow.
Row byDimensions(const Row& row, int dimensions, const std::string& column) {
  const auto measure = [=](benchmark::State& state) {
    row.measure(state);
    if (state.counters.count(column) != 0)
      state.counters[column + ", " + std::to_string(dimensions) + "D"] = state.counters[column];
  };
  return {row.name, measure, row.rounds};
}

/// A row for each mesh system that is large enough for threads.
std::vector<Row> largeMeshRows(void (*measure)(benchmark::State&, const problems::System<>&), int rounds) {
  std::vector<Row> rows;
  for (const MeshListing& mesh : meshListings()) {
    const auto ifLarge = [measure, name = mesh.name](benchmark::State& state) {
      if (meshSystem(name).b.size() < fewestThreadedRows) return withoutRace(state, "too few rows");
      measure(state, meshSystem(name));
    };
    rows.push_back(byDimensions({mesh.name, ifLarge, rounds}, mesh.dimensions, "apply, 16 modelled"));
  }
  return rows;
}

void measureThreadsInRcmOrder(benchmark::State& state, const problems::System<>& system) {
  measureThreads(state, renumbered(system.matrix, iluk::Ordering::RCM), 1);
}

template <class Preconditioner>
void measureComplete(benchmark::State& state, const Matrix& matrix) {
  constexpr int fillCap = 40;
  Preconditioner settings;
  settings.setLevel(INT_MAX).setOrdering(iluk::Ordering::AMD).setFillfactor(fillCap);
  Preconditioner analysed = settings;
  analysed.analyzePattern(matrix);
  if (analysed.info() != Eigen::Success) return withoutRace(state, "too large");
  const std::vector<double> speedups = ThreadPair(matrix, settings).speedups(state);
  state.counters.insert({{"apply", speedups[0]}, {"factorize", speedups[1]}});
}

/// The plane meshes and the applications; for Cholesky, the definite ones.
template <class Preconditioner>
std::vector<Row> completeRows() {
  std::vector<Row> rows;
  const auto add = [&](const auto& listing, const problems::System<>& (*read)(const std::string&)) {
    if (!listing.definite && std::is_same_v<Preconditioner, Cholesky>) return;
    const auto measure = [name = listing.name, read](benchmark::State& state) {
      measureComplete<Preconditioner>(state, read(name).matrix);
    };
    rows.push_back({listing.name, measure, fewRounds});
  };
  for (const MeshListing& mesh : meshListings()) {
    if (mesh.dimensions == 2) add(mesh, meshSystem);
  }
  for (const ApplicationListing& application : applicationListings()) add(application, applicationSystem);
  return rows;
}

}  // namespace

Suites threadSuites() {
  const std::vector<Case> grids = generatedCases();
  std::vector<Row> gridRows, memoryRows;
  for (const Case& grid : grids) {
    const int dimensions = grid.name.rfind("5-point", 0) == 0 ? 2 : 3;
    for (const Row& row : atEachLevel({grid}, measureThreads))
      gridRows.push_back(byDimensions(row, dimensions, "apply"));
  }
  for (const int megabytes : {16, 64, 512}) {
    memoryRows.push_back({std::to_string(megabytes) + " MB",
                          [megabytes](benchmark::State& state) { measureBandwidth(state, megabytes); }});
  }
  const std::vector<Case> sharing{grids[0], grids[1], inRcmOrder(meshCase("heat2d")), inRcmOrder(meshCase("heat3d")),
                                  inRcmOrder(meshCase("elastic3d"))};

  const std::string gain = "One thread's time over two threads', ",
                    large = "on the mesh systems of " + std::to_string(fewestThreadedRows) + " rows or more";
  const std::vector<Column> columns{{"factorize"},
                                    {"apply"},
                                    {"apply, 2D"},
                                    {"apply, 3D"},
                                    {"compute"},
                                    {"setup and solve"},
                                    {"threads used", Summary::None},
                                    {"factorize, 16 modelled"},
                                    {"apply, 16 modelled"},
                                    {"apply, 16 modelled, 3D"}};
  return {{"threads-meshes", gain + "at defaults " + large + ". In a solve, the matrix product has the threads too",
           columns, largeMeshRows(measureThreadsAtDefaults, fewRounds), true},
          {"threads-rcm", gain + "at k = 1 in RCM order " + large, columns, largeMeshRows(measureThreadsInRcmOrder, 5),
           true},
          {"threads-complete-lu", gain + "for the complete LU factor in AMD order", columns, completeRows<Lu>(), true,
           true},
          {"threads-complete-cholesky", gain + "for the complete Cholesky factor in AMD order", columns,
           completeRows<Cholesky>(), true, true},
          {"threads-grids", gain + "on the speed suite's grids", columns, gridRows},
          {"threads-published", gain + "on the speed suite's published matrices", columns,
           atEachLevel(publishedCases(), measureThreads)},
          {"threads-shared", "Two threads' time on one core over one thread's", columns,
           atEachLevel(sharing, measureSharedCore, {1, 1}, 5), true},
          {"threads-memory",
           gain + "for reading memory and nothing else",
           {{"read"}, {"one thread, GB/s", Summary::None}},
           memoryRows}};
}

}  // namespace bench

// One thread against PETSc, and against the speed of memory.
#include "harness/Bandwidth.h"
#include "harness/Subject.h"
#include "problems/Mesh.h"

#ifdef BENCH_WITH_PETSC
#include "peers/PetscIlu.h"
#endif

namespace bench {
namespace {

/// `factorize` is timed as a time-stepping user meets it, once the pattern has been reused.
constexpr int passesBeforeTiming = 20;

/// At level 0 PETSc's analysis only copies the pattern, while iluk builds its layout. The memory is what the library
/// itself allocates.
void measureSpeed(benchmark::State& state, const Matrix& matrix, int level) {
  Subject<> ours(matrix, Lu().setLevel(level));
  for (int pass = 1; pass < passesBeforeTiming; ++pass) ours.factorize()();
  const Eigen::VectorXd bytes = Eigen::VectorXd::Ones(Eigen::Index(ours.heldBytes()) / Eigen::Index{sizeof(double)});
  const Contender read = timed([&] { readThrough(bytes); });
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

/// The cost of an entry in `compute` can double at ten times the rows, as the C library maps blocks above 32 MB afresh,
/// and the kernel must clear their pages. A repeated `factorize` does not pay that.
void measureScaling(benchmark::State& state, const Matrix& smallMatrix, const Matrix& largeMatrix) {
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

Row scalingRow(const Case& small, const Case& large) {
  return {large.name, [=](benchmark::State& state) { measureScaling(state, small.make(), large.make()); }, 5};
}

std::vector<Row> meshSpeedRows() {
  std::vector<Row> rows;
  for (const auto& [name, highest] : {std::pair("heat2d", 2),
                                      {"volumes2d", 2},
                                      {"quadratic2d", 2},
                                      {"elastic2d", 2},
                                      {"heat3d", 1},
                                      {"elastic3d", 1}}) {
    append(rows, atEachLevel({meshCase(name), inRcmOrder(meshCase(name))}, measureSpeed, {0, highest}, 5));
  }
  return rows;
}

}  // namespace

Suites speedSuites() {
  const std::string legend = ". The memory budget is 14 bytes an entry and 64 a row";
  const std::vector<Column> columns{{"analyse"},
                                    {"factorize"},
                                    {"compute"},
                                    {"apply"},
                                    {"compute ms", Summary::None},
                                    {"factorize ms", Summary::None},
                                    {"apply ms", Summary::None},
                                    {"read / apply"},
                                    {"held / budget"},
                                    {"peak / budget"}};
  std::vector<Case> cases = generatedCases();
  append(cases, publishedCases());
  return {
      {"speed", "PETSc's time over iluk's, on one thread" + legend, columns, atEachLevel(cases, measureSpeed, {}, 15)},
      {"meshes", "PETSc's time over iluk's on unstructured meshes, on one thread" + legend, columns, meshSpeedRows(),
       true}};
}

Suites scalingSuites(const Variation& variation) {
  const auto mesh = [&](int dimensions, int rows) {
    const problems::Mesh shape{dimensions, variation.scaled(rows), 1, 0, std::uint64_t(variation.seed)};
    return Case{std::to_string(dimensions) + "D mesh", [shape] { return problems::meshMatrix(shape); }};
  };
  constexpr int few = 200'000, many = 2'000'000;
  const std::vector<Column> columns{{"compute"}, {"factorize"}, {"apply"}, {"memory"}, {"bytes an entry"}};
  return {
      {"scaling-grids",
       "Cost an entry at ten million rows over that at one million, k = 1",
       columns,
       {scalingRow(gridCase("5-point", {2, 1000}), gridCase("5-point", {2, 3162})),
        scalingRow(gridCase("7-point", {3, 100}), gridCase("7-point", {3, 215}))}},
      {"scaling-meshes",
       "Cost an entry at " + std::to_string(variation.scaled(many)) + " mesh rows over that at a tenth of them, k = 1",
       columns,
       {scalingRow(mesh(2, few), mesh(2, many)), scalingRow(inRcmOrder(mesh(2, few)), inRcmOrder(mesh(2, many))),
        scalingRow(inRcmOrder(mesh(3, few)), inRcmOrder(mesh(3, many)))}}};
}

}  // namespace bench

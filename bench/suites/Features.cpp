// What each feature gains over the plain factor.
#include "harness/Subject.h"

namespace bench {
namespace {

void measureSinglePrecision(benchmark::State& state, const Matrix& matrix, int level) {
  Subject<> full(matrix, Lu().setLevel(level)),
      single(matrix, Lu().setLevel(level).setFactorPrecision(iluk::Precision::Single));
  const std::vector<double> seconds = race(state, {single.apply(), full.apply(), single.factorize(), full.factorize()});
  requireAgreement(single.x(), full.x(), 1e-5);
  state.counters["apply"] = seconds[1] / seconds[0];
  state.counters["factorize"] = seconds[3] / seconds[2];
  state.counters["factor MB"] = full.heldBytes() / 1e6;
}

void measureColumns(benchmark::State& state, const Matrix& matrix, int level) {
  const Subject<> subject(matrix, Lu().setLevel(level));
  const Eigen::MatrixXd b = problems::randomVector(matrix.rows() * 8).reshaped(matrix.rows(), 8);
  Eigen::MatrixXd together = subject.factor().solve(b), apart = together;
  const std::vector<double> seconds = race(state, {timed([&] { together = subject.factor().solve(b); }), timed([&] {
                                                     for (int col = 0; col < 8; ++col) {
                                                       apart.col(col) = subject.factor().solve(b.col(col));
                                                     }
                                                   })});
  requireAgreement(together.reshaped(), apart.reshaped(), 1e-12);
  state.counters["apply"] = seconds[1] / seconds[0];
}

void measureTriangle(benchmark::State& state, const Matrix& matrix, int level) {
  const Matrix lower = matrix.triangularView<Eigen::Lower>();
  Subject<> lu(matrix, Lu().setLevel(level));
  Subject<Cholesky> cholesky(lower, Cholesky().setLevel(level));
  const std::vector<double> seconds = race(state, {cholesky.factorize(), lu.factorize(), cholesky.apply(), lu.apply()});
  // A shift takes several numeric passes, and gives another factor.
  if (cholesky.factor().report().shift > 0) {
    state.SetLabel("shifted");
  } else {
    requireAgreement(cholesky.x(), lu.x(), 1e-6);
    state.counters["factorize"] = seconds[0] / seconds[1];
  }
  state.counters["apply"] = seconds[2] / seconds[3];
  state.counters["memory"] = cholesky.heldBytes() / lu.heldBytes();
}

Suite singlePrecisionSuite() {
  using problems::Stencil;
  const std::vector<Case> large{gridCase("5-point 2000^2", {2, 2000}), gridCase("7-point 140^3", {3, 140}),
                                gridCase("27-point 80^3", {3, 80, Stencil::Box}),
                                gridCase("27-point 40^3 x 3", {3, 40, Stencil::Box, 3})};
  return {"single",
          "Full precision's time over single precision's, on factors too large for the cache",
          {{"apply"}, {"factorize"}, {"factor MB", Summary::None}},
          atEachLevel(large, measureSinglePrecision)};
}

Suite columnSuite() {
  return {"columns",
          "The time of eight single solves over that of one with eight columns",
          {{"apply"}},
          atEachLevel(generatedCases(), measureColumns)};
}

}  // namespace

Suites featureSuites() {
  const std::vector<Column> costs{{"factorize"}, {"apply"}, {"memory"}};
  std::vector<Case> meshes;
  for (const MeshListing& mesh : meshListings()) {
    if (mesh.definite) meshes.push_back(inRcmOrder(meshCase(mesh.name)));
  }
  return {singlePrecisionSuite(),
          columnSuite(),
          {"triangle-published", "IC(k)'s cost over ILU(k)'s, on published matrices and Poisson grids", costs,
           atEachLevel(definiteCases(), measureTriangle)},
          {"triangle-meshes", "IC(k)'s cost over ILU(k)'s, on the definite mesh systems", costs,
           atEachLevel(meshes, measureTriangle, {0, 1}, 5), true}};
}

}  // namespace bench

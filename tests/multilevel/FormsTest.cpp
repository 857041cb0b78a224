// The same system, however it is written down.
#include <cfenv>

#include "Fixtures.h"
#include "problems/Forms.h"
#include "support/Allocations.h"

using namespace support;

namespace {

template <class Scalar = double>
struct Outcome {
  iluk::Report report;
  Eigen::Index levels;
  Eigen::Index iterations;

  explicit Outcome(const problems::System<Scalar>& system, int fillfactor) {
    Bicgstab<ForOneSolve<iluk::IncompleteLUK<Scalar>>> solver;
    solver.preconditioner().factor().setFillfactor(fillfactor);
    iterations = iterationsFor(solver, system.matrix, system.b);
    report = solver.preconditioner().report();
    levels = solver.preconditioner().levels();
  }

  void expectLike(const Outcome& given) const {
    INFO(report << " against " << given.report);
    CHECK(report.level == given.report.level);
    CHECK(report.ordering == given.report.ordering);
    CHECK(report.matched == given.report.matched);
    CHECK(report.fillThreshold == given.report.fillThreshold);
    CHECK(levels == given.levels);
    CHECK(2 * iterations <= 3 * given.iterations + 4);
  }
};

problems::System<> drawSystem(int seed) {
  if (seed % 3 == 2)
    return {withInclusions(90 + seed, 1e3), Eigen::VectorXd::Ones(Eigen::Index{90 + seed} * (90 + seed))};
  return problems::meshSystem({2, 8000 / (1 + seed % 3), 1 + seed % 3, 0, std::uint64_t(seed)});
}

}  // namespace

TEST_CASE("A form changes neither the recipe nor the levels") {
  const std::vector<problems::Form<>> forms = problems::otherForms();
  for (int seed = 0; seed < 15; ++seed) {
    const problems::Form<>& form = forms[std::size_t(seed) % forms.size()];
    const problems::System<> system = drawSystem(seed), other = form.of(system);
    for (const int fillfactor : {1, 30}) {
      CAPTURE(seed, form.name, fillfactor);
      const Outcome given(system, fillfactor);
      CHECK((given.levels > 1) == (fillfactor == 1));
      Outcome(other, fillfactor).expectLike(given);
    }
  }
}

TEST_CASE("Unknowns in mixed units keep their correction at the defaults") {
  const Outcome given(heat(), 30);
  REQUIRE(given.levels > 1);
  Outcome(problems::withMixedUnits(heat()), 30).expectLike(given);
}

TEST_CASE("Rows scaled by powers of two get the very same choice") {
  Random random(1);
  Eigen::VectorXd scales = heat().b;
  for (double& scale : scales) scale = std::ldexp(1.0, random.below(41) - 20);
  const CorrectedLu given(heat().matrix), scaled(Matrix(scales.asDiagonal() * heat().matrix));
  CHECK(scaled.levels() == given.levels());
  CHECK(scaled.report().expectedIterations == given.report().expectedIterations);
  CHECK(Eigen::VectorXd(scaled.solve(scales.cwiseProduct(heat().b)))
            .isApprox(Eigen::VectorXd(given.solve(heat().b)), 1e-4));
}

TEMPLATE_TEST_CASE("The rows' scales may change from one factorize to the next", "", Matrix,
                   Eigen::SparseMatrix<double>) {
  CorrectedLu p(TestType(problems::withRowsScaledAtRandom(heat(), 1).matrix));
  const problems::System<> next = problems::withRowsScaledAtRandom(heat(), 2);
  p.factorize(TestType(next.matrix));
  CHECK(p.levels() > 1);
  const Eigen::VectorXd expected = CorrectedLu(heat().matrix).solve(heat().b);
  CHECK(Eigen::VectorXd(p.solve(next.b)).isApprox(expected, 1e-2));
}

TEST_CASE("Complex symmetric diffusion, and a complex multiple of a real one, are corrected") {
  const problems::Cells cells{100, 100, 1};
  const auto conductivity = [](int cell) { return cell % 20 < 10 ? Complex(1, 0.1) : Complex(0.01, 5); };
  problems::Entries<Complex> entries;
  cells.forEachFace([&](int cell, int next, int /*axis*/) {
    entries.connect(cell, next, 2.0 / (1.0 / conductivity(cell) + 1.0 / conductivity(next)));
  });
  for (int cell = 0; cell < cells.count(); cell += cells.nx) entries.add(cell, cell, conductivity(cell));
  const problems::System<Complex> lossy = entries.withRightHandSide(cells.ones().cast<Complex>());
  const Sparse<Complex> turned = withInclusions(100, 10).cast<Complex>() * Complex(-0.6, 0.8);
  for (const Sparse<Complex>& matrix : {lossy.matrix, turned})
    CHECK(correctedIterations(Bicgstab<iluk::Multilevel<iluk::IncompleteLUK<Complex>>>(), matrix, lossy.b) <= 30);
}

TEST_CASE("Entries that are stored several times add up") {
  const Matrix& matrix = heat().matrix;
  std::vector<int> starts{0}, columns;
  std::vector<double> values;
  for (int row = 0; row < matrix.rows(); ++row) {
    for (Matrix::InnerIterator entry(matrix, row); entry; ++entry) {
      columns.insert(columns.end(), 3, entry.index());
      values.insert(values.end(), {2 * entry.value(), 0, -entry.value()});
    }
    starts.push_back(int(columns.size()));
  }
  const CorrectedLu whole(matrix), parts(Eigen::Map<const Matrix>(matrix.rows(), matrix.cols(), starts.back(),
                                                                  starts.data(), columns.data(), values.data()));
  CHECK(parts.levels() == whole.levels());
  CHECK(response(parts).isApprox(response(whole), 1e-3));
}

TEST_CASE("Nodes are found where single unknowns are removed") {
  const auto [matrix, b] = problems::meshSystem(plate);
  const Eigen::MatrixXd positions = problems::meshPositions(plate);
  // Rollers along the lower edge.
  const double edge = positions.row(1).minCoeff() + 0.01;
  std::vector<Eigen::Triplet<double>> kept;
  for (int row = 0; row < matrix.rows(); ++row) {
    if (row % 2 == 0 || positions(1, row / 2) > edge) kept.emplace_back(int(kept.size()), row, 1);
  }
  Matrix selection(Eigen::Index(kept.size()), matrix.rows());
  selection.setFromTriplets(kept.begin(), kept.end());
  REQUIRE(selection.rows() < matrix.rows());
  const Matrix rolling = selection * matrix * Matrix(selection.transpose());
  Cg<CorrectedCholesky> solver;
  CHECK(correctedIterations(solver, rolling, Eigen::VectorXd(selection * b)) <=
        correctedIterations(solver, matrix, b) + 5);
}

TEST_CASE("Modes may come in any scale, and vanish on part of the body") {
  const auto [matrix, b] = problems::meshSystem(plate);
  const Eigen::MatrixXd positions = problems::meshPositions(plate), motions = rigidMotions(positions);
  Cg<CorrectedCholesky> solver;
  solver.preconditioner().setNearNullSpace(motions);
  const Eigen::Index usual = correctedIterations(solver, matrix, b);

  Eigen::MatrixXd modes = motions * Eigen::Vector3d(1e-150, 1, 1e150).asDiagonal();
  modes.conservativeResize(Eigen::NoChange, 5);
  modes.rightCols(2).setZero();
  for (Eigen::Index row = 0; row < modes.rows(); ++row) modes(row, 3) = positions(0, row / 2) < 1 ? motions(row, 0) : 0;
  std::feclearexcept(FE_ALL_EXCEPT);
  solver.preconditioner().setNearNullSpace(modes);
  CHECK(std::fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW) == 0);
  CHECK(correctedIterations(solver, matrix, b) <= usual + 5);
}

TEST_CASE("Modes that are passed as rows are refused at once, with their sizes") {
  const Eigen::MatrixXd rows = Eigen::MatrixXd::Ones(3, heat().b.size());
  CorrectedLu p;
  const Allocations allocations;
  p.setNearNullSpace(rows).compute(heat().matrix);
  CHECK(allocations.peak() < 100 * rows.cols());
  expectFailure(p, Eigen::InvalidInput, iluk::Status::InvalidOption);
  CHECK(says(p, std::to_string(rows.cols())));
}

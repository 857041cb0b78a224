// Whole runs of matrices, with and without `setReuse`, judged by their counts.
#include <iluk/Frozen.h>
#include <iluk/Multilevel.h>

#include <climits>

#include "support/Expect.h"
#include "support/Systems.h"

using namespace support;
using iluk::Status;

namespace {

template <class Preconditioner>
using SolverFor = std::conditional_t<std::is_same_v<Preconditioner, Lu>, Bicgstab<>, Cg<Cholesky>>;

/// Heat conduction on a square, with an implicit step. The conductivity is a wave that travels as `phase` grows.
Matrix conduction(int side, double phase, double timeStep = 1e6) {
  const problems::Cells cells{side, side, 1};
  Eigen::VectorXd conductivity = cells.ones();
  for (int cell = 0; cell < cells.count(); ++cell)
    conductivity[cell] = std::exp(2 * std::sin(0.2 * (cell % side) + phase));
  Matrix matrix = cells.diffusion(conductivity).withRightHandSide(cells.ones()).matrix;
  matrix.diagonal().array() += 1 / timeStep;
  return matrix;
}

struct Tally {
  int factorizations = 0;
  Eigen::Index iterations = 0;
};

/// Calls `compute` for each matrix, and solves to that tolerance.
template <class Solver, class MatrixAt>
Tally simulate(Solver& solver, int steps, double tolerance, const MatrixAt& matrixAt) {
  Tally tally;
  for (int step = 0; step < steps; ++step) {
    CAPTURE(step);
    const Matrix matrix = matrixAt(step);
    tally.iterations += iterationsFor(solver, matrix, problems::randomVector(matrix.rows(), step), tolerance);
    tally.factorizations += solver.preconditioner().report().age == 0;
  }
  return tally;
}

Eigen::VectorXd responseOf(const Lu& p) { return p.solve(problems::randomVector(p.rows())); }
Eigen::VectorXd responseOf(const Cholesky& p) { return p.solve(problems::randomVector(p.rows())); }

}  // namespace

TEMPLATE_TEST_CASE("Under a slow drift a run keeps its factor for several matrices", "", Lu, Cholesky) {
  const auto drifting = [](int step) { return conduction(60, 0.002 * step); };
  SolverFor<TestType> solver;
  solver.preconditioner().setReuse(true);
  const Tally tally = simulate(solver, 40, 1e-4, drifting);
  INFO(solver.preconditioner().explain());
  CHECK(tally.factorizations <= 10);
  CHECK(tally.iterations <= 160);
  CHECK(solver.preconditioner().report().analyses <= 3);
  CHECK(explains(solver.preconditioner(), "have been counted"));

  SolverFor<TestType> forgetful;
  CHECK(simulate(forgetful, 8, 1e-4, drifting).factorizations == 8);
  CHECK(says(forgetful.preconditioner(), "setReuse"));
  CHECK(!says(solver.preconditioner(), "setReuse"));
}

TEMPLATE_TEST_CASE("A kept factor is the one that the accessors and the report tell of", "", Lu, Cholesky) {
  const Matrix first = conduction(12, 0), second = conduction(12, 0.001);
  TestType p;
  p.setReuse(true).setLevel(3).compute(first);
  const Eigen::VectorXd before = responseOf(p);
  p.analyzePattern(second);
  p.factorize(second);
  p.compute(second);
  CHECK(p.report().age == 2);
  CHECK(p.report().analyses == 1);
  CHECK(says(p, "2 matrices ago"));
  CHECK(responseOf(p) == before);
  expectReferenceFactor(p, first);

  // A setting that changes the values, and the end of the run, each bring a new factor.
  CHECK(TestType(p).setRelaxation(0.5).compute(second).report().age == 0);
  expectReferenceFactor(p.setReuse(false).compute(second), second);
  CHECK(p.report().age == 0);
}

TEMPLATE_TEST_CASE("A run never costs a solve after a sudden change", "", Lu, Cholesky) {
  constexpr int side = 60;
  const double timeStep = GENERATE(0.05, 30.0);
  const Matrix last = conduction(side, 0.03, timeStep);
  Random random(1);
  const Eigen::VectorXd units = randomUnits(last.rows(), 3, random);
  Matrix barred = last;
  for (int cell = side / 2; cell < last.rows(); cell += side) {
    const double cut = -(1 - 1e-6) * last.coeff(cell, cell + 1);
    for (const int i : {cell, cell + 1}) barred.coeffRef(i, i) -= cut;
    barred.coeffRef(cell, cell + 1) += cut;
    barred.coeffRef(cell + 1, cell) += cut;
  }
  SolverFor<TestType> solver;
  solver.preconditioner().setReuse(true);
  simulate(solver, 30, 1e-6, [&](int step) { return conduction(side, 0.001 * step, timeStep); });
  const Eigen::Index usual = iterationsFor(solver, last, uniformRightHandSide(last));

  int change = 0;
  for (const Matrix& next : {conduction(side, 0.03, 1000 * timeStep), barred, conduction(side, 2, timeStep),
                             Matrix(units.asDiagonal() * last * units.asDiagonal())}) {
    CAPTURE(timeStep, change++);
    SolverFor<TestType> continued;
    continued.preconditioner() = solver.preconditioner();
    const Eigen::Index taken = iterationsFor(continued, next, uniformRightHandSide(next));
    CHECK(taken <= 3 * std::max(usual, iterationsFor(SolverFor<TestType>(), next, uniformRightHandSide(next))) + 2);
  }
}

TEST_CASE("Row sums that change their sign are a sudden change") {
  const auto shifted = [](double shift) {
    Matrix matrix = problems::poisson(2, 70);
    matrix.diagonal().array() += shift;
    return matrix;
  };
  const Matrix definite = shifted(0.05), indefinite = shifted(-0.05);
  const Eigen::VectorXd b = problems::randomVector(definite.rows());
  Eigen::VectorXd x;
  Bicgstab<> solver;
  solver.preconditioner().setReuse(GENERATE(true, false));
  solver.setTolerance(1e-3).setMaxIterations(100).analyzePattern(definite);
  for (int step = 0; step < 12; ++step) x = solver.factorize(definite).solve(b);
  CHECK(problems::iterate(solver.factorize(indefinite), indefinite, b, x) <= 10);
}

TEST_CASE("The factor of a singular matrix is not kept") {
  const Matrix singular = floating(conduction(20, 0));
  Lu p;
  CHECK(p.setReuse(true).compute(singular).compute(singular).report().age == 0);
}

TEMPLATE_TEST_CASE("A run finds the fill of an explicit threshold anew when it no longer serves", "", Lu, Cholesky) {
  SolverFor<TestType> solver, fresh;
  for (auto* each : {&solver, &fresh}) each->preconditioner().setLevel(INT_MAX).setFillThreshold(1e-3);
  solver.preconditioner().setReuse(true).compute(conduction(40, 0, 1e-4));
  const Matrix steady = conduction(40, 0);
  CHECK(expectSolved(solver, steady) == expectSolved(fresh, steady));
}

TEMPLATE_TEST_CASE("Bad values are reported even where the factor would have been kept", "", Lu, Cholesky) {
  const Matrix good = conduction(30, 0);
  const int row = 417;
  const Matrix withNan = changed(good, [](int i, int j, double& a) { a = i == row && j == row ? std::nan("") : a; });
  const Matrix withZeroRow = changed(good, [](int i, int j, double& a) { a = i == row || j == row ? 0 : a; });
  const auto check = [&](auto storage) {
    using Stored = decltype(storage);
    for (const auto& [bad, status] :
         {std::pair(withNan, Status::NonFiniteEntry), std::pair(withZeroRow, Status::ZeroRow)}) {
      TestType p;
      p.setReuse(true).compute(Stored(good));
      REQUIRE(p.compute(Stored(good)).report().age == 1);
      const Eigen::Index analyses = p.report().analyses;
      expectFailure(p.compute(Stored(bad)), Eigen::NumericalIssue, status, row);
      CHECK(p.compute(Stored(good)).report().status == Status::Success);
      CHECK(p.report().age == 0);
      CHECK(p.report().analyses == analyses);
    }
  };
  check(Matrix());
  check(Eigen::SparseMatrix<double>());
}

TEMPLATE_TEST_CASE("Loose solves of matrices that change fast get a leaner factor", "", Lu, Cholesky) {
  const auto fast = [](int step) {
    const problems::Cells cells{13, 13, 13};
    const Eigen::VectorXd conductivity = problems::randomVector(cells.count(), step).array().exp();
    return cells.diffusion(conductivity).withRightHandSide(cells.ones()).matrix;
  };
  TestType first;
  REQUIRE(first.setExpectedSolves(100).compute(fast(0)).level() == INT_MAX);
  const bool reuse = GENERATE(true, false);
  SolverFor<TestType> solver;
  solver.preconditioner().setReuse(reuse).setExpectedSolves(100);
  solver.setTolerance(0.1).analyzePattern(fast(0));
  for (int step = 0; step < 30; ++step) {
    const Matrix matrix = fast(step);
    const Eigen::VectorXd x = solver.factorize(matrix).solve(problems::randomVector(matrix.rows(), step));
    REQUIRE(solver.info() == Eigen::Success);
  }
  INFO(solver.preconditioner().explain());
  CHECK(2 * solver.preconditioner().nonZeros() < first.nonZeros());
  CHECK(explains(solver.preconditioner(), "moved to"));
}

TEST_CASE("A run with many solves for each matrix moves up, but not at an explicit level") {
  const Matrix matrix = problems::poisson(3, 16);
  for (const int level : {iluk::AutoLevel, 0}) {
    Cg<Cholesky> solver;
    solver.preconditioner().setReuse(true).setLevel(level);
    const Eigen::Index first = solver.compute(matrix).preconditioner().nonZeros();
    for (int step = 0; step < 5; ++step) {
      solver.compute(matrix);
      for (int seed = 0; seed < 30; ++seed)
        Eigen::VectorXd(solver.solve(problems::randomVector(matrix.rows(), seed))).setZero();
    }
    CHECK((solver.preconditioner().nonZeros() > first) == (level == iluk::AutoLevel));
  }
}

TEMPLATE_TEST_CASE("A cycle of two time steps settles", "", Lu, Cholesky) {
  SolverFor<TestType> solver;
  solver.preconditioner().setReuse(true);
  const auto cycling = [](int step) { return conduction(50, 0, step / 2 % 2 == 0 ? 0.1 : 1000); };
  simulate(solver, 40, 1e-6, cycling);
  const Eigen::Index analyses = solver.preconditioner().report().analyses;
  simulate(solver, 40, 1e-6, cycling);
  INFO(solver.preconditioner().explain());
  CHECK(solver.preconditioner().report().analyses <= analyses + 4);
}

TEMPLATE_TEST_CASE("A changing pattern costs a run one symbolic pass each time", "", Lu, Cholesky) {
  SolverFor<TestType> solver;
  solver.preconditioner().setReuse(true).setFillfactor(3);
  simulate(solver, 1, 1e-6, [](int) { return conduction(50, 0); });
  const iluk::Report first = solver.preconditioner().report();
  const std::string choice = solver.preconditioner().explain();
  CHECK(simulate(solver, 2, 1e-6, [](int step) { return conduction(52 + step, 0); }).factorizations == 2);
  CHECK(solver.preconditioner().report().analyses == first.analyses + 2);
  CHECK(solver.preconditioner().explain().rfind(choice, 0) == 0);

  const Matrix another = problems::assemble({3, 12, problems::Stencil::Box});
  TestType fresh;
  fresh.setFillfactor(3);
  CHECK(responseOf(solver.preconditioner().compute(another)) == responseOf(fresh.compute(another)));
}

TEST_CASE("A run gives the same bits on any number of threads") {
  const auto runOn = [](int threads) {
    Cg<Cholesky> solver;
    solver.preconditioner().setReuse(true).setThreads(threads);
    simulate(solver, 6, 1e-3, [](int step) {
      Matrix matrix = problems::poisson(3, 28);
      matrix.diagonal().array() += 0.001 * step;
      return matrix;
    });
    return std::pair(responseOf(solver.preconditioner()), solver.preconditioner().explain());
  };
  CHECK((runOn(1) == runOn(2)));
}

TEMPLATE_TEST_CASE("A repeated compute gives the bits and the analyses of a new object", "", Lu, Cholesky) {
  const Matrix grid = problems::poisson(2, 40), mesh = problems::meshMatrix({3, 3000}), plate = grid * grid;
  const int level = GENERATE(as<int>{}, iluk::AutoLevel, 1);
  for (const Matrix& pattern : {grid, mesh, plate}) {
    TestType repeated;
    repeated.setLevel(level);
    for (const double diagonal : {1.0, 3.0, 0.97, 1.001, 1.001}) {
      CAPTURE(level, pattern.nonZeros(), diagonal);
      Matrix matrix = pattern;
      matrix.diagonal() *= diagonal;
      const Eigen::Index before = repeated.report().analyses;
      const auto fresh = atLevel<TestType>(level, matrix);
      CHECK(responseOf(repeated.compute(matrix)) == responseOf(fresh));
      CHECK(repeated.report().analyses - before == fresh.report().analyses);
      CHECK(repeated.explain() == fresh.explain());
    }
  }
}

TEST_CASE("Use under Frozen that is spread over several matrices does not buy a dearer factor") {
  const Matrix matrix = conduction(60, 0, 0.002);
  Eigen::BiCGSTAB<Matrix, iluk::Frozen<Lu>> solver;
  solver.setTolerance(1e-2);
  Lu& factor = solver.preconditioner().factor();
  const Eigen::Index first = factor.compute(matrix).nonZeros();
  for (int step = 1; step <= 200; ++step) {
    solver.compute(matrix);
    for (int seed = 0; seed < 2; ++seed)
      Eigen::VectorXd(solver.solve(problems::randomVector(matrix.rows(), seed))).setZero();
    if (step % 50 == 0) factor.factorize(matrix);
  }
  INFO(factor.explain());
  CHECK(factor.nonZeros() <= first);
}

TEST_CASE("Multilevel takes a complete factor that costs about as much, unless it is told of one solve") {
  const Matrix matrix = problems::meshMatrix({2, 50'000});
  iluk::Multilevel<Cholesky> unknown, told;
  told.factor().setExpectedSolves(1);
  CHECK(unknown.compute(matrix).factor().level() == INT_MAX);
  CHECK(told.compute(matrix).levels() > 1);
  CHECK(says(told, "coarse correction"));
}

TEST_CASE("A run keeps the levels of Multilevel, and makes them anew for another pattern") {
  Cg<iluk::Multilevel<Cholesky>> solver;
  solver.preconditioner().factor().setReuse(true).setFillfactor(1);
  const Tally tally = simulate(solver, 10, 1e-6, [](int step) { return conduction(90 + step / 5, 0.001 * step); });
  INFO(solver.preconditioner().explain());
  CHECK(solver.preconditioner().levels() > 1);
  CHECK(tally.factorizations == 2);
  CHECK(tally.iterations <= 400);
}

TEST_CASE("A bad value on a new pattern leaves Multilevel no levels of the old one") {
  Cg<iluk::Multilevel<Cholesky>> solver;
  solver.preconditioner().factor().setReuse(true).setFillfactor(1);
  REQUIRE(solver.compute(conduction(90, 0)).preconditioner().levels() > 1);
  const Matrix larger = conduction(110, 0);
  Matrix spoiled = larger;
  spoiled.coeffRef(5, 5) = std::nan("");
  CHECK(solver.compute(spoiled).info() == Eigen::NumericalIssue);
  CHECK(expectSolved(solver, larger) <= 40);
  CHECK(solver.preconditioner().levels() > 1);
}

TEST_CASE("Multilevel follows a change in the units of the unknowns, however gradual") {
  constexpr int side = 100;
  const Matrix matrix = withInclusions(side, 1e4);
  Eigen::VectorXd gradual(matrix.rows()), halves(matrix.rows());
  for (int cell = 0; cell < matrix.rows(); ++cell) {
    gradual[cell] = std::pow(2.0, double(cell % side) / side);
    halves[cell] = cell > matrix.rows() / 2 ? 10 : 1;
  }
  Bicgstab<iluk::Multilevel<Lu>> kept, fresh;
  for (auto* solver : {&kept, &fresh}) solver->preconditioner().factor().setFillfactor(1);
  REQUIRE(kept.compute(matrix).preconditioner().levels() > 1);
  const Eigen::VectorXd b = uniformRightHandSide(matrix);
  Eigen::VectorXd x;
  for (const Eigen::VectorXd& units : {gradual, halves, Eigen::VectorXd(halves.cwiseProduct(gradual))}) {
    const Matrix scaled = matrix * units.asDiagonal();
    kept.setTolerance(1e-8).setMaxIterations(1000);
    const Eigen::Index taken = problems::iterate(kept.factorize(scaled), scaled, b, x);
    CHECK(taken <= 3 * iterationsFor(fresh, scaled, b) / 2);
  }
}

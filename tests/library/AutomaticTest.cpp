// The automatic choice on kinds of matrices, and the reuse of its plan.
#include <climits>

#include "support/Expect.h"

using namespace support;
using iluk::Matching;
using iluk::Ordering;
using iluk::Status;

namespace {

Matrix convection(int side) { return problems::assemble({2, side, problems::Stencil::Star, 1, 1}); }

Matrix withShuffledRows(const Matrix& matrix) { return problems::randomPermutation(matrix.rows(), 7) * matrix; }

/// No diagonal dominance under any order, and a complete factor far beyond a small cap.
Matrix hopeless() {
  Random random(3);
  Structure structure{600, {}};
  for (int i = 0; i < 600 * 8; ++i) structure.positions.emplace_back(i / 8, random.below(600));
  Matrix matrix = fillIn<double>(structure, random);
  for (double& value : matrix.coeffs()) value = random.below(2) == 0 ? 1 + random.value() / 9 : -1;
  return matrix;
}

/// Conductances that span so many decades, with the first node earthed.
Matrix withJumps(const Matrix& graph, double decades) {
  Random random(5);
  std::vector<Eigen::Triplet<double>> entries{{0, 0, 1.0}};
  for (const auto& [i, j] : structureOf(graph).positions) {
    if (i <= j) continue;
    const double weight = std::pow(10.0, decades * random.value() / 2);
    entries.insert(entries.end(), {{i, i, weight}, {j, j, weight}, {i, j, -weight}, {j, i, -weight}});
  }
  Matrix matrix(graph.rows(), graph.cols());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// Oseen flow in a closed box, on a staggered grid. The pressures come last, and are known only up to a constant.
Matrix enclosedFlow(int side, double viscosity) {
  const Matrix momentum = viscosity * convection(side);
  const int n = side * side;
  std::vector<Eigen::Triplet<double>> entries;
  for (const int axis : {0, 1}) {
    const int first = axis * n, stride = axis == 0 ? 1 : side;
    for (const auto& [i, j] : structureOf(momentum).positions) {
      entries.emplace_back(first + i, first + j, momentum.coeff(i, j));
    }
    for (int cell = 0; cell < n; ++cell) {
      if (cell / stride % side == side - 1) continue;
      for (const int beyond : {0, 1}) {
        const int velocity = first + cell, pressure = 2 * n + cell + beyond * stride;
        const double weight = (2.0 * beyond - 1) / side;
        entries.insert(entries.end(), {{velocity, pressure, weight}, {pressure, velocity, weight}});
      }
    }
  }
  Matrix matrix(Eigen::Index{3} * n, Eigen::Index{3} * n);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace

TEST_CASE("The level follows the fill that a mesh can repay") {
  using problems::Stencil;
  CHECK(Lu(problems::poisson(2, 200)).level() >= 3);
  CHECK(Lu(problems::poisson(3, 25)).level() == 1);
  const Lu box(problems::assemble({3, 14, Stencil::Box}));
  CHECK(box.level() == 0);
  CHECK(box.report().ordering == Ordering::Natural);
  CHECK(!box.report().matched);
  CHECK(box.report().analyses == 1);
  CHECK((box.report().probeError > 0 && box.report().probeError < 1));
}

TEST_CASE("A shuffled mesh is reordered") {
  Bicgstab<> solver;
  CHECK(expectSolved(solver, problems::shuffled(convection(60))) <= 2 * expectSolved(Bicgstab<>(), convection(60)));
  CHECK(solver.preconditioner().report().ordering == Ordering::RCM);
}

TEST_CASE("Rows out of place are matched") {
  Bicgstab<> solver;
  expectSolved(solver, matrixOf({{gap, 1}, {1, gap}}));
  CHECK(expectSolved(solver, withShuffledRows(convection(30))) < 20);
  CHECK(solver.preconditioner().report().matched);
}

TEST_CASE("A saddle point whose gaps the fill covers keeps its order") {
  const int flows = 400, constraints = 100;
  Matrix matrix = problems::poisson(2, 20);
  matrix.conservativeResize(flows + constraints, flows + constraints);
  for (int c = 0; c < constraints; ++c) {
    for (const int side : {0, 1}) {
      matrix.coeffRef(flows + c, 4 * c + side) = matrix.coeffRef(4 * c + side, flows + c) = 1 - 2 * side;
    }
  }
  Bicgstab<> solver;
  CHECK(expectSolved(solver, matrix) < 30);
  CHECK(!solver.preconditioner().report().matched);
  CHECK(solver.preconditioner().report().ordering == Ordering::Natural);
}

TEST_CASE("An indefinite Helmholtz problem climbs to a factor that works") {
  Matrix matrix = problems::poisson(2, 40);
  matrix.diagonal().array() -= 1.3;
  Bicgstab<> solver;
  CHECK(expectSolved(solver, matrix) < 50);
  CHECK(solver.preconditioner().report().analyses > 1);
  CHECK(!solver.preconditioner().report().matched);
}

TEMPLATE_TEST_CASE("A factor that misses many modes gives way to a cheap complete one", "", Lu, Cholesky) {
  const Matrix matrix = withJumps(problems::poisson(2, 60), 6);
  const Eigen::VectorXd load = Eigen::VectorXd::Ones(matrix.rows()).normalized();
  Bicgstab<TestType> solver;
  solver.setTolerance(1e-6).setMaxIterations(3);
  CHECK(problems::solve(solver, matrix, load).residual < 1e-5);
  CHECK(solver.preconditioner().level() == INT_MAX);
  CHECK(solver.preconditioner().report().analyses == 2);

  // Where the complete factor is dear, or passes the cap, it is not even analysed.
  CHECK(TestType(withJumps(problems::poisson(3, 16), 6)).report().analyses == 1);
  solver.preconditioner().setFillfactor(4);
  CHECK(solver.preconditioner().compute(matrix).report().analyses == 3);  // One more than before.
  CHECK(solver.preconditioner().level() < 6);
}

TEST_CASE("The cost of the complete factorization is exact for a symmetric pattern") {
  for (int seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Matrix matrix = randomMatrix<double>(random, true);
    const Eigen::ArrayXd counts = maskOf(atLevel(INT_MAX, matrix).matrixU()).rowwise().count().cast<double>() - 1;
    iluk::detail::withView<double, iluk::detail::wholeMatrix>(matrix, [&](const auto& rows) {
      const auto isWithin = [&](double entries, double products) {
        return iluk::detail::completeCostIsWithin(rows, iluk::detail::Transform<double, int>(), {entries, products});
      };
      CHECK(isWithin(counts.sum(), counts.square().sum()));
      CHECK(!isWithin(counts.sum() - 1, counts.square().sum()));
      CHECK(!isWithin(counts.sum(), counts.square().sum() - 1));
    });
  }
}

TEST_CASE("A saddle point in a bad order gets a complete factor whose zero pivots hardly change it") {
  const Matrix pinned = enclosedFlow(40, 0.05).topLeftCorner(4799, 4799);
  for (const Matrix& matrix : {problems::shuffled(pinned, 1), problems::shuffled(pinned, 2)}) {
    CHECK(expectSolved(Bicgstab<>(), matrix) < 30);
    Bicgstab<> solver;
    solver.preconditioner().setLevel(INT_MAX).setOrdering(Ordering::AMD);
    CHECK(expectSolved(solver, matrix) <= 2);
    CHECK(solver.preconditioner().report().replacedPivots > 0);
  }
}

TEST_CASE("A definite matrix gets a definite factor") {
  // The square of a Laplacian is no M-matrix, and its low-level factors break down.
  const Matrix laplacian = problems::poisson(2, 24), plate = laplacian * laplacian;
  REQUIRE(atLevel(0, plate).matrixU().diagonal().minCoeff() < 0);
  for (const double sign : {1, -1}) {
    for (const int fillfactor : {1, 10}) {
      Cg<Lu> solver;
      solver.preconditioner().setFillfactor(fillfactor);
      expectSolved(solver, Matrix(sign * plate));
      CHECK((sign * solver.preconditioner().matrixU().diagonal()).minCoeff() > 0);
    }
  }
}

TEST_CASE("Options that are set hold on every rung") {
  const Matrix matrix = hopeless();
  for (const Ordering ordering : {Ordering::Natural, Ordering::RCM, Ordering::AMD}) {
    for (const Matching matching : {Matching::Off, Matching::On}) {
      Lu p;
      p.setOrdering(ordering).setMatching(matching).setFillfactor(3);
      p.compute(matrix);
      CHECK(p.report().analyses > 1);
      CHECK(p.report().ordering == ordering);
      CHECK(p.report().matched == (matching == Matching::On));
    }
  }
  Lu p;
  p.setPivotPolicy(iluk::PivotPolicy::Fail).compute(matrixOf({{gap, 1}, {1, gap}}));
  CHECK(p.report().matched);
  expectFailure(p.setMatching(Matching::Off).compute(matrixOf({{gap, 1}, {1, gap}})), Eigen::NumericalIssue,
                Status::ZeroPivot, 0);
}

TEST_CASE("The automatic level stays under every fill cap") {
  for (const Matrix& matrix : {convection(40), withShuffledRows(convection(20)), hopeless(), arrow(300, 100)}) {
    for (const int fillfactor : {1, 2, 5}) {
      const Lu p(matrix, 0, fillfactor);
      CHECK(p.info() == Eigen::Success);
      CHECK(p.nonZeros() <= fillfactor * matrix.nonZeros() + matrix.rows());
    }
  }
}

TEST_CASE("Drifting values keep the plan") {
  for (Matrix matrix : {convection(30), withShuffledRows(convection(30)), hopeless()}) {
    Lu p(matrix, 0, 3);
    const iluk::Report first = p.report();
    Random random(1);
    for (int step = 0; step < 10; ++step) {
      for (double& value : matrix.coeffs()) value *= 1.5 + 0.01 * random.value();
      p.factorize(matrix);
      CHECK(p.report().analyses == first.analyses);
      CHECK(p.report().status == first.status);
    }
  }
}

TEST_CASE("A hopeless matrix is called unstable and does not spoil the next one") {
  Lu p(hopeless(), 0, 2);
  CHECK(p.info() == Eigen::Success);
  CHECK(p.report().status == Status::Unstable);
  CHECK(says(p, "looks unstable"));
  CHECK(says(p, "setFillfactor"));
  CHECK(!says(p, "drop tolerance"));

  Matrix dominant = hopeless();
  dominant.diagonal().setConstant(30);
  p.factorize(dominant);
  CHECK(p.report().status == Status::Success);
  CHECK(p.report().probeError < 0.1);
}

TEST_CASE("An unstable explicit level gets only the advice that applies to it") {
  Lu p;
  p.setLevel(0).setMatching(Matching::On).setFactorPrecision(iluk::Precision::Single).compute(hopeless());
  REQUIRE(p.report().status == Status::Unstable);
  CHECK(says(p, "a higher level"));
  CHECK(says(p, "drop tolerance"));
  CHECK(!says(p, "best choice"));
  CHECK(!says(p, "setFillfactor"));
}

TEST_CASE("Values that spoil the plan make another") {
  const Matrix good = convection(20), moved = withShuffledRows(good);
  Lu p;
  SECTION("at the automatic level") {}
  SECTION("with a matching at an explicit level") { p.setLevel(1).setMatching(Matching::On); }
  p.compute(Matrix(good + 0 * moved)).factorize(Matrix(0 * good + moved));
  CHECK(p.report().status == Status::Success);
  CHECK(p.report().matched);
  CHECK(p.report().probeError < 1);
}

TEST_CASE("A plan is renewed when only the probe's error shows that it is spoilt") {
  const Matrix grid = problems::poisson(2, 60);
  Lu p(Matrix(withJumps(grid, 0) + Matrix(Eigen::VectorXd::Constant(grid.rows(), 0.5).asDiagonal())));
  REQUIRE(p.level() < INT_MAX);
  p.factorize(withJumps(grid, 8));
  CHECK(p.level() == INT_MAX);
}

TEST_CASE("A complete factor that its replaced pivots have spoilt is passed over") {
  for (const double viscosity : {1e-6, 1e6}) {
    CAPTURE(viscosity);
    const Matrix matrix = enclosedFlow(20, viscosity);
    Eigen::VectorXd force = problems::randomVector(matrix.rows());
    force.tail(400).setZero();
    Bicgstab<> solver;
    solver.setTolerance(1e-8).setMaxIterations(1000);
    CHECK(problems::solve(solver, matrix, Eigen::VectorXd(force.normalized())).residual < 1e-6);
  }
}

TEST_CASE("Dropping and relaxation do not change the choice") {
  const Matrix matrix = problems::poisson(2, 60);
  Lu p;
  p.setRelaxation(1).setDroptol(0.05);
  p.compute(matrix);
  CHECK(p.report().status == Status::Success);
  CHECK(p.report().analyses == 1);
  CHECK(p.level() == Lu(matrix).level());
}

TEST_CASE("The probe's product is right for every storage") {
  namespace detail = iluk::detail;
  Random random(4);
  const Sparse<Complex> byRows = randomMatrix<Complex>(random, true);
  const Eigen::SparseMatrix<Complex> byColumns = byRows;
  const Dense<Complex> x = random.dense<Complex>(byRows.rows(), 1), expected = product<Complex>(byRows.toDense(), x);
  const auto check = [&](const auto& view) {
    Dense<Complex> result(x.rows(), 1);
    detail::multiply(view, x.data(), result.data());
    CHECK(close<Complex>(result, expected));
  };
  detail::withView<Complex, detail::wholeMatrix>(byRows, check);
  detail::withView<Complex, detail::wholeMatrix>(byColumns, check);
  detail::withView<Complex, Eigen::Lower>(byRows, check);
  detail::withView<Complex, Eigen::Upper>(byColumns, check);
}

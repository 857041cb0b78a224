// When `factorize` keeps an automatic choice, and when the values or the use make it choose again.
#include "support/Expect.h"
#include "support/Systems.h"

using namespace support;
using iluk::Matching;
using iluk::Status;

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

TEST_CASE("A plan is renewed as the coefficients spread") {
  const Matrix grid = problems::poisson(2, 60);
  Bicgstab<> kept;
  kept.setTolerance(1e-6).compute(withJumps(grid, 0));
  Eigen::VectorXd x;
  Eigen::Index iterations = 0;
  for (int step = 1; step <= 16; ++step) {
    const Matrix matrix = withJumps(grid, step / 2.0);
    iterations = problems::iterate(kept.factorize(matrix), matrix, uniformRightHandSide(matrix), x);
    CHECK(problems::relativeResidual(matrix, x, uniformRightHandSide(matrix)) < 1e-4);
  }
  const Matrix last = withJumps(grid, 8);
  CHECK(iterations <= 3 * iterationsFor(Bicgstab<>(), last, uniformRightHandSide(last), 1e-6) + 2);
  CHECK(kept.preconditioner().report().analyses <= 6);
}

TEMPLATE_TEST_CASE("Many solves earn a richer factor, whether announced or counted", "", Lu, Cholesky) {
  const Matrix matrix = problems::meshMatrix({3, 12'000});
  const TestType first(matrix);
  CHECK(TestType().setExpectedSolves(1000).compute(matrix).nonZeros() > 3 * first.nonZeros() / 2);

  const auto afterUse = [&](int applications) {
    TestType p = first;
    const Eigen::MatrixXd b = Eigen::MatrixXd::Ones(matrix.rows(), 8);
    for (int done = 0; done < applications; done += 8) Eigen::MatrixXd(p.solve(b)).setZero();
    p.factorize(matrix);
    return p;
  };
  CHECK(afterUse(40).report().analyses == first.report().analyses);
  TestType used = afterUse(1000);
  CHECK(used.nonZeros() > 3 * first.nonZeros() / 2);
  const Eigen::VectorXd b = uniformRightHandSide(matrix);
  CHECK(Eigen::VectorXd(used.solve(b)) == Eigen::VectorXd(afterUse(1000).solve(b)));
  CHECK(used.compute(matrix).nonZeros() == first.nonZeros());
}

TEST_CASE("Values that make the system easy get a leaner factor") {
  Matrix matrix = problems::meshMatrix({3, 12'000});
  Lu p(matrix);
  REQUIRE(p.nonZeros() > matrix.nonZeros());
  matrix.diagonal() *= 3;
  p.factorize(matrix);
  CHECK(p.nonZeros() == matrix.nonZeros());
}

TEST_CASE("The number of expected solves must be positive") {
  expectFailure(Lu().setExpectedSolves(0).compute(tridiagonal(5)), Eigen::InvalidInput, Status::InvalidOption);
}

TEST_CASE("Choosing again finds the fill of the new values, also at a threshold that is set") {
  const Matrix matrix = problems::meshMatrix({2, 6000});
  Matrix shortStep = matrix;
  shortStep.diagonal() *= 1e4;
  Lu reused, fresh;
  reused.setFillThreshold(1e-3).factorize(shortStep);
  CHECK(reused.nonZeros() == matrix.nonZeros());
  reused.factorize(matrix);
  CHECK(reused.nonZeros() == fresh.setFillThreshold(1e-3).compute(matrix).nonZeros());
  CHECK(fresh.nonZeros() > 2 * matrix.nonZeros());
}

// A factor that the user drives.
#include <iluk/Frozen.h>

#include "StencilOperator.h"
#include "support/Expect.h"

using namespace support;
using FrozenSolver = Eigen::BiCGSTAB<Matrix, iluk::Frozen<Lu>>;

TEST_CASE("A frozen factor serves a matrix-free operator") {
  const Matrix assembled = problems::poisson(2, 20);
  const StencilOperator stencil(20);
  Eigen::ConjugateGradient<StencilOperator, Eigen::Lower | Eigen::Upper, iluk::Frozen<Cholesky>> solver;
  solver.preconditioner().factor().compute(assembled);
  solver.setTolerance(1e-8).compute(stencil);
  REQUIRE(solver.info() == Eigen::Success);
  const Eigen::VectorXd b = problems::rightHandSide(assembled), x = solver.solve(b);
  CHECK((assembled * x - b).norm() < 1e-7);
  CHECK(solver.iterations() == expectSolved(Cg<Cholesky>(), assembled));
}

TEST_CASE("A frozen factor may come from another matrix") {
  const Matrix cheap = problems::poisson(2, 20);
  FrozenSolver solver;
  solver.preconditioner().factor().setLevel(1).compute(cheap);
  CHECK(expectSolved(solver, problems::assemble({2, 20, problems::Stencil::Box})) < 20);
  CHECK(factorOf(solver.preconditioner().factor()) == factorOf(atLevel(1, cheap)));
}

TEST_CASE("A frozen factor lasts over time steps until the user renews it") {
  Matrix matrix = problems::poisson(2, 20);
  FrozenSolver solver;
  const Eigen::MatrixXd first = factorOf(solver.preconditioner().factor().setLevel(2).compute(matrix));
  Eigen::Index stale = 0;
  for (int step = 0; step < 5; ++step) {
    matrix.diagonal().array() += 0.5;
    solver.analyzePattern(matrix).factorize(matrix);
    stale = expectSolved(solver, matrix);
  }
  CHECK(factorOf(solver.preconditioner().factor()) == first);
  solver.preconditioner().factor().factorize(matrix);
  CHECK(expectSolved(solver, matrix) < stale);
  CHECK(solver.preconditioner().factor().report().analyses == 1);
}

TEST_CASE("Frozen passes on the state of any preconditioner") {
  CHECK(FrozenSolver(tridiagonal(4)).info() == Eigen::InvalidInput);
  Eigen::BiCGSTAB<Matrix, iluk::Frozen<Eigen::DiagonalPreconditioner<double>>> solver;
  solver.preconditioner().factor().compute(tridiagonal(9));
  expectSolved(solver, tridiagonal(9));
}

TEST_CASE("Frozen refuses a matrix of another size than its factor") {
  FrozenSolver solver;
  solver.preconditioner().factor().compute(tridiagonal(9));
  const Matrix smaller = tridiagonal(8), fitting = tridiagonal(9), larger = tridiagonal(10);
  CHECK(solver.analyzePattern(smaller).info() == Eigen::InvalidInput);
  CHECK(solver.factorize(fitting).info() == Eigen::Success);
  CHECK(solver.factorize(smaller).info() == Eigen::InvalidInput);
  CHECK(solver.compute(larger).info() == Eigen::InvalidInput);
  CHECK(std::as_const(solver).preconditioner().info() == Eigen::InvalidInput);
  solver.preconditioner().factor().compute(larger);
  CHECK(solver.preconditioner().info() == Eigen::Success);

  iluk::Frozen<Eigen::DiagonalPreconditioner<double>> diagonal;
  diagonal.factor().compute(fitting);
  CHECK(diagonal.compute(larger).info() == Eigen::InvalidInput);
  // This one has no size, and so fits every matrix.
  CHECK(iluk::Frozen<Eigen::IdentityPreconditioner>().compute(larger).info() == Eigen::Success);
}

// A program written for Eigen::IncompleteLUT, run with both types, and the solvers that take a preconditioner.
#include <iostream>  // Eigen 3.4's unsupported solvers need it first.
#include <unsupported/Eigen/IterativeSolvers>

#include "support/Expect.h"

using namespace support;

TEMPLATE_TEST_CASE("A program for IncompleteLUT compiles and converges", "", Eigen::IncompleteLUT<double>, Lu) {
  using P = TestType;
  STATIC_REQUIRE(std::is_same_v<typename P::Scalar, double>);
  STATIC_REQUIRE(std::is_same_v<typename P::RealScalar, double>);
  STATIC_REQUIRE(std::is_same_v<typename P::StorageIndex, int>);
  STATIC_REQUIRE(std::is_same_v<typename P::Vector, Eigen::VectorXd>);
  STATIC_REQUIRE(std::is_same_v<typename P::VectorI, Eigen::VectorXi>);
  STATIC_REQUIRE(std::is_same_v<typename P::FactorType, Matrix>);
  STATIC_REQUIRE(int(P::ColsAtCompileTime) == Eigen::Dynamic);
  STATIC_REQUIRE(int(P::MaxColsAtCompileTime) == Eigen::Dynamic);
  STATIC_REQUIRE(!std::is_convertible_v<Matrix, P>);
  const auto setDroptol = &P::setDroptol;
  const auto setFillfactor = &P::setFillfactor;
  STATIC_REQUIRE(std::is_same_v<decltype(setDroptol), void (P::*const)(const double&)>);
  STATIC_REQUIRE(std::is_same_v<decltype(setFillfactor), void (P::*const)(int)>);

  Matrix matrix = problems::assemble({2, 14, problems::Stencil::Star, 1, 2});
  const Eigen::Index n = matrix.rows();
  for (const int fillfactor : {1, 2, 10, 40}) {
    Bicgstab<P> solver;
    (solver.preconditioner().*setDroptol)(1e-4);
    (solver.preconditioner().*setFillfactor)(fillfactor);
    expectSolved(solver, matrix);
  }

  const Eigen::Map<Matrix> map(n, n, matrix.nonZeros(), matrix.outerIndexPtr(), matrix.innerIndexPtr(),
                               matrix.valuePtr());
  P p(map, 1e-6, 20);
  CHECK(&p.compute(map) == &p.derived());
  const Eigen::VectorXd b = problems::rightHandSide(matrix);
  Eigen::VectorXd both = Eigen::VectorXd::Zero(2 * n);
  for (int step = 0; step < 4; ++step) {
    matrix.diagonal().array() += 0.5;
    p.factorize(map);
    CHECK((p.info() == Eigen::Success && p.rows() == n && p.cols() == n));
    const Eigen::Solve<P, Eigen::VectorXd> solution = p.solve(b);
    both.tail(n) = solution;
    CHECK((matrix * both.tail(n) - b).norm() < 0.1);
  }
  CHECK(P(map).info() == Eigen::Success);
  CHECK(P(map, 0).info() == Eigen::Success);
}

TEST_CASE("The constructor's arguments are a drop tolerance and a fill cap") {
  const Matrix matrix = problems::poisson(2, 30);
  const Lu plain(matrix);
  CHECK(Lu(matrix, 0).nonZeros() == plain.nonZeros());
  CHECK(Lu(matrix, 0.05).report().fillThreshold == 0.05);
  CHECK(Lu(matrix, 0.05).nonZeros() < Lu(matrix, 0.005).nonZeros());
  CHECK(Lu(matrix, 0, 1).nonZeros() == matrix.nonZeros());
}

TEST_CASE("Each of Eigen's solvers converges sooner with it") {
  const Matrix symmetric = problems::poisson(2, 30),
               general = problems::assemble({2, 30, problems::Stencil::Star, 1, 1});
  constexpr int both = Eigen::Lower | Eigen::Upper;
  // DGMRES does not count its iterations, so they are limited instead.
  const auto converges = [](auto&& solver, const Matrix& matrix) {
    solver.setTolerance(1e-8).setMaxIterations(24);
    return problems::solve(solver, matrix, problems::rightHandSide(matrix)).residual < 1e-6;
  };
  CHECK(!converges(Eigen::BiCGSTAB<Matrix>(), general));
  CHECK(converges(Bicgstab<>(), general));
  CHECK(converges(Eigen::GMRES<Matrix, Lu>(), general));
  CHECK(converges(Eigen::DGMRES<Matrix, Lu>(), general));
  CHECK(converges(Eigen::IDRS<Matrix, Lu>(), general));
  CHECK(converges(Cg<Lu>(), symmetric));
  CHECK(converges(Eigen::MINRES<Matrix, both, Lu>(), symmetric));
  CHECK(converges(Eigen::MINRES<Matrix, both, Cholesky>(), symmetric));
}

TEST_CASE("CG converges on a Laplacian in full storage and on its lower triangle") {
  const Matrix full = problems::poisson(2, 40), lower = full.triangularView<Eigen::Lower>();
  const Eigen::Index iterations = expectSolved(Cg<Cholesky>(), full, 1e-10);
  CHECK(expectSolved(Cg<Lu>(), full, 1e-10) <= iterations);

  Eigen::ConjugateGradient<Matrix, Eigen::Lower, Cholesky> solver(lower);
  solver.setTolerance(1e-10);
  const Eigen::VectorXd b = problems::rightHandSide(full), x = solver.solve(b);
  CHECK((full * x - b).norm() < 1e-9);
  CHECK(solver.iterations() == iterations);

  CHECK(says(Lu(lower), "triangular"));
  CHECK(says(Lu(lower), "IncompleteCholeskyK"));
  CHECK(!says(Lu(full), "triangular"));
  CHECK(!says(Lu(withEntries(3, {}, 1, 0)), "triangular"));

  CHECK(says(Cholesky(Matrix(full.triangularView<Eigen::Upper>())), "other triangle"));
  for (const Matrix& matrix : {Matrix(lower), Matrix(full), withEntries(3, {}, 1, 0)}) {
    CHECK(!says(Cholesky(matrix), "other triangle"));
  }
}

// The helpers that the other tests and the benchmarks rely on.
#include "problems/Forms.h"
#include "problems/Solve.h"
#include "support/Catch.h"

TEST_CASE("BiCGSTAB's iterations are counted across a restart") {
  // The right-hand side is a left eigenvector, so the first step leaves a residual that is orthogonal to it.
  problems::Matrix matrix = problems::poisson(2, 4);
  matrix.row(0) *= 0;
  matrix.coeffRef(0, 0) = 1;
  const Eigen::VectorXd b = Eigen::VectorXd::Unit(matrix.rows(), 0);
  Eigen::BiCGSTAB<problems::Matrix> solver(matrix);
  const Eigen::VectorXd x = solver.setTolerance(1e-8).solve(b);
  const Eigen::Index sinceRestart = solver.iterations();

  const auto solved = problems::solve(solver, matrix, b);
  CHECK(solved.x == x);
  CHECK(solved.iterations == sinceRestart + 1);
  CHECK(problems::solve(solver, matrix, Eigen::VectorXd(0 * b)).iterations == 0);
}

TEST_CASE("Each form is the given system, written as its name says") {
  const problems::Matrix matrix = problems::assemble({2, 50, problems::Stencil::Star, 1, 0.5});
  const Eigen::VectorXd x = problems::randomVector(matrix.rows());
  const problems::System<> given{matrix, matrix * x};
  const auto isSolvedBy = [](const problems::System<>& form, const Eigen::VectorXd& y) {
    return problems::relativeResidual(form.matrix, y, form.b) < 1e-14;
  };

  const problems::System<> divided = problems::withRowsOverDiagonal(given), unit = problems::withUnitDiagonal(given);
  CHECK((isSolvedBy(divided, x) && divided.matrix.diagonal().isOnes()));
  CHECK((isSolvedBy(unit, x.cwiseProduct(matrix.diagonal().cwiseSqrt())) && unit.matrix.diagonal().isOnes()));

  const problems::System<> rough = problems::withRowsScaledAtRandom(given);
  const Eigen::VectorXd scales = rough.matrix.diagonal().cwiseQuotient(matrix.diagonal());
  CHECK(isSolvedBy(rough, x));
  CHECK((scales.minCoeff() >= 0.1 && scales.maxCoeff() <= 10 && scales.maxCoeff() > 90 * scales.minCoeff()));

  Eigen::VectorXd inOtherUnits = x;
  for (Eigen::Index i = 0; i < x.size(); i += 3) inOtherUnits[i] *= 1e9;
  CHECK(isSolvedBy(problems::withMixedUnits(given), inOtherUnits));

  const problems::System<> strayed = problems::withStrayEntries(given);
  CHECK(isSolvedBy(strayed, x));
  CHECK(strayed.matrix.nonZeros() == matrix.nonZeros() + 3);
  CHECK(problems::Matrix(strayed.matrix + problems::Matrix(strayed.matrix.transpose())).nonZeros() ==
        matrix.nonZeros() + 6);
}

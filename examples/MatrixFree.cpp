// A matrix-free operator, preconditioned through Frozen with the factor of an assembled matrix.
#include <iluk/Frozen.h>
#include <iluk/IncompleteCholeskyK.h>

#include <Eigen/IterativeLinearSolvers>
#include <iostream>

#include "StencilOperator.h"
#include "problems/Grids.h"

int main() {
  constexpr int side = 200;
  const StencilOperator laplacian(side);
  const Eigen::VectorXd b = Eigen::VectorXd::Ones(laplacian.rows());

  using Factor = iluk::IncompleteCholeskyK<double>;
  Eigen::ConjugateGradient<StencilOperator, Eigen::Lower | Eigen::Upper, iluk::Frozen<Factor>> solver;
  // Any approximation of the operator will do, and it is not needed afterwards.
  solver.preconditioner().factor().compute(problems::poisson(2, side));
  const Eigen::VectorXd x = solver.setTolerance(1e-8).compute(laplacian).solve(b);

  std::cout << solver.preconditioner().factor().report() << '\n'
            << solver.iterations() << " iterations, residual " << (laplacian * x - b).norm() / b.norm() << '\n';
  return solver.info() == Eigen::Success ? 0 : 1;
}

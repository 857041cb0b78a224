// CG with IC(k) on a 3D Poisson problem of which only the lower triangle is stored.
#include <iluk/IncompleteCholeskyK.h>

#include <Eigen/IterativeLinearSolvers>
#include <iostream>

#include "problems/Grids.h"

int main() {
  const problems::Matrix lower = problems::poisson(3, 40).triangularView<Eigen::Lower>();
  const Eigen::VectorXd b = Eigen::VectorXd::Ones(lower.rows());

  // Eigen does not tell the preconditioner which triangle the solver reads, so both are told.
  Eigen::ConjugateGradient<problems::Matrix, Eigen::Lower, iluk::IncompleteCholeskyK<double, Eigen::Lower>> solver;
  solver.setTolerance(1e-8);
  for (const double omega : {0.0, 0.95}) {
    solver.preconditioner().setRelaxation(omega);
    const Eigen::VectorXd x = solver.compute(lower).solve(b);
    std::cout << "Relaxation " << omega << ": " << solver.iterations() << " iterations. "
              << solver.preconditioner().report() << '\n';
    if (solver.info() != Eigen::Success) return 1;
  }
}

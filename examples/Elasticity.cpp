// CG with a coarse correction on a beam that bends under its own weight, without and with its rigid motions.
#include <iluk/Multilevel.h>

#include <Eigen/IterativeLinearSolvers>
#include <iostream>

#include "RigidMotions.h"
#include "problems/Mesh.h"

int main() {
  problems::Mesh beam{2, 20'000, 2};
  beam.length = 8;
  const auto [A, b] = problems::meshSystem(beam);

  using Preconditioner = iluk::Multilevel<iluk::IncompleteCholeskyK<double>>;
  Eigen::ConjugateGradient<problems::Matrix, Eigen::Lower | Eigen::Upper, Preconditioner> solver;
  solver.setTolerance(1e-8);
  for (const bool withRotation : {false, true}) {
    // The shifts are found from the matrix. A rotation needs the nodes' positions.
    if (withRotation) solver.preconditioner().setNearNullSpace(rigidMotions(problems::meshPositions(beam)));
    const Eigen::VectorXd x = solver.compute(A).solve(b);
    std::cout << (withRotation ? "All rigid motions: " : "Shifts alone: ") << solver.iterations() << " iterations.\n"
              << solver.preconditioner().explain() << '\n';
    if (solver.info() != Eigen::Success) return 1;
  }
}

#include <iluk/Frozen.h>

#include "Solves.h"

int main() {
  const Matrix matrix = smallMatrix();
  Eigen::BiCGSTAB<Matrix, iluk::Frozen<Eigen::DiagonalPreconditioner<double>>> solver;
  solver.preconditioner().factor().compute(matrix);
  const Eigen::VectorXd x = solver.compute(matrix).solve(matrix * Eigen::VectorXd::Ones(matrix.cols()));
  return x.isOnes(1e-10) ? 0 : 1;
}

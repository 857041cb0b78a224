#include <iluk/IncompleteLUK.h>

#include <Eigen/IterativeLinearSolvers>
#include <iostream>

int main() {
  using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;
  const Matrix A = Eigen::Matrix3d{{4, -1, 0}, {-2, 4, -1}, {0, -2, 4}}.sparseView();
  const Eigen::VectorXd b = Eigen::Vector3d{3, 1, 2};

  Eigen::BiCGSTAB<Matrix, iluk::IncompleteLUK<double>> solver(A);
  const Eigen::VectorXd x = solver.solve(b);

  std::cout << solver.preconditioner().report() << "\nx = " << x.transpose() << '\n';
  return solver.info() == Eigen::Success ? 0 : 1;
}

// What the programs beside this file share. Each is named after the public header that it includes first.
#pragma once

#include <Eigen/IterativeLinearSolvers>

using Matrix = Eigen::SparseMatrix<double>;

/// It is symmetric and positive definite, so that it suits every class.
inline Matrix smallMatrix() { return Eigen::Matrix3d{{4, -1, 0}, {-1, 4, -1}, {0, -1, 4}}.sparseView(); }

/// The exit code of a program that solves a system with this preconditioner.
template <class Preconditioner>
int solveWith() {
  const Matrix matrix = smallMatrix();
  const Eigen::BiCGSTAB<Matrix, Preconditioner> solver(matrix);
  const Eigen::VectorXd x = solver.solve(matrix * Eigen::VectorXd::Ones(matrix.cols()));
  return solver.preconditioner().info() == Eigen::Success && x.isOnes(1e-10) ? 0 : 1;
}

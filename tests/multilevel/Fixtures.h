// What the tests of Multilevel share.
#pragma once

#include <iluk/Multilevel.h>

#include "RigidMotions.h"
#include "support/Expect.h"
#include "support/Systems.h"

namespace support {

using CorrectedLu = iluk::Multilevel<Lu>;
using CorrectedCholesky = iluk::Multilevel<Cholesky>;

/// Just large enough for a correction.
inline const problems::System<>& heat() {
  static const problems::System<> system = problems::meshSystem({2, 24'000});
  return system;
}

inline const problems::Mesh plate{2, 12'000, 2};

/// A Hermitian matrix whose couplings have small phases, as under a weak magnetic field.
inline Sparse<std::complex<double>> withPhases(const Matrix& matrix) {
  const Eigen::VectorXcd phases = (problems::randomVector(matrix.rows()) * std::complex<double>(0, 1e-3)).array().exp();
  return phases.asDiagonal() * matrix.cast<std::complex<double>>() * phases.conjugate().asDiagonal();
}

/// Calls `change(row, col, value)` on each entry.
template <class Scalar, class Change>
Sparse<Scalar> changed(Sparse<Scalar> matrix, const Change& change) {
  for (int row = 0; row < matrix.rows(); ++row) {
    for (int at = matrix.outerIndexPtr()[row]; at < matrix.outerIndexPtr()[row + 1]; ++at) {
      change(row, matrix.innerIndexPtr()[at], matrix.valuePtr()[at]);
    }
  }
  return matrix;
}

/// Without any boundary value, so that its rows sum to zero.
inline Matrix floating(Matrix matrix) {
  matrix.diagonal() -= matrix * Eigen::VectorXd::Ones(matrix.rows());
  return matrix;
}

/// Checks that the system is solved, and with a correction.
template <class Solver, class SparseType, class Scalar>
Eigen::Index correctedIterations(Solver&& solver, const SparseType& matrix, const problems::Vector<Scalar>& b,
                                 double tolerance = 1e-8) {
  const Eigen::Index iterations = iterationsFor(solver, matrix, b, tolerance);
  INFO(solver.preconditioner().explain());
  CHECK(solver.preconditioner().levels() > 1);
  return iterations;
}

template <class Preconditioner>
Eigen::VectorXd response(const Preconditioner& p) {
  return p.solve(problems::randomVector(p.rows()));
}

}  // namespace support

// What the tests of Multilevel share.
#pragma once

#include <iluk/Multilevel.h>

#include "RigidMotions.h"
#include "support/Expect.h"
#include "support/Systems.h"

namespace support {

using CorrectedLu = iluk::Multilevel<Lu>;
using CorrectedCholesky = iluk::Multilevel<Cholesky>;

/// So large that a correction is cheaper than the complete factor.
inline const problems::Mesh heatMesh{2, 50'000};

inline const problems::System<>& heat() {
  static const problems::System<> system = problems::meshSystem(heatMesh);
  return system;
}

inline const problems::Mesh plate{2, 12'000, 2};

/// A Hermitian matrix whose couplings have small phases, as under a weak magnetic field.
inline Sparse<std::complex<double>> withPhases(const Matrix& matrix) {
  const Eigen::VectorXcd phases = (problems::randomVector(matrix.rows()) * std::complex<double>(0, 1e-3)).array().exp();
  return phases.asDiagonal() * matrix.cast<std::complex<double>>() * phases.conjugate().asDiagonal();
}

/// Checks that the system is solved, and with a correction. The cap keeps richer factors out, so it may be a small one.
template <class Solver, class SparseType, class Scalar>
Eigen::Index correctedIterations(Solver&& solver, const SparseType& matrix, const problems::Vector<Scalar>& b,
                                 double tolerance = 1e-8) {
  solver.preconditioner().factor().setFillfactor(1);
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

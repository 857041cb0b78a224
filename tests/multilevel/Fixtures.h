// What the tests of Multilevel share.
#pragma once

#include <iluk/Multilevel.h>

#include "RigidMotions.h"
#include "support/Expect.h"
#include "support/Systems.h"

namespace support {

/// It is told that there is one solve. Unless it knows, it takes a complete factor that costs about as much, as that of
/// the meshes here does.
template <class Factor>
struct ForOneSolve : iluk::Multilevel<Factor> {
  ForOneSolve() { this->factor().setExpectedSolves(1); }
  template <class MatrixType, class = std::enable_if_t<!std::is_base_of_v<iluk::Multilevel<Factor>, MatrixType>>>
  explicit ForOneSolve(const MatrixType& matrix) : ForOneSolve() {
    this->compute(matrix);
  }
};

using CorrectedLu = ForOneSolve<Lu>;
using CorrectedCholesky = ForOneSolve<Cholesky>;

/// So large that a correction is cheaper than the complete factor, for one solve.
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

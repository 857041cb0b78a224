// One timed solve, judged by its true residual. The examples, tests and benchmarks all use it.
#pragma once

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseCore>
#include <chrono>

#include "Grids.h"
#include "System.h"

namespace problems {

template <class Action>
double secondsFor(const Action& action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// A x for a random x, with norm 1, because the BiCGSTAB of Eigen 5.0 stops on the absolute residual.
template <class Sparse, class Scalar = typename Sparse::Scalar>
Vector<Scalar> rightHandSide(const Sparse& matrix) {
  const Vector<Scalar> x = randomVector(matrix.cols()).template cast<Scalar>();
  return Vector<Scalar>(matrix * x).stableNormalized();
}

template <class Sparse, class Scalar>
double relativeResidual(const Sparse& matrix, const Vector<Scalar>& x, const Vector<Scalar>& b) {
  const Vector<Scalar> residual = matrix * x - b;
  return double(residual.stableNorm() / (b.isZero(0) ? 1 : b.stableNorm()));
}

/// Stands in a solver for a preconditioner that is computed already, and counts its applications.
template <class Preconditioner>
struct Counting {
  const Preconditioner* preconditioner = nullptr;
  mutable Eigen::Index applications = 0;

  template <class Sparse>
  void compute(const Sparse& /*ignored*/) {}
  Eigen::ComputationInfo info() const { return Eigen::Success; }

  template <class Rhs>
  auto solve(const Rhs& b) const {
    ++applications;
    return preconditioner->solve(b);
  }
};

/// Solves with a solver that is computed for `matrix`, and returns the number of iterations.
template <class Solver, class Sparse, class Scalar>
Eigen::Index iterate(const Solver& solver, const Sparse& /*matrix*/, const Vector<Scalar>& b, Vector<Scalar>& x) {
  x = solver.solve(b);
  return solver.iterations();
}

/// Eigen's BiCGSTAB starts its count again from 0 at its first restart, and so may also take up to twice its limit. A
/// twin that counts the applications runs in its place, which leaves `solver.info()` and `error()` as they were.
template <class MatrixType, class Preconditioner, class Sparse, class Scalar>
Eigen::Index iterate(const Eigen::BiCGSTAB<MatrixType, Preconditioner>& solver, const Sparse& matrix,
                     const Vector<Scalar>& b, Vector<Scalar>& x) {
  Eigen::BiCGSTAB<MatrixType, Counting<Preconditioner>> twin(matrix);
  twin.preconditioner().preconditioner = &solver.preconditioner();
  x = twin.setTolerance(solver.tolerance()).setMaxIterations(solver.maxIterations()).solve(b);
  return twin.preconditioner().applications / 2;
}

template <class Scalar>
struct Solved {
  bool computed = false;  ///< Without a preconditioner no solve is tried, and `x` is zero.
  Vector<Scalar> x;
  Eigen::Index iterations = 0;
  double residual = 1;  ///< |A x - b| / |b|
  double computeSeconds = 0;
  double solveSeconds = 0;
};

template <class Solver, class Sparse, class Scalar>
Solved<Scalar> solve(Solver& solver, const Sparse& matrix, const Vector<Scalar>& b) {
  Solved<Scalar> result;
  result.x.setZero(matrix.cols());
  result.computeSeconds = secondsFor([&] { solver.compute(matrix); });
  result.computed = solver.info() == Eigen::Success;
  if (!result.computed) return result;
  result.solveSeconds = secondsFor([&] { result.iterations = iterate(solver, matrix, b, result.x); });
  result.residual = relativeResidual(matrix, result.x, b);
  return result;
}

}  // namespace problems

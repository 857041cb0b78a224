// One timed solve, judged by its true residual. The examples, tests and benchmarks all use it.
#pragma once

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
  result.solveSeconds = secondsFor([&] { result.x = solver.solve(b); });
  result.iterations = b.isZero(0) ? 0 : solver.iterations();  // Eigen's BiCGSTAB then gives its limit.
  result.residual = relativeResidual(matrix, result.x, b);
  return result;
}

}  // namespace problems

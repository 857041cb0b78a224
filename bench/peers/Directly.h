// One task in one of the direct solvers that Eigen has or wraps.
#pragma once

#include "Solvers.h"

namespace bench {

using ByColumns = Eigen::SparseMatrix<double>;

template <class Solver>
Outcome attemptDirectly(const Task<>& task) {
  const ByColumns matrix = task.matrix;  // Not timed: a user of these solvers would assemble it so.
  Solver solver;
  Eigen::VectorXd x = Eigen::VectorXd::Zero(matrix.cols());
  const double seconds = problems::secondsFor([&] {
    solver.compute(matrix);
    if (solver.info() == Eigen::Success) x = solver.solve(task.b);
  });
  return {seconds, problems::relativeResidual(task.matrix, x, task.b)};
}

}  // namespace bench

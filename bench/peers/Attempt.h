// One task in one of Eigen's iterative solvers. It names no type of iluk, so that either version can include it.
#pragma once

#include <Eigen/IterativeLinearSolvers>
#include <algorithm>

#include "Solvers.h"

namespace bench {

template <class Preconditioner>
using Bicgstab = Eigen::BiCGSTAB<typename Task<typename Preconditioner::Scalar>::Sparse, Preconditioner>;

template <class Preconditioner>
using Cg = Eigen::ConjugateGradient<problems::Matrix, Eigen::Lower | Eigen::Upper, Preconditioner>;

template <class Solver, class Scalar>
Outcome attempt(Solver&& solver, const Task<Scalar>& task) {
  solver.setTolerance(solverTolerance).setMaxIterations(task.maxIterations);
  const auto run = problems::solve(solver, task.matrix, task.b);
  return {run.computeSeconds + run.solveSeconds, run.residual, run.iterations};
}

template <class Solver, class Scalar>
Outcome attemptWithIluk(const Task<Scalar>& task, const Tuning& tuning) {
  Solver solver;
  if (tuning.level) solver.preconditioner().setLevel(*tuning.level);
  solver.preconditioner().setThreads(tuning.threads);
  Eigen::setNbThreads(tuning.threads);
  Outcome outcome = attempt(solver, task);
  Eigen::setNbThreads(1);
  const auto& report = solver.preconditioner().report();
  outcome.expectedIterations = report.expectedIterations;
  outcome.bytes = report.bytes;
  const std::string message = report.message();
  outcome.choice = message.substr(0, std::min({message.find(", probe"), message.find(", so"), message.find(". ")}));
  return outcome;
}

}  // namespace bench

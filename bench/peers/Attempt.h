// One task in one of Eigen's iterative solvers. It is compiled against each version of iluk.
#pragma once

#include <iluk/Options.h>

#include <Eigen/IterativeLinearSolvers>
#include <algorithm>

#include "Recipes.h"

namespace bench {

template <class Preconditioner>
using Bicgstab = Eigen::BiCGSTAB<typename Task<typename Preconditioner::Scalar>::Sparse, Preconditioner>;

template <class Preconditioner>
using Cg = Eigen::ConjugateGradient<problems::Matrix, Eigen::Lower | Eigen::Upper, Preconditioner>;

/// BiCGSTAB passes its limit after a restart, and what it reaches there does not count.
template <class Scalar>
Outcome judged(const Task<Scalar>& task, Outcome outcome) {
  if (outcome.iterations > task.maxIterations) outcome.residual = 1;
  return outcome;
}

template <class Solver, class Scalar>
Outcome attempt(Solver&& solver, const Task<Scalar>& task) {
  solver.setTolerance(solverTolerance).setMaxIterations(task.maxIterations);
  const auto run = problems::solve(solver, task.matrix, task.b);
  return judged(task, {run.computeSeconds + run.solveSeconds, run.residual, run.iterations});
}

template <class Solver, class Scalar>
Outcome attemptWithIluk(const Task<Scalar>& task, const Tuning& tuning) {
  Solver solver;
  if (tuning.level) solver.preconditioner().setLevel(*tuning.level);
  if (tuning.fillfactor) solver.preconditioner().setFillfactor(*tuning.fillfactor);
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

/// A recipe that cannot finish in the time allowed is given up, and counts as not solving.
template <class Solver, class Scalar>
Outcome attemptPinned(const Task<Scalar>& task, const Recipe& recipe, double secondsAllowed) {
  Solver solver;
  auto& pinned = solver.preconditioner();
  using iluk::Ordering;
  pinned.setLevel(recipe.level).setFillThreshold(recipe.threshold).setRelaxation(recipe.relaxation);
  pinned.setOrdering(recipe.ordering == "AMD"   ? Ordering::AMD
                     : recipe.ordering == "RCM" ? Ordering::RCM
                                                : Ordering::Natural);
  pinned.setFillfactor(Recipe::fillCap);
  if constexpr (std::is_same_v<Solver, Bicgstab<typename Solver::Preconditioner>>) {
    pinned.setMatching(recipe.matched ? iluk::Matching::On : iluk::Matching::Off);
  }
  const double setup = problems::secondsFor([&] { solver.compute(task.matrix); });
  if (solver.info() != Eigen::Success || setup > secondsAllowed) return {setup};

  problems::Vector<Scalar> x = task.b;
  const double application = problems::secondsFor([&] { x = task.matrix * pinned.solve(task.b).eval(); });
  const double iterations = std::min<double>(task.maxIterations, 1 + (secondsAllowed - setup) / application);
  solver.setTolerance(solverTolerance).setMaxIterations(Eigen::Index(iterations));
  Eigen::Index taken = 0;
  const double solving = problems::secondsFor([&] { taken = problems::iterate(solver, task.matrix, task.b, x); });
  return judged(task, {setup + solving, problems::relativeResidual(task.matrix, x, task.b), taken});
}

}  // namespace bench

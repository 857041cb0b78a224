// Compiled once for each value of SOLVER_SCALAR.
#include "Attempt.h"

#include <iluk/Multilevel.h>

#include <climits>
#include <iostream>  // Eigen 3.4's unsupported solvers need it first.
#include <unsupported/Eigen/IterativeSolvers>

#include "Progress.h"

namespace solver {
namespace {

std::string nameOf(int level) {
  if (level == iluk::AutoLevel) return "auto";
  return level == INT_MAX ? "complete" : std::to_string(level);
}

/// `configure` sees the preconditioner before the solve, and `inspect` after it.
template <class Preconditioner, class Scalar, class Configure, class Inspect>
void run(const System<Scalar>& system, const Arguments& arguments, Attempt<Scalar>& attempt, const Configure& configure,
         const Inspect& inspect) {
  const auto solveWith = [&](auto&& krylov) {
    Progress progress(attempt.name);
    krylov.preconditioner().progress = &progress;
    configure(krylov.preconditioner());
    krylov.setTolerance(arguments.tolerance).setMaxIterations(arguments.maxIterations);
    attempt.solved = problems::solve(krylov, system.matrix, system.b);
    inspect(krylov.preconditioner());
  };
  using Matrix = market::Sparse<Scalar>;
  using P = Watched<Preconditioner>;
  switch (arguments.method) {
    case Method::Bicgstab: return solveWith(Eigen::BiCGSTAB<Matrix, P>());
    case Method::Cg: return solveWith(Eigen::ConjugateGradient<Matrix, Eigen::Lower | Eigen::Upper, P>());
    case Method::Gmres: return solveWith(Eigen::GMRES<Matrix, P>());
  }
}

/// The same for `Factor` with or without a coarse correction. `configure` sees the factor.
template <class Factor, class Scalar, class Configure>
void runIluk(const System<Scalar>& system, const Arguments& arguments, Attempt<Scalar>& attempt,
             const Configure& configure) {
  const auto inspect = [&](const auto& whole, const Factor& p) {
    attempt.report = whole.report().message();
    attempt.explanation = whole.explain();
    attempt.invalidInput = whole.info() == Eigen::InvalidInput;
    attempt.level = p.level();
    attempt.fillRatio = p.report().fillRatio;
    attempt.rowPermutation = p.rowPermutation();
    attempt.colPermutation = p.colPermutation();
    if (p.report().fillThreshold > 0 && !arguments.pictureFile.empty())
      attempt.sizedFactor = (p.matrixL() + p.matrixU()).real();
  };
  using Corrected = iluk::Multilevel<Factor>;
  if (arguments.multilevel) {
    run<Corrected>(
        system, arguments, attempt, [&](Corrected& p) { configure(p.factor()); },
        [&](const Corrected& p) {
          inspect(p, p.factor());
          attempt.name = "Multilevel(" + std::to_string(p.levels()) + ')';
        });
  } else {
    run<Factor>(system, arguments, attempt, configure, [&](const Factor& p) { inspect(p, p); });
  }
}

}  // namespace

template <class Scalar>
Attempt<Scalar> attemptWithIluk(const System<Scalar>& system, const Arguments& arguments, int level) {
  Attempt<Scalar> attempt;
  attempt.name = arguments.multilevel ? "Multilevel" : (arguments.cholesky ? "IC(" : "ILU(") + nameOf(level) + ')';
  const auto configure = [&](auto& p) {
    p.setLevel(level).setLevelRule(arguments.rule).setOrdering(arguments.ordering);
    p.setThreads(arguments.threads).setFactorPrecision(arguments.precision).setDroptol(arguments.droptol);
    if (!arguments.permutationFile.empty()) p.setPermutation(system.permutation);
    if (arguments.relaxation) p.setRelaxation(*arguments.relaxation);
    if (arguments.fillThreshold) p.setFillThreshold(*arguments.fillThreshold);
    if (arguments.expectedSolves) p.setExpectedSolves(*arguments.expectedSolves);
    if (arguments.fillfactor) p.setFillfactor(*arguments.fillfactor);
  };
  const auto configureLu = [&](iluk::IncompleteLUK<Scalar>& p) {
    configure(p);
    if (arguments.matching) p.setMatching(*arguments.matching);
    if (arguments.pivotPolicy) p.setPivotPolicy(*arguments.pivotPolicy);
  };
  if (arguments.cholesky) {
    runIluk<iluk::IncompleteCholeskyK<Scalar>>(system, arguments, attempt, configure);
  } else {
    runIluk<iluk::IncompleteLUK<Scalar>>(system, arguments, attempt, configureLu);
  }
  return attempt;
}

template <class Scalar>
Attempt<Scalar> attemptWithIlut(const System<Scalar>& system, const Arguments& arguments) {
  Attempt<Scalar> attempt;
  attempt.name = "IncompleteLUT";
  const auto nothing = [](const auto&) {};
  run<Eigen::IncompleteLUT<Scalar>>(system, arguments, attempt, nothing, nothing);
  return attempt;
}

template Attempt<SOLVER_SCALAR> attemptWithIluk(const System<SOLVER_SCALAR>&, const Arguments&, int);
template Attempt<SOLVER_SCALAR> attemptWithIlut(const System<SOLVER_SCALAR>&, const Arguments&);

}  // namespace solver

// hypre's BoomerAMG at its defaults, in PETSc's BiCGSTAB.
#include <petscksp.h>

#include <chrono>
#include <cmath>

#include "Petsc.h"
#include "Solvers.h"

namespace bench {
namespace {

struct Deadline {
  std::chrono::steady_clock::time_point start;
  std::chrono::duration<double> allowed;
};

/// A cycle is so dear that running a hopeless case to the limit of iterations would take minutes.
PetscErrorCode judgeIterate(KSP /*solver*/, PetscInt /*iteration*/, PetscReal residual, KSPConvergedReason* reason,
                            void* context) {
  const auto& deadline = *static_cast<const Deadline*>(context);
  *reason = KSP_CONVERGED_ITERATING;
  if (std::chrono::steady_clock::now() - deadline.start > deadline.allowed) *reason = KSP_DIVERGED_ITS;
  if (!std::isfinite(residual)) *reason = KSP_DIVERGED_NANORINF;
  if (residual <= solverTolerance) *reason = KSP_CONVERGED_RTOL;
  return 0;
}

}  // namespace

Outcome solveWithMultigrid(const Task<>& task, double secondsAllowed) {
  using petsc::check;
  Mat matrix = petsc::viewOf(task.matrix);
  const auto n = PetscInt(task.b.size());
  Eigen::VectorXd x = Eigen::VectorXd::Zero(n);
  Vec in = nullptr, out = nullptr;
  check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, task.b.data(), &in));
  check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, x.data(), &out));

  KSP solver = nullptr;
  PC preconditioner = nullptr;
  check(KSPCreate(PETSC_COMM_SELF, &solver));
  check(KSPSetOperators(solver, matrix, matrix));
  check(KSPSetType(solver, KSPBCGS));
  check(KSPSetPCSide(solver, PC_RIGHT));  // As in Eigen, so that both stop on the same residual.
  check(KSPSetTolerances(solver, solverTolerance, PETSC_DEFAULT, PETSC_DEFAULT, task.maxIterations));
  check(KSPGetPC(solver, &preconditioner));
  check(PCSetType(preconditioner, PCHYPRE));  // BoomerAMG is its default.
  Deadline deadline{std::chrono::steady_clock::now(), std::chrono::duration<double>(secondsAllowed)};
  check(KSPSetConvergenceTest(solver, judgeIterate, &deadline, nullptr));

  // hypre refuses some matrices, such as those with zeros on the diagonal. The residual then tells of it.
  check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  const double seconds = problems::secondsFor([&] { KSPSolve(solver, in, out); });
  check(PetscPopErrorHandler());
  PetscInt iterations = 0;
  check(KSPGetIterationNumber(solver, &iterations));

  KSPDestroy(&solver);
  VecDestroy(&in);
  VecDestroy(&out);
  MatDestroy(&matrix);
  return {seconds, problems::relativeResidual(task.matrix, x, task.b), iterations};
}

}  // namespace bench

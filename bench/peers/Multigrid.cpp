// hypre's BoomerAMG and PETSc's GAMG, in PETSc's BiCGSTAB or CG.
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

/// hypre's manual gives these for diffusion. For a system it takes the unknowns of a node, from the block size.
const char* manualOptions(const Multigrid& multigrid) {
  if (multigrid.package == Multigrid::Package::Gamg) return "-pc_gamg_threshold 0.01";
  return multigrid.positions.size() > 0
             ? "-pc_hypre_boomeramg_coarsen_type HMIS -pc_hypre_boomeramg_interp_type ext+i -pc_hypre_boomeramg_P_max 4"
             : "-pc_hypre_boomeramg_coarsen_type HMIS -pc_hypre_boomeramg_interp_type ext+i -pc_hypre_boomeramg_P_max "
               "4 "
               "-pc_hypre_boomeramg_agg_nl 1";
}

/// Sets the block size, and the rigid motions that GAMG's manual asks for.
void describeBody(Mat matrix, const Eigen::MatrixXd& positions) {
  using petsc::check;
  const auto dimensions = PetscInt(positions.rows());
  check(MatSetBlockSize(matrix, dimensions));
  Vec coordinates = nullptr;
  MatNullSpace motions = nullptr;
  check(VecCreateSeqWithArray(PETSC_COMM_SELF, dimensions, PetscInt(positions.size()), positions.data(), &coordinates));
  check(MatNullSpaceCreateRigidBody(coordinates, &motions));
  check(MatSetNearNullSpace(matrix, motions));
  MatNullSpaceDestroy(&motions);
  VecDestroy(&coordinates);
}

}  // namespace

Outcome solveWithMultigrid(const Task<>& task, double secondsAllowed, const Multigrid& multigrid) {
  using petsc::check;
  Mat matrix = petsc::viewOf(task.matrix);
  if (multigrid.followsManual && multigrid.positions.size() > 0) describeBody(matrix, multigrid.positions);
  if (multigrid.followsManual && task.krylov == Krylov::Cg) check(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
  const auto n = PetscInt(task.b.size());
  Eigen::VectorXd x = Eigen::VectorXd::Zero(n);
  Vec in = nullptr, out = nullptr;
  check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, task.b.data(), &in));
  check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, x.data(), &out));

  KSP solver = nullptr;
  PC preconditioner = nullptr;
  check(KSPCreate(PETSC_COMM_SELF, &solver));
  check(KSPSetOperators(solver, matrix, matrix));
  check(KSPSetType(solver, task.krylov == Krylov::Cg ? KSPCG : KSPBCGS));
  // As in Eigen, so that both stop on the same residual.
  check(KSPSetPCSide(solver, task.krylov == Krylov::Cg ? PC_LEFT : PC_RIGHT));
  check(KSPSetNormType(solver, KSP_NORM_UNPRECONDITIONED));
  check(KSPSetTolerances(solver, solverTolerance, PETSC_DEFAULT, PETSC_DEFAULT, task.maxIterations));
  check(KSPGetPC(solver, &preconditioner));
  check(PCSetType(preconditioner, multigrid.package == Multigrid::Package::Gamg ? PCGAMG : PCHYPRE));
  if (multigrid.followsManual) check(PetscOptionsInsertString(nullptr, manualOptions(multigrid)));
  check(PCSetFromOptions(preconditioner));  // BoomerAMG is hypre's default.
  check(PetscOptionsClear(nullptr));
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

// iluk as the subdomain solver of PETSc's block Jacobi or additive Schwarz method, beside PETSc's own ILU(k):
//
//   mpiexec -n 2 petsc_subdomains [-pc_type asm] [-levels K] [-side N]
#include <iluk/IncompleteLUK.h>
#include <petscksp.h>

#include <cstdlib>
#include <memory>

namespace {

using Factor = iluk::IncompleteLUK<PetscScalar, PetscInt>;

/// PETSC_SUCCESS, which older releases lack. Strict error codes are an enumeration, to which 0 does not convert.
constexpr PetscErrorCode noError{};

/// Factorizes the subdomain's matrix, reading PETSc's rows in place.
PetscErrorCode setUpShell(PC pc) {
  Factor* factor = nullptr;
  Mat local = nullptr;
  PetscCall(PCShellGetContext(pc, &factor));
  PetscCall(PCGetOperators(pc, nullptr, &local));

  PetscInt n = 0;
  const PetscInt *starts = nullptr, *columns = nullptr;
  const PetscScalar* values = nullptr;
  PetscBool done = PETSC_FALSE;
  PetscCall(MatGetRowIJ(local, 0, PETSC_FALSE, PETSC_FALSE, &n, &starts, &columns, &done));
  PetscCheck(done, PETSC_COMM_SELF, PETSC_ERR_SUP, "the subdomain matrix must be of type seqaij");
  PetscCall(MatSeqAIJGetArrayRead(local, &values));
  factor->factorize(Eigen::Map<const Factor::FactorType>(n, n, starts[n], starts, columns, values));
  PetscCall(MatSeqAIJRestoreArrayRead(local, &values));
  PetscCall(MatRestoreRowIJ(local, 0, PETSC_FALSE, PETSC_FALSE, &n, &starts, &columns, &done));
  PetscCheck(factor->info() == Eigen::Success, PETSC_COMM_SELF, PETSC_ERR_LIB, "%s",
             factor->report().message().c_str());
  return noError;
}

PetscErrorCode applyShell(PC pc, Vec b, Vec x) {
  Factor* factor = nullptr;
  const PetscScalar* in = nullptr;
  PetscScalar* out = nullptr;
  PetscCall(PCShellGetContext(pc, &factor));
  PetscCall(VecGetArrayRead(b, &in));
  PetscCall(VecGetArrayWrite(x, &out));
  Factor::Vector::Map(out, factor->rows()) = factor->solve(Factor::Vector::Map(in, factor->rows()));
  PetscCall(VecRestoreArrayWrite(x, &out));
  return VecRestoreArrayRead(b, &in);
}

PetscErrorCode destroyShell(PC pc) {
  Factor* factor = nullptr;
  PetscCall(PCShellGetContext(pc, &factor));
  delete factor;
  return noError;
}

PetscErrorCode useIluk(PC pc, PetscInt levels) {
  auto factor = std::make_unique<Factor>();
  factor->setLevel(int(levels));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetSetUp(pc, setUpShell));
  PetscCall(PCShellSetApply(pc, applyShell));
  PetscCall(PCShellSetDestroy(pc, destroyShell));
  return PCShellSetContext(pc, factor.release());
}

PetscErrorCode usePetscIlu(PC pc, PetscInt levels) {
  PetscCall(PCSetType(pc, PCILU));
  return PCFactorSetLevels(pc, levels);
}

/// Convection-diffusion on a square grid; each rank assembles its own rows.
PetscErrorCode assemble(PetscInt side, Mat* matrix) {
  const PetscInt n = side * side;
  PetscInt first = 0, end = 0;
  PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, n, n, 5, nullptr, 4, nullptr, matrix));
  PetscCall(MatGetOwnershipRange(*matrix, &first, &end));
  for (PetscInt row = first; row < end; ++row) {
    // PETSc skips negative columns.
    const PetscInt columns[] = {row - side, row % side > 0 ? row - 1 : -1, row, (row + 1) % side > 0 ? row + 1 : -1,
                                row + side < n ? row + side : -1};
    const PetscScalar values[] = {-1.2, -1.2, 4.4, -1, -1};
    PetscCall(MatSetValues(*matrix, 1, &row, 5, columns, values, INSERT_VALUES));
  }
  PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY);
}

PetscErrorCode countIterations(Mat matrix, PetscErrorCode (*setSubdomainSolver)(PC, PetscInt), PetscInt levels,
                               PetscInt* iterations) {
  KSP solver = nullptr;
  PC pc = nullptr;
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &solver));
  PetscCall(KSPSetOperators(solver, matrix, matrix));
  PetscCall(KSPSetErrorIfNotConverged(solver, PETSC_TRUE));
  PetscCall(KSPGetPC(solver, &pc));
  PetscCall(PCSetType(pc, PCBJACOBI));
  PetscCall(KSPSetFromOptions(solver));
  PetscCall(KSPSetUp(solver));

  PetscBool schwarz = PETSC_FALSE;
  PetscInt count = 0;
  KSP* subdomains = nullptr;
  PetscCall(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(pc), PCASM, &schwarz));
  PetscCall((schwarz ? PCASMGetSubKSP : PCBJacobiGetSubKSP)(pc, &count, nullptr, &subdomains));
  for (PetscInt i = 0; i < count; ++i) {
    PetscCall(KSPGetPC(subdomains[i], &pc));
    PetscCall(setSubdomainSolver(pc, levels));
  }

  Vec x = nullptr, b = nullptr;
  PetscCall(MatCreateVecs(matrix, &x, &b));
  PetscCall(VecSet(b, 1));
  PetscCall(KSPSolve(solver, b, x));
  PetscCall(KSPGetIterationNumber(solver, iterations));
  PetscCall(VecDestroy(&x));
  PetscCall(VecDestroy(&b));
  return KSPDestroy(&solver);
}

}  // namespace

int main(int argc, char** argv) {
  PetscInt side = 100, levels = 2, withIluk = 0, withPetsc = 0;
  Mat matrix = nullptr;
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  PetscCall(PetscOptionsGetInt(nullptr, nullptr, "-side", &side, nullptr));
  PetscCall(PetscOptionsGetInt(nullptr, nullptr, "-levels", &levels, nullptr));
  PetscCall(assemble(side, &matrix));
  PetscCall(countIterations(matrix, useIluk, levels, &withIluk));
  PetscCall(countIterations(matrix, usePetscIlu, levels, &withPetsc));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "Iterations with iluk: %d, with PETSc's ILU(%d): %d\n", int(withIluk),
                        int(levels), int(withPetsc)));
  PetscCall(MatDestroy(&matrix));
  PetscCall(PetscFinalize());
  return std::abs(withIluk - withPetsc) <= 1 ? 0 : 1;
}

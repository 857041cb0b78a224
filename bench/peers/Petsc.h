// What the peers from PETSc share.
#pragma once

#include <petscmat.h>

#include <stdexcept>

#include "problems/Grids.h"

namespace bench::petsc {

inline void check(PetscErrorCode error) {
  if (error != 0) throw std::runtime_error("PETSc failed");
}

/// PETSc reads `matrix` in place, and the caller destroys the view. The first call starts PETSc.
inline Mat viewOf(const problems::Matrix& matrix) {
  struct Runtime {
    Runtime() { check(PetscInitializeNoArguments()); }
    ~Runtime() { PetscFinalize(); }
  };
  static const Runtime runtime;
  const auto n = PetscInt(matrix.rows());
  auto& arrays = const_cast<problems::Matrix&>(matrix);
  Mat view = nullptr;
  check(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, n, n, arrays.outerIndexPtr(), arrays.innerIndexPtr(),
                                  arrays.valuePtr(), &view));
  return view;
}

}  // namespace bench::petsc

// PETSc's ILU(k) at its best: natural order, the true fill estimate, and its inode kernels on.
#pragma once

#include "Petsc.h"

namespace bench {

class PetscIlu {
 public:
  /// PETSc reads `matrix` in place.
  PetscIlu(const problems::Matrix& matrix, int level, double fillRatio)
      : m_x(matrix.rows()), m_matrix(petsc::viewOf(matrix)) {
    const auto n = PetscInt(matrix.rows());
    petsc::check(MatGetOrdering(m_matrix, MATORDERINGNATURAL, &m_rows, &m_cols));
    petsc::check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, nullptr, &m_in));
    petsc::check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, m_x.data(), &m_out));
    petsc::check(MatFactorInfoInitialize(&m_info));
    m_info.levels = level;
    m_info.fill = fillRatio * 1.001;  // Rounding down would make it reallocate.
    m_factor = newFactor(true);
  }
  PetscIlu(const PetscIlu&) = delete;
  PetscIlu& operator=(const PetscIlu&) = delete;
  ~PetscIlu() {
    MatDestroy(&m_factor);
    MatDestroy(&m_matrix);
    ISDestroy(&m_rows);
    ISDestroy(&m_cols);
    VecDestroy(&m_in);
    VecDestroy(&m_out);
  }

  /// Makes another factor, with or without its values, and frees it.
  void setUpAnew(bool withValues) const {
    Mat factor = newFactor(withValues);
    petsc::check(MatDestroy(&factor));
  }

  void factorize() const { petsc::check(MatLUFactorNumeric(m_factor, m_matrix, &m_info)); }

  const Eigen::VectorXd& solve(const Eigen::VectorXd& b) const {
    petsc::check(VecPlaceArray(m_in, b.data()));
    petsc::check(MatSolve(m_factor, m_in, m_out));
    petsc::check(VecResetArray(m_in));
    return m_x;
  }

 private:
  Mat newFactor(bool withValues) const {
    Mat factor = nullptr;
    petsc::check(MatGetFactor(m_matrix, MATSOLVERPETSC, MAT_FACTOR_ILU, &factor));
    petsc::check(MatILUFactorSymbolic(factor, m_matrix, m_rows, m_cols, &m_info));
    if (withValues) petsc::check(MatLUFactorNumeric(factor, m_matrix, &m_info));
    return factor;
  }

  Eigen::VectorXd m_x;
  Mat m_matrix, m_factor = nullptr;
  IS m_rows = nullptr, m_cols = nullptr;
  Vec m_in = nullptr, m_out = nullptr;
  MatFactorInfo m_info{};
};

}  // namespace bench

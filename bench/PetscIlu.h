// PETSc's ILU(k) at its best: natural order, the true fill estimate, and its inode kernels on.
#pragma once

#include <petscmat.h>

#include <stdexcept>

#include "Cases.h"

namespace bench {

class PetscIlu {
 public:
  /// PETSc reads `matrix` in place.
  PetscIlu(const Matrix& matrix, int level, double fillRatio) : m_x(matrix.rows()) {
    static const Session session;
    const auto n = PetscInt(matrix.rows());
    auto& arrays = const_cast<Matrix&>(matrix);
    check(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, n, n, arrays.outerIndexPtr(), arrays.innerIndexPtr(),
                                    arrays.valuePtr(), &m_matrix));
    check(MatGetOrdering(m_matrix, MATORDERINGNATURAL, &m_rows, &m_cols));
    check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, nullptr, &m_in));
    check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, m_x.data(), &m_out));
    check(MatFactorInfoInitialize(&m_info));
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
    check(MatDestroy(&factor));
  }

  void factorize() const { check(MatLUFactorNumeric(m_factor, m_matrix, &m_info)); }

  const Eigen::VectorXd& solve(const Eigen::VectorXd& b) const {
    check(VecPlaceArray(m_in, b.data()));
    check(MatSolve(m_factor, m_in, m_out));
    check(VecResetArray(m_in));
    return m_x;
  }

 private:
  struct Session {
    Session() { check(PetscInitializeNoArguments()); }
    ~Session() { PetscFinalize(); }
  };

  static void check(PetscErrorCode error) {
    if (error != 0) throw std::runtime_error("PETSc failed");
  }

  Mat newFactor(bool withValues) const {
    Mat factor = nullptr;
    check(MatGetFactor(m_matrix, MATSOLVERPETSC, MAT_FACTOR_ILU, &factor));
    check(MatILUFactorSymbolic(factor, m_matrix, m_rows, m_cols, &m_info));
    if (withValues) check(MatLUFactorNumeric(factor, m_matrix, &m_info));
    return factor;
  }

  Eigen::VectorXd m_x;
  Mat m_matrix = nullptr, m_factor = nullptr;
  IS m_rows = nullptr, m_cols = nullptr;
  Vec m_in = nullptr, m_out = nullptr;
  MatFactorInfo m_info{};
};

}  // namespace bench

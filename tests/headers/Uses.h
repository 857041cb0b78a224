// Calls every member of the public classes, for a compiler to look at. It is never run.
#pragma once

#include <iluk/FixedCholeskyK.h>
#include <iluk/FixedLUK.h>
#include <iluk/Frozen.h>
#include <iluk/IncompleteCholeskyK.h>
#include <iluk/IncompleteLUK.h>
#include <iluk/Multilevel.h>

#include <string>
#include <vector>

namespace instances {

template <class Scalar>
using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;

template <class Preconditioner, class Matrix, class Scalar>
void useAsPreconditioner(Preconditioner& p, Matrix& a, Dense<Scalar>& b) {
  p.analyzePattern(a);
  p.factorize(a);
  b = p.compute(a).solve(b);
  b.col(0) = p.solve(b.col(0));
  a = p.solve(a);
}

template <class Preconditioner, class Matrix, class Scalar>
std::string useAsFactor(Preconditioner& p, Matrix& a, Dense<Scalar>& b) {
  p.setLevel(1).setLevelRule(iluk::LevelRule::Max).setRelaxation(1);
  p.setThreads(2).setFactorPrecision(iluk::Precision::Single).setOrdering(iluk::Ordering::AMD);
  p.setPermutation(p.rowPermutation()).setPermutation(p.colPermutation()).setPermutation(std::vector<std::size_t>());
  p.setDroptol(p.rowScaling()[p.level()] * p.colScaling()[p.nonZeros()]);
  p.setFillfactor(2);
  useAsPreconditioner(p, a, b);
  b = p.transpose().solve(b);
  b = p.adjoint().solve(b);
  a = p.matrixL();
  a = p.matrixU();
  iluk::Frozen<Preconditioner> frozen(p);
  useAsPreconditioner(frozen, a, b);
  return p.report().message() + p.explain();
}

template <class Preconditioner, class Matrix, class Scalar>
std::string use(Preconditioner& p, Matrix& a, Dense<Scalar>& b) {
  p.setFillThreshold(0.5).setExpectedSolves(2).setReuse(true);
  iluk::Multilevel<Preconditioner> multilevel;
  multilevel.setNearNullSpace(b);
  useAsPreconditioner(multilevel, a, b);
  if (multilevel.levels() > 1) return multilevel.report().message() + multilevel.explain();
  return useAsFactor(p, a, b);
}

template <class Scalar, int Order, class StorageIndex>
std::string useBoth(Eigen::SparseMatrix<Scalar, Order, StorageIndex>& a, Dense<Scalar>& b) {
  iluk::IncompleteLUK<Scalar, StorageIndex> lu(a, 0, 2);
  iluk::IncompleteCholeskyK<Scalar, Order == Eigen::RowMajor ? Eigen::Lower : Eigen::Upper, StorageIndex> cholesky(a);
  lu.setMatching(iluk::Matching::On).setPivotPolicy(iluk::PivotPolicy::Shift);
  return use(lu, a, b) + use(cholesky, a, b);
}

template <class Scalar, int Order, class StorageIndex>
std::string useFixed(Eigen::SparseMatrix<Scalar, Order, StorageIndex>& a, Dense<Scalar>& b) {
  iluk::FixedLUK<Scalar, StorageIndex> lu(a, 0, 2);
  iluk::FixedCholeskyK<Scalar, Eigen::Upper, StorageIndex> cholesky(a);
  lu.setPivotPolicy(iluk::PivotPolicy::Shift);
  return useAsFactor(lu, a, b) + useAsFactor(cholesky, a, b);
}

template <class Scalar, int Order, class StorageIndex>
using Sparse = Eigen::SparseMatrix<Scalar, Order, StorageIndex>;

}  // namespace instances

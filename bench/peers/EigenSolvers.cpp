// The peers that come with Eigen.
#include <Eigen/SparseCholesky>
#include <Eigen/SparseLU>

#include "Attempt.h"
#include "Directly.h"

namespace bench {

Outcome solveWithEigen(const Task<>& task) {
  return task.krylov == Krylov::Cg ? attempt(Cg<Eigen::IncompleteCholesky<double>>(), task)
                                   : attempt(Bicgstab<Eigen::IncompleteLUT<double>>(), task);
}

Outcome solveWithEigen(const ComplexTask& task) {
  return attempt(Bicgstab<Eigen::IncompleteLUT<std::complex<double>>>(), task);
}

Outcome solveDirectly(const Task<>& task, bool definite) {
  return definite ? attemptDirectly<Eigen::SimplicialLDLT<ByColumns>>(task)
                  : attemptDirectly<Eigen::SparseLU<ByColumns>>(task);
}

double secondsToFactorDirectly(const problems::Matrix& matrix, bool definite) {
  const ByColumns byColumns = matrix;
  return definite ? problems::secondsFor([&] { Eigen::SimplicialLDLT<ByColumns>().compute(byColumns); })
                  : problems::secondsFor([&] { Eigen::SparseLU<ByColumns>().compute(byColumns); });
}

}  // namespace bench

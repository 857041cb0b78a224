// The peers that come with Eigen.
#include <Eigen/SparseCholesky>
#include <Eigen/SparseLU>

#include "Attempt.h"
#include "Directly.h"
#include "KrylovSequence.h"

namespace bench {
namespace {

/// It keeps the analysis while the pattern holds, as the users of a direct solver do.
template <class Factorization>
class DirectSequence : public SequenceSolver {
 public:
  bool setUp(const problems::Matrix& matrix, bool samePattern) override {
    m_columns = matrix;
    if (!samePattern) m_factorization.analyzePattern(m_columns);
    m_factorization.factorize(m_columns);
    return m_factorization.info() == Eigen::Success;
  }

  void solve(const Eigen::VectorXd& b, Eigen::VectorXd& x) override { x = m_factorization.solve(b); }

 private:
  ByColumns m_columns;
  Factorization m_factorization;
};

template <template <class> class Method, class Incomplete, class Factorization>
std::unique_ptr<SequenceSolver> eigenSequenceBy(const Way& way, const Demand& demand) {
  if (way.tool == Tool::Direct) return std::make_unique<DirectSequence<Factorization>>();
  if (way.tool == Tool::Incomplete) return std::make_unique<KrylovSequence<Method<Incomplete>>>(way.habit, demand);
  return std::make_unique<KrylovSequence<Method<Eigen::DiagonalPreconditioner<double>>>>(way.habit, demand);
}

}  // namespace

std::unique_ptr<SequenceSolver> sequenceSolverOfEigen(const Way& way, const Demand& demand) {
  return demand.krylov == Krylov::Cg
             ? eigenSequenceBy<Cg, Eigen::IncompleteCholesky<double>, Eigen::SimplicialLDLT<ByColumns>>(way, demand)
             : eigenSequenceBy<RealBicgstab, Eigen::IncompleteLUT<double>, Eigen::SparseLU<ByColumns>>(way, demand);
}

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

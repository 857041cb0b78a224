// The supernodal and multifrontal direct solvers, through Eigen's wrappers.
#include <Eigen/CholmodSupport>
#include <Eigen/UmfPackSupport>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "Directly.h"

// NOLINTBEGIN(readability-identifier-naming): OpenBLAS's header lies in another place on each system.
extern "C" void openblas_set_num_threads(int threads);
extern "C" char* openblas_get_corename();
// NOLINTEND(readability-identifier-naming)

namespace bench {

Outcome solveWithSuiteSparse(const Task<>& task, bool definite) {
  openblas_set_num_threads(1);
#ifdef _OPENMP
  omp_set_max_active_levels(0);  // CHOLMOD asks for four threads, whatever the environment says.
#endif
  Outcome outcome = definite ? attemptDirectly<Eigen::CholmodSupernodalLLT<ByColumns>>(task)
                             : attemptDirectly<Eigen::UmfPackLU<ByColumns>>(task);
  // OpenBLAS takes slow kernels on a processor that is newer than itself, unless OPENBLAS_CORETYPE names others.
  outcome.choice = std::string("BLAS for ") + openblas_get_corename();
  return outcome;
}

}  // namespace bench

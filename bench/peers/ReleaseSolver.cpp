// Compiled against the headers of each earlier release, with macros that rename their namespace and this function.
#include <iluk/IncompleteCholeskyK.h>
#include <iluk/IncompleteLUK.h>

#include "Attempt.h"

namespace bench {

Outcome BENCH_RELEASE_SOLVER(const Task<>& task) {
  return task.krylov == Krylov::Cg ? attempt(Cg<iluk::IncompleteCholeskyK<double>>(), task)
                                   : attempt(Bicgstab<iluk::IncompleteLUK<double>>(), task);
}

}  // namespace bench

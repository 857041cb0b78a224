// Compiled against the headers of each earlier release, with macros that rename their namespace and this function.
#include <iluk/IncompleteCholeskyK.h>
#include <iluk/IncompleteLUK.h>

#include "Attempt.h"

#if ILUK_VERSION == 300
#include "MakeSteps.h"
#endif

namespace bench {

Outcome BENCH_RELEASE_SOLVER(const Task<>& task) {
  return task.krylov == Krylov::Cg ? attempt(Cg<iluk::IncompleteCholeskyK<double>>(), task)
                                   : attempt(Bicgstab<iluk::IncompleteLUK<double>>(), task);
}

#if ILUK_VERSION == 300
Outcome solveWithMultilevelOfRelease03(const Task<>& task) {
  return task.krylov == Krylov::Cg ? attempt(Cg<iluk::Multilevel<iluk::IncompleteCholeskyK<double>>>(), task)
                                   : attempt(Bicgstab<iluk::Multilevel<iluk::IncompleteLUK<double>>>(), task);
}

Steps stepsOfRelease03(const problems::Matrix& matrix, const Stepping& stepping) { return makeSteps(matrix, stepping); }
#endif

}  // namespace bench

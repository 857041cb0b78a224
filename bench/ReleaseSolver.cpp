// Compiled against the headers of release 0.1, with a macro that renames their namespace.
#include <iluk/IncompleteCholeskyK.h>
#include <iluk/IncompleteLUK.h>

#include "Attempt.h"

namespace bench {

Outcome solveWithRelease(const Task<>& task) {
  return task.krylov == Krylov::Cg ? attempt(Cg<iluk::IncompleteCholeskyK<double>>(), task)
                                   : attempt(Bicgstab<iluk::IncompleteLUK<double>>(), task);
}

}  // namespace bench

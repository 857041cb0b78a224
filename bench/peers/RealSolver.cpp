#include "Attempt.h"
#include "harness/Subject.h"

namespace bench {

Outcome solveWithIluk(const Task<>& task, const Tuning& tuning) {
  return task.krylov == Krylov::Cg ? attemptWithIluk<Cg<Cholesky>>(task, tuning)
                                   : attemptWithIluk<Bicgstab<Lu>>(task, tuning);
}

Outcome solveWithRecipe(const Task<>& task, const Recipe& recipe, double secondsAllowed) {
  return task.krylov == Krylov::Cg ? attemptPinned<Cg<Cholesky>>(task, recipe, secondsAllowed)
                                   : attemptPinned<Bicgstab<Lu>>(task, recipe, secondsAllowed);
}

}  // namespace bench

// Apart from the real solver, so that the two compile side by side.
#include <iluk/IncompleteLUK.h>

#include "Attempt.h"

namespace bench {

Outcome solveWithIluk(const ComplexTask& task) {
  return attemptWithIluk<Bicgstab<iluk::IncompleteLUK<std::complex<double>>>>(task, {});
}

Outcome solveWithRecipe(const ComplexTask& task, const Recipe& recipe, double secondsAllowed) {
  return attemptPinned<Bicgstab<iluk::IncompleteLUK<std::complex<double>>>>(task, recipe, secondsAllowed);
}

}  // namespace bench

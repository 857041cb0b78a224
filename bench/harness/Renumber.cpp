#include "Renumber.h"

#include "Subject.h"

namespace bench {

Matrix renumbered(const Matrix& matrix, iluk::Ordering ordering) {
  const Subject<> ordered(matrix, Lu().setLevel(0).setOrdering(ordering));
  return problems::renumbered(matrix, ordered.factor().rowPermutation());
}

}  // namespace bench

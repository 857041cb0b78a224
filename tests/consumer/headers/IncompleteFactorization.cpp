#include <iluk/IncompleteFactorization.h>

/// Generic code needs no other header to take either class by its base.
template <class Derived, class Scalar, class StorageIndex, int Part>
int levelOf(const iluk::IncompleteFactorization<Derived, Scalar, StorageIndex, Part>& factor) {
  return factor.level();
}

#include <iluk/IncompleteLUK.h>

int main() { return levelOf(iluk::IncompleteLUK<double>()) == iluk::AutoLevel ? 0 : 1; }

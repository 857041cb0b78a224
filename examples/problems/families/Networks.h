// Pipes or wires: graphs without a geometry.
#pragma once

#include <algorithm>

#include "../Grids.h"
#include "../System.h"

namespace problems::family {

/// A tree that is fed at its root and tapped at every node, with about `loopsPerNode` further links that close loops.
/// Its nodes are numbered at random.
inline System<> network(Random& random, int rows, double loopsPerNode) {
  const int size = std::max(2, rows), reach = int(random.decades(1, 2.5));
  const double span = random.between(1, 4);
  const Eigen::VectorXi numbers = randomPermutation(size, std::uint64_t(random.below(1 << 30))).indices();
  Entries<> entries;
  const auto linkBack = [&](int node, int farthest) {
    const int earlier = node - 1 - random.below(std::min(node, farthest));
    entries.connect(numbers[node], numbers[earlier], random.decades(0, span));
  };
  entries.add(numbers[0], numbers[0], std::pow(10.0, span));
  for (int node = 1; node < size; ++node) {
    linkBack(node, reach);
    if (random.between(0, 1) < loopsPerNode) linkBack(node, 4 * reach);
  }
  Eigen::VectorXd demand(size);
  for (double& value : demand) value = random.between(0.5, 1.5);
  return entries.withRightHandSide(demand);
}

}  // namespace problems::family

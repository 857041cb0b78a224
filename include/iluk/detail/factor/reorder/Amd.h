// Approximate minimum degree ordering, by Eigen.
#pragma once

#include <Eigen/OrderingMethods>
#include <algorithm>

#include "Graph.h"

namespace iluk::detail {

/// The vertex at each position.
template <class Idx>
ILUK_DETAIL_NOINLINE Buffer<Idx> amdOrder(const Graph<Idx>& graph) {
  const Index size = graph.size();
  if (size == 0) return {};
  // Eigen takes a vertex without a diagonal entry for a dense one. It reads no value.
  Eigen::SparseMatrix<float, Eigen::ColMajor, Idx> lower(size, size);
  Index edgeEnds = 0;
  for (Index vertex = 0; vertex < size; ++vertex) edgeEnds += graph.degree(vertex);
  lower.resizeNonZeros(edgeEnds / 2 + size);
  std::fill_n(lower.valuePtr(), edgeEnds / 2 + size, 1.0F);
  Idx count = 0;
  for (Idx vertex = 0; vertex < size; ++vertex) {
    lower.innerIndexPtr()[count++] = vertex;
    for (const Idx neighbour : graph.neighbours(vertex)) {
      if (neighbour > vertex) lower.innerIndexPtr()[count++] = neighbour;
    }
    lower.outerIndexPtr()[vertex + 1] = count;
  }

  typename Eigen::AMDOrdering<Idx>::PermutationType permutation;
  Eigen::AMDOrdering<Idx>()(lower.template selfadjointView<Eigen::Lower>(), permutation);
  Buffer<Idx> order;
  order.append(permutation.indices().data(), size);
  return order;
}

}  // namespace iluk::detail

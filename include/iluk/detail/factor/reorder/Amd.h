// Approximate minimum degree ordering, by Eigen.
#pragma once

#include <Eigen/OrderingMethods>
#include <algorithm>
#include <limits>
#include <type_traits>

#include "Graph.h"

namespace iluk::detail {

/// The vertex at each position.
///
/// Eigen hashes a vertex by the sum of its neighbours' numbers, and indexes a table with that. So it works with the
/// widest indices that it can allocate, whatever `Idx` is, and is then compiled only once.
template <class Idx>
ILUK_DETAIL_NOINLINE Buffer<Idx> amdOrder(const Graph<Idx>& graph) {
  const Index size = graph.size();
  if (size == 0) return {};
  // Eigen copies the values but reads none, so they are as small as can be.
  using Unread = signed char;
  using Wide = std::common_type_t<Idx, Index>;
  Eigen::SparseMatrix<Unread, Eigen::ColMajor, Wide> lower(size, size);
  Index edgeEnds = 0;
  for (Index vertex = 0; vertex < size; ++vertex) edgeEnds += graph.degree(vertex);
  lower.resizeNonZeros(edgeEnds / 2 + size);
  std::fill_n(lower.valuePtr(), edgeEnds / 2 + size, Unread{1});
  // Only where `Index` has 32 bits can a vertex have more neighbours than its hash has room for.
  const Index mostHashed = (std::numeric_limits<Index>::max)() / size;
  Index count = 0;
  for (Index vertex = 0; vertex < size; ++vertex) {
    // Eigen takes a vertex without a diagonal entry for a dense one, which it orders last and never hashes.
    if (graph.degree(vertex) <= mostHashed) lower.innerIndexPtr()[count++] = vertex;
    for (const Idx neighbour : graph.neighbours(vertex)) {
      if (neighbour > vertex) lower.innerIndexPtr()[count++] = neighbour;
    }
    lower.outerIndexPtr()[vertex + 1] = count;
  }

  typename Eigen::AMDOrdering<Wide>::PermutationType permutation;
  Eigen::AMDOrdering<Wide>()(lower.template selfadjointView<Eigen::Lower>(), permutation);
  Buffer<Idx> order(size);
  for (Index position = 0; position < size; ++position) order[position] = Idx(permutation.indices()[position]);
  return order;
}

}  // namespace iluk::detail

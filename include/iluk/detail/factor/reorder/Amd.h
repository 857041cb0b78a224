// Approximate minimum degree ordering, by Eigen.
#pragma once

#include <Eigen/OrderingMethods>
#include <algorithm>
#include <limits>
#include <type_traits>

#include "Graph.h"

namespace iluk::detail {

/// The vertex at each position, by an AMD that works with indices of type `Work`. The degrees add up to `edgeEnds`.
template <class Work, class Idx>
ILUK_DETAIL_NOINLINE Buffer<Idx> amdOrderIn(const Graph<Idx>& graph, Index edgeEnds) {
  const Index size = graph.size();
  // Eigen copies the values but reads none, so they are as small as can be.
  using Unread = signed char;
  Eigen::SparseMatrix<Unread, Eigen::ColMajor, Work> lower(size, size);
  lower.resizeNonZeros(edgeEnds / 2 + size);
  std::fill_n(lower.valuePtr(), edgeEnds / 2 + size, Unread{1});
  // Only where `Index` has 32 bits can a vertex have more neighbours than its hash has room for.
  const Index mostHashed = (std::numeric_limits<Index>::max)() / size;
  Work count = 0;
  for (Work vertex = 0; vertex < size; ++vertex) {
    // Eigen takes a vertex without a diagonal entry for a dense one, which it orders last and never hashes.
    if (graph.degree(vertex) <= mostHashed) lower.innerIndexPtr()[count++] = vertex;
    for (const Idx neighbour : graph.neighbours(vertex)) {
      if (neighbour > vertex) lower.innerIndexPtr()[count++] = neighbour;
    }
    lower.outerIndexPtr()[vertex + 1] = count;
  }

  typename Eigen::AMDOrdering<Work>::PermutationType permutation;
  Eigen::AMDOrdering<Work>()(lower.template selfadjointView<Eigen::Lower>(), permutation);
  Buffer<Idx> order(size);
  for (Index position = 0; position < size; ++position) order[position] = Idx(permutation.indices()[position]);
  return order;
}

/// Eigen hashes a vertex by the sum of its neighbours' numbers, and indexes a table with that. Where `Idx` has no room
/// for such a sum, or for the work space, it gets wider indices, which give the same order a quarter more slowly.
template <class Idx>
ILUK_DETAIL_NOINLINE Buffer<Idx> amdOrder(const Graph<Idx>& graph) {
  if (graph.size() == 0) return {};
  Index edgeEnds = 0, mostNeighbours = 0;
  for (Index vertex = 0; vertex < graph.size(); ++vertex) {
    edgeEnds += graph.degree(vertex);
    mostNeighbours = std::max<Index>(mostNeighbours, graph.degree(vertex));
  }
  // The work space has fewer than 1.2 entries for each neighbour, and 12 for each vertex.
  constexpr Index forWorkSpace = 12;
  const double greatestNumber = 1.2 * double(mostNeighbours + forWorkSpace) * double(graph.size());
  if (greatestNumber <= double((std::numeric_limits<Idx>::max)())) return amdOrderIn<Idx>(graph, edgeEnds);
  return amdOrderIn<std::common_type_t<Idx, Index>>(graph, edgeEnds);
}

}  // namespace iluk::detail

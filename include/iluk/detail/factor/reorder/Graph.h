// The undirected graph that the orderings work on.
#pragma once

#include <algorithm>
#include <type_traits>
#include <utility>

#include "../input/Symmetry.h"
#include "Transform.h"

namespace iluk::detail {

/// The pattern of B + B^T, where row i of B is row `rows.origin(i)` of the matrix.
/// A matrix whose arrays hold just that is read in place, so the graph must not outlive them.
template <class Idx>
class Graph {
 public:
  struct Neighbours {
    const Idx* first;
    const Idx* last;
    const Idx* begin() const { return first; }
    const Idx* end() const { return last; }
  };

  template <class Rows, class Real>
  ILUK_DETAIL_NOINLINE Graph(const Rows& matrix, const Axis<Real, Idx>& rows) : m_degrees(matrix.rows) {
    if constexpr (std::is_same_v<decltype(matrix.indices), const Idx*>) {
      if (rows.origins.empty() && matrix.counts == nullptr && matrix.ascending && hasSymmetricPattern(matrix)) {
        m_starts = matrix.starts;
        m_neighbours = matrix.indices;
        for (Idx i = 0; i < size(); ++i)
          m_degrees[i] = Idx(matrix.end(i) - matrix.begin(i) - std::count(neighbours(i).first, neighbours(i).last, i));
        return;
      }
    }
    symmetrise(matrix, rows);
  }
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;

  Index size() const { return m_degrees.size(); }
  bool isInPlace() const { return m_ownStarts.empty(); }
  /// Those of `neighbours`, as the arrays of a matrix.
  const Idx* starts() const { return m_starts; }
  const Idx* indices() const { return m_neighbours; }
  /// The vertex itself does not count.
  Idx degree(Index vertex) const { return m_degrees[vertex]; }
  /// Each comes once, and the vertex itself may be among them. Those of its own row come first, as they are stored,
  /// and the others rise: AMD's ties depend on that.
  Neighbours neighbours(Index vertex) const {
    return {m_neighbours + m_starts[vertex], m_neighbours + m_starts[vertex + 1]};
  }

  /// A search that knows its next vertices calls these two in turn, some steps apart.
  /// Unless they are inlined first, g++ takes them for functions without effect and drops the calls.
  ILUK_DETAIL_INLINE void prefetchBounds(Index vertex) const { prefetch(m_starts + vertex, 0); }
  ILUK_DETAIL_INLINE void prefetchNeighbours(Index vertex) const {
    prefetch(m_neighbours + m_starts[vertex], 0);
    prefetch(m_neighbours + m_starts[vertex + 1], -1);
  }

 private:
  template <class Rows, class Real>
  ILUK_DETAIL_NOINLINE void symmetrise(const Rows& matrix, const Axis<Real, Idx>& rows) {
    Buffer<Idx> columnStarts(size() + 2, 0);
    for (Index i = 0; i < size(); ++i) matrix.forEachInLine(i, [&](Index, Index j, Index) { ++columnStarts[j + 2]; });
    sumCounts(columnStarts);
    // The columns wait in the upper half of the array. The lists grow from its start, and never catch up with them.
    const Index entries = columnStarts.back();
    m_ownNeighbours.reset(2 * entries);
    Idx* const lists = m_ownNeighbours.data();
    Idx* const colIndices = lists + entries;
    for (Index i = 0; i < size(); ++i) {
      matrix.forEachInLine(rows.origin(i), [&](Index, Index j, Index) { colIndices[columnStarts[j + 1]++] = Idx(i); });
    }

    m_ownStarts.reset(size() + 1);
    m_ownStarts[0] = 0;
    Buffer<Idx> lastSeenFrom(size(), -1);
    Index kept = 0;
    for (Idx vertex = 0; vertex < size(); ++vertex) {
      const auto add = [&](Index neighbour) {
        lists[kept] = Idx(neighbour);
        kept += Index(std::exchange(lastSeenFrom[neighbour], vertex) != vertex);
      };
      lastSeenFrom[vertex] = vertex;
      matrix.forEachInLine(rows.origin(vertex), [&](Index, Index j, Index) { add(j); });
      for (Index entry = columnStarts[vertex], end = columnStarts[vertex + 1]; entry < end; ++entry)
        add(colIndices[entry]);
      m_ownStarts[vertex + 1] = Idx(kept);
      m_degrees[vertex] = Idx(kept - m_ownStarts[vertex]);
    }
    m_starts = m_ownStarts.data();
    m_neighbours = lists;
  }

  Buffer<Idx> m_degrees;
  Buffer<Idx> m_ownStarts;
  Buffer<Idx> m_ownNeighbours;
  const Idx* m_starts = nullptr;
  const Idx* m_neighbours = nullptr;
};

}  // namespace iluk::detail

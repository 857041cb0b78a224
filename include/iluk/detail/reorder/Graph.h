// The undirected graph that the orderings work on.
#pragma once

#include "Transform.h"

namespace iluk::detail {

/// The pattern of B + B^T without its diagonal, where row i of B is row `rows.origin(i)` of the matrix.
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
  Graph(const Rows& matrix, const Axis<Real, Idx>& rows) : m_starts(matrix.rows + 2, 0) {
    const Index size = matrix.rows;
    const auto forEachEdge = [&](const auto& visit) {
      for (Index i = 0; i < size; ++i) {
        matrix.forEachInLine(rows.origin(i), [&](Index, Index j, Index) {
          if (i == j) return;
          visit(i, j);
          visit(j, i);
        });
      }
    };
    forEachEdge([&](Index from, Index) { ++m_starts[from + 2]; });
    sumCounts(m_starts);
    m_neighbours.reset(m_starts.back());
    forEachEdge([&](Index from, Index to) { m_neighbours[m_starts[from + 1]++] = Idx(to); });
    m_starts.truncate(size + 1);
    removeRepeats();
  }

  Index size() const { return m_starts.size() - 1; }
  Index edgeEnds() const { return m_starts[size()]; }
  Index degree(Index vertex) const { return m_starts[vertex + 1] - m_starts[vertex]; }
  Neighbours neighbours(Index vertex) const {
    return {m_neighbours.data() + m_starts[vertex], m_neighbours.data() + m_starts[vertex + 1]};
  }

 private:
  void removeRepeats() {
    Buffer<Idx> lastSeenFrom(size(), -1);
    Index kept = 0;
    for (Index vertex = 0; vertex < size(); ++vertex) {
      const Neighbours all = neighbours(vertex);
      m_starts[vertex] = kept;
      for (const Idx neighbour : all) {
        m_neighbours[kept] = neighbour;
        kept += std::exchange(lastSeenFrom[neighbour], Idx(vertex)) != vertex;
      }
    }
    m_starts.back() = kept;
  }

  Buffer<Index> m_starts;
  Buffer<Idx> m_neighbours;
};

}  // namespace iluk::detail

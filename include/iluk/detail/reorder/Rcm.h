// Reverse Cuthill-McKee ordering.
#pragma once

#include <algorithm>

#include "Graph.h"

namespace iluk::detail {

/// Numbers each component by breadth-first search from a pseudo-peripheral vertex, found as by George and Liu.
/// Every tie goes to the lower index, so the result depends on the graph alone.
template <class Idx>
class Rcm {
 public:
  explicit Rcm(const Graph<Idx>& graph) : m_graph(graph), m_order(graph.size()), m_reached(graph.size(), 0) {}

  /// The vertex at each position.
  ILUK_DETAIL_NOINLINE Buffer<Idx> order() {
    for (Index seed = 0; seed < m_graph.size(); ++seed) {
      if (m_reached[seed] != 0) continue;
      Levels levels = search(Idx(seed));
      for (Index depth = 0; levels.depth > depth;) {
        depth = levels.depth;
        const Idx farthest = *std::min_element(&m_order[levels.lastBegin], m_order.data() + levels.end, byDegree());
        for (Index position = m_numbered; position < levels.end; ++position) m_reached[m_order[position]] = 0;
        levels = search(farthest);
      }
      m_numbered = levels.end;
    }
    std::reverse(m_order.begin(), m_order.end());
    return std::move(m_order);
  }

 private:
  struct Levels {
    Index depth;
    Index lastBegin;
    Index end;
  };

  auto byDegree() const {
    return [this](Idx a, Idx b) { return std::pair(m_graph.degree(a), a) < std::pair(m_graph.degree(b), b); };
  }

  /// Writes the component of `start` behind the vertices that are numbered already.
  ILUK_DETAIL_NOINLINE Levels search(Idx start) {
    Levels levels{0, m_numbered, m_numbered + 1};
    m_order[m_numbered] = start;
    m_reached[start] = 1;
    for (Index position = m_numbered, levelEnd = levels.end; position < levels.end; ++position) {
      if (position == levelEnd) {
        ++levels.depth;
        levels.lastBegin = std::exchange(levelEnd, levels.end);
      }
      Idx* const children = m_order.data() + levels.end;
      for (const Idx neighbour : m_graph.neighbours(m_order[position])) {
        if (std::exchange(m_reached[neighbour], 1) == 0) m_order[levels.end++] = neighbour;
      }
      std::sort(children, m_order.data() + levels.end, byDegree());
    }
    return levels;
  }

  const Graph<Idx>& m_graph;
  Buffer<Idx> m_order;
  Buffer<unsigned char> m_reached;
  Index m_numbered = 0;
};

}  // namespace iluk::detail

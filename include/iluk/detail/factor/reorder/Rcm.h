// Reverse Cuthill-McKee ordering.
#pragma once

#include <utility>

#include "Graph.h"

namespace iluk::detail {

template <class Idx>
struct BandOrder {
  Buffer<Idx> order;  ///< The vertex at each position.
  /// The position at which each *front* starts. That is a level of the search, so it touches only the two next to it.
  Buffer<Idx> fronts;

  std::size_t bytes() const { return bytesIn(order, fronts); }
};

/// Numbers each component by breadth-first search from a pseudo-peripheral vertex, found as by George and Liu.
/// Every tie goes to the lower index, so the result depends on the graph alone.
template <class Idx>
class Rcm {
 public:
  explicit Rcm(const Graph<Idx>& graph)
      : m_graph(graph), m_order(graph.size() + 2 * lookAhead, 0), m_marks(graph.size(), Mark::Unreached) {}

  /// Call it once.
  ILUK_DETAIL_NOINLINE BandOrder<Idx> order() {
    const Index size = m_graph.size();
    for (Idx seed = 0; m_numbered < size; ++seed) {
      if (m_marks[seed] == Mark::Unreached) m_numbered = numberComponent(seed).end;
    }
    m_order.truncate(size);
    std::reverse(m_order.begin(), m_order.end());
    std::reverse(m_levelEnds.begin(), m_levelEnds.end());
    for (Idx& end : m_levelEnds) end = Idx(size - end);
    return {std::move(m_order), std::move(m_levelEnds)};
  }

 private:
  /// Every search reaches its whole component, so two marks in turn need no clearing.
  enum class Mark : unsigned char { Unreached, Odd, Even };

  struct Levels {
    Index count;
    Index lastBegin;
    Index end;
  };

  static constexpr Index lookAhead = 8;

  Levels numberComponent(Idx seed) {
    // Only the levels of the first search matter. Any later one may turn out to be the last.
    const Index earlierLevels = m_levelEnds.size();
    Levels levels = search(seed, false);
    for (Index before = 1; levels.count > before;) {
      before = levels.count;
      m_levelEnds.truncate(earlierLevels);
      levels = search(*std::min_element(&m_order[levels.lastBegin], &m_order[levels.end], precedes()), true);
    }
    return levels;
  }

  /// Writes the component of `start` behind the vertices that are numbered already.
  ILUK_DETAIL_NOINLINE Levels search(Idx start, bool sortsChildren) {
    Idx* const queue = m_order.data();
    Mark* const marks = m_marks.data();
    const Mark reached = marks[start] == Mark::Odd ? Mark::Even : Mark::Odd;
    queue[m_numbered] = start;
    marks[start] = reached;
    Levels levels{0, m_numbered, m_numbered};
    for (Index next = m_numbered, end = next + 1; next < end; ++next) {
      if (next == levels.end) {
        levels = {levels.count + 1, next, end};
        m_levelEnds.pushBack(Idx(end));
      }
      // Past the queue's end lie stale vertices, which do no harm here.
      m_graph.prefetchBounds(queue[next + 2 * lookAhead]);
      m_graph.prefetchNeighbours(queue[next + lookAhead]);
      const Index children = end;
      // Whether a neighbour is new cannot be predicted, so each is written and only the new ones are kept.
      for (const Idx neighbour : m_graph.neighbours(queue[next])) {
        queue[end] = neighbour;
        end += Index(std::exchange(marks[neighbour], reached) != reached);
      }
      if (sortsChildren && end - children > 1) std::sort(queue + children, queue + end, precedes());
    }
    return levels;
  }

  /// By degree and then by index, without a branch.
  auto precedes() const {
    return [this](Idx a, Idx b) { return m_graph.degree(a) < m_graph.degree(b) + Idx(a < b); };
  }

  const Graph<Idx>& m_graph;
  Buffer<Idx> m_order;  ///< With room at its end for looking ahead.
  Buffer<Idx> m_levelEnds;
  Buffer<Mark> m_marks;
  Index m_numbered = 0;
};

}  // namespace iluk::detail

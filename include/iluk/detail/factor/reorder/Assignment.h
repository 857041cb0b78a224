// The sparse assignment problem, by shortest augmenting paths.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>

#include "LargestMatching.h"

namespace iluk::detail {

/// Gives as many rows as possible a column of their own, at the least total cost. The duals prove it: no cost is below
/// its row's plus its column's dual, and the chosen ones equal that sum. Past the work limit it stops, and its
/// result means nothing.
template <class Idx>
class Assignment {
 public:
  static constexpr Idx none = Pairs<Idx>::none;

  /// Each row's least cost is 0.
  ILUK_DETAIL_NOINLINE Assignment(const SparseRows<double, Idx>& costs, MatchingWork& work)
      : m_costs(costs),
        m_work(work),
        m_pairs(costs.rows()),
        m_parents(costs.rows()),
        m_rowDuals(costs.rows(), 0),
        m_colDuals(costs.rows(), unreached),
        m_distances(costs.rows(), unreached) {
    for (Index entry = 0; entry < costs.entries(); ++entry) {
      double& dual = m_colDuals[costs.indices[entry]];
      dual = (std::min)(dual, costs.values[entry]);
    }
    m_work.done += costs.entries();
    if (m_work.isPastLimit()) return;
    // Where values repeat, one change of the duals opens paths for many rows. Else each row needs its own search.
    Buffer<Idx> roots = matchTight();
    for (Index before = costs.rows(); roots.size() > 16 && 32 * std::int64_t{before - roots.size()} >= before;) {
      before = roots.size();
      if (!augmentFrom(roots.begin(), roots.end())) return;
      roots = matchTight();
    }
    for (const Idx& root : roots) augmentFrom(&root, &root + 1);
  }

  Idx columnOf(Index row) const { return m_pairs.columnOf[row]; }
  Idx rowOf(Index column) const { return m_pairs.rowOf[column]; }
  double rowDual(Index row) const { return m_rowDuals[row]; }
  double colDual(Index column) const { return m_colDuals[column] == unreached ? 0 : m_colDuals[column]; }

 private:
  static constexpr double unreached = (std::numeric_limits<double>::max)();
  /// In `m_distances`: no path is short enough to enter such a column.
  static constexpr double closed = -1;
  /// Rounding must not turn a tie into a difference, or the searches lose their early ends.
  static constexpr double tieWidth = 1e-12;

  struct Visit {
    double distance;
    Idx column;

    /// The nearer one is the greater, and so leads the heap.
    bool operator<(const Visit& other) const {
      return std::pair(other.distance, other.column) < std::pair(distance, column);
    }
  };

  /// Adds all the pairs that need no change of the duals, and returns the rows that are left.
  ILUK_DETAIL_NOINLINE Buffer<Idx> matchTight() {
    SparseRows<double, Idx> tight{m_costs.cols, Buffer<Idx>(m_costs.starts.size()), Buffer<Idx>(m_costs.entries()), {}};
    tight.starts[0] = 0;
    Idx count = 0;
    for (Index row = 0; row < m_costs.rows(); ++row) {
      for (Index entry = m_costs.starts[row], end = m_costs.starts[row + 1]; entry < end; ++entry) {
        const Idx column = m_costs.indices[entry];
        tight.indices[count] = column;
        count += Idx(!(m_costs.values[entry] - m_rowDuals[row] - m_colDuals[column] > tieWidth));
      }
      tight.starts[row + 1] = count;
    }
    tight.indices.truncate(count);
    m_work.done += m_costs.entries();
    LargestMatching<Idx> matching(tight, m_pairs, m_work);
    matching.takeDiagonal();
    return matching.extend();
  }

  /// Dijkstra's search for the free column nearest to any of the roots; returns whether there was one. Columns at the
  /// current distance bypass the heap in a queue, so that equal values make it a breadth-first search.
  ILUK_DETAIL_NOINLINE bool augmentFrom(const Idx* roots, const Idx* rootsEnd) {
    Visit goal{unreached, none};
    for (const Idx* root = roots; root != rootsEnd; ++root) {
      if (m_work.isPastLimit()) return false;
      scan(*root, 0, goal);
    }
    for (Index next = 0; next < m_settled.size() || settleNearest(goal.distance); ++next) {
      const Visit visit = m_settled[next];
      if (visit.distance >= goal.distance) break;
      if (m_work.isPastLimit()) return false;
      scan(m_pairs.rowOf[visit.column], visit.distance, goal);
    }

    if (goal.column != none) {
      for (const Idx* root = roots; root != rootsEnd; ++root) m_rowDuals[*root] += goal.distance;
      for (const Visit& visit : m_settled) {
        m_colDuals[visit.column] -= goal.distance - visit.distance;
        m_rowDuals[m_pairs.rowOf[visit.column]] += goal.distance - visit.distance;
      }
      for (Idx column = goal.column; column != none;) {
        const Idx row = m_parents[column];
        m_pairs.rowOf[column] = row;
        column = std::exchange(m_pairs.columnOf[row], column);
      }
      // After a failed search its columns stay closed: no later path can lead through them to a free one either.
      for (const Idx column : m_touched) m_distances[column] = unreached;
    }
    m_touched.clear();
    m_settled.clear();
    m_heap.clear();
    return goal.column != none;
  }

  void scan(Idx row, double rowDistance, Visit& goal) {
    m_work.done += m_costs.starts[row + 1] - m_costs.starts[row];
    const double dual = m_rowDuals[row];
    for (Index entry = m_costs.starts[row], end = m_costs.starts[row + 1]; entry < end; ++entry) {
      const Idx column = m_costs.indices[entry];
      const double slack = m_costs.values[entry] - dual - m_colDuals[column];
      const Visit visit{slack > tieWidth ? rowDistance + slack : rowDistance, column};
      double& known = m_distances[column];
      if (visit.distance >= (std::min)(known, goal.distance)) continue;
      m_parents[visit.column] = row;
      if (m_pairs.rowOf[visit.column] == none) {
        goal = visit;
        continue;
      }
      if (known == unreached) m_touched.pushBack(visit.column);
      if (visit.distance == rowDistance) {
        known = closed;
        m_settled.pushBack(visit);
      } else {
        known = visit.distance;
        m_heap.pushBack(visit);
        std::push_heap(m_heap.begin(), m_heap.end());
      }
    }
  }

  /// Returns false if no column is left that is nearer than `bound`.
  bool settleNearest(double bound) {
    while (!m_heap.empty() && m_heap[0].distance < bound) {
      const Visit visit = m_heap[0];
      std::pop_heap(m_heap.begin(), m_heap.end());
      m_heap.truncate(m_heap.size() - 1);
      if (m_distances[visit.column] == closed) continue;  // It was reached again by a shorter path.
      m_distances[visit.column] = closed;
      m_settled.pushBack(visit);
      return true;
    }
    return false;
  }

  const SparseRows<double, Idx>& m_costs;
  MatchingWork& m_work;
  Pairs<Idx> m_pairs;
  Buffer<Idx> m_parents;  ///< The row from which a search reached each column.
  Buffer<double> m_rowDuals;
  Buffer<double> m_colDuals;
  Buffer<double> m_distances;
  Buffer<Idx> m_touched;
  Buffer<Visit> m_settled;
  Buffer<Visit> m_heap;
};

}  // namespace iluk::detail

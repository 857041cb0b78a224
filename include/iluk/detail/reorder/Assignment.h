// The sparse assignment problem, by shortest augmenting paths.
#pragma once

#include <algorithm>
#include <limits>

#include "../support/Buffer.h"

namespace iluk::detail {

/// The columns that each row may take, and what they cost. Each row's least cost is 0.
template <class Idx>
struct Costs {
  Buffer<Idx> starts;
  Buffer<Idx> columns;
  Buffer<double> values;

  Index size() const { return starts.size() - 1; }
};

/// Gives as many rows as possible a column of their own, at the least total cost. The duals prove it: no cost is below
/// its row's plus its column's dual, and the chosen ones equal that sum.
template <class Idx>
class Assignment {
 public:
  static constexpr Idx none = -1;

  ILUK_DETAIL_NOINLINE explicit Assignment(const Costs<Idx>& costs)
      : m_costs(costs),
        m_columnOf(costs.size(), none),
        m_rowOf(costs.size(), none),
        m_parents(costs.size()),
        m_rowDuals(costs.size(), 0),
        m_colDuals(costs.size(), unreached),
        m_distances(costs.size(), unreached) {
    for (Index entry = 0; entry < costs.columns.size(); ++entry) {
      double& dual = m_colDuals[costs.columns[entry]];
      dual = std::min(dual, costs.values[entry]);
    }
    // The diagonal goes first, so that ties leave rows where they are.
    for (const bool diagonalOnly : {true, false}) {
      for (Idx row = 0; row < costs.size(); ++row) takeFreeColumn(row, diagonalOnly);
    }
    for (Idx row = 0; row < costs.size(); ++row) {
      if (m_columnOf[row] == none) augmentFrom(row);
    }
  }

  Idx columnOf(Index row) const { return m_columnOf[row]; }
  Idx rowOf(Index column) const { return m_rowOf[column]; }
  double rowDual(Index row) const { return m_rowDuals[row]; }
  double colDual(Index column) const { return m_colDuals[column] == unreached ? 0 : m_colDuals[column]; }

 private:
  static constexpr double unreached = std::numeric_limits<double>::max();
  /// In `m_distances`: no path is short enough to enter such a column.
  static constexpr double closed = -1;

  struct Visit {
    double distance;
    Idx column;

    /// The standard heap puts its greatest element first.
    bool operator<(const Visit& other) const {
      return distance != other.distance ? distance > other.distance : column > other.column;
    }
  };

  /// Rounding must not turn a tie into a difference, or the searches lose their early ends.
  double slack(Idx row, Index entry) const {
    const double excess = m_costs.values[entry] - m_rowDuals[row] - m_colDuals[m_costs.columns[entry]];
    return excess > 1e-12 ? excess : 0;
  }

  void takeFreeColumn(Idx row, bool diagonalOnly) {
    for (Index entry = m_costs.starts[row]; entry < m_costs.starts[row + 1] && m_columnOf[row] == none; ++entry) {
      const Idx column = m_costs.columns[entry];
      if ((diagonalOnly && column != row) || m_rowOf[column] != none || slack(row, entry) > 0) continue;
      m_columnOf[row] = column;
      m_rowOf[column] = row;
    }
  }

  /// Dijkstra's search for the nearest free column. Columns at the current distance bypass the heap in a queue, so that
  /// many equal values make it a breadth-first search which ends at the first free column that it sees.
  ILUK_DETAIL_NOINLINE void augmentFrom(Idx root) {
    Visit goal{unreached, none};
    Index expanded = 0;
    double distance = 0;
    for (Idx row = root;; row = m_rowOf[m_settled[expanded++].column]) {
      scan(row, distance, goal);
      if (expanded == m_settled.size() && !settleNearest(goal.distance)) break;
      if ((distance = m_settled[expanded].distance) >= goal.distance) break;
    }

    if (goal.column != none) {
      m_rowDuals[root] += goal.distance;
      for (const Visit& visit : m_settled) {
        m_colDuals[visit.column] -= goal.distance - visit.distance;
        m_rowDuals[m_rowOf[visit.column]] += goal.distance - visit.distance;
      }
      for (Idx column = goal.column; column != none;) {
        const Idx row = m_rowOf[column] = m_parents[column];
        column = std::exchange(m_columnOf[row], column);
      }
      // After a failed search its columns stay closed: no later path can lead through them to a free one either.
      for (const Idx column : m_touched) m_distances[column] = unreached;
    }
    m_touched.clear();
    m_settled.clear();
    m_heap.clear();
  }

  void scan(Idx row, double rowDistance, Visit& goal) {
    for (Index entry = m_costs.starts[row]; entry < m_costs.starts[row + 1]; ++entry) {
      const Visit visit{rowDistance + slack(row, entry), m_costs.columns[entry]};
      double& known = m_distances[visit.column];
      if (visit.distance >= known || visit.distance >= goal.distance) continue;
      m_parents[visit.column] = row;
      if (m_rowOf[visit.column] == none) {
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
      std::pop_heap(m_heap.begin(), m_heap.end());
      const Visit visit = m_heap.back();
      m_heap.truncate(m_heap.size() - 1);
      if (std::exchange(m_distances[visit.column], closed) == closed) continue;  // Reached again by a shorter path.
      m_settled.pushBack(visit);
      return true;
    }
    return false;
  }

  const Costs<Idx>& m_costs;
  Buffer<Idx> m_columnOf;
  Buffer<Idx> m_rowOf;
  Buffer<Idx> m_parents;  ///< The row from which a search reached each column.
  Buffer<double> m_rowDuals;
  Buffer<double> m_colDuals;
  Buffer<double> m_distances;
  Buffer<Idx> m_touched;
  Buffer<Visit> m_settled;
  Buffer<Visit> m_heap;
};

}  // namespace iluk::detail

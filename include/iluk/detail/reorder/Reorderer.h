// Combines a matching and an ordering into a transform.
#pragma once

#include <optional>

#include "../../Options.h"
#include "Amd.h"
#include "Matching.h"
#include "Rcm.h"

namespace iluk::detail {

/// Makes the transforms for one matrix, and finds each matching and ordering at most once.
template <class Rows, class Idx, bool CanMatch>
class Reorderer {
  using Real = RealOf<typename Rows::Scalar>;

 public:
  /// `customPositions` has the new position of each unknown under `Ordering::Custom`.
  Reorderer(const Rows& matrix, const Buffer<Index>& customPositions)
      : m_matrix(matrix), m_customPositions(customPositions) {}

  /// A row for which no row order gives a pivot, or -1. Only this and a matching read the matrix's values.
  Index unmatchedRow() const {
    if constexpr (CanMatch) {
      if (m_matching.transform.isIdentity() && m_matrix.rows > 0) return findUnmatchedRow<Idx>(m_matrix);
    }
    return m_matching.unmatchedRow;
  }

  /// The ordering is applied to both sides of the matched matrix, so the matched entries stay on the diagonal.
  ILUK_DETAIL_NOINLINE Transform<Real, Idx> transform(bool matched, Ordering ordering) {
    Transform<Real, Idx> result;
    if (matched) result = matching().transform;
    if (ordering == Ordering::Natural) return result;

    Buffer<Idx>& order = m_orders[matched][ordering == Ordering::RCM];
    if (order.empty()) order = findOrder(ordering, result.rows);
    Buffer<Idx> rowOrder(order.size());
    for (Index i = 0; i < order.size(); ++i) rowOrder[i] = Idx(result.rows.origin(order[i]));
    result.rows.setOrigins(std::move(rowOrder));
    if (matched) result.cols.setOrigins(order);
    return result;
  }

 private:
  const RowMatching<Real, Idx>& matching() {
    if constexpr (CanMatch) {
      if (m_matching.transform.isIdentity() && m_matrix.rows > 0) m_matching = matchRows<Idx>(m_matrix);
    }
    return m_matching;
  }

  Buffer<Idx> findOrder(Ordering ordering, const Axis<Real, Idx>& rows) const {
    if (ordering == Ordering::Custom) {
      Buffer<Idx> order(m_customPositions.size());
      for (Index i = 0; i < order.size(); ++i) order[m_customPositions[i]] = Idx(i);
      return order;
    }
    const Graph<Idx> graph(m_matrix, rows);
    return ordering == Ordering::RCM ? Rcm<Idx>(graph).order() : amdOrder(graph);
  }

  const Rows& m_matrix;
  const Buffer<Index>& m_customPositions;
  RowMatching<Real, Idx> m_matching;
  Buffer<Idx> m_orders[2][2];  ///< By matched, and by RCM or not: AMD is never asked for beside a custom order.
};

}  // namespace iluk::detail

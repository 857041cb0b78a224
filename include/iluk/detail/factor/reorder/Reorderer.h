// Combines a matching and an ordering into a transform.
#pragma once

#include "../Recipe.h"
#include "Amd.h"
#include "Matching.h"
#include "Strips.h"

namespace iluk::detail {

/// Each is empty until it is needed.
template <class Idx>
struct KnownOrders {
  BandOrder<Idx> rcm;
  Buffer<Idx> amd;  ///< The vertex at each position.
};

/// Makes the transforms for one matrix, and finds each matching and ordering at most once.
template <class Rows, class Idx, bool CanMatch>
class Reorderer {
  using Size = SizeOf<typename Rows::Scalar>;

 public:
  /// `customPositions` has the new position of each unknown under `Ordering::Custom`.
  Reorderer(const Rows& matrix, const Buffer<Index>& customPositions)
      : m_matrix(matrix), m_customPositions(customPositions) {}

  /// The orders without a matching depend on the pattern alone. From now on they are taken from there, and kept there.
  void shareOrders(KnownOrders<Idx>& orders) { m_sharedOrders = &orders; }

  /// Whether the matching could be found with so much work. Only this and what follows from it read values.
  bool match(Count workLimit) {
    if constexpr (CanMatch) {
      if (!std::exchange(m_triedMatching, true) && m_matrix.rows > 0) m_matching = matchRows<Idx>(m_matrix, workLimit);
    }
    return !m_matching.gaveUp;
  }

  /// A row for which no row order gives a pivot, or -1.
  Index unmatchedRow(Count workLimit) const {
    if constexpr (CanMatch) {
      MatchingWork work{workLimit};
      if (!m_matching.transform.isMatched() && m_matrix.rows > 0) return findUnmatchedRow<Idx>(m_matrix, work);
    }
    return m_matching.unmatchedRow;
  }

  /// The graph is indexed with `Idx`, and AMD's larger work space with `Index`.
  bool canOrder(Ordering ordering) const {
    if (ordering == Ordering::Natural || ordering == Ordering::Custom || m_matrix.rows == 0) return true;
    const auto entries = double(m_matrix.entries());
    if (2 * entries > double((std::numeric_limits<Idx>::max)())) return false;
    const double amdSpace = 2.4 * entries + 11 * double(m_matrix.rows);
    return ordering != Ordering::AMD || amdSpace <= double((std::numeric_limits<Index>::max)());
  }

  /// The ordering is applied to both sides of the matched matrix, so the matched entries stay on the diagonal.
  ILUK_DETAIL_COLD Transform<Size, Idx> transform(const Recipe& recipe) {
    const bool matched = recipe.matched;
    Transform<Size, Idx> result;
    if (matched && match(noWorkLimit)) result = m_matching.transform;
    if (recipe.ordering == Ordering::Natural || m_matrix.rows == 0) return result;

    Buffer<Idx> order = orderOf(recipe, matched ? m_matched : unmatchedOrders(), result);
    if (matched) {
      result.cols.setOrigins(order);
      for (Idx& row : order) row = Idx(result.rows.origin(row));
    }
    result.rows.setOrigins(std::move(order));
    return result;
  }

 private:
  KnownOrders<Idx>& unmatchedOrders() { return m_sharedOrders != nullptr ? *m_sharedOrders : m_ownOrders; }

  /// The vertex at each position. An order in strips also gives `transform` its seams.
  Buffer<Idx> orderOf(const Recipe& recipe, KnownOrders<Idx>& known, Transform<Size, Idx>& transform) const {
    if (recipe.ordering == Ordering::Custom) {
      Buffer<Idx> order(m_customPositions.size());
      for (Index i = 0; i < order.size(); ++i) order[m_customPositions[i]] = Idx(i);
      return order;
    }
    if (recipe.ordering == Ordering::AMD) {
      if (known.amd.empty()) known.amd = amdOrder(Graph<Idx>(m_matrix, transform.rows));
      return known.amd;
    }
    if (known.rcm.order.empty()) {
      const Graph<Idx> graph(m_matrix, transform.rows);
      known.rcm = Rcm<Idx>(graph).order();
    }
    Buffer<Idx> order = known.rcm.order;
    if (recipe.ordering == Ordering::TwistedRCM) transform.seams = evenSeams(m_matrix, transform.rows, order, 2);
    if (recipe.ordering == Ordering::StripedRCM)
      transform.seams = suitableSeams(m_matrix, transform.rows, known.rcm, recipe.level);
    reverseEverySecondStrip(transform.seams, order);
    return order;
  }

  const Rows& m_matrix;
  const Buffer<Index>& m_customPositions;
  KnownOrders<Idx> m_ownOrders, m_matched;
  KnownOrders<Idx>* m_sharedOrders = nullptr;
  RowMatching<Size, Idx> m_matching;
  bool m_triedMatching = false;
};

}  // namespace iluk::detail

// Brings the values of P Dr A Dc Q to the numeric pass.
#pragma once

#include <limits>

#include "../reorder/Transform.h"
#include "Factor.h"

namespace iluk::detail {

/// Rows read straight from a row-major matrix.
template <class Rows, class Real, class Idx>
struct MatrixRows {
  Rows matrix;
  const Transform<Real, Idx>& transform;
  Index ascendingEnd = 0;  ///< The rows before this one may be read as an `AscendingRow`.

  MatrixRows(const Rows& rows, const Transform<Real, Idx>& applied) : matrix(rows), transform(applied) {
    if (!transform.isIdentity() || matrix.counts != nullptr) return;
    ascendingEnd = matrix.rows;
    while (ascendingEnd > 0 && matrix.begin(matrix.rows) - matrix.begin(ascendingEnd - 1) < Recipes::maxEntries) --ascendingEnd;
  }

  ILUK_DETAIL_INLINE void prefetchRow(Index i) const {
    const Index begin = matrix.begin(transform.rows.origin(i));
    prefetch(matrix.indices + begin, 0);
    prefetch(matrix.values + begin, 0);
    prefetch(matrix.values + begin, 64);
  }

  /// Calls `visit(column, value)`; a column may come more than once.
  template <class Visit>
  ILUK_DETAIL_INLINE void forEachInRow(Index i, const Visit& visit) const {
    if (transform.isIdentity()) {
      matrix.forEachInLine(i, [&](Index, Index col, Index position) { visit(col, matrix.values[position]); });
    } else {
      const Idx* const positions = transform.columnAxis().positions.data();
      matrix.forEachInLine(transform.rows.origins[i], [&](Index row, Index col, Index position) {
        visit(positions != nullptr ? positions[col] : col, transform.scaled(matrix.values[position], row, col));
      });
    }
  }

  /// Hands out a row's values to a caller that asks for ascending columns. To save a test for each, it may run on into
  /// the next row, which `allTaken` then shows.
  struct AscendingRow {
    decltype(Rows::indices) column;
    decltype(Rows::values) value;
    decltype(Rows::indices) end;

    template <class Scalar>
    ILUK_DETAIL_INLINE Scalar take(Index wanted, const Scalar& /*inFactor*/) {
      if (!ILUK_DETAIL_LIKELY(*column == wanted)) return 0;
      ++column;
      return *value++;
    }
    /// False if the row is unsorted or repeats a column, and so must be scattered.
    bool allTaken() const { return column == end; }
  };

  AscendingRow ascendingRow(Index i) const {
    return {matrix.indices + matrix.starts[i], matrix.values + matrix.starts[i], matrix.indices + matrix.starts[i + 1]};
  }
};

/// Rows that `Loader` has put into the factor's own storage.
template <class Scalar, class Idx>
struct LoadedRows {
  TriangleView<Scalar, Idx> lower;
  const Scalar* diagonal;
  TriangleView<Scalar, Idx> upper;

  template <class Visit>
  ILUK_DETAIL_INLINE void forEachInRow(Index i, const Visit& visit) const {
    for (const auto& row : {lower.padded(i), upper.padded(i)}) {
      for (Index entry = 0; entry < row.size; ++entry) visit(row.column(entry), row.values[entry]);
    }
    visit(i, diagonal[i]);
  }

  struct AscendingRow {
    static Scalar take(Index /*column*/, const Scalar& inFactor) { return inFactor; }
    static bool allTaken() { return true; }
  };

  static constexpr Index ascendingEnd = std::numeric_limits<Index>::max();
  static void prefetchRow(Index /*i*/) {}
  static AscendingRow ascendingRow(Index /*i*/) { return {}; }
};

}  // namespace iluk::detail

// Brings the values of P Dr A Dc Q to the numeric pass.
#pragma once

#include <limits>

#include "../reorder/Transform.h"
#include "LuPivots.h"
#include "WorkRow.h"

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
    while (ascendingEnd > 0 && matrix.begin(matrix.rows) - matrix.begin(ascendingEnd - 1) < Scripts::maxEntries)
      --ascendingEnd;
  }

  ILUK_DETAIL_INLINE void prefetchStart(Index i) const { prefetch(matrix.starts + transform.rows.origin(i), 0); }
  ILUK_DETAIL_INLINE void prefetchRow(Index i) const { matrix.prefetchLine(transform.rows.origin(i)); }

  /// Into a lane of the work row, which is clear.
  template <class Scalar, int Width>
  ILUK_DETAIL_INLINE OpenRow<Scalar> load(Index i, const WorkRow<Scalar, Width>& work, int lane) const {
    const Index line = transform.rows.origin(i), begin = matrix.begin(line), size = matrix.end(line) - begin;
    const auto* const colIndices = matrix.indices + begin;
    const Scalar* const values = matrix.values + begin;
    const Idx* const positions = transform.columnAxis().positions.data();
    OpenRow<Scalar> row;
    const auto put = [&](Index column, const Scalar& value) {
      work.at(column)[lane] = value;
      row.scale = std::max(row.scale, magnitude(value));
    };
    if (ILUK_DETAIL_LIKELY(matrix.ascending && !transform.isMatched())) {
      if (positions == nullptr) {
        forEachInFours(size, [&](Index entry) { put(colIndices[entry], values[entry]); });
      } else {
        forEachInFours(size, [&](Index entry) { put(positions[colIndices[entry]], values[entry]); });
      }
    } else {
      for (Index entry = 0; entry < size; ++entry) {
        const Scalar value = transform.scaled(values[entry], line, colIndices[entry]);
        work.at(transform.columnAxis().position(colIndices[entry]))[lane] += value;
        row.scale = std::max(row.scale, magnitude(value));
      }
    }
    row.diagonal = work.at(i)[lane];
    return row;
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

  template <int Width>
  ILUK_DETAIL_INLINE OpenRow<Scalar> load(Index i, const WorkRow<Scalar, Width>& work, int lane) const {
    OpenRow<Scalar> row{magnitude(diagonal[i]), diagonal[i]};
    for (const auto& part : {lower.padded(i), upper.padded(i)}) {
      forEachUnrolled(part.size, [&](Index entry) {
        work.at(part.column(entry))[lane] = part.values[entry];
        row.scale = std::max(row.scale, magnitude(part.values[entry]));
      });
    }
    work.at(i)[lane] = diagonal[i];
    return row;
  }

  struct AscendingRow {
    static Scalar take(Index /*column*/, const Scalar& inFactor) { return inFactor; }
    static bool allTaken() { return true; }
  };

  static constexpr Index ascendingEnd = std::numeric_limits<Index>::max();
  static void prefetchStart(Index /*i*/) {}
  static void prefetchRow(Index /*i*/) {}
  static AscendingRow ascendingRow(Index /*i*/) { return {}; }
};

}  // namespace iluk::detail

// Brings the values of P Dr A Dc Q to the numeric pass.
#pragma once

#include "../reorder/Transform.h"
#include "LuPivots.h"
#include "Scripts.h"
#include "WorkRow.h"

namespace iluk::detail {

/// Rows read straight from a row-major matrix.
template <class Rows, class Real, class Idx>
struct MatrixRows {
  Rows matrix;
  const Transform<Real, Idx>& transform;

  ILUK_DETAIL_INLINE void prefetchRow(Index i, bool withIndices) const {
    const Index line = transform.rows.origin(i);
    if (withIndices) return matrix.prefetchLine(line);
    prefetch(matrix.values + matrix.begin(line), 0);
    prefetch(matrix.values + matrix.begin(line + 1), -1);
  }

  /// Well before they are due. Permuted rows lie apart, so of those only the starts are fetched.
  ILUK_DETAIL_INLINE void prefetchRows(Index begin, Index end, bool withIndices) const {
    if (transform.isIdentity()) {
      prefetchAll(matrix.starts + begin, matrix.starts + end);
      prefetchAll(matrix.values + matrix.begin(begin), matrix.values + matrix.begin(end), 0);
      if (withIndices) prefetchAll(matrix.indices + matrix.begin(begin), matrix.indices + matrix.begin(end), 0);
    } else {
      for (Index i = begin; i < end; ++i) prefetch(matrix.starts + transform.rows.origins[i], 0);
    }
  }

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
      // Entries may be repeated, so the largest is known only when all have been added.
      const auto sumOf = [&](Index entry) -> Scalar& {
        return work.at(transform.columnAxis().position(colIndices[entry]))[lane];
      };
      for (Index entry = 0; entry < size; ++entry)
        sumOf(entry) += transform.scaled(values[entry], line, colIndices[entry]);
      for (Index entry = 0; entry < size; ++entry) row.scale = std::max(row.scale, magnitude(sumOf(entry)));
    }
    row.diagonal = work.at(i)[lane];
    return row;
  }

  /// Into the slots of a batch, which are clear. `scales` gets each row's largest entry.
  template <class Scalar>
  ILUK_DETAIL_INLINE void load(const Batch<Idx>& batch, Scalar* open, Scalar* scales) const {
    const Scalar* values[Script::mostRows];
    for (int member = 0; member < batch.rows; ++member) {
      values[member] = matrix.values + matrix.begin(transform.rows.origin(batch.members[member]));
      scales[member] = 0;
    }
    if (ILUK_DETAIL_LIKELY(matrix.ascending && !transform.isMatched())) {
      forEachStep(batch.steps, batch.loads, [&](int slot, int member, int entry) {
        const Scalar value = values[member][entry];
        open[slot] = value;
        scales[member] = std::max(scales[member], magnitude(value));
      });
    } else {
      forEachStep(batch.steps, batch.loads, [&](int slot, int member, int entry) {
        const Index position = values[member] - matrix.values + entry;
        open[slot] += transform.scaled(matrix.values[position], transform.rows.origin(batch.members[member]),
                                       matrix.indices[position]);
      });
      forEachStep(batch.steps, batch.loads, [&](int slot, int member, int /*entry*/) {
        scales[member] = std::max(scales[member], magnitude(open[slot]));
      });
    }
  }

  /// A function that hands out the values of row i to a caller that asks for ascending columns. The matrix must be
  /// ascending, and not permuted.
  ILUK_DETAIL_INLINE auto ascendingRow(Index i) const {
    const auto *next = matrix.indices + matrix.begin(i), *const end = matrix.indices + matrix.end(i);
    return [next, end, value = matrix.values + matrix.begin(i)](Index column, const auto& /*inFactor*/) mutable {
      if (!ILUK_DETAIL_LIKELY(next != end && *next == column)) return typename Rows::Scalar(0);
      ++next;
      return *value++;
    };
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

  ILUK_DETAIL_INLINE void load(const Batch<Idx>& batch, Scalar* open, Scalar* scales) const {
    Scalar *nextLower = open, *nextUpper = open + Script::firstUpper;
    for (int member = 0; member < batch.rows; ++member) {
      const Index i = batch.members[member];
      Scalar scale = magnitude(diagonal[i]);
      open[Script::firstPivot + member] = diagonal[i];
      const auto copy = [&](const Row<Scalar, Idx>& part, Scalar*& next) {
        forEachUnrolled(part.size, [&](Index entry) {
          const Scalar value = part.values[entry];
          *next++ = value;
          scale = std::max(scale, magnitude(value));
        });
      };
      copy(lower.padded(i, i), nextLower);
      copy(upper.padded(i, i), nextUpper);
      scales[member] = scale;
    }
  }

  static auto ascendingRow(Index /*i*/) {
    return [](Index /*column*/, const Scalar& inFactor) { return inFactor; };
  }
  static void prefetchRow(Index /*i*/, bool /*withIndices*/) {}
  static void prefetchRows(Index /*begin*/, Index /*end*/, bool /*withIndices*/) {}
};

}  // namespace iluk::detail

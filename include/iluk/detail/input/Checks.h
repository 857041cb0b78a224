// What can be wrong with a matrix.
#pragma once

#include "../support/Buffer.h"
#include "../support/Outcome.h"
#include "MatrixView.h"

namespace iluk::detail {

/// What one look at the index arrays shows.
struct Shape {
  Outcome outcome;
  Index entries = 0;        ///< Those that the view reads.
  bool triangular = false;  ///< Entries on one side of the diagonal only.
};

/// Every later stage relies on this check of the shape and the indices. It reads no value.
template <class View>
Shape inspectShape(const View& matrix) {
  if (matrix.rows != matrix.cols) return {{Status::NotSquare}};
  const Index size = matrix.rows;
  const auto malformed = [](Index line) { return Shape{{Status::MalformedMatrix, View::isRowMajor ? line : -1}}; };

  Index stored = 0, before = 0, after = 0;
  for (Index line = 0; line < size; ++line) {
    const Index begin = matrix.begin(line), end = matrix.end(line);
    if (begin < 0 || end < begin || end > matrix.begin(line + 1) || end > matrix.begin(size)) return malformed(line);
    for (Index position = begin; position < end; ++position) {
      const Index index = matrix.indices[position];
      if (index < 0 || index >= size) return malformed(line);
      before += index < line;
      after += index > line;
    }
    stored += end - begin;
  }
  const Index below = View::isRowMajor ? before : after, above = View::isRowMajor ? after : before;
  const Index unread = (View::reads(1, 0) ? 0 : below) + (View::reads(0, 1) ? 0 : above);
  return {{}, stored - unread, !View::isHermitian && (below == 0) != (above == 0)};
}

/// The first row with a NaN or an infinity, else the first with nothing but zeros. The numeric pass notices either on
/// its way; this finds the cause afterwards, so that good matrices are not read twice.
template <class View>
ILUK_DETAIL_COLD Outcome findBadValues(const View& matrix) {
  Index firstNonFinite = matrix.rows;
  Buffer<unsigned char> hasValue(matrix.rows, 0);
  for (Index line = 0; line < matrix.rows; ++line) {
    matrix.forEachInLine(line, [&](Index row, Index col, Index position) {
      if (!isFinite(matrix.values[position])) firstNonFinite = std::min(firstNonFinite, row);
      if (magnitude(matrix.values[position]) == 0) return;
      hasValue[row] = 1;
      if (View::isHermitian) hasValue[col] = 1;
    });
  }
  if (firstNonFinite < matrix.rows) return {Status::NonFiniteEntry, firstNonFinite};
  for (Index row = 0; row < matrix.rows; ++row) {
    if (hasValue[row] == 0) return {Status::ZeroRow, row};
  }
  return {};
}

}  // namespace iluk::detail

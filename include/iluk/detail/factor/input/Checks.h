// What can be wrong with a matrix.
#pragma once

#include "../../support/Buffer.h"
#include "../../support/Outcome.h"
#include "MatrixView.h"

namespace iluk::detail {

/// What one look at the index arrays shows.
struct Shape {
  Outcome outcome;
  Index entries = 0;           ///< Those that the view reads.
  bool ascending = false;      ///< In every line, strictly.
  bool triangular = false;     ///< Entries on one side of the diagonal only.
  bool wrongTriangle = false;  ///< Of a Hermitian view: all entries off the diagonal are on the side that is not read.
};

/// Every later stage relies on this check of the shape and the indices. It reads no value.
template <class View>
ILUK_DETAIL_NOINLINE Shape inspectShape(const View& matrix) {
  if (matrix.rows != matrix.cols) return {{Status::NotSquare}};
  const Index size = matrix.rows;
  if (size == 0) return {};
  const auto malformed = [](Index line) { return Shape{{Status::MalformedMatrix, View::isRowMajor ? line : -1}}; };

  Index entries = 0;
  for (Index line = 0; line < size; ++line) {
    const Index begin = matrix.begin(line), end = matrix.end(line);
    if (begin < 0 || end < begin || end > matrix.begin(line + 1)) return malformed(line);
    entries += end - begin;
  }
  using Unsigned = std::make_unsigned_t<std::decay_t<decltype(*matrix.indices)>>;
  Index falls = 0;
  const auto isInRange = [&](Index begin, Index end) {
    Unsigned outside = begin < end && Unsigned(matrix.indices[begin]) >= Unsigned(size), own = 0;
    for (Index position = begin + 1; position < end; ++position) {
      outside |= Unsigned(matrix.indices[position]) >= Unsigned(size);
      own = Unsigned(own + (matrix.indices[position - 1] >= matrix.indices[position]));
    }
    falls += Index(own);
    return outside == 0;
  };
  // One loop over all lines is faster. But it tells no line, gaps hold anything, and a fall between two lines is none.
  const bool isWhole = matrix.counts == nullptr && isInRange(matrix.begin(0), matrix.begin(size));
  for (Index line = 0; line < size; ++line) {
    const Index begin = matrix.begin(line), end = matrix.end(line);
    if (!isWhole && !isInRange(begin, end)) return malformed(line);
    if (isWhole && begin > matrix.begin(0) && begin < end) falls -= matrix.indices[begin - 1] >= matrix.indices[begin];
  }

  Index below = 0, above = 0, diagonal = 0;
  for (Index line = 0; line < size && (below == 0 || above == 0); ++line) {
    matrix.forEachInLine(line, [&](Index row, Index col, Index) {
      below += row > col;
      above += row < col;
      diagonal += row == col;
    });
  }
  if (View::isHermitian)
    return {{}, below + diagonal + above, falls == 0, false, below + above == 0 && entries > diagonal};
  return {{}, entries, falls == 0, (below == 0) != (above == 0)};
}

/// The first row with a NaN or an infinity, else the first with nothing but zeros. The numeric pass notices either on
/// its way; this finds the cause afterwards, so that good matrices are not read twice.
template <class View>
ILUK_DETAIL_COLD Outcome findBadValues(const View& matrix) {
  Index firstNonFinite = matrix.rows;
  Buffer<unsigned char> hasValue(matrix.rows, 0);
  using Scalar = typename View::Scalar;
  Buffer<PlaceSum<Scalar>> sums(matrix.rows, {});  // Repeated entries add up, and may cancel.
  for (Index line = 0; line < matrix.rows; ++line) {
    matrix.forEachSummed(line, sums.data(), [&](Index row, Index col, const Scalar& value) {
      if (!isFinite(value)) firstNonFinite = std::min(firstNonFinite, row);
      if (value == Scalar(0)) return;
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

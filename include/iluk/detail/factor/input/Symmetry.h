// Whether a pattern is symmetric. Stages index their arrays on the strength of the answer, so it is exact.
#pragma once

#include "../../support/Buffer.h"
#include "MatrixView.h"

namespace iluk::detail {

/// The rows are taken in order, so each entry below the diagonal must mirror the first unmatched one of an earlier row.
/// The view is a copy, so that its pointers stay in registers.
template <class Scalar, class IndexType>
bool isSymmetricInOrder(const MatrixView<Scalar, IndexType> matrix) {
  Buffer<IndexType> firstUnmatched(matrix.rows);
  Index unmatched = 0;
  for (Index row = 0; row < matrix.rows; ++row) {
    const Index end = matrix.end(row);
    Index position = matrix.begin(row);
    for (; position < end && matrix.indices[position] < row; ++position) {
      const Index col = matrix.indices[position];
      const Index mirror = firstUnmatched[col];
      if (mirror == matrix.end(col) || matrix.indices[mirror] != row) return false;
      firstUnmatched[col] = IndexType(mirror + 1);
      --unmatched;
    }
    if (position < end && matrix.indices[position] == row) ++position;
    firstUnmatched[row] = IndexType(position);
    unmatched += end - position;
  }
  return unmatched == 0;
}

/// Compares each row above the diagonal with its column below it, as sets.
template <class Scalar, class IndexType>
ILUK_DETAIL_NOINLINE bool isSymmetricInAnyOrder(const MatrixView<Scalar, IndexType>& matrix) {
  using Idx = IdxFor<IndexType>;
  const Index size = matrix.rows;
  Buffer<Idx> columnStarts(size + 2, 0);
  for (Index line = 0; line < size; ++line)
    matrix.forEachInLine(line, [&](Index row, Index col, Index) { columnStarts[col + 2] += row > col; });
  sumCounts(columnStarts);
  Buffer<Idx> rowsBelow(columnStarts.back());
  for (Index line = 0; line < size; ++line) {
    matrix.forEachInLine(line, [&](Index row, Index col, Index) {
      if (row > col) rowsBelow[columnStarts[col + 1]++] = Idx(row);
    });
  }

  // By index, the last row and the last column that had it.
  Buffer<Idx> lastRow(size, -1), lastColumn(size, -1);
  bool symmetric = true;
  for (Idx i = 0; i < size && symmetric; ++i) {
    for (Index at = columnStarts[i]; at < columnStarts[i + 1]; ++at) lastColumn[rowsBelow[at]] = i;
    matrix.forEachInLine(i, [&](Index, Index col, Index) {
      lastRow[col] = i;
      symmetric &= (col <= i) | (lastColumn[col] == i);
    });
    for (Index at = columnStarts[i]; at < columnStarts[i + 1]; ++at) symmetric &= lastRow[rowsBelow[at]] == i;
  }
  return symmetric;
}

/// Whether each place that is stored has its mirror image stored too, whatever their values and however often.
template <class Scalar, class IndexType>
ILUK_DETAIL_NOINLINE bool hasSymmetricPattern(const MatrixView<Scalar, IndexType>& matrix) {
  if (matrix.ascending) return isSymmetricInOrder(matrix);
  return isSymmetricInAnyOrder(matrix);
}

}  // namespace iluk::detail

// Whether a pattern is symmetric. Stages index their arrays on the strength of the answer, so it is exact.
#pragma once

#include "../../support/Buffer.h"
#include "MatrixView.h"

namespace iluk::detail {

/// Whether each entry of an ascending matrix has a mirror image for which `agree(position, image)`. The lines are taken
/// in order, so each entry before the diagonal must mirror the first unmatched one of an earlier line.
/// `firstUnmatched` has room for each line. The view is a copy, so that its pointers stay in registers.
template <class View, class Position, class Agree>
bool allMirrorImages(const View matrix, Position* firstUnmatched, const Agree& agree) {
  Index unmatched = 0;
  for (Index row = 0; row < matrix.rows; ++row) {
    const Index end = matrix.end(row);
    Index position = matrix.begin(row);
    for (; position < end && matrix.indices[position] < row; ++position) {
      const Index col = matrix.indices[position];
      const Index mirror = firstUnmatched[col];
      if (mirror == matrix.end(col) || matrix.indices[mirror] != row || !agree(position, mirror)) return false;
      firstUnmatched[col] = Position(mirror + 1);
      --unmatched;
    }
    if (position < end && matrix.indices[position] == row) ++position;
    firstUnmatched[row] = Position(position);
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
  if (!matrix.ascending) return isSymmetricInAnyOrder(matrix);
  Buffer<IndexType> cursors(matrix.rows);
  return allMirrorImages(matrix, cursors.data(), [](Index, Index) { return true; });
}

}  // namespace iluk::detail

// What the complete factorization would cost, found without making it.
#pragma once

#include "../input/MatrixView.h"
#include "../reorder/Transform.h"

namespace iluk::detail {

struct CompleteCost {
  double lowerEntries = 0;
  double products = 0;  ///< Of the numeric pass of LU.
};

/// A row of L is the paths up the elimination tree from the row's entries in A. That is exact for a symmetric pattern,
/// and an estimate for others. The count stops as soon as it passes the limit.
template <class Rows, class Real, class Idx>
ILUK_DETAIL_NOINLINE bool completeCostIsWithin(const Rows& matrix, const Transform<Real, Idx>& transform,
                                               CompleteCost limit) {
  struct Column {
    Idx parent;
    Idx lastRow;
    Idx entries;
  };
  Buffer<Column> columns(matrix.rows);
  CompleteCost cost;
  for (Idx row = 0; row < matrix.rows; ++row) {
    columns[row] = {row, row, 0};
    Index entries = 0, products = 0;
    matrix.forEachInLine(transform.rows.origin(row), [&](Index, Index col, Index) {
      for (Index at = transform.columnAxis().position(col); at < row && columns[at].lastRow != row; at = columns[at].parent) {
        Column& column = columns[at];
        if (column.entries == 0) column.parent = row;
        column.lastRow = row;
        products += 2 * Index{column.entries++} + 1;  // A column of c entries takes c^2.
        ++entries;
      }
    });
    cost = {cost.lowerEntries + double(entries), cost.products + double(products)};
    if (cost.lowerEntries > limit.lowerEntries || cost.products > limit.products) return false;
  }
  return true;
}

}  // namespace iluk::detail

// The matrix that is factorized, written out in the factor's numbering and units.
#pragma once

#include "../input/SparseRows.h"
#include "Transform.h"

namespace iluk::detail {

/// P Dr A Dc Q, from the whole rows of A. They go to `copy`, unsorted, if they need a transform or another index type.
template <class Rows, class Scalar, class Idx>
ILUK_DETAIL_NOINLINE MatrixView<Scalar, Idx> transformed(const Rows& matrix,
                                                         const Transform<SizeOf<Scalar>, Idx>& transform,
                                                         SparseRows<Scalar, Idx>& copy) {
  if constexpr (std::is_same_v<Rows, MatrixView<Scalar, Idx>>) {
    if (transform.isIdentity()) return matrix;
  }
  copy = {matrix.cols, {matrix.rows + 1, 0}, Buffer<Idx>(matrix.entries()), Buffer<Scalar>(matrix.entries())};
  for (Idx i = 0, count = 0; i < matrix.rows; copy.starts[++i] = count) {
    matrix.prefetchAhead(transform.rows, i);
    matrix.forEachInLine(transform.rows.origin(i), [&](Index row, Index col, Index position) {
      copy.indices[count] = Idx(transform.columnAxis().position(col));
      copy.values[count++] = transform.scaled(matrix.values[position], row, col);
    });
  }
  return copy.view();
}

}  // namespace iluk::detail

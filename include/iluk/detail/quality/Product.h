// The product of the user's matrix and a vector.
#pragma once

#include "../input/MatrixView.h"
#include "../parallel/Team.h"
#include "../support/Loops.h"

namespace iluk::detail {

/// `x(col)` gives a coefficient, and `product(row)` a reference to one. Only whole rows are shared among threads.
template <class View, class Vector, class Product>
ILUK_DETAIL_INLINE void multiply(const View& matrix, int threads, const Vector& x, const Product& product) {
  using Scalar = typename View::Scalar;
  if constexpr (View::hasRows) {
    runRanges(threads, matrix.rows, [&](Index begin, Index end) {
      for (Index row = begin; row < end; ++row) {
        Scalar sum(0);
        matrix.forEachInLine(row, [&](Index, Index col, Index at) { sum += times<Scalar>(matrix.values[at], x(col)); });
        product(row) = sum;
      }
    });
  } else {
    for (Index row = 0; row < matrix.rows; ++row) product(row) = Scalar(0);
    for (Index line = 0; line < matrix.rows; ++line) {
      // The line is a column of the matrix, and if that is Hermitian, its conjugate is a row.
      const Scalar ofLine = x(line);
      Scalar sum(0);
      matrix.forEachInLine(line, [&](Index row, Index col, Index at) {
        const Index other = View::isRowMajor ? col : row;
        const Scalar value = View::isRowMajor ? conjugate(matrix.values[at]) : matrix.values[at];
        if (View::isHermitian)
          sum += other == line ? scaledBy(ofLine, realPart(value)) : times<Scalar>(conjugate(value), x(other));
        if (!View::isHermitian || other != line) product(other) += times(value, ofLine);
      });
      product(line) += sum;
    }
  }
}

}  // namespace iluk::detail

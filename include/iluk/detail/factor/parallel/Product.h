// The product of a matrix and a vector. Whole rows are shared among threads.
#pragma once

#include "../../support/Scalar.h"
#include "Team.h"

namespace iluk::detail {

/// A value of a matrix that may be stored in less precision than `Scalar`.
template <class Scalar, class Value>
ILUK_DETAIL_INLINE Scalar widened(const Value& value) {
  if constexpr (std::is_same_v<Value, Scalar>) {
    return value;
  } else {
    return fromRough<Scalar>(RoughOf<Scalar>(value));
  }
}

/// Calls `take(row, sum)` for each row of the product with `x`. One thread sums a row, so their number changes no bit.
template <class Rows, class Scalar, class Take>
void forEachProduct(const Rows& matrix, const Scalar* x, int threads, const Take& take) {
  constexpr Index entriesWorthAThread = 20'000;  // Their products take several times as long as waking it.
  const Index useful = std::min<Index>(threads, 1 + matrix.begin(matrix.rows) / entriesWorthAThread);
  runRanges(int(useful), matrix.rows, [&](Index begin, Index end) {
    for (Index row = begin; row < end; ++row) {
      Scalar sum(0);
      const auto termAt = [&](Index at) { return times(widened<Scalar>(matrix.values[at]), x[matrix.indices[at]]); };
      // Four to a turn, with a mask past the end, as the end of a short row costs more to mispredict.
      static constexpr float masks[] = {1, 1, 1, 1, 0, 0, 0};
      for (Index at = matrix.begin(row), last = matrix.end(row) - 1; at <= last; at += 4) {
        const float* const mask = masks + std::max<Index>(at + 3 - last, 0);
        const auto masked = [&](Index lane) { return scaledBy(termAt(std::min(at + lane, last)), mask[lane]); };
        sum += (termAt(at) + masked(1)) + (masked(2) + masked(3));
      }
      take(row, sum);
    }
  });
}

/// Adds what one line gives to the product. The line is a column, or one of a triangle, which stands for both a row and
/// a column. Its own coefficient and its own sum stay in registers, so only the column is scattered.
template <class View, class Vector, class Product>
ILUK_DETAIL_INLINE void addProductOfLine(const View& matrix, Index line, const Vector& x, const Product& product) {
  using Scalar = typename View::Scalar;
  const Scalar ofLine = x(line);
  if constexpr (View::isHermitian) {
    Scalar sum = product(line);
    matrix.forEachInLine(line, [&](Index, Index, Index at) {
      const Index other = matrix.indices[at];
      if (other == line) {
        sum += times<Scalar>(Scalar(realPart(matrix.values[at])), ofLine);
        return;
      }
      const Scalar inColumn = View::isRowMajor ? conjugate(matrix.values[at]) : matrix.values[at];
      product(other) += times<Scalar>(inColumn, ofLine);
      sum += times<Scalar>(conjugate(inColumn), x(other));
    });
    product(line) = sum;
  } else {
    matrix.forEachInLine(line,
                         [&](Index row, Index, Index at) { product(row) += times<Scalar>(matrix.values[at], ofLine); });
  }
}

/// For any view of the user's matrix. `x(col)` gives a coefficient, and `product(row)` a reference to one.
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
    for (Index line = 0; line < matrix.rows; ++line) addProductOfLine(matrix, line, x, product);
  }
}

}  // namespace iluk::detail

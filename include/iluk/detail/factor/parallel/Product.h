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
    matrix.forEachEntry(
        [&](Index row, Index col, const Scalar& value) { product(row) += times<Scalar>(value, x(col)); });
  }
}

}  // namespace iluk::detail

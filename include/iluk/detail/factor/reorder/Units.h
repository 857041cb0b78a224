// The scale of each row and column, by which sizes can be compared whatever the user's units.
#pragma once

#include <cmath>

#include "Transform.h"

namespace iluk::detail {

/// Factors, by position, that bring the rows and columns of P A Q to a common scale.
template <class Size>
struct Units {
  Buffer<Size> rows;
  Buffer<Size> cols;
};

/// Scales the diagonal to ones. That leaves each unknown's factor free to move between its row and its column, and
/// Osborne's balancing moves it until the two weigh about the same. So the result hardly depends on the user's units.
/// A row or column without a diagonal entry is scaled to a sum of one.
template <class Rows, class Size, class Idx>
ILUK_DETAIL_NOINLINE Units<Size> findUnits(const Rows& matrix, const Transform<Size, Idx>& transform, bool hermitian) {
  const Index size = matrix.rows;
  const Axis<Size, Idx>& cols = transform.columnAxis();
  Units<Size> units{Buffer<Size>(size), Buffer<Size>(size)};
  Buffer<unsigned char> hasDiagonal(size);
  bool wholeDiagonal = true;
  {
    Buffer<RoughOf<typename Rows::Scalar>> diagonal(size, 0);
    for (Index line = 0; line < size; ++line) {
      matrix.forEachInLine(line, [&](Index row, Index col, Index position) {
        const bool onDiagonal = transform.isMatched() ? transform.rows.position(row) == cols.position(col) : row == col;
        diagonal[row] += rough(matrix.values[position]) * Size(onDiagonal);
      });
    }
    for (Index row = 0; row < size; ++row) {
      const Index i = transform.rows.position(row), own = transform.isMatched() ? cols.origin(i) : row;
      const Size scaled = transform.scaled(magnitude(diagonal[row]), row, own);
      hasDiagonal[i] = scaled > 0;
      wholeDiagonal &= scaled > 0;
      const Size factor = scaled > 0 ? 1 / std::sqrt(scaled) : 1;
      units.rows[i] = factor * transform.rows.scale(row);
      units.cols[i] = factor * cols.scale(own);
    }
  }

  constexpr int mostPasses = 30;
  Buffer<Size> rowSums, colSums;
  for (int pass = 0; pass < mostPasses && !(hermitian && wholeDiagonal); ++pass) {
    rowSums.assign(size, 0);
    colSums.assign(size, 0);
    for (Index line = 0; line < size; ++line) {
      Size sum = 0;
      matrix.forEachInLine(line, [&](Index row, Index col, Index position) {
        const Index i = transform.rows.position(row), j = cols.position(col);
        const Size scaled = magnitude(rough(matrix.values[position])) * units.rows[i] * units.cols[j];
        sum += scaled;
        colSums[j] += scaled;
      });
      rowSums[transform.rows.position(line)] = sum;
    }
    // All move at once, so each goes only a part of the way.
    Index unsettled = 0;
    for (Index i = 0; i < size; ++i) {
      const Size ofRow = hasDiagonal[i] ? rowSums[i] / colSums[i] : rowSums[i],
                 ofCol = hasDiagonal[i] ? 1 / ofRow : colSums[i];
      const Size worst = std::max({ofRow, ofCol, 1 / ofRow, 1 / ofCol});
      if (worst < 2 || !isFinite(worst)) continue;
      unsettled += worst > 4;
      const Size part = hasDiagonal[i] ? Size(1) / 3 : pass == 0 ? 1 : Size(0.5);
      units.rows[i] /= std::pow(ofRow, part);
      units.cols[i] /= std::pow(ofCol, part);
    }
    if (unsettled <= size / 32) break;
  }
  return units;
}

}  // namespace iluk::detail

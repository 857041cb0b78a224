// The user's sparse matrix, read where it lies.
#pragma once

#include <Eigen/SparseCore>
#include <algorithm>
#include <type_traits>
#include <utility>

#include "../../support/Scalar.h"

namespace iluk::detail {

/// In place of `Eigen::Lower` or `Eigen::Upper`: every stored entry counts, and none is mirrored.
inline constexpr int wholeMatrix = 0;

/// What the repeated entries at one place of a line add up to.
template <class Scalar>
struct PlaceSum {
  Scalar value = Scalar(0);
  bool isDue = false;  ///< The sum cannot tell, as entries may cancel.
};

/// Compressed lines (rows or columns), in any order within a line; repeated entries add up.
/// With a triangle as `Part`, the view stands for the Hermitian matrix which that triangle defines.
template <class ScalarType, class IndexType, bool IsRowMajor = true, int Part = wholeMatrix>
struct MatrixView {
  using Scalar = ScalarType;
  static constexpr bool isRowMajor = IsRowMajor;
  static constexpr bool isHermitian = Part != wholeMatrix;
  /// Whether each line is one whole row.
  static constexpr bool hasRows = IsRowMajor && !isHermitian;

  Index rows;
  Index cols;
  const IndexType* starts;
  const IndexType* counts;  ///< Null if each line ends where the next starts.
  const IndexType* indices;
  const Scalar* values;
  bool ascending = false;  ///< Whether the indices are known to rise strictly in every line.

  Index begin(Index line) const { return starts[line]; }
  Index end(Index line) const { return counts != nullptr ? begin(line) + counts[line] : starts[line + 1]; }
  /// With any gaps between the lines, and both triangles if both are stored.
  Index entries() const { return rows > 0 ? end(rows - 1) - begin(0) : 0; }

  /// Both its ends, which is all of a short one.
  ILUK_DETAIL_INLINE void prefetchLine(Index line) const {
    for (const Index position : {begin(line), begin(line + 1)}) {
      prefetch(indices + position, 0);
      prefetch(values + position, 0);
    }
  }

  /// For a loop that takes the lines in the order of `axis`: first where a coming line starts, and later the line.
  template <class Order>
  ILUK_DETAIL_INLINE void prefetchAhead(const Order& axis, Index turn) const {
    prefetch(starts + axis.origin(std::min(turn + 24, rows - 1)), 0);
    prefetchLine(axis.origin(std::min(turn + 12, rows - 1)));
  }

  static bool reads(Index row, Index col) {
    return Part == Eigen::Lower ? row >= col : Part != Eigen::Upper || row <= col;
  }

  /// Calls `visit(row, col, position)` for the entries of `Part` in one line.
  template <class Visit>
  ILUK_DETAIL_INLINE void forEachInLine(Index line, const Visit& visit) const {
    for (Index position = begin(line), last = end(line); position < last; ++position) {
      const Index row = IsRowMajor ? line : indices[position];
      const Index col = IsRowMajor ? indices[position] : line;
      if (reads(row, col)) visit(row, col, position);
    }
  }

  /// Calls `visit(row, col, value)` once for each place among the same, with the sum of its entries, even if that is
  /// zero. `sums` has an empty one for each index, and keeps it; an ascending matrix needs none.
  template <class Visit>
  ILUK_DETAIL_INLINE void forEachSummed(Index line, PlaceSum<Scalar>* sums, const Visit& visit) const {
    if (!ascending) {
      forEachInLine(line, [&](Index, Index, Index at) {
        sums[indices[at]].value += values[at];
        sums[indices[at]].isDue = true;
      });
    }
    forEachInLine(line, [&](Index row, Index col, Index at) {
      if (!ascending && !sums[indices[at]].isDue) return;
      const Scalar sum = ascending ? values[at] : sums[indices[at]].value;
      if (!ascending) sums[indices[at]] = {};
      visit(row, col, sum);
    });
  }

  /// Of a whole matrix. A long line is searched as if it were ascending, so that it cannot make a pass quadratic.
  ILUK_DETAIL_COLD Scalar entryAt(Index row, Index col) const {
    const Index line = IsRowMajor ? row : col, wanted = IsRowMajor ? col : row;
    Index first = begin(line), last = end(line);
    while (last - first > (ascending ? 4 : 1024)) {
      const Index middle = first + (last - first) / 2;
      if (indices[middle] <= wanted) {
        first = middle;
      } else {
        last = middle;
      }
    }
    Scalar sum(0);
    for (; first < last; ++first) {
      if (indices[first] == wanted) sum += values[first];
    }
    return sum;
  }

  /// Calls `visit(row, col, value)` for the entries of the matrix that the view stands for.
  template <class Visit>
  ILUK_DETAIL_INLINE void forEachEntry(const Visit& visit) const {
    for (Index line = 0; line < rows; ++line) {
      forEachInLine(line, [&](Index row, Index col, Index position) {
        const Scalar value = values[position];
        if constexpr (isHermitian) {
          if (row == col) {
            visit(row, col, Scalar(realPart(value)));
            return;
          }
          visit(col, row, conjugate(value));
        }
        visit(row, col, value);
      });
    }
  }
};

template <class Matrix>
inline constexpr bool isRowMajorBlock = false;
template <class Whole, int Rows, int Cols, bool InnerPanel>
inline constexpr bool isRowMajorBlock<Eigen::Block<Whole, Rows, Cols, InnerPanel>> = bool(Whole::IsRowMajor);

/// Calls `use(view)` with a view of `matrix`. Only what has no arrays of its own, an expression, is evaluated first.
template <class Scalar, int Part, class Matrix, class Use>
void withView(const Matrix& matrix, const Use& use) {
  static_assert(std::is_same_v<typename Matrix::Scalar, Scalar>,
                "the matrix must have the preconditioner's scalar type; use matrix.cast<Scalar>()");
  if constexpr (std::is_base_of_v<Eigen::SparseCompressedBase<Matrix>, Matrix> && Matrix::RowsAtCompileTime != 1 &&
                Matrix::ColsAtCompileTime != 1) {
    use(MatrixView<Scalar, typename Matrix::StorageIndex, bool(Matrix::IsRowMajor), Part>{
        matrix.rows(), matrix.cols(), matrix.outerIndexPtr(), matrix.innerNonZeroPtr(), matrix.innerIndexPtr(),
        matrix.valuePtr()});
  } else {
    Eigen::SparseMatrix<Scalar, Eigen::RowMajor, typename Matrix::StorageIndex> evaluated;
    if constexpr (isRowMajorBlock<Matrix>) {
      // It may be part of an unsorted Map. Eigen asserts on that, unless the storage order changes on the way.
      evaluated = Eigen::SparseMatrix<Scalar, Eigen::ColMajor, typename Matrix::StorageIndex>(matrix);
    } else {
      evaluated = matrix;
    }
    withView<Scalar, Part>(evaluated, use);
  }
}

}  // namespace iluk::detail

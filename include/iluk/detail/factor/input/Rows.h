// Whole rows of any matrix, for the stages that plan a factorization.
#pragma once

#include "SparseRows.h"

namespace iluk::detail {

/// The rows of a view that has none in place: column-major storage, or one triangle.
template <class Idx, class View>
SparseRows<typename View::Scalar, Idx> copyRows(const View& matrix, bool withValues) {
  const auto forEachPosition = [&](const auto& visit) {
    for (Index line = 0; line < matrix.cols; ++line) {
      matrix.forEachInLine(line, [&](Index row, Index col, Index position) {
        visit(row, col, position, false);
        if (View::isHermitian && row != col) visit(col, row, position, true);
      });
    }
  };
  SparseRows<typename View::Scalar, Idx> copy{matrix.cols, {matrix.rows + 2, 0}, {}, {}, matrix.ascending};
  forEachPosition([&](Index row, Index, Index, bool) { ++copy.starts[row + 2]; });
  sumCounts(copy.starts);
  copy.indices.reset(copy.starts.back());
  if (withValues) copy.values.reset(copy.starts.back());
  forEachPosition([&](Index row, Index col, Index position, bool mirrored) {
    const Index slot = copy.starts[row + 1]++;
    copy.indices[slot] = Idx(col);
    if (withValues) copy.values[slot] = mirrored ? conjugate(matrix.values[position]) : matrix.values[position];
  });
  copy.starts.truncate(matrix.rows + 1);
  return copy;
}

/// Of whole rows.
template <class Idx, class Scalar, class IndexType>
SparseRows<Scalar, Idx> transposed(const MatrixView<Scalar, IndexType>& matrix) {
  return copyRows<Idx>(MatrixView<Scalar, IndexType, false>{matrix.cols, matrix.rows, matrix.starts, matrix.counts,
                                                            matrix.indices, matrix.values},
                       true);
}

/// Whether a stage needs the values of the rows.
enum class Reading { Pattern, Values };

/// The whole rows of a view: its own arrays if they hold those, and else a copy.
template <class View, class Idx, bool IsInPlace = View::hasRows>
class WholeRows {
 public:
  using Rows = View;

  WholeRows(const View& matrix, Reading /*reading*/) : m_rows(matrix) {}
  const Rows& rows() const { return m_rows; }

 private:
  Rows m_rows;
};

template <class View, class Idx>
class WholeRows<View, Idx, false> {
 public:
  using Rows = MatrixView<typename View::Scalar, Idx>;

  WholeRows(const View& matrix, Reading reading) : m_copy(copyRows<Idx>(matrix, reading == Reading::Values)) {}
  WholeRows(const WholeRows&) = delete;
  WholeRows& operator=(const WholeRows&) = delete;
  const Rows& rows() const { return m_rows; }

 private:
  SparseRows<typename View::Scalar, Idx> m_copy;
  Rows m_rows = m_copy.view();
};

}  // namespace iluk::detail

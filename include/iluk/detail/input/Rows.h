// Whole rows of any matrix, for the stages that plan a factorization.
#pragma once

#include "../reorder/Transform.h"
#include "MatrixView.h"

namespace iluk::detail {

/// The rows of a view that has none in place: column-major storage, one triangle, or a reordered matrix.
template <class Scalar, class Idx>
class RowCopy {
 public:
  RowCopy() = default;

  /// Of P Dr A Dc Q, from the whole rows of A. They are not sorted.
  template <class Rows>
  ILUK_DETAIL_NOINLINE RowCopy(const Rows& matrix, const Transform<SizeOf<Scalar>, Idx>& transform)
      : m_starts(matrix.rows + 2), m_columns(matrix.entries()), m_values(matrix.entries()) {
    Idx count = m_starts[0] = 0;
    for (Index i = 0; i < matrix.rows; ++i) {
      matrix.prefetchAhead(transform.rows, i);
      matrix.forEachInLine(transform.rows.origin(i), [&](Index row, Index col, Index position) {
        m_columns[count] = Idx(transform.columnAxis().position(col));
        m_values[count++] = transform.scaled(matrix.values[position], row, col);
      });
      m_starts[i + 1] = count;
    }
  }

  template <class View>
  RowCopy(const View& matrix, bool withValues) : m_starts(matrix.rows + 2, 0), m_ascending(matrix.ascending) {
    const auto forEachPosition = [&](const auto& visit) {
      for (Index line = 0; line < matrix.rows; ++line) {
        matrix.forEachInLine(line, [&](Index row, Index col, Index position) {
          visit(row, col, position, false);
          if (View::isHermitian && row != col) visit(col, row, position, true);
        });
      }
    };
    forEachPosition([&](Index row, Index, Index, bool) { ++m_starts[row + 2]; });
    sumCounts(m_starts);
    m_columns.reset(m_starts.back());
    if (withValues) m_values.reset(m_starts.back());
    forEachPosition([&](Index row, Index col, Index position, bool mirrored) {
      const Index slot = m_starts[row + 1]++;
      m_columns[slot] = Idx(col);
      if (withValues) m_values[slot] = mirrored ? conjugate(matrix.values[position]) : matrix.values[position];
    });
  }

  /// The rows themselves if they need no transform and no other index type. Else this becomes their copy.
  template <class Rows>
  MatrixView<Scalar, Idx> inPlaceOrCopied(const Rows& matrix, const Transform<SizeOf<Scalar>, Idx>& transform) {
    if constexpr (std::is_same_v<Rows, MatrixView<Scalar, Idx>>) {
      if (transform.isIdentity()) return matrix;
    }
    return (*this = RowCopy(matrix, transform)).view();
  }

  MatrixView<Scalar, Idx> view() const {
    const Index size = m_starts.size() - 2;
    return {size, size, m_starts.data(), nullptr, m_columns.data(), m_values.data(), m_ascending};
  }

 private:
  Buffer<Idx> m_starts;
  bool m_ascending = false;
  Buffer<Idx> m_columns;
  Buffer<Scalar> m_values;
};

/// Returns `use(rows)` for a view of the whole rows of `matrix`.
template <class Idx, class View, class Use>
auto withRows(const View& matrix, [[maybe_unused]] bool withValues, const Use& use) {
  if constexpr (View::hasRows) {
    return use(matrix);
  } else {
    return use(RowCopy<typename View::Scalar, Idx>(matrix, withValues).view());
  }
}

}  // namespace iluk::detail

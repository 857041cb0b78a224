// Reads the pattern of P A Q row by row.
#pragma once

#include <algorithm>

#include "../../support/Loops.h"
#include "../reorder/Transform.h"
#include "RowSorter.h"

namespace iluk::detail {

/// The rows of P A Q, each as ascending offsets from its diagonal, which is always among them.
template <class Rows, class Real, class Idx>
class OffsetReader {
 public:
  OffsetReader(const Rows& matrix, const Transform<Real, Idx>& transform)
      : m_matrix(matrix), m_transform(transform), m_sorter(matrix.rows) {}

  ILUK_DETAIL_INLINE void read(Index row, Buffer<Idx>& offsets) {
    const Index line = m_transform.rows.origin(row), begin = m_matrix.begin(line), size = m_matrix.end(line) - begin;
    offsets.reset(size + 1);
    const auto* const colIndices = m_matrix.indices + begin;
    const Idx* const positions = m_transform.columnAxis().positions.data();
    Idx* const result = offsets.data();
    bool hasDiagonal = false;
    if (positions != nullptr) {
      const Index soon = m_transform.rows.origins[std::min(row + rowsAhead, m_matrix.rows - 1)];
      prefetch(m_matrix.indices + m_matrix.begin(soon), 0);
    }
    forEachInFours(size, [&](Index entry) ILUK_DETAIL_INLINE_LAMBDA {
      result[entry] = Idx((positions != nullptr ? positions[colIndices[entry]] : colIndices[entry]) - row);
      hasDiagonal |= result[entry] == 0;
    });
    result[size] = 0;
    offsets.truncate(size + !hasDiagonal);
    if (m_matrix.ascending && positions == nullptr && hasDiagonal) return;
    m_sorter.sort(row, result, offsets.size(), m_sorted);
    offsets.swap(m_sorted);
  }

  /// The first row from `row` on that is not known to be the one `period` before it, moved down the diagonal. The
  /// lines of a grid are passed here without a copy.
  ILUK_DETAIL_NOINLINE Index endOfTranslates(Index row, Index period) const {
    if (!m_transform.isIdentity()) return row;
    for (; row < m_matrix.rows; ++row) {
      const Index size = m_matrix.end(row) - m_matrix.begin(row);
      if (size != m_matrix.end(row - period) - m_matrix.begin(row - period)) break;
      const auto* const own = m_matrix.indices + m_matrix.begin(row);
      const auto* const earlier = m_matrix.indices + m_matrix.begin(row - period);
      Idx differences = 0;
      forEachUnrolled(size,
                      [&](Index entry) { differences |= Idx(*pinned(own + entry) - earlier[entry]) ^ Idx(period); });
      if (differences != 0) break;
    }
    return row;
  }

  /// A lower bound on the entries of any factor of level 1 or more: a row holds the upper part of each of its pivots.
  /// It exposes dense rows and columns at a cost linear in the size of A.
  ILUK_DETAIL_COLD double leastFilledEntries() {
    Buffer<Idx> upperSizes(m_matrix.rows), offsets;
    double total = 0;
    for (Index row = 0; row < m_matrix.rows; ++row) {
      read(row, offsets);
      Index least = offsets.size(), entry = 0;
      for (; offsets[entry] < 0; ++entry) least = std::max<Index>(least, upperSizes[row + offsets[entry]]);
      upperSizes[row] = Idx(offsets.size() - entry - 1);
      total += double(least);
    }
    return total;
  }

 private:
  static constexpr Index rowsAhead = 8;  ///< For prefetching.

  const Rows& m_matrix;
  const Transform<Real, Idx>& m_transform;
  RowSorter<Idx> m_sorter;
  Buffer<Idx> m_sorted;
};

}  // namespace iluk::detail

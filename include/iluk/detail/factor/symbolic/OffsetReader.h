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
      : m_matrix(matrix),
        m_transform(transform),
        m_sorter(matrix.rows),
        m_rowsInBlocks(matrix.ascending && transform.isIdentity() ? rowsFollowedByBlock(matrix) : 0) {}

  ILUK_DETAIL_INLINE void read(Index row, Offsets<Idx>& offsets) {
    if (row < m_rowsInBlocks) {
      const Index begin = m_matrix.begin(row);
      if (ILUK_DETAIL_LIKELY(offsets.assign(m_matrix.indices + begin, m_matrix.end(row) - begin, row))) return;
    }
    offsets.rewrite([&](Buffer<Idx>& list) { readAndSort(row, list); });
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
    Buffer<Idx> upperSizes(m_matrix.rows);
    Offsets<Idx> offsets;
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

  /// So many rows end at least a block before the array of indices does.
  static Index rowsFollowedByBlock(const Rows& matrix) {
    Index rows = matrix.rows;
    while (rows > 0 && matrix.end(matrix.rows - 1) - matrix.end(rows - 1) < blockSize) --rows;
    return rows;
  }

  ILUK_DETAIL_NOINLINE void readAndSort(Index row, Buffer<Idx>& offsets) {
    const Index line = m_transform.rows.origin(row), begin = m_matrix.begin(line), size = m_matrix.end(line) - begin;
    const auto* const colIndices = m_matrix.indices + begin;
    const Idx* const positions = m_transform.columnAxis().positions.data();
    const Index soon = m_transform.rows.origin(std::min(row + rowsAhead, m_matrix.rows - 1));
    prefetch(m_matrix.indices + m_matrix.begin(soon), 0);
    m_unsorted.reset(RowSorter<Idx>::roomFor(size + 1));
    Idx* const unsorted = m_unsorted.data();
    Index diagonals = 0;
    forEachInFours(size, [&](Index entry) ILUK_DETAIL_INLINE_LAMBDA {
      unsorted[entry] = Idx((positions != nullptr ? positions[colIndices[entry]] : colIndices[entry]) - row);
      diagonals += unsorted[entry] == 0;
    });
    unsorted[size] = 0;
    m_sorter.sort(row, unsorted, size + (diagonals == 0), offsets);
  }

  const Rows& m_matrix;
  const Transform<Real, Idx>& m_transform;
  RowSorter<Idx> m_sorter;
  Index m_rowsInBlocks;  ///< So many rows need no sorting, and can be read in whole blocks.
  Buffer<Idx> m_unsorted;
};

}  // namespace iluk::detail

// Reads the pattern of P A Q row by row.
#pragma once

#include <algorithm>

#include "../reorder/Transform.h"
#include "ColumnSet.h"

namespace iluk::detail {

/// The rows of P A Q, each as ascending offsets from its diagonal, which is always among them.
template <class Rows, class Real, class Idx>
class OffsetReader {
 public:
  OffsetReader(const Rows& matrix, const Transform<Real, Idx>& transform)
      : m_matrix(matrix), m_transform(transform), m_unsorted(matrix.rows) {}

  ILUK_DETAIL_NOINLINE void read(Index row, Buffer<Idx>& offsets) {
    const Index line = m_transform.rows.origin(row), begin = m_matrix.begin(line), size = m_matrix.end(line) - begin;
    offsets.reset(size + 1);
    const Idx* const positions = m_transform.columnAxis().positions.data();
    Index previous = -m_matrix.rows;
    bool ascending = true, hasDiagonal = false;
    for (Index entry = 0; entry < size; ++entry) {
      const Index column = m_matrix.indices[begin + entry];
      const Index offset = (positions != nullptr ? positions[column] : column) - row;
      offsets[entry] = Idx(offset);
      ascending &= offset > previous;
      hasDiagonal |= offset == 0;
      previous = offset;
    }
    offsets[size] = 0;
    offsets.truncate(size + !hasDiagonal);
    if (!(ascending && hasDiagonal) && !sortShortRow(offsets)) sortAnyRow(row, offsets);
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
  /// Places each offset by counting the smaller ones, with no branch to mispredict. Fails if one is repeated.
  static bool sortShortRow(Buffer<Idx>& offsets) {
    constexpr int limit = 16;
    const Index size = offsets.size();
    if (size > limit) return false;
    Idx unsorted[limit] = {}, ranks[limit] = {};
    for (Index entry = 0; entry < size; ++entry) unsorted[entry] = offsets[entry];
    for (const Idx offset : offsets) {
      for (int entry = 0; entry < limit; ++entry) ranks[entry] += offset < unsorted[entry];
    }
    Index sum = 0;
    for (Index entry = 0; entry < size; ++entry) sum += ranks[entry];
    if (2 * sum != size * (size - 1)) return false;
    for (Index entry = 0; entry < size; ++entry) offsets[ranks[entry]] = unsorted[entry];
    return true;
  }

  void sortAnyRow(Index row, Buffer<Idx>& offsets) {
    Index distinct = 0, column = 0;
    for (const Idx offset : offsets) {
      distinct += !m_unsorted.contains(row + offset);
      m_unsorted.insert(row + offset);
    }
    offsets.truncate(distinct);
    for (Idx& offset : offsets) {
      m_unsorted.removeFirst(column = m_unsorted.first(column));
      offset = Idx(column - row);
    }
  }

  const Rows& m_matrix;
  const Transform<Real, Idx>& m_transform;
  ColumnSet m_unsorted;
};

}  // namespace iluk::detail

// Sorts the columns of a row.
#pragma once

#include "ColumnSet.h"

namespace iluk::detail {

template <class Idx>
class RowSorter {
 public:
  explicit RowSorter(Index size) : m_columns(size) {}

  /// Gives `sorted` the offsets from the column `origin` in ascending order, without repeats.
  ILUK_DETAIL_NOINLINE void sort(Index origin, const Idx* offsets, Index size, Buffer<Idx>& sorted) {
    sorted.reset(size);
    if (size > shortRow || !sortByCounting(offsets, size, sorted.data())) sortAnyRow(origin, offsets, sorted);
  }

 private:
  static constexpr int shortRow = 64;

  /// Places each offset by counting the smaller ones, with no branch on their values. Fails if one is repeated.
  static ILUK_DETAIL_INLINE bool sortByCounting(const Idx* offsets, Index size, Idx* sorted) {
    Index sum = 0;
    for (Index entry = 0; entry < size; ++entry) {
      Idx rank = 0;
      for (Index other = 0; other < size; ++other) rank += offsets[other] < offsets[entry];
      sum += rank;
      sorted[rank] = offsets[entry];
    }
    return 2 * sum == size * (size - 1);
  }

  ILUK_DETAIL_NOINLINE void sortAnyRow(Index origin, const Idx* offsets, Buffer<Idx>& sorted) {
    Index distinct = 0, column = 0;
    for (Index entry = 0; entry < sorted.size(); ++entry) {
      distinct += !m_columns.contains(origin + offsets[entry]);
      m_columns.insert(origin + offsets[entry]);
    }
    sorted.truncate(distinct);
    for (Idx& offset : sorted) {
      column = m_columns.first(column);
      m_columns.removeFirst(column);
      offset = Idx(column - origin);
    }
  }

  ColumnSet m_columns;
};

}  // namespace iluk::detail

// Sorts the columns of a row.
#pragma once

#include <algorithm>

#include "../support/Lanes.h"
#include "ColumnSet.h"

namespace iluk::detail {

template <class Idx>
class RowSorter {
 public:
  explicit RowSorter(Index size) : m_columns(size) {}

  /// The sorter may read so far past the end of its input.
  static constexpr int overrun = 8;

  /// Gives `sorted` the offsets from the column `origin` in ascending order, without repeats.
  ILUK_DETAIL_INLINE void sort(Index origin, const Idx* offsets, Index size, Buffer<Idx>& sorted) {
    sorted.reset(size + 1);
    sorted.truncate(size);
    if (size > shortRow || !sortByCounting(offsets, size, sorted.data())) sortAnyRow(origin, offsets, sorted);
  }

 private:
  static constexpr int shortRow = 64;

  /// Places each offset by counting the smaller ones, with no branch on their values. Fails if one is repeated.
  static ILUK_DETAIL_INLINE bool sortByCounting(const Idx* offsets, Index size, Idx* sorted) {
    Index sum = 0;
    for (Index first = 0; first < size; first += overrun) {
      Idx ranks[overrun];
      countSmaller(offsets, size, offsets + first, ranks);
      ILUK_DETAIL_UNROLL
      for (int lane = 0; lane < overrun; ++lane) {
        const Index inside = -Index(first + lane < size);
        sum += ranks[lane] & inside;
        sorted[(ranks[lane] & inside) | (size & ~inside)] = offsets[first + lane];
      }
    }
    return 2 * sum == size * (size - 1);
  }

  static ILUK_DETAIL_INLINE void countSmaller(const Idx* offsets, Index size, const Idx* block, Idx* ranks) {
#if defined(ILUK_DETAIL_GNU)
    if constexpr (vectorBytes > 0 && sizeof(Idx) == 4) {
      using Four [[gnu::vector_size(16)]] = Idx;
      Four values[2], counts[2] = {};
      std::memcpy(values, block, sizeof values);
      for (Index entry = 0; entry < size; ++entry) {
        counts[0] -= values[0] > offsets[entry];
        counts[1] -= values[1] > offsets[entry];
      }
      std::memcpy(ranks, counts, sizeof counts);
      return;
    }
#endif
    std::fill_n(ranks, overrun, 0);
    for (Index entry = 0; entry < size; ++entry) {
      for (int lane = 0; lane < overrun; ++lane) ranks[lane] += block[lane] > offsets[entry];
    }
  }

  ILUK_DETAIL_NOINLINE void sortAnyRow(Index origin, const Idx* offsets, Buffer<Idx>& sorted) {
    Index distinct = 0, column = 0;
    for (Index entry = 0; entry < sorted.size(); ++entry) {
      distinct += !m_columns.contains(origin + offsets[entry]);
      m_columns.insert(origin + offsets[entry]);
    }
    sorted.truncate(distinct);
    for (Idx& offset : sorted) {
      m_columns.removeFirst(column = m_columns.first(column));
      offset = Idx(column - origin);
    }
  }

  ColumnSet m_columns;
};

}  // namespace iluk::detail

// Sorts the columns of a row.
#pragma once

#include <limits>

#include "../layout/Offsets.h"
#include "ColumnSet.h"

namespace iluk::detail {

template <class Idx>
class RowSorter {
 public:
  explicit RowSorter(Index size) : m_columns(size) {}

  /// The length of an array from which so many offsets can be sorted.
  static Count roomFor(Index offsets) { return Count{offsets} + blockSize; }

  /// Gives `sorted` the offsets from the column `origin` in ascending order, without repeats. The array `offsets`
  /// must have `roomFor(size)` elements, of which those after `size` are overwritten.
  ILUK_DETAIL_NOINLINE void sort(Index origin, Idx* offsets, Index size, Buffer<Idx>& sorted) {
    sorted.reset(roomFor(size));
    sorted.truncate(size);
    if (size > shortRow || !sortByCounting(offsets, size, sorted.data())) sortAnyRow(origin, offsets, sorted);
  }

  /// The same for a list, which is given that room.
  void sort(Index origin, Buffer<Idx>& offsets, Buffer<Idx>& sorted) {
    pad(offsets, Idx(0));
    sort(origin, offsets.data(), offsets.size(), sorted);
  }

 private:
  static constexpr int shortRow = 64;

  /// Places each offset by counting the smaller ones, with no branch on their values. Fails if one is repeated.
  static ILUK_DETAIL_INLINE bool sortByCounting(Idx* offsets, Index size, Idx* sorted) {
    // The padding comes after all the offsets, so it is counted for none, and is placed at their end.
    Block<Idx>::all(std::numeric_limits<Idx>::max()).store(offsets + size);
    auto sums = Block<Idx>::all(0);
    for (Index first = 0; first < size; first += blockSize) {
      const auto block = Block<Idx>::load(offsets + first);
      auto ranks = Block<Idx>::all(0);
      forEachPadded(size, [&](Index other)
                              ILUK_DETAIL_INLINE_LAMBDA { ranks = ranks - (Block<Idx>::all(offsets[other]) < block); });
      sums = sums + (ranks & firstLanes<Idx>(size - first));
      Idx places[blockSize];
      ranks.store(places);
      ILUK_DETAIL_UNROLL
      for (int lane = 0; lane < blockSize; ++lane) sorted[places[lane]] = offsets[first + lane];
    }
    return 2 * Index{sums.sum()} == size * (size - 1);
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

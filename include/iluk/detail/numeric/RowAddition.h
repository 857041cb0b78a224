// The sparse row additions of LU: rows of U subtracted from the work rows of a node.
#pragma once

#include "WorkRow.h"

namespace iluk::detail {

/// Subtracts one row from one row. Updates outside the pattern are made too, here and in the block kernel, which saves
/// a branch: they land in places that are not read, and that a later row clears before it uses them.
template <class Scalar, class Idx>
ILUK_DETAIL_INLINE void subtractRow(const WorkRow<Scalar, 1>& work, Index pivot, const Row<Scalar, Idx>& source) {
  const Scalar multiplier = *work.at(pivot);
  Scalar* const origin = pinned(work.at(source.origin));
  Index entry = 0;
  for (; entry + 2 <= source.size; entry += 2) {
    // Both loads come first, so that two lanes of padding do not wait for each other.
    Scalar *const first = origin + source.offsets[entry], *const second = origin + source.offsets[entry + 1];
    const auto pair = Lanes<Scalar, 2>::generate([&](int lane) { return lane == 0 ? *first : *second; }) -
                      Lanes<Scalar, 2>::all(multiplier) * Lanes<Scalar, 2>::load(source.values + entry);
    *first = pair[0];
    *second = pair[1];
  }
  if (entry < source.size) origin[source.offsets[entry]] -= times(multiplier, source.values[entry]);
}

/// Subtracts `Rows` consecutive rows of one node of U from `Width` rows. The multipliers stay in the work row.
template <int Rows, std::size_t Bytes, int Width, class Scalar, class Idx>
ILUK_DETAIL_INLINE void subtractRows(const WorkRow<Scalar, Width>& work, Index pivot,
                                     const TriangleView<Scalar, Idx>& upper) {
  using Column = Lanes<Scalar, Width, Bytes>;
  const Row<Scalar, Idx> shared = upper.padded(pivot + Rows - 1);
  Column multipliers[std::size_t{Rows}];
  const Scalar* values[std::size_t{Rows}];  // Each at the columns that all the rows have.
  ILUK_DETAIL_UNROLL
  for (int row = 0; row < Rows; ++row) {
    values[row] = upper.valuesOf(pivot + row) + (Rows - 1 - row);
    multipliers[row] = Column::load(work.at(pivot + row));
    ILUK_DETAIL_UNROLL
    for (int above = 0; above < row; ++above) {
      multipliers[row] = multipliers[row] - multipliers[above] * Column::all(values[above][row - Rows]);
    }
    if (row > 0) multipliers[row].store(work.at(pivot + row));
  }

  Scalar* const origin = pinned(work.at(shared.origin));
  for (Index entry = 0; entry < shared.size; ++entry) {
    Scalar* const target = origin + Index{shared.offsets[entry]} * Width;
    Column column = Column::load(target);
    ILUK_DETAIL_UNROLL
    for (int row = 0; row < Rows; ++row) column = column - multipliers[row] * Column::all(values[row][entry]);
    column.store(target);
  }
}

template <std::size_t Bytes, int Width, class Scalar, class Idx>
ILUK_DETAIL_INLINE void subtractBlockIn(const WorkRow<Scalar, Width>& work, Index pivot, int count,
                                        const TriangleView<Scalar, Idx>& upper) {
  switch (count) {
    case 1: return subtractRows<1, Bytes>(work, pivot, upper);
    case 2: return subtractRows<2, Bytes>(work, pivot, upper);
    case 3: return subtractRows<3, Bytes>(work, pivot, upper);
    default: return subtractRows<4, Bytes>(work, pivot, upper);
  }
}

template <int Width, class Scalar, class Idx>
ILUK_DETAIL_NOINLINE void subtractBlockNarrow(const WorkRow<Scalar, Width> work, Index pivot, int count,
                                              const TriangleView<Scalar, Idx>& upper) {
  subtractBlockIn<vectorBytes>(work, pivot, count, upper);
}

template <int Width, class Scalar, class Idx>
ILUK_DETAIL_WIDE void subtractBlockWide(const WorkRow<Scalar, Width> work, Index pivot, int count,
                                        const TriangleView<Scalar, Idx>& upper) {
  subtractBlockIn<wideBytes>(work, pivot, count, upper);
}

/// Subtracts `count` consecutive rows of one node of U.
template <int Width, class Scalar, class Idx>
ILUK_DETAIL_INLINE void subtractBlock(const WorkRow<Scalar, Width>& work, Index pivot, int count,
                                      const TriangleView<Scalar, Idx>& upper) {
  if constexpr (gainsFromWide<Scalar, Width>) {
    if (hasWideRegisters()) return subtractBlockWide(work, pivot, count, upper);
  }
  subtractBlockNarrow(work, pivot, count, upper);
}

/// Subtracts a row of U that dwarfs the node, by looking up the columns that the node has.
template <int Width, class Scalar, class Idx>
ILUK_DETAIL_COLD void subtractLongRow(const WorkRow<Scalar, Width> work, Index pivot,
                                      const TriangleView<Scalar, Idx>& lower, const TriangleView<Scalar, Idx>& upper) {
  const Row<Scalar, Idx> source = upper.row(pivot);
  const auto update = [&](Index column) {
    const Index entry = source.find(column);
    if (entry == source.size) return;
    for (int lane = 0; lane < Width; ++lane) work.at(column)[lane] -= times(work.at(pivot)[lane], source.values[entry]);
  };
  lower.forEachColumn(work.node, update);
  update(work.node);
  upper.forEachColumn(work.node, update);
}

}  // namespace iluk::detail

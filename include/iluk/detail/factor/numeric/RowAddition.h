// The sparse row additions: rows of U subtracted from the work rows of a node.
#pragma once

#include "../../support/WideRegisters.h"
#include "../parallel/Gate.h"
#include "Updates.h"
#include "WorkRow.h"

namespace iluk::detail {

/// Subtracts one row from one row. Updates outside the pattern are made too, here and in the block kernel, which saves
/// a branch: they land in places that are not read, and that a later row clears before it uses them.
template <class Scalar, class Idx>
ILUK_DETAIL_INLINE void subtractRow(const WorkRow<Scalar, 1>& work, Index pivot, const Row<Scalar, Idx>& source) {
  const Scalar multiplier = *work.at(pivot);
  Scalar* const origin = pinned(work.at(source.origin));
  const Index paired = source.size & ~Index{1};
  for (Index entry = 0; entry < paired; entry += 2) {
    // Both loads come first, so that two lanes of padding do not wait for each other.
    Scalar *const first = origin + source.offsets[entry], *const second = origin + source.offsets[entry + 1];
    const auto pair = Lanes<Scalar, 2>::generate([&](int lane) { return lane == 0 ? *first : *second; }) -
                      Lanes<Scalar, 2>::all(multiplier) * Lanes<Scalar, 2>::load(source.values + entry);
    *first = pair[0];
    *second = pair[1];
  }
  if (paired < source.size) origin[source.offsets[paired]] -= times(multiplier, source.values[paired]);
}

/// The dense product: `Rows` rows of U, which have the columns of `shared`, are subtracted from all the lanes.
template <std::size_t Rows, class Column, class Scalar, class Idx>
ILUK_DETAIL_INLINE void subtractProduct(const NodeRows<Scalar>& work, const Column (&multipliers)[Rows],
                                        const Scalar* const (&values)[Rows], const Row<Scalar, Idx>& shared) {
  Scalar* const origin = pinned(work.at(shared.origin));
  for (Index entry = 0; entry < shared.size; ++entry) {
    Scalar* const target = origin + Index{shared.offsets[entry]} * maxHeight;
    Column column = Column::load(target);
    ILUK_DETAIL_UNROLL
    for (std::size_t row = 0; row < Rows; ++row) column = column - multipliers[row] * Column::all(values[row][entry]);
    column.store(target);
  }
}

/// Subtracts `Rows` consecutive rows of one node of U from all the lanes. The multipliers stay in the work row.
template <int Rows, std::size_t Bytes, class Scalar, class Idx>
ILUK_DETAIL_INLINE void subtractRows(const NodeRows<Scalar>& work, Index pivot,
                                     const TriangleView<Scalar, Idx>& upper) {
  using Column = Lanes<Scalar, maxHeight, Bytes>;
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
  subtractProduct(work, multipliers, values, upper.padded(pivot + Rows - 1));
}

/// Where L is the mirror image of U, subtracts an earlier node of `Rows` rows from the columns of the work row's node
/// onwards. Its entries in that node's own columns are the node's part of L: `mirror(lane, entry)` is called for each,
/// by ascending column of L, and returns its image.
template <int Rows, std::size_t Bytes, class Scalar, class Idx, class Mirror>
ILUK_DETAIL_INLINE void subtractTail(const NodeRows<Scalar>& work, int height,
                                     const typename Updates<Idx>::Update& update,
                                     const TriangleView<Scalar, Idx>& upper, const Scalar* inversePivots,
                                     const Mirror& mirror) {
  using Column = Lanes<Scalar, maxHeight, Bytes>;
  const Index pivot = update.source - (Rows - 1);
  const Row<Scalar, Idx> tail = upper.row(update.source).from(update.entry);
  const Scalar* values[std::size_t{Rows}];
  ILUK_DETAIL_UNROLL
  for (int row = 0; row < Rows; ++row) values[row] = upper.valuesOf(pivot + row) + (Rows - 1 - row) + update.entry;
  Scalar entries[std::size_t{Rows}][maxHeight] = {};
  for (Index entry = 0; entry < tail.size && tail.column(entry) < work.node + height; ++entry) {
    const Index lane = tail.column(entry) - work.node;
    ILUK_DETAIL_UNROLL
    for (int row = 0; row < Rows; ++row) entries[row][lane] = mirror(lane, values[row][entry]);
  }
  Column multipliers[std::size_t{Rows}];
  ILUK_DETAIL_UNROLL
  for (int row = 0; row < Rows; ++row)
    multipliers[row] = Column::load(entries[row]) * Column::all(reciprocal(inversePivots[pivot + row]));
  subtractProduct(work, multipliers, values, tail);
}

/// Subtracts `count` consecutive rows of one node of U.
template <class Scalar, class Idx>
ILUK_DETAIL_INLINE void subtractBlock(const NodeRows<Scalar>& work, Index pivot, int count,
                                      const TriangleView<Scalar, Idx>& upper) {
  inWidestRegisters<Scalar>([work, pivot, count, &upper](auto bytes) ILUK_DETAIL_INLINE_LAMBDA {
    withConstant<1, maxHeight>(count, [&](auto rows) ILUK_DETAIL_INLINE_LAMBDA {
      subtractRows<rows, decltype(bytes)::value>(work, pivot, upper);
    });
  });
}

/// All the updates of the work row's node, where L is the mirror image of U.
template <class Scalar, class Idx, class Mirror>
ILUK_DETAIL_INLINE void subtractTails(const NodeRows<Scalar>& work, int height, const Updates<Idx>& updates,
                                      const TriangleView<Scalar, Idx>& upper, const Scalar* inversePivots, Gate& gate,
                                      const Mirror& mirror) {
  inWidestRegisters<Scalar>([=, &updates, &gate](auto bytes) ILUK_DETAIL_INLINE_LAMBDA {
    for (const auto *update = updates.begin(work.node), *end = updates.end(work.node); update != end; ++update) {
      gate.awaitRowsBefore(update->source + 1);
      withConstant<1, maxHeight>(upper.ranks[update->source] + 1, [&](auto rows) ILUK_DETAIL_INLINE_LAMBDA {
        subtractTail<rows, decltype(bytes)::value>(work, height, *update, upper, inversePivots, mirror);
      });
    }
  });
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

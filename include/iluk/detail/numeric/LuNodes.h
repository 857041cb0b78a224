// The row-addition loop of ILU(k) for the rows of a node together, in the lanes of a vector.
#pragma once

#include "../layout/Span.h"
#include "LuRows.h"
#include "RowAddition.h"

namespace iluk::detail {

/// For a node whose rows all have the pivots `lower`.
template <class Scalar, class Idx>
ILUK_DETAIL_INLINE void subtractSharedPivots(const NodeRows<Scalar>& work, const LuRows<Scalar, Idx>& rows) {
  const Row<Scalar, Idx> lower = rows.lower.padded(work.node, work.node);
  const Index ownSize = lower.size + rows.upper.heads[work.node].size;
  for (Index entry = 0, count = 1; entry < lower.size; entry += count) {
    const Index pivot = lower.column(entry);
    if (dwarfs(rows.upper.heads[pivot].size, ownSize)) {
      count = 1;
      subtractLongRow(work, pivot, rows.lower, rows.upper);
    } else {
      count = rows.upper.nodeRowsAt(lower, entry);
      subtractBlock(work, pivot, int(count), rows.upper);
    }
  }
}

/// For a node of a complete factor, whose rows may differ in their pivots. Each lane takes them all: no fill is
/// dropped, so a row that lacks a pivot has a zero for its multiplier. A row that has one has the rest of its node.
template <class Scalar, class Idx>
ILUK_DETAIL_INLINE void subtractMergedPivots(const NodeRows<Scalar>& work, int height,
                                             const LuRows<Scalar, Idx>& rows) {
  // The pivots within the node end each list but the first, and an offset of 0 stands in where there is none.
  const Idx *next[maxHeight], *ends[maxHeight];
  for (int lane = 0; lane < maxHeight; ++lane) {
    const Row<Scalar, Idx> lower = rows.lower.padded(work.node + std::min(lane, height - 1), work.node);
    next[lane] = lower.offsets;
    ends[lane] = lower.offsets + lower.size;
  }
  while (true) {
    Idx offsets[maxHeight], least = 0;
    ILUK_DETAIL_UNROLL
    for (int lane = 0; lane < maxHeight; ++lane)
      least = std::min(least, offsets[lane] = next[lane] != ends[lane] ? *next[lane] : 0);
    if (least == 0) return;
    const Index pivot = work.node + least;
    int count = 1;
    while (rows.upper.ranks[pivot + count] > 0) ++count;
    ILUK_DETAIL_UNROLL
    for (int lane = 0; lane < maxHeight; ++lane) next[lane] += std::max<Idx>(least + count - offsets[lane], 0);
    subtractBlock(work, pivot, count, rows.upper);
  }
}

/// `updates` is null unless the matrix is symmetric. Then the multipliers are at hand in U.
template <class Source, class Scalar, class Idx>
ILUK_DETAIL_NOINLINE void eliminateNodes(const Source& source, const LuRows<Scalar, Idx>& rows,
                                         const Updates<Idx>* updates, const Stretch<Idx> stretch, Scalar* storage) {
  const int height = nodeHeightOf(stretch.kind());
  const bool mirrors = updates != nullptr;
  for (Index place = stretch.begin; place < stretch.end; place += height) {
    const Index first = stretch.rowAt(place);
    const NodeRows<Scalar> work(storage, rows.pattern, first);
    if (!mirrors) rows.prefetchNamed(rows.lower, place + 2 * Index{height}, place + 2 * Index{height} + 1);

    work.clear(rows.upper.padded(first, first));
    for (int lane = 0; !mirrors && lane < (stretch.run->ownLower ? height : 1); ++lane)
      work.clear(rows.lower.padded(first + lane, first));
    OpenRow<Scalar> open[maxHeight];
    Scalar* unwritten[maxHeight] = {};  // In each row of L.
    for (int lane = 0; lane < height; ++lane) {
      source.prefetchRow(std::min(first + lane + 8, rows.pattern.size() - 1), true);
      open[lane] = source.load(first + lane, work, lane);
      unwritten[lane] = rows.lower.valuesOf(first + lane);
    }

    if (mirrors) subtractTails<false>(work, height, *updates, rows.upper, rows.diagonal, unwritten);
    if (!mirrors) stretch.run->ownLower ? subtractMergedPivots(work, height, rows) : subtractSharedPivots(work, rows);

    for (int lane = 0; lane < height; ++lane) {
      const Row<Scalar, Idx> left = rows.lower.row(first + lane);
      for (Index entry = unwritten[lane] - left.values; entry < left.size; ++entry) {
        const Index pivot = left.column(entry);
        left.values[entry] = mirrors ? rows.upper.valuesOf(pivot)[first + lane - pivot - 1]
                                     : times(work.at(pivot)[lane], rows.diagonal[pivot]);
      }
      rows.storeUpper(first + lane, work, lane, open[lane]);
      // The lanes of finished rows change too, but are not read again.
      if (lane + 1 < height) subtractBlock(work, first + lane, 1, rows.upper);
    }
  }
}

}  // namespace iluk::detail

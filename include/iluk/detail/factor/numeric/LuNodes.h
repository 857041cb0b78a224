// The row-addition loop of ILU(k) for the rows of a node together, in the lanes of a vector.
#pragma once

#include "../layout/Span.h"
#include "LuRows.h"
#include "RowAddition.h"

namespace iluk::detail {

/// Subtracts the earlier rows that any of the node's first `height` rows names. They differ in that only in a complete
/// factor. No fill is dropped there, so a row that lacks a pivot has a zero for its multiplier, and one that has a
/// pivot has the rest of its node.
template <class Scalar, class Idx>
ILUK_DETAIL_INLINE void subtractPivots(const NodeRows<Scalar>& work, int height, const LuRows<Scalar, Idx>& rows,
                                       Gate& gate) {
  const Index ownSize = rows.lower.heads[work.node].size + rows.upper.heads[work.node].size;
  Row<Scalar, Idx> rests[maxHeight];
  for (int lane = 0; lane < height; ++lane) rests[lane] = rows.lower.padded(work.node + lane, work.node);
  const auto nextOf = [&](int lane) { return rests[lane].size > 0 ? rests[lane].column(0) : work.node; };
  while (true) {
    int leader = 0;
    for (int lane = 1; lane < height; ++lane) leader = nextOf(lane) < nextOf(leader) ? lane : leader;
    const Index pivot = nextOf(leader);
    if (pivot >= work.node) return;
    const bool isLong = height == 1 && dwarfs(rows.upper.heads[pivot].size, ownSize);
    const int count = isLong ? 1 : rows.upper.nodeRowsAt(rests[leader]);
    gate.awaitRowsBefore(pivot + count);
    if (isLong) {
      subtractLongRow(work, pivot, rows.lower, rows.upper);
    } else {
      subtractBlock(work, pivot, count, rows.upper);
    }
    for (int lane = 0; lane < height; ++lane)
      rests[lane] = rests[lane].from(std::max<Index>(pivot + count - nextOf(lane), 0));
  }
}

/// With `mirrored`, L is the transpose of U. The multipliers are then copied from there, which halves the products.
template <class Source, class Scalar, class Idx>
ILUK_DETAIL_NOINLINE void eliminateNodes(const Source& source, const LuRows<Scalar, Idx>& rows,
                                         const Updates<Idx>* mirrored, const Stretch<Idx> stretch, Scalar* storage,
                                         Gate& gate) {
  constexpr Index rowsAhead = 8;  // Of the matrix, for prefetching.
  const int height = nodeHeightOf(stretch.kind()), differing = stretch.run->ownLower ? height : 1;
  for (Index first = stretch.begin; first < stretch.end; first += height) {
    const NodeRows<Scalar> work(storage, rows.pattern, first);
    work.clear(rows.upper.padded(first, first));
    if (mirrored == nullptr) {
      rows.prefetchNamed(rows.lower, first + 2 * Index{height}, first + 2 * Index{height} + 1);
      for (int lane = 0; lane < differing; ++lane) work.clear(rows.lower.padded(first + lane, first));
    }
    OpenRow<Scalar> open[maxHeight];
    Scalar* unwritten[maxHeight];  // In each row of L.
    for (int lane = 0; lane < height; ++lane) {
      source.prefetchRow(std::min(first + lane + rowsAhead, rows.pattern.size() - 1), true);
      open[lane] = source.load(first + lane, work, lane);
      unwritten[lane] = rows.lower.valuesOf(first + lane);
    }

    if (mirrored == nullptr) {
      subtractPivots(work, differing, rows, gate);
    } else {
      const auto copyToLower = [&unwritten](Index lane, const Scalar& entry) ILUK_DETAIL_INLINE_LAMBDA {
        *unwritten[lane]++ = entry;
        return entry;
      };
      subtractTails(work, height, *mirrored, rows.upper, rows.diagonal, gate, copyToLower);
    }

    for (int lane = 0; lane < height; ++lane) {
      const Row<Scalar, Idx> left = rows.lower.padded(first + lane, first);
      ILUK_DETAIL_ASSERT(mirrored == nullptr || unwritten[lane] + lane == left.values + left.size);
      for (Index entry = unwritten[lane] - left.values; entry < left.size; ++entry)
        left.values[entry] = times(work.at(left.column(entry))[lane], rows.diagonal[left.column(entry)]);
      rows.storeUpper(first + lane, work, lane, open[lane]);
      // The lanes of finished rows change too, but are not read again.
      if (lane + 1 < height) subtractBlock(work, first + lane, 1, rows.upper);
    }
  }
}

}  // namespace iluk::detail

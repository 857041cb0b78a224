// The row-addition loop of ILU(k) for the rows of a node together, in the lanes of a vector.
#pragma once

#include "../layout/Span.h"
#include "LuRows.h"
#include "RowAddition.h"

namespace iluk::detail {

/// Subtracts the earlier rows that the node's first row names, where its other rows name the same.
template <class Scalar, class Idx>
ILUK_DETAIL_INLINE void subtractSharedPivots(const NodeRows<Scalar>& work, const LuRows<Scalar, Idx>& rows,
                                             Gate& gate) {
  Row<Scalar, Idx> rest = rows.lower.padded(work.node, work.node);
  const Index ownSize = rest.size + rows.upper.heads[work.node].size;
  while (rest.size > 0) {
    const Index pivot = rest.column(0);
    const bool isLong = dwarfs(rows.upper.heads[pivot].size, ownSize);
    const int count = isLong ? 1 : rows.upper.nodeRowsAt(rest);
    gate.awaitRowsBefore(pivot + count);
    if (isLong) {
      subtractLongRow(work, pivot, rows.lower, rows.upper);
    } else {
      subtractBlock(work, pivot, count, rows.upper);
    }
    rest = rest.from(count);
  }
}

/// Subtracts the earlier rows that any row of a complete factor's node names. No fill is dropped there, so a row that
/// lacks a pivot has a zero for its multiplier, and one that has a pivot has the rest of its node. Which row has the
/// next pivot cannot be predicted, so no branch asks.
template <class Scalar, class Idx>
ILUK_DETAIL_INLINE void subtractMergedPivots(const NodeRows<Scalar>& work, int height, const LuRows<Scalar, Idx>& rows,
                                             Gate& gate) {
  const Idx *next[maxHeight], *ends[maxHeight];
  for (int lane = 0; lane < maxHeight; ++lane) {
    const Row<Scalar, Idx> left = rows.lower.padded(work.node + std::min(lane, height - 1), work.node);
    next[lane] = left.offsets;
    ends[lane] = left.offsets + left.size;
  }
  while (true) {
    Idx offsets[maxHeight], least = 0;
    ILUK_DETAIL_UNROLL
    for (int lane = 0; lane < maxHeight; ++lane) {
      offsets[lane] = next[lane] != ends[lane] ? *next[lane] : 0;
      least = std::min(least, offsets[lane]);
    }
    if (least == 0) return;
    const Index pivot = work.node + least;
    int count = 1;
    while (rows.upper.ranks[pivot + count] > 0) ++count;
    ILUK_DETAIL_UNROLL
    for (int lane = 0; lane < maxHeight; ++lane) next[lane] += std::max<Idx>(least + count - offsets[lane], 0);
    gate.awaitRowsBefore(pivot + count);
    subtractBlock(work, pivot, count, rows.upper);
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

    if (mirrored != nullptr) {
      const auto copyToLower = [&unwritten](Index lane, const Scalar& entry) ILUK_DETAIL_INLINE_LAMBDA {
        *unwritten[lane]++ = entry;
        return entry;
      };
      subtractTails(work, height, *mirrored, rows.upper, rows.diagonal, gate, copyToLower);
    } else if (differing > 1) {
      subtractMergedPivots(work, height, rows, gate);
    } else {
      subtractSharedPivots(work, rows, gate);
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

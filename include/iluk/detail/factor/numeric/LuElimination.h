// The numeric pass of ILU(k): the row-addition loop.
#pragma once

#include "LuNodes.h"

namespace iluk::detail {

template <class Scalar, class Idx, class Source>
struct LuElimination {
  Source source;
  LuRows<Scalar, Idx> rows;
  const Updates<Idx>* mirrored;  ///< Null unless the factor is complete, and the matrix equals its transpose.

  /// The loop of the book. `work` is a dense row, of which only the places in the pattern are cleared and read again;
  /// so the fill that is dropped needs no test.
  ILUK_DETAIL_INLINE void eliminateRow(Index i, const WorkRow<Scalar, 1>& work) const {
    const Row<Scalar, Idx> lower = rows.lower.padded(i, i), upper = rows.upper.padded(i, i);

    // Load the row.
    work.clear(lower);
    work.clear(upper);
    const OpenRow<Scalar> row = source.load(i, work, 0);

    // Add multiples of earlier rows. They are stored divided by their pivots, so the multiplier is at hand.
    for (Index entry = 0; entry < lower.size && lower.offsets[entry] != 0; ++entry) {
      const Index pivot = lower.column(entry);
      const Row<Scalar, Idx> earlier = rows.upper.padded(pivot);
      lower.values[entry] = times(*work.at(pivot), rows.diagonal[pivot]);
      if (ILUK_DETAIL_LIKELY(!dwarfs(earlier.size, lower.size + upper.size))) {
        subtractRow(work, pivot, earlier);
      } else {
        subtractLongRow(work, pivot, rows.lower, rows.upper);
      }
    }

    // Store the rest of it.
    rows.storeUpper(i, work, 0, row);
  }

  ILUK_DETAIL_NOINLINE void eliminateRows(const Stretch<Idx> stretch, Scalar* space) const {
    rows.template prefetchRows<true>(source, stretch.begin, stretch.end);
    rows.prefetchNamed(rows.lower, stretch.end, 2 * stretch.end - stretch.begin);
    const LuElimination self = *this;  // So that its pointers need not be loaded again and again.
    for (Index place = stretch.begin; place < stretch.end; ++place)
      self.eliminateRow(stretch.rowAt(place), {space, rows.pattern, stretch.rowAt(place)});
  }

  bool takeAsNodes(const Stretch<Idx>& stretch, Scalar* space, Gate& gate) const {
    if (isOfNodes(*stretch.run)) eliminateNodes(source, rows, mirrored, stretch, space, gate);
    return isOfNodes(*stretch.run);
  }
};

}  // namespace iluk::detail

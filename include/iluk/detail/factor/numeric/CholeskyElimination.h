// The numeric pass of IC(k): a right-looking row-addition loop on the upper triangle.
#pragma once

#include "CholeskyNodes.h"

namespace iluk::detail {

/// Works in place on a loaded factor. A finished row is subtracted at once from the rows that its columns name, because
/// the left-looking order needs U by columns too, which only a factor with nodes has room for. The work row is zero
/// between rows.
template <class Scalar, class Idx>
struct CholeskyElimination {
  using Real = RealOf<Scalar>;

  CholeskyRows<Scalar, Idx> rows;
  const Updates<Idx>& updates;

  ILUK_DETAIL_INLINE void eliminateRow(Index i, const WorkRow<Scalar, 1>& work) const {
    const Row<Scalar, Idx> row = rows.upper.padded(i);
    const Real pivot = rows.finish(i, row, [&](Index entry, Scalar divided) { *work.at(row.column(entry)) = divided; });
    for (Index entry = 0; entry < row.size && row.offsets[entry] != 0; ++entry) {
      const Index j = row.column(entry);
      const Row<Scalar, Idx> target = rows.upper.padded(j);
      // Cleared now, this place gives the target's padding its zeros.
      const Scalar divided = std::exchange(*work.at(j), Scalar(0)), multiplier = scaledBy(conjugate(divided), pivot);
      rows.diagonal[j] -= times(multiplier, divided);
      if (dwarfs(target.size, row.size)) {
        subtractFromLongRow(rows.upper.row(j), multiplier, rows.upper.row(i).from(entry + 1));
        continue;
      }
      const Scalar* const origin = pinned(work.at(target.origin));
      forEachUnrolled(target.size,
                      [&](Index at) { target.values[at] -= times(multiplier, origin[target.offsets[at]]); });
    }
  }

  /// Looks up the tail's columns in a row that dwarfs it.
  static ILUK_DETAIL_COLD void subtractFromLongRow(const Row<Scalar, Idx> target, const Scalar multiplier,
                                                   const Row<Scalar, Idx> tail) {
    for (Index entry = 0; entry < tail.size; ++entry) {
      const Index found = target.find(tail.column(entry));
      if (found < target.size) target.values[found] -= times(multiplier, tail.values[entry]);
    }
  }

  ILUK_DETAIL_NOINLINE void eliminateRows(const Stretch<Idx> stretch, Scalar* space) const {
    if (stretch.order != nullptr) rows.prefetchRows(stretch.begin, stretch.end);
    rows.prefetchNamed(rows.upper, stretch.end, 2 * stretch.end - stretch.begin);
    for (Index place = stretch.begin; place < stretch.end; ++place)
      eliminateRow(stretch.rowAt(place), {space, rows.pattern, stretch.rowAt(place)});
  }

  bool takeAsNodes(const Stretch<Idx>& stretch, Scalar* space, Gate& gate) const {
    if (!updates.empty()) eliminateNodes(rows, updates, stretch, space, gate);
    return !updates.empty();
  }
};

}  // namespace iluk::detail

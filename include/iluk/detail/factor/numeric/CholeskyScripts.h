// The row-addition loop of IC(k) for rows that have a script, and so need no work row.
#pragma once

#include "CholeskyElimination.h"
#include "Scripts.h"

namespace iluk::detail {

/// Returns the place of the first row that needs the work row after all.
template <class Scalar, class Idx>
ILUK_DETAIL_NOINLINE Index followBatches(const CholeskyElimination<Scalar, Idx>& elimination,
                                         const Scripts<Idx>& scripts, const Stretch<Idx> stretch) {
  const CholeskyRows<Scalar, Idx>& rows = elimination.rows;
  Scalar multipliers[Script::mostEntries], *targets[Script::mostEntries], pivots[Script::mostRows],
      inverses[Script::mostRows];
  return scripts.forEachBatch(stretch, [&](const Batch<Idx>& batch) ILUK_DETAIL_INLINE_LAMBDA {
    rows.prefetchRows(batch.place, batch.place + batch.rows);
    for (int member = 0; member < batch.rows; ++member) {
      pivots[member] = rows.pivotOf(batch.members[member]);
      inverses[member] = rows.invert(batch.members[member], pivots[member]);
    }

    const Row<Scalar, Idx> all = rows.upper.padded(batch.members[0], 0);
    for (Index entry = 0; entry < batch.neighbours; ++entry) {
      const int member = batch.owners[entry];
      const Index j = batch.members[member] + all.offsets[entry];
      const Scalar divided = all.values[entry] * inverses[member];
      all.values[entry] = divided;
      multipliers[entry] = divided * pivots[member];
      rows.diagonal[j] -= times(multipliers[entry], divided);
      targets[entry] = rows.upper.valuesOf(j);
      prefetch(targets[entry], 0);
    }
    forEachStep(batch.steps, batch.updates, [&](int slot, int neighbour, int entry) {
      targets[neighbour][entry] -= times(multipliers[neighbour], all.values[slot]);
    });
    for (int member = 0; rows.relaxation.active() && member < batch.rows; ++member)
      rows.relaxation.passOn(batch.members[member], pivots[member], rows.upper.padded(batch.members[member]));
  });
}

/// The same for the rows of a grid, where each waits for the one before.
template <class Scalar, class Idx>
ILUK_DETAIL_NOINLINE Index followShared(const CholeskyElimination<Scalar, Idx>& elimination,
                                        const Scripts<Idx>& scripts, Index i, Index end) {
  const CholeskyRows<Scalar, Idx>& rows = elimination.rows;
  for (; i < end && scripts.ofPlace[i] >= 0; ++i) {
    Groups groups = scripts.groupsOf(i);
    const Row<Scalar, Idx> row = rows.upper.padded(i, i);
    const RealOf<Scalar> pivot = rows.finish(i, row, [](auto&&...) {});
    for (Index entry = 0; entry < row.size; ++entry) {
      const Scalar multiplier = scaledBy(conjugate(row.values[entry]), pivot);
      Scalar* const target = rows.upper.valuesOf(row.column(entry));
      rows.diagonal[row.column(entry)] -= times(multiplier, row.values[entry]);
      groups.follow([&](const ScriptStep& step) { target[step.entry] -= times(multiplier, row.values[step.slot]); });
    }
  }
  return i;
}

}  // namespace iluk::detail

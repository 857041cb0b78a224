// The row-addition loop of ILU(k) for rows that have a script, and so need no work row.
#pragma once

#include "LuElimination.h"
#include "Scripts.h"

namespace iluk::detail {

/// Returns the place of the first row that needs the work row after all.
template <class Source, class Scalar, class Idx>
ILUK_DETAIL_NOINLINE Index followBatches(const LuElimination<Scalar, Idx, Source>& elimination,
                                         const Scripts<Idx>& scripts, const Stretch<Idx> stretch) {
  const Source source = elimination.source;
  const LuRows<Scalar, Idx> rows = elimination.rows;
  Scalar open[Script::slotCount] = {};  // Zero between batches.
  Scalar scales[Script::mostRows], diagonals[Script::mostRows], inverses[Script::mostRows];
  const Scalar* earlier[Script::mostEntries];
  Scalar *lower = rows.lower.valuesOf(stretch.order[stretch.begin]),
         *upper = rows.upper.valuesOf(stretch.order[stretch.begin]);
  const Idx* offsets = rows.lower.padded(stretch.order[stretch.begin]).offsets;
  return scripts.forEachBatch(stretch, [&](const Batch<Idx>& batch) ILUK_DETAIL_INLINE_LAMBDA {
    rows.template prefetchRows<false>(source, batch.place, batch.place + batch.rows);
    prefetchAll(lower, lower + batch.neighbours);
    prefetchAll(offsets, offsets + batch.neighbours);
    prefetchAll(upper, upper + batch.upper);

    source.load(batch, open, scales);
    for (int member = 0; member < batch.rows; ++member) {
      diagonals[member] = open[Script::firstPivot + member];
      rows.diagonal[batch.members[member]] = 0;  // For the padding of L.
    }
    forEachUnrolled(batch.neighbours, [&](Index neighbour) {
      const Index pivot = batch.members[batch.owners[neighbour]] + offsets[neighbour];
      earlier[neighbour] = rows.upper.valuesOf(pivot);
      prefetch(earlier[neighbour], 0);
      lower[neighbour] = rows.diagonal[pivot];
    });

    forEachStep(batch.steps + batch.loads, batch.updates, [&](int slot, int neighbour, int entry) {
      open[slot] -= times(open[neighbour], earlier[neighbour][entry]);
    });

    for (Index entry = 0; entry < batch.neighbours; ++entry) lower[entry] *= std::exchange(open[entry], Scalar(0));
    Scalar* const undivided = open + Script::firstUpper;
    for (int member = 0; member < batch.rows; ++member) {
      const Index i = batch.members[member];
      inverses[member] = rows.settlePivot(
          i, std::exchange(open[Script::firstPivot + member], Scalar(0)), {scales[member], diagonals[member]},
          [&](Index entry) { return undivided[rows.upper.valuesOf(i) - upper + entry]; });
    }
    forEachUnrolled(batch.upper, [&](Index entry) {
      *pinned(upper + entry) =
          std::exchange(undivided[entry], Scalar(0)) * inverses[batch.owners[batch.neighbours + entry]];
    });
    lower += batch.neighbours;
    offsets += batch.neighbours;
    upper += batch.upper;
  });
}

/// The same for the rows of a grid, where each waits for the one before. Their updates are grouped by slot, so that an
/// entry is summed in a register on its way from A to the factor.
template <class Source, class Scalar, class Idx>
ILUK_DETAIL_NOINLINE Index followShared(const LuElimination<Scalar, Idx, Source>& elimination,
                                        const Scripts<Idx>& scripts, Index i, Index end) {
  const LuRows<Scalar, Idx>& rows = elimination.rows;
  Scalar multipliers[Script::mostEntries];
  const Scalar* earlier[Script::mostEntries];
  for (; i < end && scripts.ofPlace[i] >= 0; ++i) {
    Groups groups = scripts.groupsOf(i);
    const Row<Scalar, Idx> lower = rows.lower.padded(i, i), upper = rows.upper.padded(i, i);
    auto take = elimination.source.ascendingRow(i);
    OpenRow<Scalar> row;
    const auto eliminated = [&](Scalar value) {
      row.scale = std::max(row.scale, magnitude(value));
      groups.follow(
          [&](const ScriptStep& step) { value -= times(multipliers[step.other], earlier[step.other][step.entry]); });
      return value;
    };

    for (Index entry = 0; entry < lower.size; ++entry) {
      const Index pivot = lower.column(entry);
      const Scalar multiplier = eliminated(take(pivot, lower.values[entry]));
      multipliers[entry] = multiplier;
      earlier[entry] = rows.upper.valuesOf(pivot);
      lower.values[entry] = times(multiplier, rows.diagonal[pivot]);
    }
    row.diagonal = take(i, rows.diagonal[i]);
    const Scalar pivot = eliminated(row.diagonal);
    for (Index entry = 0; entry < upper.size; ++entry)
      upper.values[entry] = eliminated(take(upper.column(entry), upper.values[entry]));
    const Scalar inverse = rows.settlePivot(i, pivot, row, [&](Index entry) { return upper.values[entry]; });
    forEachUnrolled(upper.size,
                    [&](Index entry) { *pinned(upper.values + entry) = times(upper.values[entry], inverse); });
  }
  return i;
}

}  // namespace iluk::detail

// The row-addition loop of ILU(k) for rows that have a script, and so need no work row.
#pragma once

#include "LuRows.h"

namespace iluk::detail {

/// Returns the first row that needs the work row after all, or `end` when all are done or one has failed.
template <class Source, class Scalar, class Idx>
ILUK_DETAIL_NOINLINE Index followScripts(const Source& source, const LuRows<Scalar, Idx>& rows, Index begin, Index end,
                                         Scalar* multipliers) {
  const Scalar* pivotRows[Scripts::maxEntries];
  if (rows.tally.failedBefore(begin)) return end;

  for (Index i = begin; i < end; ++i) {
    const unsigned char* step = rows.pattern.scripts.of(i);
    if (step == nullptr || i >= source.ascendingEnd) return i;
    const Row<Scalar, Idx> lower = rows.lower.padded(i, i), upper = rows.upper.padded(i, i);
    auto rowOfA = source.ascendingRow(i);
    OpenRow<Scalar> row;
    const auto eliminated = [&](Scalar value) {
      row.scale = std::max(row.scale, magnitude(value));
      const unsigned char* const last = step + 1 + Index{2} * *step;
      for (step = pinned(step + 1); step != last; step += 2) {
        const Index pivot = step[0];
        value -= times(multipliers[pivot], pivotRows[pivot][step[1]]);
      }
      return value;
    };

    for (Index entry = 0; entry < lower.size; ++entry) {
      const Index column = lower.column(entry);
      const Scalar multiplier = multipliers[entry] = eliminated(rowOfA.take(column, lower.values[entry]));
      pivotRows[entry] = rows.upper.valuesOf(column);
      row.checksum += lower.values[entry] = times(multiplier, rows.inversePivots[column]);
    }
    const Scalar pivot = eliminated(row.diagonal = rowOfA.take(i, rows.inversePivots[i]));
    for (Index entry = 0; entry < upper.size; ++entry) {
      upper.values[entry] = eliminated(rowOfA.take(upper.column(entry), upper.values[entry]));
    }
    if (!rowOfA.allTaken()) return i;
    rows.finish(i, pivot, upper, row, [&](Index entry) { return upper.values[entry]; });
  }
  return end;
}

}  // namespace iluk::detail

// The row-addition loop of ILU(k) for the rows of a node together, in the lanes of a vector.
#pragma once

#include "../layout/Span.h"
#include "LuRows.h"
#include "RowAddition.h"

namespace iluk::detail {

template <int Width, class Source, class Scalar, class Idx>
ILUK_DETAIL_NOINLINE void eliminateNodes(const Source& source, const LuRows<Scalar, Idx>& rows,
                                         const Stretch<Idx> stretch, Scalar* storage) {
  const int height = Width == 2 ? 2 : heightOf(stretch.kind());
  for (Index first = stretch.begin; first < stretch.end; first += height) {
    if (rows.tally.failedBefore(first)) continue;
    const WorkRow<Scalar, Width> work(storage, rows.pattern, first);
    const Row<Scalar, Idx> lower = rows.lower.padded(first, first), upper = rows.upper.padded(first, first);

    work.clear(lower, upper);
    OpenRow<Scalar> open[std::size_t{Width}];
    for (int lane = 0; lane < height; ++lane) {
      source.prefetchRow(std::min(first + lane + 8, rows.pattern.size() - 1));
      open[lane] = source.load(first + lane, work, lane);
    }

    for (Index entry = 0, count = 1; entry < lower.size; entry += count) {
      const Index pivot = lower.column(entry);
      if (dwarfs(rows.upper.heads[pivot].size, lower.size + upper.size)) {
        count = 1;
        subtractLongRow(work, pivot, rows.lower, rows.upper);
      } else {
        count = rows.upper.nodeRowsAt(lower, entry);
        subtractBlock(work, pivot, int(count), rows.upper);
      }
    }

    for (int lane = 0; lane < height; ++lane) {
      const Row<Scalar, Idx> left = rows.lower.padded(first + lane, first);
      Scalar checksum(0);
      for (Index entry = 0; entry < left.size; ++entry) {
        checksum += left.values[entry] =
            times(work.atOffset(left.offsets[entry])[lane], rows.inversePivots[left.column(entry)]);
      }
      open[lane].checksum = checksum;
      rows.storeUpper(first + lane, work, lane, open[lane]);
      // The lanes of finished rows change too, but are not read again.
      if (lane + 1 < height) subtractBlock(work, first + lane, 1, rows.upper);
    }
  }
}

}  // namespace iluk::detail

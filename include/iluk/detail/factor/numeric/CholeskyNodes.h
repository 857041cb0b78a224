// The row-addition loop of IC(k) for the rows of a node together, in the lanes of a vector.
#pragma once

#include "../layout/Span.h"
#include "CholeskyRows.h"
#include "RowAddition.h"

namespace iluk::detail {

/// Left-looking, as LU is: a node gathers all its updates in the work row, and is then finished in place.
template <class Scalar, class Idx>
ILUK_DETAIL_NOINLINE void eliminateNodes(const CholeskyRows<Scalar, Idx>& rows, const Updates<Idx>& updates,
                                         const Stretch<Idx> stretch, Scalar* storage, Gate& gate) {
  const int height = nodeHeightOf(stretch.kind());
  for (Index place = stretch.begin; place < stretch.end; place += height) {
    const Index first = stretch.rowAt(place);
    const NodeRows<Scalar> work(storage, rows.pattern, first);
    work.clear(rows.upper.padded(first, first));
    subtractTails(work, height, updates, rows.upper, rows.diagonal, gate,
                  [](Index, const Scalar& entry) ILUK_DETAIL_INLINE_LAMBDA { return conjugate(entry); });

    for (int lane = 0; lane < height; ++lane) {
      const Index i = first + lane;
      const Row<Scalar, Idx> row = rows.upper.padded(i, first);
      // A zero on the diagonal gives the padding its zeros.
      rows.diagonal[i] += std::exchange(work.at(i)[lane], Scalar(0));
      for (Index entry = 0; entry < row.size; ++entry) row.values[entry] += work.atOffset(row.offsets[entry])[lane];
      const RealOf<Scalar> pivot = rows.finish(i, row, [](auto&&...) {});
      // The later rows of the node have the same columns, so no index is needed.
      for (Index below = 1; lane + below < height; ++below) {
        Scalar* const target = rows.upper.valuesOf(i + below);
        const Scalar multiplier = scaledBy(conjugate(row.values[below - 1]), pivot);
        rows.diagonal[i + below] -= times(multiplier, row.values[below - 1]);
        for (Index entry = below; entry < row.size; ++entry)
          target[entry - below] -= times(multiplier, row.values[entry]);
      }
    }
  }
}

}  // namespace iluk::detail

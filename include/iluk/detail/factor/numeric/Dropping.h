// Removes small entries from a finished factor.
#pragma once

#include <cmath>

#include "../layout/Span.h"
#include "Factor.h"

namespace iluk::detail {

/// Keeps the entries for which `stays(earlier, later, value)`, given their two indices.
template <class Scalar, class Idx, class Stays>
ILUK_DETAIL_COLD void thin(const Pattern<Idx>& pattern, const TriangleView<Scalar, Idx>& source,
                           Triangle<Idx>& triangle, Buffer<Scalar>& values, const Stays& stays) {
  // Room for everything, so that other values never make it grow. Pages that stay unused cost nothing.
  triangle.heads.reset(pattern.size());
  triangle.offsets.reset(source.triangle->stored);
  values.reset(source.triangle->stored);
  triangle.chunkRows.reset(source.triangle->chunkRows.size());
  triangle.chunkings = source.triangle->chunkings;
  Idx stored = 0, chunks = 0;
  triangle.entries = 0;
  forEachStretch<Direction::Forward>(pattern, allRows(pattern), [&](const Stretch<Idx>& stretch) {
    const bool chunked = stretch.kind() == RunKind::Chunked;
    if (chunked) triangle.chunkings[stretch.run->chunking].firstChunk = chunks;
    const int width = chunked ? triangle.chunkings[stretch.run->chunking].width : 1;
    for (Index place = stretch.begin; place < stretch.end; ++place) {
      const Index i = stretch.rowAt(place);
      const Idx start = stored;
      const Row<Scalar, Idx> row = source.row(i);
      for (Index entry = 0; entry < row.size; ++entry) {
        const Index j = row.column(entry);
        triangle.offsets[stored] = Idx(j - i);
        values[stored] = row.values[entry];
        stored += stays(std::min(i, j), std::max(i, j), row.values[entry]);
      }
      triangle.entries += stored - start;
      for (; (stored - start) % width != 0; ++stored) {
        triangle.offsets[stored] = 0;
        values[stored] = Scalar(0);
      }
      triangle.heads[i] = {start, start, stored - start};
      for (Idx at = start; chunked && at < stored; at += width)
        triangle.chunkRows[chunks++] = std::uint16_t(i - stretch.begin);
    }
  });
  triangle.stored = stored;
  triangle.offsets.truncate(stored);
  values.truncate(stored);
}

/// An entry (i, j) of L D or D U is small below tolerance * sqrt(|d_i| |d_j|). That is symmetric in i and j, and does
/// not depend on the units of a symmetric problem. The full factor stays, because the next numeric pass needs it.
/// Returns whether anything was small; only then is `thinned` of use.
template <class Scalar, class Idx>
ILUK_DETAIL_COLD bool dropSmall(Factor<Scalar, Idx>& full, double tolerance, Factor<Scalar, Idx>& thinned) {
  Buffer<Scalar>& roots = thinned.inversePivots;  // For now, 1 / sqrt(|d_i|).
  roots = full.inversePivots;
  for (Scalar& root : roots) root = fromRough<Scalar>(std::sqrt(modulus(root)));
  // Both triangles are stored divided by the earlier of the two pivots.
  const auto stays = [&](Index earlier, Index later, const Scalar& value) {
    return modulus(value) * rough(realPart(roots[later])) >=
           SizeOf<Scalar>(tolerance) * rough(realPart(roots[earlier]));
  };

  // Rows no longer match each other. They keep their places and runs, so that the schedule fits both factors.
  Pattern<Idx>& pattern = thinned.pattern;
  pattern.ranks.assign(full.size(), 0);
  pattern.order = full.pattern.order;
  pattern.runs = full.pattern.runs;
  for (Run<Idx>& run : pattern.runs) run.kind = run.kind == RunKind::Chunked ? run.kind : RunKind::Single;
  if (full.pattern.hasLower()) thin(pattern, full.lower(), pattern.lower, thinned.lowerValues, stays);
  thin(pattern, full.upper(), pattern.upper, thinned.upperValues, stays);
  thinned.inversePivots = full.inversePivots;
  thinned.precision = Precision::Full;
  thinned.negated = full.negated;
  return pattern.entries() < full.pattern.entries();
}

}  // namespace iluk::detail

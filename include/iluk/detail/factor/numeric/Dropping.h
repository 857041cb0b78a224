// Removes small entries from a finished factor.
#pragma once

#include <cmath>

#include "../layout/Span.h"
#include "Factor.h"

namespace iluk::detail {

/// Entry (i, j) of L D or D U is small below tolerance * sqrt(|d_i| |d_j|). That is symmetric in i and j, and does not
/// depend on the units of a symmetric problem.
template <class Scalar>
class DropTest {
 public:
  /// The test keeps a number for each row in `workspace`, which must outlive it.
  DropTest(const Buffer<Scalar>& inversePivots, double tolerance, Buffer<Scalar>& workspace)
      : m_tolerance(SizeOf<Scalar>(tolerance)) {
    workspace.reset(inversePivots.size());
    for (Index i = 0; i < workspace.size(); ++i) workspace[i] = fromRough<Scalar>(std::sqrt(modulus(inversePivots[i])));
    m_inverseRoots = workspace.data();
  }

  /// Whether entry (i, j) stays. Both triangles store a value divided by the earlier of its two pivots.
  bool keeps(Index i, Index j, const Scalar& stored) const {
    return modulus(stored) * inverseRoot(std::max(i, j)) >= m_tolerance * inverseRoot(std::min(i, j));
  }

 private:
  /// 1 / sqrt(|d_i|)
  SizeOf<Scalar> inverseRoot(Index i) const { return rough(realPart(m_inverseRoots[i])); }

  SizeOf<Scalar> m_tolerance;
  const Scalar* m_inverseRoots = nullptr;
};

/// Makes `triangle` and `values` a copy of `source` with the entries that pass the test, in the runs of `pattern`.
template <class Scalar, class Idx>
ILUK_DETAIL_COLD void copyKeptEntries(const Pattern<Idx>& pattern, const TriangleView<Scalar, Idx>& source,
                                      const DropTest<Scalar> test, Triangle<Idx>& triangle, Buffer<Scalar>& values) {
  // There is room for everything, so that other values never make it grow. Pages that stay unused cost nothing.
  triangle.heads.reset(pattern.size());
  triangle.offsets.reset(source.triangle->stored);
  values.reset(source.triangle->stored);
  triangle.chunkRows.reset(source.triangle->chunkRows.size());
  triangle.chunkings = source.triangle->chunkings;
  triangle.entries = 0;

  Idx stored = 0, chunks = 0;
  const auto copyRow = [&](Index i, int chunkWidth) {
    const Idx start = stored;
    const Row<Scalar, Idx> row = source.row(i);
    // Whether an entry stays cannot be predicted, so each is written, and the next overwrites one that does not.
    for (Index entry = 0; entry < row.size; ++entry) {
      const Index j = row.column(entry);
      triangle.offsets[stored] = Idx(j - i);
      values[stored] = row.values[entry];
      stored += test.keeps(i, j, row.values[entry]);
    }
    triangle.entries += stored - start;
    for (; (stored - start) % chunkWidth != 0; ++stored) {
      triangle.offsets[stored] = 0;
      values[stored] = Scalar(0);
    }
    triangle.heads[i] = {start, start, stored - start};
  };
  forEachStretch<Direction::Forward>(pattern, allRows(pattern), [&](const Stretch<Idx>& stretch) {
    const bool isChunked = stretch.kind() == RunKind::Chunked;
    if (isChunked) triangle.chunkings[stretch.run->chunking].firstChunk = chunks;
    const int width = isChunked ? triangle.chunkings[stretch.run->chunking].width : 1;
    for (Index place = stretch.begin; place < stretch.end; ++place) {
      const Index i = stretch.rowAt(place);
      copyRow(i, width);
      if (!isChunked) continue;
      for (Idx at = triangle.heads[i].start; at < stored; at += width)
        triangle.chunkRows[chunks++] = std::uint16_t(i - stretch.begin);
    }
  });
  triangle.stored = stored;
  triangle.offsets.truncate(stored);
  values.truncate(stored);
}

/// Once entries are dropped, no two rows need match, so there are no nodes or stencils. The rows keep their places and
/// their runs, so that one schedule fits both patterns.
template <class Idx>
void copyRunsWithoutNodes(const Pattern<Idx>& full, Pattern<Idx>& thinned) {
  thinned.ranks.assign(full.size(), 0);
  thinned.order = full.order;
  thinned.runs = full.runs;
  for (Run<Idx>& run : thinned.runs) {
    if (run.kind != RunKind::Chunked) run.kind = RunKind::Single;
  }
}

/// Makes `thinned` a copy of `full` without its small entries. The full factor is not changed, because the next numeric
/// pass needs it. Returns whether anything was small; only then is `thinned` of use.
template <class Scalar, class Idx>
ILUK_DETAIL_COLD bool dropSmall(Factor<Scalar, Idx>& full, double tolerance, Factor<Scalar, Idx>& thinned) {
  Pattern<Idx>& pattern = thinned.pattern;
  copyRunsWithoutNodes(full.pattern, pattern);
  // The test borrows the room of the pivots, which are copied last, so that a repeated pass allocates nothing.
  const DropTest<Scalar> test(full.inversePivots, tolerance, thinned.inversePivots);
  if (full.pattern.hasLower()) copyKeptEntries(pattern, full.lower(), test, pattern.lower, thinned.lowerValues);
  copyKeptEntries(pattern, full.upper(), test, pattern.upper, thinned.upperValues);
  thinned.inversePivots = full.inversePivots;
  thinned.precision = Precision::Full;
  thinned.negated = full.negated;
  return pattern.entries() < full.pattern.entries();
}

}  // namespace iluk::detail

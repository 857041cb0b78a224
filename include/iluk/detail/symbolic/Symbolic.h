// The symbolic pass: from the pattern of P A Q to the pattern of its ILU(k) factor.
#pragma once

#include <optional>

#include "../layout/PatternBuilder.h"
#include "FillSampler.h"
#include "LevelFill.h"
#include "OffsetReader.h"

namespace iluk::detail {

/// The pattern of the factor, or nothing if it is too large. No value of the matrix is read.
template <class Rows, class Real, class Idx>
ILUK_DETAIL_NOINLINE std::optional<Pattern<Idx>> findPattern(const Rows& matrix, const Transform<Real, Idx>& transform,
                                                             int level, LevelRule rule, const LayoutOptions& options) {
  const Index size = matrix.rows;
  const bool fills = level > 0;
  OffsetReader<Rows, Real, Idx> reader(matrix, transform);
  LevelFill<Idx> levels(fills ? size : 0, level, rule);
  PatternBuilder<Idx> builder(size, options);

  Buffer<Idx> previous, current, next, filled;
  Index previousHeight = 0;
  // Heavy fill is checked against a bound before more time and memory go into it.
  Count boundDueAt =
      fills && size > 0 ? 4 * (Count{matrix.end(size - 1)} - matrix.begin(0) + size) : options.maxEntries;
  if (size > 0) reader.read(0, current);
  for (Index first = 0, height = 0; first < size; first += height) {
    for (height = 1; first + height < size; ++height) {
      reader.read(first + height, next);
      if (!equalAfterMove(current, next, height)) break;
    }

    const bool repeats = height == previousHeight && equalAfterMove(previous, current, 0) &&
                         (!fills || levels.repeatFill(first, height, filled));
    if (fills && !repeats) levels.fill(first, height, current, filled);
    const Buffer<Idx>& offsets = fills ? filled : current;
    if (!builder.append(height, offsets.data(), offsets.size(), repeats)) return std::nullopt;

    if (builder.entries() > boundDueAt) {
      if (surelyPasses(matrix, transform, level, rule, options)) return std::nullopt;
      boundDueAt = options.maxEntries;
    }
    previousHeight = height;
    previous.swap(current);
    current.swap(next);
  }
  std::optional<Pattern<Idx>> pattern = builder.finish();
  if (pattern) pattern->complete = level == completeLevel;
  return pattern;
}

}  // namespace iluk::detail

// The symbolic pass: from the pattern of P A Q to the pattern of its ILU(k) factor. No value of the matrix is read.
#pragma once

#include <optional>

#include "../layout/PatternBuilder.h"
#include "FillSampler.h"
#include "GroupReader.h"
#include "LevelFill.h"
#include "Supernodes.h"

namespace iluk::detail {

/// Heavy fill is checked against a bound once it has taken so many indices, before more time and memory go into it.
template <class Rows>
Count heavyFill(const Rows& matrix) {
  return 4 * (Count{matrix.entries()} + matrix.rows);
}

/// Those of the complete factor, or nothing if it is too large.
template <class Rows, class Real, class Idx>
ILUK_DETAIL_NOINLINE std::optional<Supernodes<Idx>> findSupernodes(const Rows& matrix,
                                                                   const Transform<Real, Idx>& transform,
                                                                   const LayoutOptions& options) {
  const Index size = matrix.rows;
  const double mostEntries =
      options.withLower ? double(options.maxEntries) : 2 * double(options.maxEntries) - double(size);
  const Axis<Real, Idx>& cols = transform.columnAxis();
  Supernodes<Idx> supernodes(size, options.withLower);
  bool checked = false;
  for (Index row = 0; row < size; ++row) {
    supernodes.addRow([&](const auto& visit) {
      matrix.forEachInLine(transform.rows.origin(row), [&](Index, Index col, Index) { visit(cols.position(col)); });
    });
    if (supernodes.size().entries > mostEntries) return std::nullopt;
    // An index costs much less here than in the level pass.
    if (checked || supernodes.storedIndices() <= 4 * heavyFill(matrix)) continue;
    if (surelyPasses(matrix, transform, completeLevel, LevelRule::Sum, options)) return std::nullopt;
    checked = true;
  }
  return supernodes;
}

template <class Idx>
ILUK_DETAIL_NOINLINE std::optional<Pattern<Idx>> layOut(const Supernodes<Idx>& supernodes, Index size,
                                                        const LayoutOptions& options) {
  PatternBuilder<Idx> builder(size, options, Fill::Complete);
  const bool fits = supernodes.forEachGroup([&](Index height, const Offsets<Idx>& offsets, bool continues) {
    return builder.append(height, offsets, continues ? Kinship::Supernode : Kinship::Unrelated);
  });
  return fits ? builder.finish() : std::nullopt;
}

/// The pattern of the factor, or nothing if it is too large.
template <class Rows, class Real, class Idx>
ILUK_DETAIL_NOINLINE std::optional<Pattern<Idx>> findPattern(const Rows& matrix, const Transform<Real, Idx>& transform,
                                                             int level, LevelRule rule, const LayoutOptions& options) {
  const Index size = matrix.rows;
  if (level >= size) {
    const std::optional<Supernodes<Idx>> supernodes = findSupernodes(matrix, transform, options);
    return supernodes ? layOut(*supernodes, size, options) : std::nullopt;
  }
  const bool fills = level > 0;
  GroupReader<Rows, Real, Idx> group(matrix, transform);
  LevelFill<Idx> levels(fills ? size : 0, level, rule);
  PatternBuilder<Idx> builder(size, options, Fill::Partial);

  Offsets<Idx> filled;
  Count boundDueAt = heavyFill(matrix);
  while (group.advance()) {
    const Index first = group.first(), height = group.height();
    const bool repeats = group.isTranslate() && (!fills || levels.repeatFill(first, height, filled));
    if (fills && !repeats) levels.fill(first, height, group.offsets(), filled);
    const Offsets<Idx>& offsets = fills ? filled : group.offsets();
    if (!builder.append(height, offsets, repeats ? Kinship::Translate : Kinship::Unrelated)) return std::nullopt;

    if (builder.entries() > boundDueAt) {
      if (surelyPasses(matrix, transform, level, rule, options)) return std::nullopt;
      boundDueAt = options.maxEntries;
    }
  }
  return builder.finish();
}

}  // namespace iluk::detail

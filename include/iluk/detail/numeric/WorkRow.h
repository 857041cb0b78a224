// The dense work vector into which a node's rows are scattered.
#pragma once

#include <algorithm>

#include "../support/Lanes.h"
#include "../symbolic/Pattern.h"

namespace iluk::detail {

/// Calls `visit(entry)` for each entry below `count`, four to a turn of the loop.
template <class Visit>
ILUK_DETAIL_INLINE void forEachUnrolled(Index count, const Visit& visit) {
  Index entry = 0;
  for (; entry + 4 <= count; entry += 4) {
    visit(entry);
    visit(entry + 1);
    visit(entry + 2);
    visit(entry + 3);
  }
  if ((count & 2) != 0) {
    visit(entry);
    visit(entry + 1);
  }
  if ((count & 1) != 0) visit(count - 1);
}

/// A node of three rows leaves one of four lanes idle.
constexpr int lanesFor(RunKind kind) {
  return kind == RunKind::Block2 ? 2 : kind == RunKind::Block3 || kind == RunKind::Block4 ? 4 : 1;
}

/// Whether a row addition should search the long row for the short row's columns, instead of walking it. A dense row
/// would otherwise make the pass quadratic.
constexpr bool dwarfs(Index longSize, Index shortSize) { return longSize > 16 * shortSize + 64; }

/// `Width` rows, interleaved by column. It covers only the band around the node, so it stays in the cache.
template <class Scalar, int Width>
struct WorkRow {
  Scalar* origin;  ///< At the node's first column.
  Index node;

  template <class Idx>
  WorkRow(Scalar* storage, const Pattern<Idx>& pattern, Index firstRow)
      : origin(pinned(storage + std::min(firstRow, reachBack(pattern)) * Width)), node(firstRow) {}

  ILUK_DETAIL_INLINE Scalar* atOffset(Index offset) const { return origin + offset * Width; }
  ILUK_DETAIL_INLINE Scalar* at(Index column) const { return atOffset(column - node); }

  /// Back to the first row of the earliest pivot's node.
  template <class Idx>
  static Index reachBack(const Pattern<Idx>& pattern) {
    return (pattern.lower.heads.empty() ? 0 : pattern.lowerBandwidth) + maxHeight;
  }
};

/// The scalars that one thread needs, with room to keep the next thread off its last cache line.
template <class Idx>
Index workRowSize(const Pattern<Idx>& pattern) {
  int lanes = 1;
  for (const Run<Idx>& run : pattern.runs) lanes = std::max(lanes, lanesFor(run.kind));
  const Index band = WorkRow<char, 1>::reachBack(pattern) + pattern.upperBandwidth + 1;
  return std::min(band, pattern.size()) * lanes + 32;
}

}  // namespace iluk::detail

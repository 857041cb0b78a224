// The dense work vector into which a node's rows are scattered.
#pragma once

#include <algorithm>

#include "../../support/Lanes.h"
#include "../layout/Pattern.h"

namespace iluk::detail {

/// A long single row of a complete factor counts too, as its pivots are nodes.
template <class Idx>
bool isOfNodes(const Run<Idx>& run) {
  return run.ownLower || nodeHeightOf(run.kind) > 1;
}

/// Whether a row addition should search the long row for the short row's columns, instead of walking it. A dense row
/// would otherwise make the pass quadratic.
constexpr bool dwarfs(Index longSize, Index shortSize) { return longSize > 64 && (longSize - 64) / 16 > shortSize; }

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

  /// Zeros on the node's first diagonal place, and in the places of a row that counts from there.
  template <class Idx>
  ILUK_DETAIL_INLINE void clear(const Row<Scalar, Idx>& row) const {
    const auto zero = Lanes<Scalar, Width>::all(Scalar(0));
    zero.store(origin);
    forEachUnrolled(row.size, [&](Index entry) { zero.store(atOffset(row.offsets[entry])); });
  }

  /// Back to the first row of the earliest pivot's node.
  template <class Idx>
  static Index reachBack(const Pattern<Idx>& pattern) {
    return (pattern.hasLower() ? pattern.lowerBandwidth : pattern.upperBandwidth) + maxHeight;
  }
};

/// A node of fewer rows leaves lanes idle.
template <class Scalar>
using NodeRows = WorkRow<Scalar, maxHeight>;

/// The scalars that one thread needs, with room to keep the next thread off its last cache line.
template <class Idx>
Count workRowSize(const Pattern<Idx>& pattern) {
  // A row of a Hermitian factor is read along the whole of each row that it updates.
  const Count band =
      WorkRow<char, 1>::reachBack(pattern) + Count{pattern.upperBandwidth} * (pattern.hasLower() ? 1 : 2) + 1;
  return std::min<Count>(band, pattern.size()) *
             (std::any_of(pattern.runs.begin(), pattern.runs.end(), isOfNodes<Idx>) ? maxHeight : 1) +
         32;
}

}  // namespace iluk::detail

// Where the factor's entries are. Values lie row after row, as in any compressed matrix; columns are kept as offsets,
// in lists that rows share.
#pragma once

#include "../support/Buffer.h"

namespace iluk::detail {

/// The most rows that a kernel takes together: a 4 x 4 block of multipliers fills half of SSE2's registers.
inline constexpr int maxHeight = 4;

/// How the rows of a run relate, which decides the kernel.
enum class RunKind : unsigned char {
  Single,  ///< Not at all.
  Block2,  ///< Nodes of two rows with the same columns.
  Block3,
  Block4,
  Stencil  ///< Groups of `maxHeight` rows, all with the same offsets from their diagonal.
};

/// The rows that a kernel takes at a time. A run is a whole number of these groups.
constexpr int heightOf(RunKind kind) { return kind == RunKind::Stencil ? maxHeight : int(kind) + 1; }

/// Rows of one kind, up to the next run's `begin`.
template <class Idx>
struct Run {
  Idx begin;
  RunKind kind;
};

/// The pattern strictly below, or strictly above, the diagonal.
template <class Idx>
struct Triangle {
  struct Head {
    Idx start;  ///< Of the row's values.
    Idx list;   ///< Of the row's offsets.
  };

  Buffer<Head> heads;  ///< One more than there are rows, or none if the triangle is not stored.
  Buffer<Idx> offsets;

  Index entries() const { return heads.empty() ? 0 : heads[heads.size() - 1].start; }
};

/// For rows whose surroundings repeat, the updates that fall inside the pattern. A recipe has a group for each entry of
/// its row, which is a count and then that many pairs (a, b), all bytes. With e as the entry:
/// - LU subtracts from e the row's multiplier a times entry b of the U row of that multiplier's pivot;
/// - Cholesky subtracts the product of the row's entries e and a from entry b of the row that e names.
struct Recipes {
  static constexpr Index maxEntries = 255;

  Buffer<std::uint16_t> ofRow;  ///< 0 for none; empty if no row has one.
  Buffer<Index> starts;
  Buffer<unsigned char> steps;

  const unsigned char* of(Index row) const { return ofRow[row] != 0 ? &steps[starts[ofRow[row]]] : nullptr; }
};

/// Consecutive rows with the same columns form a node; other rows are nodes of their own. Offsets count from a node's
/// first row, so the rows of a node share a list, and so do nodes that are translates of each other, as on a grid.
template <class Idx>
struct Pattern {
  Triangle<Idx> lower;
  Triangle<Idx> upper;
  Buffer<unsigned char> ranks;  ///< Each row's position in its node.
  Buffer<Run<Idx>> runs;        ///< Ends with an empty run.
  Recipes recipes;
  Index lowerBandwidth = 0;
  Index upperBandwidth = 0;
  bool complete = false;  ///< Made at `completeLevel`.

  Index size() const { return ranks.size(); }
  Index entries() const { return lower.entries() + size() + upper.entries(); }
};

/// One row of one triangle, in ascending order of column.
template <class Value, class Idx>
struct Row {
  Value* values;
  const Idx* offsets;
  Index size;
  Index origin;

  Index column(Index entry) const { return origin + offsets[entry]; }

  /// The first entry whose column is not below `target`, or `size`.
  Index lowerBound(Index target) const {
    Index first = 0;
    for (Index count = size; count > 1; count -= count / 2) {
      first += column(first + count / 2 - 1) < target ? count / 2 : 0;
    }
    return first + (size > 0 && column(first) < target);
  }

  /// The entry with that column, or `size`.
  Index find(Index target) const {
    const Index entry = lowerBound(target);
    return entry < size && column(entry) == target ? entry : size;
  }

  /// The entries from `first` on.
  Row from(Index first) const { return {values + first, offsets + first, size - first, origin}; }
};

/// A triangle with its values.
template <class Value, class Idx>
struct TriangleView {
  const typename Triangle<Idx>::Head* heads;
  const Idx* offsets;
  const unsigned char* ranks;
  Value* values;

  TriangleView(const Pattern<Idx>& pattern, const Triangle<Idx>& triangle, Value* data)
      : heads(triangle.heads.data()), offsets(triangle.offsets.data()), ranks(pattern.ranks.data()), values(data) {}

  ILUK_DETAIL_INLINE Index sizeOf(Index i) const { return heads[i + 1].start - heads[i].start; }
  ILUK_DETAIL_INLINE Value* valuesOf(Index i) const { return values + heads[i].start; }
  ILUK_DETAIL_INLINE Row<Value, Idx> row(Index i) const { return row(i, i - ranks[i]); }

  /// For callers that know the first row of the node.
  ILUK_DETAIL_INLINE Row<Value, Idx> row(Index i, Index origin) const {
    return {valuesOf(i), offsets + heads[i].list, sizeOf(i), origin};
  }

  template <class Visit>
  ILUK_DETAIL_INLINE void forEachColumn(Index i, const Visit& visit) const {
    const Idx* offset = offsets + heads[i].list;
    for (Index count = sizeOf(i), origin = i - ranks[i]; count > 0; --count) visit(origin + *offset++);
  }

  /// How many entries of `target`, from `entry` on, have as columns consecutive rows of one node.
  ILUK_DETAIL_INLINE int nodeRowsAt(const Row<Value, Idx>& target, Index entry) const {
    const Index first = target.column(entry);
    int count = 1;
    while (entry + count < target.size && target.column(entry + count) == first + count && ranks[first + count] > 0) {
      ++count;
    }
    return count;
  }
};

}  // namespace iluk::detail

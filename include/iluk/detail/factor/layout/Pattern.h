// Where the factor's entries are. A row's values lie together, and its columns are kept as offsets from the diagonal.
// Rows are stored in the order in which the kernels take them, which changes no row's or column's number.
#pragma once

#include "../../support/Buffer.h"

namespace iluk::detail {

/// The most rows that a kernel takes together: a 4 x 4 block of multipliers fills half of SSE2's registers.
inline constexpr int maxHeight = 4;

/// Rows are laid out in windows of so many: enough to find some that do not wait for each other, and few enough for
/// their vector to stay in the cache.
inline constexpr Index windowRows = 2048;

inline constexpr int narrowestChunk = 2, widestChunk = 4;

/// How the rows of a run relate, which decides the kernel. No timing does, so results repeat.
enum class RunKind : unsigned char {
  Single,  ///< Not at all, and they are long or few.
  Block2,  ///< Nodes of two rows.
  Block3,
  Block4,
  Stencil,  ///< Groups of `maxHeight` rows, all with the same offsets from their diagonal.
  Chunked   ///< Short rows of irregular length, each padded to whole chunks of one width.
};

constexpr int nodeHeightOf(RunKind kind) { return kind <= RunKind::Block4 ? int(kind) + 1 : 1; }

/// The rows that a kernel takes at a time. A run is a whole number of these groups.
constexpr int heightOf(RunKind kind) { return kind == RunKind::Stencil ? maxHeight : nodeHeightOf(kind); }

/// The places from `begin` up to the next run's, which hold rows of one kind. A row's place is its turn in the forward
/// solve. That is its number, except in a chunked run, which is one window with its rows shuffled.
template <class Idx>
struct Run {
  Idx begin;
  RunKind kind;
  bool ownLower = false;  ///< Of nodes within a complete factor's supernodes: their rows differ in L.
  Idx chunking = 0;       ///< Of a chunked run: its index in the triangles' `chunkings`.
};

/// The pattern strictly below, or strictly above, the diagonal.
template <class Idx>
struct Triangle {
  struct Head {
    Idx start;  ///< Of the row's values.
    Idx list;   ///< Of the row's offsets.
    Idx size;   ///< With its padding: zeros at the offset 0, so that they carry no NaN to another row.
  };
  struct Chunking {
    Idx firstChunk;
    int width;
  };

  Buffer<Head> heads;  ///< By row; none if the triangle is not stored.
  Buffer<Idx> offsets;
  Buffer<Chunking> chunkings;
  Buffer<std::uint16_t> chunkRows;  ///< The row of each chunk, counted from its window's first.
  Index entries = 0;
  Index stored = 0;  ///< The entries and the padding.

  std::size_t bytes() const { return bytesIn(heads, offsets, chunkings, chunkRows); }
};

/// Consecutive rows with the same columns form a node, and so do those of a supernode, which has them only in U. Other
/// rows are nodes of their own. Offsets count from a node's first row, so the rows of a node share a list, and so do
/// nodes that are translates of each other, as on a grid.
template <class Idx>
struct Pattern {
  Triangle<Idx> lower;
  Triangle<Idx> upper;
  Buffer<unsigned char> ranks;  ///< Each row's position in its node.
  Buffer<Idx> order;            ///< The row at each place; empty if no run is chunked.
  Buffer<Run<Idx>> runs;        ///< Ends with an empty run.
  Index lowerBandwidth = 0;
  Index upperBandwidth = 0;
  Buffer<Index> seams;    ///< The places at which a strip of the order starts, and with it a window.
  bool complete = false;  ///< No fill was left out.

  Index size() const { return ranks.size(); }
  Index entries() const { return lower.entries + size() + upper.entries; }
  bool hasNodes() const { return std::count(ranks.begin(), ranks.end(), 0) < size(); }
  bool hasLower() const { return !lower.heads.empty(); }
  Index rowAt(Index place) const { return order.empty() ? place : order[place]; }
  std::size_t bytes() const { return bytesIn(lower, upper, ranks, order, runs, seams); }
};

/// One row of one triangle, in ascending order of column.
template <class Value, class Idx>
struct Row {
  Value* values;
  const Idx* offsets;
  Index size;
  Index origin;

  ILUK_DETAIL_INLINE Index column(Index entry) const { return origin + offsets[entry]; }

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

/// A triangle with its values, or with none.
template <class Value, class Idx>
struct TriangleView {
  const Triangle<Idx>* triangle;
  const typename Triangle<Idx>::Head* heads;
  const Idx* offsets;
  const unsigned char* ranks;
  Value* values;

  TriangleView(const Pattern<Idx>& pattern, const Triangle<Idx>& viewed, Value* data)
      : triangle(&viewed),
        heads(viewed.heads.data()),
        offsets(viewed.offsets.data()),
        ranks(pattern.ranks.data()),
        values(data) {}

  ILUK_DETAIL_INLINE Value* valuesOf(Index i) const { return values + heads[i].start; }

  /// A row as it is stored, which suits a loop to which padding does no harm.
  ILUK_DETAIL_INLINE Row<Value, Idx> padded(Index i) const { return padded(i, i - ranks[i]); }
  /// For callers that know the first row of the node.
  ILUK_DETAIL_INLINE Row<Value, Idx> padded(Index i, Index origin) const {
    return {valuesOf(i), offsets + heads[i].list, heads[i].size, origin};
  }

  /// The same without values, for a view that has none.
  ILUK_DETAIL_INLINE Row<Value, Idx> columnsOf(Index i) const {
    return {nullptr, offsets + heads[i].list, heads[i].size, i - ranks[i]};
  }

  /// The entries alone.
  ILUK_DETAIL_INLINE Row<Value, Idx> row(Index i) const {
    return {valuesOf(i), offsets + heads[i].list, sizeOf(i), i - ranks[i]};
  }

  ILUK_DETAIL_INLINE Index sizeOf(Index i) const {
    Index size = heads[i].size;
    while (size > 0 && offsets[heads[i].list + size - 1] == 0 && ranks[i] == 0) --size;
    return size;
  }

  template <class Visit>
  ILUK_DETAIL_INLINE void forEachColumn(Index i, const Visit& visit) const {
    const Idx* offset = offsets + heads[i].list;
    for (Index count = sizeOf(i), origin = i - ranks[i]; count > 0; --count) visit(origin + *offset++);
  }

  /// How many of the first entries of `target` have as columns consecutive rows of one node.
  ILUK_DETAIL_INLINE int nodeRowsAt(const Row<Value, Idx>& target) const {
    int count = 1;
    while (count < target.size && target.offsets[count] == target.offsets[0] + count && ranks[target.column(count)] > 0)
      ++count;
    return count;
  }
};

}  // namespace iluk::detail

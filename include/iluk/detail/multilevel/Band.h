// A copy of the matrix in which neighbours lie close together. A mesher's numbering would make every pass of the setup
// wait for memory.
#pragma once

#include "Nodes.h"
#include "SparseRows.h"

namespace iluk::detail {

template <class Scalar, class Idx>
struct Band {
  SparseRows<Scalar, Idx> matrix;
  Nodes nodes;
  Buffer<Idx> origins;  ///< The given row at each position.
  Index depth = 0;      ///< The fronts that the numbering took.

  /// Numbers the nodes breadth first, as Cuthill and McKee do, and copies their rows on the way.
  template <class Rows>
  Band(const Rows& given, const Nodes& givenNodes) : nodes{givenNodes.count, givenNodes.unknowns} {
    constexpr Index lookAhead = 8;
    constexpr Idx unnumbered = -1;
    const Index size = matrix.cols = given.rows;
    Buffer<Idx> positions(size, unnumbered);
    origins.assign(size + 2 * lookAhead, 0);
    Index numbered = 0;
    const auto numberNodeOf = [&](Index row) {
      for (Index unknown = 0, node = givenNodes.nodeOf(row); unknown < nodes.unknowns; ++unknown) {
        origins[numbered] = Idx(givenNodes.row(node, unknown));
        positions[origins[numbered]] = Idx(numbered);
        ++numbered;
      }
    };
    matrix.reserve(size, given.begin(size) - given.begin(0));
    for (Index next = 0, seed = 0, frontEnd = 0; next < size; ++next) {
      if (next == numbered) {
        while (positions[seed] != unnumbered) ++seed;
        numberNodeOf(seed);
        frontEnd = numbered;
      } else if (next == frontEnd) {
        frontEnd = numbered;
        ++depth;
      }
      prefetch(given.starts + origins[next + 2 * lookAhead], 0);
      given.prefetchLine(origins[next + lookAhead]);
      given.forEachInLine(origins[next], [&](Index, Index col, Index at) {
        if (positions[col] == unnumbered) numberNodeOf(col);
        matrix.add(positions[col], given.values[at]);
      });
      matrix.endRow();
    }
    origins.truncate(size);
  }

  /// The fronts of a plane mesh are at most a few times as long as they are many.
  bool isSolid() const { return nodes.count > 3 * Count{depth} * depth; }

  /// For `setPermutation`: from both ends of the band to its middle, so that two threads can sweep side by side.
  Buffer<Index> twistedOrder() const {
    const Index size = origins.size(), half = nodes.count / 2 * nodes.unknowns;
    Buffer<Index> positions(size);
    for (Index i = 0; i < size; ++i) positions[origins[i]] = i < half ? i : size - 1 - (i - half);
    return positions;
  }

  /// `given` in this numbering, or else a constant for each unknown of a node.
  template <class Value>
  Modes<Value> modesFrom(const Modes<Value>& given) const {
    const Index count = given.count > 0 ? given.count : nodes.unknowns;
    Modes<Value> modes{count, Buffer<Value>(Count{origins.size()} * count, Value(0))};
    for (Index row = 0; row < origins.size(); ++row) {
      if (given.count > 0) {
        std::copy_n(given.row(origins[row]), count, modes.row(row));
      } else {
        modes.row(row)[nodes.unknownOf(row)] = 1;
      }
    }
    return modes;
  }
};

}  // namespace iluk::detail

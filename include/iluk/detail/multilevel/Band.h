// A copy of the matrix under its symmetrizing scaling, in which neighbours lie close together and all nodes have the
// same unknowns. A mesher's numbering would make every pass of the setup wait for memory.
#pragma once

#include "../factor/input/Rows.h"
#include "Modes.h"
#include "NodeFinder.h"

namespace iluk::detail {

template <class Scalar, class Idx>
struct Band {
  SparseRows<Scalar, Idx> matrix;
  Index unknowns;       ///< Of each node. One that the given matrix lacks has an empty row.
  Buffer<Idx> origins;  ///< The given row at each position, or `NodeTable::empty`.
  Index depth = 0;      ///< The fronts that the numbering took.

  /// Numbers the nodes breadth first, as Cuthill and McKee do, and copies their rows on the way.
  Band(const MatrixView<Scalar, Idx>& given, const NodeTable<Idx>& nodes, const NaturalForm<SizeOf<Scalar>, Idx>& form)
      : unknowns(nodes.unknowns) {
    constexpr Index lookAhead = 8;
    constexpr Idx unnumbered = -1;
    const Index size = std::max(given.rows, nodes.rows.size());
    matrix.cols = size;
    Buffer<Idx> positions(given.rows, unnumbered);
    origins.assign(size + 2 * lookAhead, 0);
    Index numbered = 0;
    const auto numberNodeOf = [&](Index row) {
      const Index first = unknowns == 1 ? row : nodes.slotOf(row) / unknowns * unknowns;
      for (Index slot = first; slot < first + unknowns; ++slot, ++numbered) {
        const auto origin = Idx(nodes.rowIn(slot));
        origins[numbered] = origin;
        if (origin >= 0) positions[origin] = Idx(numbered);
      }
    };
    matrix.reserve(size, given.entries());
    for (Index next = 0, seed = 0, frontEnd = 0; next < size; ++next) {
      if (next == numbered) {
        while (positions[seed] != unnumbered) ++seed;
        numberNodeOf(seed);
        frontEnd = numbered;
      } else if (next == frontEnd) {
        frontEnd = numbered;
        ++depth;
      }
      prefetch(given.starts + std::max<Idx>(origins[next + 2 * lookAhead], 0), 0);
      given.prefetchLine(std::max<Idx>(origins[next + lookAhead], 0));
      if (origins[next] >= 0) {
        given.forEachInLine(origins[next], [&](Index row, Index col, Index at) {
          if (positions[col] == unnumbered) numberNodeOf(col);
          const Scalar& value = given.values[at];
          matrix.add(positions[col], form.rows.empty() ? value : scaledBy(value, form.rows[row] * form.cols[col]));
        });
      }
      matrix.endRow();
    }
    origins.truncate(size);
  }

  /// The fronts of a plane mesh are at most a few times as long as they are many.
  bool isSolid() const { return origins.size() / unknowns > 3 * Count{depth} * depth; }

  /// `given`, which are in that scaling's units, in this numbering. A row in which they have nothing gets a
  /// constant for its kind of unknown, in the units that `unitOf(row)` gives.
  template <class Value, class UnitOf>
  Modes<Value> modesFrom(const Modes<Value>& given, const UnitOf& unitOf) const {
    const Index count = given.count > 0 ? given.count : unknowns;
    Modes<Value> modes{count, Buffer<Value>(Count{origins.size()} * count, Value(0))};
    for (Index row = 0; row < origins.size(); ++row) {
      if (origins[row] < 0) continue;
      Value* const values = modes.row(row);
      std::copy_n(given.row(origins[row]), given.count, values);
      if (std::count(values, values + count, Value(0)) == count) values[row % unknowns % count] = unitOf(origins[row]);
    }
    return modes;
  }
};

}  // namespace iluk::detail

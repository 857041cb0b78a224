// A sparse matrix that the library owns.
#pragma once

#include "../../support/Buffer.h"
#include "MatrixView.h"

namespace iluk::detail {

/// Compressed rows, written one after the other.
template <class Value, class Idx>
struct SparseRows {
  Index cols = 0;
  Buffer<Idx> starts{1, 0};
  Buffer<Idx> indices;
  Buffer<Value> values;
  bool ascending = false;

  Index rows() const { return starts.size() - 1; }
  Index entries() const { return indices.size(); }
  bool isEmpty(Index row) const { return starts[row] == starts[row + 1]; }
  std::size_t bytes() const { return bytesIn(starts, indices, values); }
  /// If not, `starts` has wrapped around, and no row may be read.
  bool fits() const { return entries() <= std::numeric_limits<Idx>::max(); }

  MatrixView<Value, Idx> view() const {
    return {rows(), cols, starts.data(), nullptr, indices.data(), values.data(), ascending};
  }

  void reserve(Index rowCount, Count entryCount) {
    starts.reserve(rowCount + 1);
    indices.reserve(entryCount);
    values.reserve(entryCount);
  }
  void add(Index col, const Value& value) {
    indices.pushBack(Idx(col));
    values.pushBack(value);
  }
  void endRow() { starts.pushBack(Idx(entries())); }
  void shrinkToFit() {
    starts.shrinkToFit();
    indices.shrinkToFit();
    values.shrinkToFit();
  }

  /// Calls `visit(col, value)`.
  template <class Visit>
  ILUK_DETAIL_INLINE void forEachInRow(Index row, const Visit& visit) const {
    for (Index at = starts[row], end = starts[row + 1]; at < end; ++at) visit(Index{indices[at]}, values[at]);
  }
};

}  // namespace iluk::detail

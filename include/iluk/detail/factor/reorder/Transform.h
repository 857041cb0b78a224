// The permutations and scalings between the user's matrix A and the one that is factorized, P Dr A Dc Q.
#pragma once

#include "../../support/Buffer.h"
#include "../../support/Scalar.h"

namespace iluk::detail {

template <class Idx>
ILUK_DETAIL_NOINLINE Buffer<Idx> inverted(const Buffer<Idx>& permutation) {
  Buffer<Idx> inverse(permutation.size());
  for (Index i = 0; i < permutation.size(); ++i) {
    ILUK_DETAIL_ASSERT(permutation[i] >= 0 && permutation[i] < permutation.size());
    inverse[permutation[i]] = Idx(i);
  }
  return inverse;
}

/// Where the user's rows, or columns, go and how they are scaled. Empty arrays stand for no change.
template <class Real, class Idx>
struct Axis {
  Buffer<Idx> origins;    ///< The user's index at each position.
  Buffer<Idx> positions;  ///< The position of each of the user's indices.
  Buffer<Real> scales;    ///< By the user's index.

  void setOrigins(Buffer<Idx> order) {
    origins = std::move(order);
    positions = inverted(origins);
  }

  Index origin(Index position) const { return origins.empty() ? position : origins[position]; }
  Index position(Index original) const { return positions.empty() ? original : positions[original]; }
  Real scale(Index original) const { return scales.empty() ? Real(1) : scales[original]; }
  template <class Scalar>
  Scalar scaled(const Scalar& value, Index original) const {
    return scales.empty() ? value : scaledBy(value, scales[original]);
  }
  std::size_t bytes() const { return bytesIn(origins, positions, scales); }
};

template <class Real, class Idx>
struct Transform {
  Axis<Real, Idx> rows;
  Axis<Real, Idx> cols;  ///< Only of a matched matrix; any other has its columns moved as its rows are.
  Buffer<Index> seams;   ///< In an order of strips, the position at which each but the first starts.

  /// There is no scaling without a row permutation, and no column permutation either.
  bool isIdentity() const { return rows.origins.empty(); }
  bool isMatched() const { return !rows.scales.empty(); }
  const Axis<Real, Idx>& columnAxis() const { return isMatched() ? cols : rows; }

  template <class Scalar>
  Scalar scaled(const Scalar& value, Index row, Index col) const {
    return isMatched() ? scaledBy(scaledBy(value, rows.scales[row]), cols.scales[col]) : value;
  }

  std::size_t bytes() const { return bytesIn(rows, cols, seams); }
};

}  // namespace iluk::detail

// The parts of a body that the rest hardly holds. Each is a slow mode, with so small a share of a right-hand side that
// a short trial would not meet it. So they are counted.
#pragma once

#include "../../factor/input/MatrixView.h"
#include "../../support/Buffer.h"

namespace iluk::detail {

/// The digits that CG must gain anew for the islands: for each, those by which the preconditioner underrates it.
/// `entryAt(row, position)` gives the real part of an entry under the symmetrizing scaling. `respond()`, which is
/// called only if there are several parts, gives the sizes of the preconditioner's solution with the diagonal as its
/// right-hand side.
template <class Scalar, class Idx, class EntryAt, class Respond>
ILUK_DETAIL_NOINLINE double digitsForIslands(const MatrixView<Scalar, Idx>& rows, const EntryAt& entryAt,
                                             const Respond& respond) {
  // A coupling joins two rows from this share of the greater diagonal entry, which those of a mesh pass by far.
  constexpr double joining = 1.0 / 300;
  // By so much a factor underrates the mesh's own slow modes, among which such an island does not show.
  constexpr double usualSlowness = 100;
  struct Part {
    Idx parent;             ///< It comes before its children.
    double diagonal, hold;  ///< Of a row, and in the end of a root's whole part.
  };
  Buffer<Part> parts(rows.rows);
  const auto rootOf = [&](Index row) {
    while (parts[row].parent != row) {
      const Idx grandparent = parts[parts[row].parent].parent;
      parts[row].parent = grandparent;
      row = grandparent;
    }
    return Idx(row);
  };
  for (Index row = 0; row < rows.rows; ++row) {
    double diagonal = 0;
    rows.forEachInLine(row, [&](Index, Index col, Index at) { diagonal += col == row ? entryAt(row, at) : 0; });
    parts[row] = {Idx(row), std::abs(diagonal), 0};
    Idx mine = Idx(row);
    rows.forEachInLine(row, [&](Index, Index col, Index at) {
      if (col >= row || parts[col].parent == mine) return;
      if (std::abs(entryAt(row, at)) < joining * std::max(parts[row].diagonal, parts[col].diagonal)) return;
      const Idx theirs = rootOf(col), later = std::max(mine, theirs);
      mine = std::min(mine, theirs);
      parts[later].parent = mine;
    });
  }
  Index roots = 0;
  for (Index row = 0; row < rows.rows; ++row) {
    parts[row].parent = rootOf(row);
    roots += parts[row].parent == row;
  }
  if (roots == 1) return 0;

  for (Index row = 0; row < rows.rows; ++row) {
    const Idx root = parts[row].parent;
    rows.forEachInLine(
        row, [&](Index, Index col, Index at) { parts[root].hold += parts[col].parent == root ? entryAt(row, at) : 0; });
    parts[root].diagonal += root != row ? parts[row].diagonal : 0;
  }
  const Buffer<double> response = respond();
  double digits = 0, sum = 0;
  for (Index row = 0; row < rows.rows; ++row) {
    // One that nothing holds makes the matrix singular, and has no share of a right-hand side.
    const double share = std::abs(parts[row].hold) / parts[row].diagonal;
    if (parts[row].parent != row || share < 16 * double(epsilonOf<SizeOf<Scalar>>())) continue;
    const double slowness = 1 / share / response[row];
    digits += std::max(std::log10(slowness / usualSlowness), 0.0);
    sum += slowness;
  }
  // Many that are alike go together, at the classical rate.
  return std::min(digits, std::sqrt(sum));
}

}  // namespace iluk::detail

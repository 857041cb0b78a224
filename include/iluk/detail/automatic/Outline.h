// What the automatic choice counts of a matrix before it factorizes anything.
#pragma once

#include <algorithm>

#include "../input/Traits.h"
#include "../plan/Recipe.h"
#include "../reorder/Transform.h"
#include "../symbolic/Supernodes.h"

namespace iluk::detail {

/// Up to here even a dense factor costs less than the search would.
inline constexpr Index fewRows = 64;
/// From about here a plane mesh's complete factor passes the default cap, and its vectors leave the cache.
inline constexpr Index manyRows = 20'000;

/// Sizes are those of both triangles, also for a Hermitian factor.
struct Outline {
  double rows = 0;
  double entries = 0;
  double longestRow = 0;
  bool hermitianFactor = false;
  Traits traits;
  double mostEntries = 0;
  Ordering band = Ordering::Natural;   ///< The order for incomplete factors.
  Ordering first = Ordering::Natural;  ///< That of the first look, for which a small matrix is not reordered,
  FactorSize envelope = {};            ///< and the bound on the complete factor in it.

  /// The mean rows in a front of the mesh, and the fronts that it is deep.
  double front() const { return std::max((envelope.entries / rows - 1) / 2, 1.0); }
  double depth() const { return rows / front(); }
  /// A hub puts all its neighbours into one front, which then says nothing of the rest of the graph.
  bool hasHubs() const { return longestRow > 5 * entries / rows; }
  double frontWithoutHubs() const { return hasHubs() ? 1 : front(); }
  double bothTriangles(Index stored) const { return hermitianFactor ? 2 * double(stored) - rows : double(stored); }

  /// Whether most rows sum to zero, so that the smoothest modes are slow.
  bool isBalanced() const { return traits.balancedShare > 0.5; }
  /// A mesh of triangles has four entries a row or more. With fewer there is little fill.
  bool isTreelike() const { return entries <= 3.5 * rows; }

  /// Of a mesh: above 1, its complete factor will hardly fit the cap. At the size at which it meets the cap, AMD makes
  /// it a quarter of the envelope. Shells and frames, whose rows are not balanced, gain more.
  double oversize() const { return envelope.entries / (isBalanced() ? 4 : 16) / mostEntries; }

  /// An elliptic problem that is oversize. Unlike a network, a mesh has no hubs.
  bool isLargeMesh() const {
    const bool elliptic = traits.looksDefinite() || (isBalanced() && traits.hasSoundDiagonal() && traits.deficit == 0);
    return elliptic && first == band && !isTreelike() && !hasHubs() && oversize() > 1;
  }
};

/// Whether a row of a grid shows that it is numbered along its length, so that its fronts are far wider than need be.
template <class Rows>
bool runsLengthwise(const Rows& matrix, Index row, Index unknowns) {
  Index toPlane = 1, toLine = 1;
  matrix.forEachInLine(row, [&](Index, Index col, Index) { toPlane = std::max(toPlane, std::abs(col - row)); });
  matrix.forEachInLine(row, [&](Index, Index col, Index) {
    if (2 * std::abs(col - row) <= toPlane) toLine = std::max(toLine, std::abs(col - row));
  });
  return std::max(toLine / unknowns, toPlane / toLine) / 5 > matrix.rows / toPlane;
}

/// Whether most rows of a sample are translates of a near one, in a numbering that suits the grid.
template <class Rows>
ILUK_DETAIL_COLD bool isGrid(const Rows& matrix) {
  constexpr Index samples = 32, mostUnknowns = 6;
  Index regular = 0;
  for (Index sample = 0; sample < samples; ++sample) {
    const Index row = sampledRow(sample, matrix.rows);
    for (Index other = row + 1; other <= row + mostUnknowns && other < matrix.rows; ++other) {
      if (!std::equal(matrix.indices + matrix.begin(row), matrix.indices + matrix.end(row),
                      matrix.indices + matrix.begin(other), matrix.indices + matrix.end(other),
                      [&](Index own, Index theirs) { return own - row == theirs - other; }))
        continue;
      regular += !runsLengthwise(matrix, row, other - row);
      break;
    }
  }
  return 2 * regular > samples;
}

/// The order for incomplete factors. A grid keeps its own, which its kernels need. The twist pays only where threads
/// can, and is taken for any number of them. No value is read.
template <class Rows>
Ordering bandOrderingFor(const Rows& matrix) {
  constexpr Index fewestTwistedEntries = 200'000;
  if (isGrid(matrix)) return Ordering::Natural;
  return matrix.entries() < fewestTwistedEntries ? Ordering::RCM : Ordering::TwistedRCM;
}

/// The size of the envelope of A + A^T, which holds all fill.
template <class Rows, class Real, class Idx>
ILUK_DETAIL_NOINLINE FactorSize envelopeOf(const Rows& matrix, const Axis<Real, Idx>& order) {
  Buffer<Idx> firsts(matrix.rows), opened(matrix.rows, 0);
  for (Idx i = 0; i < matrix.rows; ++i) firsts[i] = i;
  for (Index row = 0; row < matrix.rows; ++row) {
    const auto i = Idx(order.position(row));
    Idx first = i;
    matrix.forEachInLine(row, [&](Index, Index col, Index) {
      const auto j = Idx(order.position(col));
      first = std::min(first, j);
      firsts[j] = std::min(firsts[j], i);
    });
    firsts[i] = std::min(firsts[i], first);
  }
  for (const Idx first : firsts) ++opened[first];
  FactorSize size;
  double front = 0;
  for (const Idx count : opened) {
    front += double(count) - 1;
    size = {size.entries + 2 * front + 1, size.products + front * front};
  }
  return size;
}

template <class Planner>
ILUK_DETAIL_COLD Outline outlineOf(Planner& planner) {
  const auto& rows = planner.rows();
  Index entries = 0, longest = 0;
  for (Index row = 0; row < rows.rows; ++row) {
    entries += rows.end(row) - rows.begin(row);
    longest = std::max(longest, rows.end(row) - rows.begin(row));
  }
  Outline outline{double(rows.rows), double(entries), double(longest), Planner::isHermitian, planner.traits()};
  outline.mostEntries = outline.bothTriangles(planner.limit().entries);
  const Ordering wanted = planner.settings().ordering;
  outline.band = wanted != Ordering::Auto ? wanted : bandOrderingFor(rows);
  if (!planner.reorderer().canOrder(outline.band)) outline.band = Ordering::Natural;
  // With zeros on its diagonal it will go to AMD, and needs its front only if that could make AMD slow.
  if (wanted != Ordering::Auto || rows.rows >= (outline.traits.zerosOnDiagonal == 0 ? 1 : 2) * manyRows)
    outline.first = outline.band;
  outline.envelope = envelopeOf(rows, planner.reorderer().transform(false, outline.first).rows);
  return outline;
}

}  // namespace iluk::detail

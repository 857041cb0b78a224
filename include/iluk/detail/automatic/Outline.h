// What the automatic choice counts of a matrix before it factorizes anything.
#pragma once

#include <algorithm>

#include "../factor/input/Traits.h"
#include "../factor/reorder/Transform.h"
#include "../factor/symbolic/Supernodes.h"
#include "../plan/Recipe.h"

namespace iluk::detail {

/// Up to here even a dense factor costs less than the search would.
inline constexpr Index fewRows = 64;
/// From about here a mesh's vectors leave the cache, so that a band repays its cost, and a correction may.
inline constexpr Index manyRows = 20'000;

/// Sizes are those of both triangles, also for a Hermitian factor.
struct Outline {
  double rows = 0;
  double entries = 0;
  bool hermitianFactor = false;
  Traits traits;                       ///< Of the natural form.
  bool diffusiveAsGiven = false;       ///< Only then does a relaxation keep the right row sums.
  Ordering band = Ordering::Natural;   ///< The order for incomplete factors.
  Ordering first = Ordering::Natural;  ///< That of the first look, for which a small matrix is not reordered,
  FactorSize envelope = {};            ///< and the bound on the complete factor in it.

  /// The mean rows in a front of the mesh, and the fronts that it is deep. A solid is at least as deep as its fronts
  /// are across, and a mesh that is not in a band is taken for a square.
  double front() const { return std::max((envelope.entries / rows - 1) / 2, 1.0); }
  double depth() const { return std::max(rows / front(), std::sqrt(first == band ? front() : rows)); }
  bool isDeep() const { return depth() > 100; }
  /// A hub puts all its neighbours into one front, which then says nothing of the rest of the graph.
  double frontWithoutHubs() const { return traits.hasHub ? 1 : front(); }
  /// BiCGSTAB takes half as many applications more than CG.
  double overCg() const { return hermitianFactor ? 1 : 1.5; }
  double bothTriangles(Index stored) const { return hermitianFactor ? 2 * double(stored) - rows : double(stored); }

  /// A mesh of triangles has four entries a row or more. With fewer there is little fill.
  bool isTreelike() const { return entries <= 3.5 * rows; }

  /// Then a look at level 0 costs about as much as the complete factor.
  bool hasTinyFactor() const { return isTreelike() || entries <= 2000; }
  /// Whether the envelope is that of a mesh in a band, and so tells of its complete factor.
  bool isBandedMesh() const {
    const bool isElliptic = traits.isBalanced() && traits.hasSoundDiagonal();
    return first == band && (rows >= manyRows || isElliptic) && !isTreelike() && !traits.hasHub;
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
  Outline outline{double(rows.rows), double(planner.traits().entries), Planner::isHermitian,
                  planner.naturalForm().traits};
  outline.diffusiveAsGiven = outline.traits.looksDiffusive() && planner.naturalForm().keepsUnknowns;
  const Ordering wanted = planner.settings().ordering;
  // A grid keeps its order, which its kernels need. The twist pays only where threads can, and is taken for any number.
  constexpr Index fewestTwistedEntries = 200'000;
  const Ordering band = rows.entries() < fewestTwistedEntries ? Ordering::RCM : Ordering::TwistedRCM;
  outline.band = wanted != Ordering::Auto ? wanted : isGrid(rows) ? Ordering::Natural : band;
  if (!planner.reorderer().canOrder(outline.band)) outline.band = Ordering::Natural;
  // With zeros on its diagonal it will go to AMD, and needs its front only if that could make AMD slow.
  if (wanted != Ordering::Auto || rows.rows >= (outline.traits.zerosOnDiagonal == 0 ? 1 : 2) * manyRows)
    outline.first = outline.band;
  outline.envelope = envelopeOf(rows, planner.reorderer().transform(false, outline.first).rows);
  return outline;
}

}  // namespace iluk::detail

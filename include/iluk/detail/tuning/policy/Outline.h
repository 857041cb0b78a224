// What the policy knows of a matrix before anything is factorized.
#pragma once

#include <algorithm>
#include <cmath>

#include "../../factor/Recipe.h"
#include "../../factor/input/Traits.h"
#include "../../factor/symbolic/FactorSize.h"
#include "Constants.h"

namespace iluk::detail {

/// What a breadth-first search counts of the matrix's graph, without its dense rows.
struct Reach {
  double depth = 1;        ///< The fronts of the deepest component.
  double widestFront = 1;  ///< In rows.
  double pairsAtHubs = 0;  ///< The squares of the lengths of the hubs that it did not pass through.
};

/// Of a sample of rows, as shares of the diagonal entry.
struct TypicalRow {
  double dropped = 0;      ///< The median of the fill that level 0 leaves out,
  double mostDropped = 0;  ///< and the greatest, which is 1 for a row without a diagonal entry.
  double excess = 1;  ///< The median of the row's sum, with each coupling and its mirror image at their geometric mean.
  double jump = 0;    ///< The median of the distance between its outermost columns and those of a row nearby.
};

/// The fewest applications in a solve with a factor that drops this share of the diagonal from a row.
inline double applicationsIfDropped(double share) {
  if (share <= 0) return 1;
  return std::max(evidence::solveDigits / (bounding::digitsBeyondDropped - std::log10(std::min(share, 1.0))), 1.0);
}

/// The entries that so many stored ones stand for. A Hermitian matrix or factor stores one triangle and the diagonal.
inline double entriesInBothTriangles(double stored, double rows, bool isHermitian) {
  return isHermitian ? 2 * stored - rows : stored;
}

/// Sizes are those of both triangles, also for a Hermitian factor.
struct Outline {
  double rows = 0;
  double entries = 0;
  bool hermitianFactor = false;
  Traits traits = {};                  ///< Under the scaling that makes the matrix symmetric, if there is one.
  bool diffusiveAsGiven = false;       ///< Only then does a relaxation keep the right row sums.
  Ordering band = Ordering::Natural;   ///< The order for incomplete factors.
  Ordering first = Ordering::Natural;  ///< The order that is at hand: the band for a large mesh, else the given one.
  FactorSize envelope = {};            ///< The bound on the complete factor in that order.
  Reach reach = {};
  TypicalRow typicalRow = {};
  double mostEntries = spending::unlimited;  ///< That the cap allows a factor.
  bool fitsOrderings = true;                 ///< Whether the orderings' work space fits the index type.
  Index modes = -1;                          ///< Those given to a coarse correction, or -1 if none is offered.

  /// The mean rows in a front of the mesh.
  double front() const { return std::max((envelope.entries / rows - 1) / 2, 1.0); }
  /// The fronts that it is deep. A solid is at least as deep as its fronts are across, and a mesh that is not in a
  /// band is taken for a square, as far as the count allows.
  double depth() const {
    const double guessed = std::max(rows / front(), std::sqrt(first == band ? front() : rows));
    return std::min(guessed, kinds::depthOverCounted * reach.depth);
  }
  bool isDeep() const { return depth() > kinds::deepFronts; }
  /// Whether the graph has narrow fronts, as a mesh has and a random graph has not.
  /// A solid with long rows may be only a few elements deep.
  bool hasNarrowFronts() const {
    const bool hasNodes = entries > kinds::nodeEntriesInRow * rows;
    return reach.widestFront < (hasNodes ? kinds::shareInSolidFront : kinds::shareInMeshFront) * rows;
  }
  /// A hub puts all its neighbours into one front, which then says nothing of the rest of the graph.
  double frontWithoutHubs() const { return traits.hasHub ? 1 : front(); }
  /// The edges beyond those of a tree. AMD removes trees and chains at once, so no front of its own is wider.
  double cycles() const { return std::max((entries - rows) / (traits.symmetricPattern ? 2 : 1) - rows, 0.0); }

  double bothTriangles(Index stored) const { return entriesInBothTriangles(double(stored), rows, hermitianFactor); }
  double storedOf(double both) const { return hermitianFactor ? (both + rows) / 2 : both; }
  /// As the report gives it, for a factor with so many entries in both triangles.
  double fillRatioOf(double factorEntries) const { return storedOf(factorEntries) / storedOf(entries); }

  bool isTreelike() const { return entries <= kinds::treeEntriesInRow * rows; }
  /// Whether the complete factor is likely to cost no more than a trial of level 0.
  bool hasTinyFactor() const { return isTreelike() || entries <= kinds::tinyEntries; }
  /// Whether it is a mesh whose given order takes each row far from its neighbours in memory.
  bool isScattered() const {
    return rows >= kinds::manyRows && hasNarrowFronts() && typicalRow.jump > kinds::scatteredJump;
  }
  bool isDefiniteMesh() const { return traits.isElliptic() && traits.looksDefinite() && hasNarrowFronts(); }
  bool isMesh() const { return hasNarrowFronts() && !isTreelike() && !traits.hasHub; }
  /// Whether the envelope is that of a mesh in a band, and so tells of its complete factor.
  bool isBandedMesh() const {
    const bool isElliptic = traits.isBalanced() && traits.hasSoundDiagonal();
    return first == band && (rows >= kinds::manyRows || isElliptic) && !isTreelike() && !traits.hasHub;
  }
};

}  // namespace iluk::detail

// What the automatic choice knows of a matrix before it has factorized anything.
#pragma once

#include "../input/Traits.h"
#include "../plan/Recipe.h"

namespace iluk::detail {

/// The size of an LU factor. That of a Hermitian one is given as if both its triangles were stored.
struct FactorSize {
  double entries = 0;
  double products = 0;  ///< Of the numeric pass.
};

/// Of one ordering, with or without a matching.
struct OrderFacts {
  static constexpr int highestLevel = 8;

  bool studied = false;
  bool possible = true;
  double levelEntries[highestLevel + 1] = {};  ///< Estimated; 0 from the level on that is far too large.
  FactorSize complete;
  bool counted = false;     ///< If not, `complete` is the size of the band.
  Index strandedZeros = 0;  ///< Zeros on the diagonal that no fill can cover, as no earlier row is coupled to theirs.
};

struct Survey {
  double rows = 0;
  double entries = 0;  ///< Of both triangles.
  double mostEntries = 0;
  bool hermitianFactor = false;
  Traits traits;

  // From a sample of rows:
  bool scattered = false;   ///< Whether the numbering is far from any band.
  double regularShare = 0;  ///< Of rows that are translates of a near one, as on a grid.
  double nodeShare = 0;     ///< Of rows that have the columns of a neighbour.
  double evenness = 1;      ///< 1 if a row's couplings are of one size; less, the more a few of them dominate.
  double decades = 0;       ///< That most of the diagonal spans.
  double dominance = 0;     ///< The share of the diagonal that its couplings leave over.
  double front = 0;         ///< The rows in a front of the mesh, as far as is known.

  OrderFacts orders[2][int(Ordering::TwistedRCM) + 1];

  OrderFacts& orderOf(const Recipe& recipe) { return orders[recipe.matched][int(recipe.ordering)]; }
  const OrderFacts& orderOf(const Recipe& recipe) const { return orders[recipe.matched][int(recipe.ordering)]; }
};

}  // namespace iluk::detail

// A factorization with nothing left to choose.
#pragma once

#include "../../Options.h"

namespace iluk::detail {

/// As the level of a recipe with fill by size, this sets no limit.
inline constexpr int anyLevel = completeLevel - 1;

struct Recipe {
  int level = 0;
  Ordering ordering = Ordering::Natural;
  bool matched = false;
  double fillThreshold = 0;
  double relaxation = 0;

  /// Whether fill is kept by its size.
  bool isSized() const { return fillThreshold > 0; }
  bool isComplete() const { return level == completeLevel && !isSized(); }
  /// Whether the matrix's values take part in finding the factor's pattern.
  bool needsValues() const { return matched || isSized(); }

  bool hasOrderOf(const Recipe& other) const {
    if (ordering == Ordering::StripedRCM && level != other.level) return false;  // The strips follow the level.
    return ordering == other.ordering && matched == other.matched;
  }
  /// Whether its pattern lies within that of the other recipe.
  bool isPartOf(const Recipe& other) const {
    return hasOrderOf(other) && level <= other.level && fillThreshold >= other.fillThreshold;
  }
  bool hasPatternOf(const Recipe& other) const { return isPartOf(other) && other.isPartOf(*this); }
  bool hasFactorOf(const Recipe& other) const { return hasPatternOf(other) && relaxation == other.relaxation; }
};

}  // namespace iluk::detail

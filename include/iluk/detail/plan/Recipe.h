// A factorization with nothing left to choose.
#pragma once

#include "../../Options.h"

namespace iluk::detail {

/// As the level of a recipe with fill by size: no limit.
inline constexpr int anyLevel = completeLevel - 1;

struct Recipe {
  int level = 0;
  Ordering ordering = Ordering::Natural;
  bool matched = false;
  double fillThreshold = 0;
  double relaxation = 0;
  bool corrected = false;  ///< Whether the factor is the smoother under a coarse correction.

  bool isSized() const { return fillThreshold > 0; }
  bool isComplete() const { return level == completeLevel && !isSized(); }
  bool hasOrderOf(const Recipe& other) const { return ordering == other.ordering && matched == other.matched; }
  /// Whether it differs only in keeping no more fill.
  bool isPartOf(const Recipe& other) const {
    return hasOrderOf(other) && level <= other.level && fillThreshold >= other.fillThreshold;
  }
  bool hasFactorOf(const Recipe& other) const {
    return isPartOf(other) && other.isPartOf(*this) && relaxation == other.relaxation;
  }
  bool operator==(const Recipe& other) const { return hasFactorOf(other) && corrected == other.corrected; }
};

}  // namespace iluk::detail

// A factorization with nothing left to choose.
#pragma once

#include "../../Options.h"

namespace iluk::detail {

struct Recipe {
  int level = 0;
  Ordering ordering = Ordering::Natural;
  bool matched = false;
  double fillThreshold = 0;
  double relaxation = 0;

  bool isSized() const { return fillThreshold > 0; }
  bool isComplete() const { return level == completeLevel && !isSized(); }
  bool isNearlyComplete() const { return level >= completeLevel - 1 && fillThreshold <= 1e-4; }
  bool hasOrderOf(const Recipe& other) const { return ordering == other.ordering && matched == other.matched; }
  bool hasPatternOf(const Recipe& other) const {
    return hasOrderOf(other) && level == other.level && fillThreshold == other.fillThreshold;
  }
  /// Whether it differs only in keeping less fill.
  bool isPartOf(const Recipe& other) const {
    return hasOrderOf(other) && relaxation == other.relaxation && level <= other.level &&
           fillThreshold >= other.fillThreshold;
  }
  bool operator==(const Recipe& other) const { return hasPatternOf(other) && relaxation == other.relaxation; }
};

}  // namespace iluk::detail

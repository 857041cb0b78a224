// What the user can set on a fixed factor, with the defaults and the valid ranges.
#pragma once

#include "../support/Scalar.h"
#include "Recipe.h"

namespace iluk::detail {

/// A setting whose default depends on others. With std::optional, g++ 12 warns in users' code of uninitialised values.
template <class Value>
struct IfSet {
  Value value{};
  bool isSet = false;

  IfSet() = default;
  explicit IfSet(Value chosen) : value(chosen), isSet(true) {}
  Value valueOr(Value fallback) const { return isSet ? value : fallback; }
  bool operator==(const IfSet& other) const { return isSet == other.isSet && value == other.value; }
};

/// What becomes out of date when a setting changes.
enum class Affects {
  Pattern,  ///< The factor's pattern, so the next call analyses again.
  Choice,   ///< The same, but only at the automatic level.
  Values,   ///< The factor's values, on the same pattern.
  Nothing   ///< What is held stays as good as it was.
};

inline bool isFiniteSize(double value) { return isFinite(value) && value >= 0; }

struct Settings {
  int level = 0;
  LevelRule levelRule = LevelRule::Sum;
  Ordering ordering = Ordering::Auto;
  IfSet<int> fillfactor;
  double droptol = 0;
  /// While it is unset, a factor with fill by size may be shifted where a pivot would else be replaced.
  IfSet<PivotPolicy> pivotPolicy;
  IfSet<double> relaxation;
  int threads = 0;
  Precision precision = Precision::Full;

  Recipe recipe() const {
    const Ordering order = ordering == Ordering::Auto ? Ordering::Natural : ordering;
    return {level, order, false, 0, relaxation.valueOr(0)};
  }

  /// Whether the user has traded some of the factor's quality for something else.
  bool weakensFactor() const { return relaxation.value > 0 || droptol > 0 || precision != Precision::Full; }

  /// The rule that a setting other than the level breaks, or null.
  const char* brokenRule() const {
    if (fillfactor.valueOr(1) < 1) return "setFillfactor takes 1 or more";
    if (!isFiniteSize(relaxation.value) || relaxation.value > 1) return "setRelaxation takes a value from 0 to 1";
    if (!isFiniteSize(droptol)) return "setDroptol takes a finite value of 0 or more";
    if (threads < 0) return "setThreads takes 0 or more";
    return nullptr;
  }
};

}  // namespace iluk::detail

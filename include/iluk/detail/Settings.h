// Everything that the user can set, with the defaults and the valid ranges.
#pragma once

#include "../Options.h"
#include "support/Buffer.h"
#include "support/Scalar.h"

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

/// What a numeric pass on a given pattern depends on.
struct NumericSettings {
  IfSet<PivotPolicy> pivotPolicy;  ///< Unset, the automatic choice may shift where it would else replace.
  double relaxation = 0;
  double droptol = 0;
  int threads = 0;
  Precision precision = Precision::Full;

  /// Rungs are judged without the options that weaken a factor on purpose, as no higher rung would make up for them.
  NumericSettings plain() const { return {pivotPolicy, 0, 0, threads, Precision::Full}; }
  bool isPlain() const { return relaxation == 0 && droptol == 0 && precision == Precision::Full; }
};

struct Settings {
  int level = AutoLevel;
  LevelRule levelRule = LevelRule::Sum;
  Ordering ordering = Ordering::Auto;
  Buffer<Index> permutation;  ///< With `Ordering::Custom`: the new position of each unknown.
  Matching matching = Matching::Auto;
  IfSet<int> fillfactor;
  NumericSettings numeric;

  bool automatic() const { return level == AutoLevel; }

  /// Then other values can spoil the plan, so each factor is probed.
  bool planDependsOnValues() const { return automatic() || matching == Matching::On; }

  /// An explicit level's cap only stops a slip from taking all memory.
  int fillfactorInUse() const { return fillfactor.valueOr(automatic() ? 10 : 1000); }

  /// The rule that an option breaks, or null.
  ILUK_DETAIL_NOINLINE const char* brokenRule(Index size) const {
    const double relaxation = numeric.relaxation, droptol = numeric.droptol;
    if (level < 0 && !automatic()) return "setLevel takes 0 or more, or iluk::AutoLevel";
    if (fillfactorInUse() < 1) return "setFillfactor takes 1 or more";
    if (!isFinite(relaxation) || relaxation < 0 || relaxation > 1) return "setRelaxation takes a value from 0 to 1";
    if (!isFinite(droptol) || droptol < 0) return "setDroptol takes a finite value of 0 or more";
    if (numeric.threads < 0) return "setThreads takes 0 or more";
    if (ordering == Ordering::Custom && permutation.size() != size) {
      return "Ordering::Custom needs setPermutation with a permutation of the matrix's size";
    }
    return nullptr;
  }

  /// Kept apart from `brokenRule`, because it allocates.
  ILUK_DETAIL_COLD const char* brokenPermutationRule() const {
    Buffer<unsigned char> taken(ordering == Ordering::Custom ? permutation.size() : 0, 0);
    for (Index i = 0; i < taken.size(); ++i) {
      const Index position = permutation[i];
      if (position < 0 || position >= taken.size() || taken[position]++ != 0) {
        return "setPermutation takes each index from 0 to n - 1 once";
      }
    }
    return nullptr;
  }
};

}  // namespace iluk::detail

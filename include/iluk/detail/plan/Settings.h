// Everything that the user can set, with the defaults and the valid ranges.
#pragma once

#include "../support/Buffer.h"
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

/// What changes a factor's values, and leaves its pattern as it is.
struct NumericSettings {
  IfSet<PivotPolicy>
      pivotPolicy;  ///< Unset, a factor with fill by size may be shifted where it would else be replaced.
  IfSet<double> relaxation;
  int threads = 0;
  Precision precision = Precision::Full;
};

/// What shapes the pattern at the automatic level, but not at an explicit one.
struct Wishes {
  double droptol = 0;
  IfSet<Index> expectedSolves;
};

struct Settings {
  int level = AutoLevel;
  LevelRule levelRule = LevelRule::Sum;
  Ordering ordering = Ordering::Auto;
  Buffer<Index> permutation;  ///< With `Ordering::Custom`: the new position of each unknown.
  Matching matching = Matching::Auto;
  IfSet<int> fillfactor;
  IfSet<double> fillThreshold;
  NumericSettings numeric;
  Wishes wishes;

  bool automatic() const { return level == AutoLevel; }

  /// Then other values can spoil the plan, so each factor is probed.
  bool planDependsOnValues() const { return automatic() || matching == Matching::On; }

  Recipe explicitRecipe() const {
    return {level, ordering == Ordering::Auto ? Ordering::Natural : ordering, matching == Matching::On,
            fillThreshold.valueOr(0), numeric.relaxation.valueOr(0)};
  }

  /// At the automatic level, the drop tolerance stands in for a threshold that is not set.
  IfSet<double> wantedThreshold() const {
    return fillThreshold.isSet || wishes.droptol == 0 ? fillThreshold : IfSet<double>(wishes.droptol);
  }
  bool leavesRecipeOpen() const {
    return ordering == Ordering::Auto && matching != Matching::On && wantedThreshold().value == 0;
  }
  /// At an explicit level, it thins the finished factor.
  double finishingDroptol() const { return automatic() ? 0 : wishes.droptol; }

  /// An explicit level's cap only stops a slip from taking all memory.
  int fillfactorInUse() const { return fillfactor.valueOr(automatic() ? 10 : 1000); }

  /// The rule that an option breaks, or null.
  ILUK_DETAIL_COLD const char* brokenRule(Index size) const {
    const auto isSize = [](double value) { return isFinite(value) && value >= 0; };
    if (level < 0 && !automatic()) return "setLevel takes 0 or more, or iluk::AutoLevel";
    if (fillfactorInUse() < 1) return "setFillfactor takes 1 or more";
    if (!isSize(numeric.relaxation.value) || numeric.relaxation.value > 1)
      return "setRelaxation takes a value from 0 to 1";
    if (!isSize(wishes.droptol)) return "setDroptol takes a finite value of 0 or more";
    if (!isSize(fillThreshold.value)) return "setFillThreshold takes a finite value of 0 or more";
    if (wishes.expectedSolves.valueOr(1) < 1) return "setExpectedSolves takes 1 or more";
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

// What the user can set on a class that chooses, beyond the settings of a fixed factor.
#pragma once

#include "../../factor/EntryLimit.h"
#include "Constants.h"

namespace iluk::detail {

struct Wishes : Settings {
  Matching matching = Matching::Auto;
  IfSet<double> fillThreshold;
  IfSet<Index> expectedSolves;
  bool reuse = false;

  Wishes() { level = AutoLevel; }

  bool automatic() const { return level == AutoLevel; }
  /// Whether other values can spoil the recipe, so that its factors must be watched.
  bool recipeDependsOnValues() const { return automatic() || matching == Matching::On; }

  /// That of an explicit level.
  Recipe explicitRecipe() const {
    Recipe result = recipe();
    result.matched = matching == Matching::On;
    result.fillThreshold = fillThreshold.valueOr(0);
    return result;
  }

  /// At the automatic level, the drop tolerance stands in for a threshold that is not set.
  IfSet<double> wantedThreshold() const {
    return fillThreshold.isSet || droptol == 0 ? fillThreshold : IfSet<double>(droptol);
  }
  /// At an explicit level, the drop tolerance thins the finished factor.
  double finishingDroptol() const { return automatic() ? 0 : droptol; }
  bool leavesRecipeOpen() const {
    return automatic() && ordering == Ordering::Auto && matching != Matching::On && wantedThreshold().value == 0;
  }

  /// The rule that a setting breaks, or null.
  const char* brokenWish() const {
    if (level < 0 && !automatic()) return "setLevel takes 0 or more, or iluk::AutoLevel";
    if (!isFiniteSize(fillThreshold.value)) return "setFillThreshold takes a finite value of 0 or more";
    if (expectedSolves.valueOr(1) < 1) return "setExpectedSolves takes 1 or more";
    return brokenRule();
  }
};

/// Whether the default cap may use spare memory, or has been seen to have none.
enum class Memory { Roomy, Lean };

ILUK_DETAIL_COLD inline EntryLimit entryLimit(const Wishes& wishes, const Dimensions& dimensions, Memory memory) {
  if (!wishes.automatic() || wishes.fillfactor.isSet) return explicitLimit(wishes, dimensions);
  const auto rows = double(dimensions.rows);
  const double lean = dimensions.capAt(fillCap::leanFillfactor);
  if (memory == Memory::Lean || rows * rows <= lean) return dimensions.limitAt(lean);
  const double bytes =
      std::min(fillCap::spareBytes, fillCap::spareShare * addressSpaceLimit()) - fillCap::bytesOfRow * rows;
  const double entries = bytes / double(dimensions.scalarBytes + dimensions.indexBytes);
  return dimensions.limitAt(std::clamp(entries, lean, dimensions.capAt(fillCap::roomyFillfactor)));
}

}  // namespace iluk::detail

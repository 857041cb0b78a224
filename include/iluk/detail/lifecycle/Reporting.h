// What the report says of a plan.
#pragma once

#include "../../Report.h"
#include "../automatic/Outline.h"
#include "../plan/Plan.h"

namespace iluk::detail {

/// Adds what is known of the plan for a matrix of so many entries.
template <class Scalar, class Idx, bool Hermitian>
ILUK_DETAIL_COLD void addPlan(const Plan<Scalar, Idx, Hermitian>& plan, const Settings& settings, Index entries,
                              Index unmatchedRow, Report& report) {
  const Recipe& recipe = plan.recipe;
  // A limit that nothing reached would say less, and gives the same pattern.
  report.level = settings.automatic() && recipe.isSized() ? plan.highestLevel : recipe.level;
  report.ordering = recipe.ordering;
  report.matched = recipe.matched;
  report.fillThreshold = recipe.fillThreshold;
  report.relaxation = recipe.relaxation;
  if (plan.outcome().failed()) return;

  const Factor<Scalar, Idx>& factor = plan.factorization.factor();
  report.fillRatio = double(factor.pattern.entries()) / double(std::max<Index>(entries, 1));
  report.replacedPivots = plan.numeric.replacedPivots;
  report.shift = plan.numeric.shift;
  report.precision = factor.precision;
  report.threads = plan.factorization.threads();
  RemarksAccess::of(report).singleOutOfRange = isBuiltIn<Scalar> && factor.precision != settings.numeric.precision;
  RemarksAccess::of(report).negated = factor.negated;
  if (!settings.planDependsOnValues() && !recipe.corrected) return;

  RemarksAccess::of(report).largeAndElliptic = plan.isElliptic && factor.size() >= manyRows;
  RemarksAccess::of(report).onlyInRange = plan.forecast.onlyInRange;
  report.probeError = plan.probeError;
  if (plan.forecast.steady) {
    report.expectedIterations = Index(std::ceil(plan.forecast.applications / (Hermitian ? 1 : 2)));
  } else {
    report.status = Status::Unstable;
  }
  if (unmatchedRow >= 0) report.status = Status::StructurallySingular;
  report.row = unmatchedRow;
}

}  // namespace iluk::detail

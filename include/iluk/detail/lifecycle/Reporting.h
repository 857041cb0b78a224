// Fills in the report.
#pragma once

#include "../../Report.h"
#include "../automatic/Outline.h"
#include "../input/Checks.h"
#include "../plan/EntryLimit.h"
#include "../plan/Plan.h"

namespace iluk::detail {

/// What is known of a call apart from its plan.
struct Circumstances {
  const Settings& settings;
  const Shape& shape;
  EntryLimit limit;
  int indexBits;
  Index analyses;
  std::size_t bytes;
};

ILUK_DETAIL_COLD inline Report reportOf(const Outcome& outcome, const Circumstances& call) {
  Report report;
  report.status = outcome.status;
  report.row = outcome.row;
  report.analyses = call.analyses;
  report.level = call.settings.level;
  report.bytes = call.bytes;
  Remarks& remarks = RemarksAccess::of(report);
  remarks.indexBits = call.indexBits;
  remarks.entryCap = call.limit.entries;
  remarks.automatic = call.settings.automatic();
  remarks.weakened = call.settings.numeric.relaxation.value > 0 || call.settings.wishes.droptol > 0 ||
                     call.settings.numeric.precision != Precision::Full;
  remarks.triangular = call.shape.triangular;
  remarks.wrongTriangle = call.shape.wrongTriangle;
  return report;
}

template <class Scalar, class Idx, bool Hermitian>
ILUK_DETAIL_COLD Report reportOf(const Plan<Scalar, Idx, Hermitian>& plan, Index unmatchedRow,
                                 const Circumstances& call) {
  Report report = reportOf(plan.outcome(), call);
  const Recipe& recipe = plan.recipe;
  // A limit that nothing reached would say less, and gives the same pattern.
  report.level = call.settings.automatic() && recipe.isSized() ? plan.highestLevel : recipe.level;
  report.ordering = recipe.ordering;
  report.matched = recipe.matched;
  report.fillThreshold = recipe.fillThreshold;
  report.relaxation = recipe.relaxation;
  if (plan.outcome().failed()) return report;

  const Factor<Scalar, Idx>& factor = plan.factorization.factor();
  report.fillRatio = double(factor.pattern.entries()) / double(std::max<Index>(call.shape.entries, 1));
  report.replacedPivots = plan.numeric.replacedPivots;
  report.shift = plan.numeric.shift;
  report.precision = factor.precision;
  report.threads = plan.factorization.threads();
  RemarksAccess::of(report).singleOutOfRange = isBuiltIn<Scalar> && factor.precision != call.settings.numeric.precision;
  RemarksAccess::of(report).negated = factor.negated;
  if (!call.settings.planDependsOnValues() && !recipe.corrected) return report;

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
  return report;
}

}  // namespace iluk::detail

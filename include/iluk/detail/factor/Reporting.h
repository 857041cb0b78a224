// What the report says of a call, and of the factor that it has left.
#pragma once

#include "../../Report.h"
#include "Factorization.h"
#include "KnownPattern.h"

namespace iluk::detail {

/// Whether the report is that of a call which has left a factor to solve with.
inline bool tellsOfFactor(const Report& report) {
  return computationInfo(report.status) == Eigen::Success && report.status != Status::Analyzed;
}

/// A report with all that can be said without a factor, but for the counts that the caller keeps.
template <class Scalar, class StorageIndex>
ILUK_DETAIL_COLD Report reportOf(Outcome outcome, const Settings& settings,
                                 const KnownPattern<Scalar, StorageIndex>& pattern, EntryLimit limit) {
  Report report;
  report.status = outcome.status;
  report.row = outcome.row;
  report.level = settings.level;
  Remarks& remarks = RemarksAccess::of(report);
  remarks.entryCap = limit.entries;
  remarks.indexBits = 8 * int{sizeof(StorageIndex)};
  remarks.weakened = settings.weakensFactor();
  remarks.triangular = pattern.shape().triangular;
  remarks.wrongTriangle = pattern.shape().wrongTriangle;
  return report;
}

/// Adds the recipe, and the factor if there is one. The matrix has so many entries.
template <class Scalar, class Idx, bool Hermitian>
ILUK_DETAIL_COLD void addFactorization(const Factorization<Scalar, Idx, Hermitian>& factorization,
                                       const Settings& settings, Index entries, Report& report) {
  const Recipe& recipe = factorization.recipe;
  report.level = recipe.level;
  report.ordering = recipe.ordering;
  report.matched = recipe.matched;
  report.fillThreshold = recipe.fillThreshold;
  report.relaxation = recipe.relaxation;
  if (factorization.outcome().failed()) return;

  const Factor<Scalar, Idx>& factor = factorization.factor();
  report.fillRatio = double(factor.pattern.entries()) / double(std::max<Index>(entries, 1));
  report.replacedPivots = factorization.numeric.replacedPivots;
  report.shift = factorization.numeric.shift;
  report.precision = factor.precision;
  report.threads = factorization.threads();
  Remarks& remarks = RemarksAccess::of(report);
  remarks.singleOutOfRange = isBuiltIn<Scalar> && factor.precision != settings.precision;
  remarks.negated = factor.negated;
}

}  // namespace iluk::detail

// Takes the policy's steps on a matrix, and tells it what they showed. It chooses no method.
#pragma once

#include "Workshop.h"
#include "policy/Policy.h"

namespace iluk::detail {

/// Lives for one call.
template <class View, class Idx, bool Hermitian>
class Executor {
  using WorkshopType = Workshop<View, Idx, Hermitian>;

 public:
  /// With `isNewPattern`, what is held was found for another pattern, as far as it is still there.
  Executor(const Job<View, Idx, Hermitian>& job, bool isNewPattern) : m_job(job), m_isNewPattern(isNewPattern) {}

  /// For a policy that has begun its call.
  ILUK_DETAIL_COLD void serve(Policy& policy) {
    while (true) {
      const Step step = policy.next();
      if (step.method.level > 0) m_job.held.hasUsedCap = true;
      switch (step.action) {
        case Action::Survey: policy.observe(survey()); break;
        case Action::Match: policy.observe(workshop().match(step)); break;
        case Action::Gauge: policy.observe(workshop().gauge()); break;
        case Action::Measure: policy.observe(measure(step)); break;
        case Action::Build: policy.observe(build(step)); break;
        case Action::Try: policy.observe(workshop().tryCandidate(step)); break;
        case Action::Compare: policy.observe(compare()); break;
        case Action::Factorize: policy.observe(factorize(step)); break;
        case Action::Review: policy.observe(review(step)); break;
        case Action::Adopt:
        case Action::Finish:
        case Action::Keep: policy.observe(end(step)); return;
      }
    }
  }

  /// The symbolic pass for the held factor, unless that has the recipe's pattern.
  ILUK_DETAIL_COLD void analyze(const Recipe& recipe) {
    if (hasPatternOf(recipe)) return;
    held().clear();
    if (!m_workshop) m_workshop.emplace(m_job, recipe.needsValues() ? Reading::Values : Reading::Pattern);
    if (recipe.needsValues()) m_badValues = m_workshop->badValues();
    if (!m_badValues.failed()) m_workshop->analyzer().analyze(recipe, held());
    if (!m_badValues.failed() && recipe.matched) findUnmatchedRow();
    // A copy of the rows is then gone before the factor's values take their memory.
    m_workshop.reset();
  }

  /// What is wrong with the values, if that has kept the call from making a factor at all.
  Outcome badValues() const { return m_badValues; }
  /// The symbolic passes of this call, with those that it could skip and a new object could not.
  Index analyses() const { return m_analyses; }

 private:
  auto& held() { return m_job.held.factorization; }
  bool hasPatternOf(const Recipe& recipe) { return held().hasPattern() && held().recipe.hasPatternOf(recipe); }

  ILUK_DETAIL_COLD WorkshopType& workshop() {
    if (!m_workshop) m_workshop.emplace(m_job, Reading::Values);
    return *m_workshop;
  }

  ILUK_DETAIL_COLD Surveyed survey() {
    m_hasUnmatchedRow = false;
    if (held().recipe.needsValues()) held().clear();
    m_badValues = workshop().badValues();
    if (m_badValues.failed()) return {};
    return {workshop().survey()};
  }

  /// This and the next may be the first to see a later matrix of a run, and a matching or a threshold needs good
  /// values.
  Measured measure(const Step& step) { return workshop().badValues().failed() ? Measured{} : workshop().measure(step); }

  Built build(const Step& step) {
    if (const Outcome bad = workshop().badValues(); bad.failed()) return {bad};
    const Built result = workshop().build(step);
    m_analyses += result.isNew;
    return result;
  }

  Compared compare() {
    const auto& snapshot = m_job.held.factorized;
    return {snapshot.isRecorded() ? snapshot.changeOf(m_job.matrix, held().scratch()) : Change{1}};
  }

  ILUK_DETAIL_COLD Factorized factorize(const Step& step) {
    Factorized result;
    result.wasSingular = m_job.held.unmatchedRow >= 0 && !m_isNewPattern;
    if (step.startsOver && held().recipe.needsValues()) held().clear();
    if (step.startsOver) held().forgetValues();
    const bool isAnalysed = hasPatternOf(step.method) && !step.startsOver;
    // The levels belong to the pattern for which they were built, even if this call should fail.
    if (step.method.corrected && !isAnalysed) m_job.correction->discard();
    analyze(step.method);
    m_analyses += !isAnalysed && !m_badValues.failed();
    if (held().hasPattern()) {
      held().recipe = step.method;
      held().factorize(m_job.matrix, m_job.wishes, Shifting::Allowed);
      held().finish(m_job.wishes.finishingDroptol(), m_job.wishes.precision);
    }
    result.outcome = m_badValues.failed() ? m_badValues : held().outcome();
    result.entries = WorkshopType::entriesOf(held());
    if (result.outcome.failed()) return result;

    result.replacedPivots = held().numeric.replacedPivots;
    if (step.probes) result.probeError = probe();
    result.isExact = isExact(held(), result.probeError);
    // A factor that is exact proves the matrix regular, unless pivots were replaced.
    if (step.startsOver || m_isNewPattern) {
      if (!result.isExact || result.replacedPivots > 0) findUnmatchedRow();
      if (!m_hasUnmatchedRow) m_job.held.unmatchedRow = -1;
    } else if (result.wasSingular && !(digestOfZeros(m_job.matrix) == m_job.held.zeros)) {
      // Only a change in which entries are zero can end a structural singularity.
      findUnmatchedRow();
    }
    result.isSingular = m_job.held.unmatchedRow >= 0;
    if (step.watches && !result.isExact) result.drift = drift(step.method);
    if (step.method.corrected) result.hasCorrection = updateCorrection(result.drift);
    return result;
  }

  ILUK_DETAIL_COLD std::optional<Change> drift(const Method& method) {
    auto& judged = m_job.held.judged;
    if (!judged.isRecorded()) return std::nullopt;
    if (!m_isNewPattern) return judged.changeOf(m_job.matrix, held().scratch());
    const auto earlier = std::exchange(judged, {});
    judged.record(m_job.matrix, Coverage::Sample, method.corrected, held().scratch());
    m_hasRecorded = true;
    return judged.changeFrom(earlier);
  }

  /// The coarse space holds the slow modes only in the units for which it was built. Other units change the row sums.
  bool updateCorrection(const std::optional<Change>& change) {
    if (!m_job.correction->isBuilt()) return workshop().buildCorrection(held());
    const bool mayHaveOtherUnits = !change || change->hasOtherSums;
    if (mayHaveOtherUnits && !m_job.correction->hasUnitsOf(workshop().analyzer().naturalForm())) return false;
    return m_job.correction->renew(held().inverse());
  }

  Tried review(const Step& step) {
    if (!m_isProbed) probe();
    m_job.held.isElliptic = workshop().isElliptic();
    return workshop().tryHeld(step);
  }

  ILUK_DETAIL_COLD double probe() {
    m_isProbed = true;
    m_job.held.probeError = probeError(m_job.matrix, held().inverse());
    return m_job.held.probeError;
  }

  /// Only a method that depends on values looks for one, and only where the rows may be matched.
  ILUK_DETAIL_COLD void findUnmatchedRow() {
    const Wishes& wishes = m_job.wishes;
    if (m_hasUnmatchedRow || Hermitian || !wishes.recipeDependsOnValues() || wishes.matching == Matching::Off) return;
    m_job.held.unmatchedRow = workshop().analyzer().unmatchedRow();
    if (m_job.held.unmatchedRow >= 0) m_job.held.zeros = digestOfZeros(m_job.matrix);
    m_hasUnmatchedRow = true;
  }

  ILUK_DETAIL_COLD void adoptCandidate() {
    workshop().handOver();
    m_job.held.unmatchedRow = m_hasUnmatchedRow ? m_job.held.unmatchedRow : -1;
    if (blamesMatrix(held().outcome().status)) return;
    findUnmatchedRow();
    if (held().outcome().failed()) return;
    if (m_job.held.probeError < 0) probe();
    m_job.held.isElliptic = workshop().isElliptic();
    held().finish(0, m_job.wishes.precision);
  }

  ILUK_DETAIL_COLD Ended end(const Step& step) {
    if (step.action == Action::Adopt) adoptCandidate();
    m_workshop.reset();
    auto& holdings = m_job.held;
    const Ended ended{holdings.probeError, held().numeric.replacedPivots,
                      !m_badValues.failed() && !held().outcome().failed()};
    if (step.action == Action::Keep) return ended;

    if (ended.hasFactor && step.mayBeKept) {
      holdings.factorized.record(m_job.matrix, Coverage::AllLines, false, held().scratch());
    } else if (holdings.factorized.isRecorded()) {
      holdings.factorized = {};
    }
    if (ended.hasFactor && step.wasJudged && !isExact(held(), holdings.probeError)) {
      holdings.judged.record(m_job.matrix, Coverage::Sample, step.method.corrected, held().scratch());
    } else if (step.wasJudged || (m_isNewPattern && !m_hasRecorded)) {
      holdings.judged = {};
    }
    return ended;
  }

  const Job<View, Idx, Hermitian>& m_job;
  std::optional<WorkshopType> m_workshop;
  Outcome m_badValues;
  Index m_analyses = 0;
  bool m_isNewPattern;
  bool m_isProbed = false;
  bool m_hasRecorded = false;      ///< Whether the sample for a drift is of this matrix.
  bool m_hasUnmatchedRow = false;  ///< Whether the one that is held was looked for in this matrix.
};

}  // namespace iluk::detail

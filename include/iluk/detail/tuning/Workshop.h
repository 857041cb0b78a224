// Surveys one matrix, and builds and tries candidates for it.
#pragma once

#include <memory>

#include "../factor/Analyzer.h"
#include "../factor/input/Rows.h"
#include "../support/Assert.h"
#include "Holdings.h"
#include "trial/Trial.h"

namespace iluk::detail {

/// What stays the same throughout one call.
template <class View, class Idx, bool Hermitian>
struct Job {
  using Scalar = typename View::Scalar;

  View matrix;
  const Wishes& wishes;
  const Buffer<Index>& permutation;
  EntryLimit limit;
  Correction<Scalar, Idx, Hermitian>* correction;  ///< It is null unless one is offered.
  Holdings<Scalar, Idx, Hermitian>& held;
};

/// Whether it is a complete factor that gave back the probe's vector, and so needs no trial.
template <class Scalar, class Idx, bool Hermitian>
bool isExact(const Factorization<Scalar, Idx, Hermitian>& factorization, double probeError) {
  if (factorization.factor().size() == 0) return true;
  const double accurate = std::sqrt(double(rough(epsilonOf<Scalar>())));
  return factorization.recipe.isComplete() && probeError >= 0 && probeError < accurate;
}

/// Lives for one call at most, and only if that needs the matrix's whole rows, which may be a copy.
template <class View, class Idx, bool Hermitian>
class Workshop {
  using Scalar = typename View::Scalar;
  using Rows = typename WholeRows<View, Idx>::Rows;
  using FactorizationType = Factorization<Scalar, Idx, Hermitian>;
  using TrialType = Trial<Scalar, Idx, Hermitian>;

 public:
  ILUK_DETAIL_COLD Workshop(const Job<View, Idx, Hermitian>& job, Reading reading)
      : m_job(job),
        m_whole(job.matrix, reading),
        m_analyzer(m_whole.rows(), job.permutation, job.wishes.levelRule, job.limit, job.wishes.threads) {
    m_analyzer.reorderer().shareOrders(job.held.facts.orders);
  }
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;
  ILUK_DETAIL_COLD ~Workshop() = default;

  Analyzer<Rows, Idx, Hermitian>& analyzer() { return m_analyzer; }

  Outcome badValues() { return m_analyzer.traits().hasBadRow ? findBadValues(m_job.matrix) : Outcome{}; }

  Outline survey() {
    Outline outline = outlineOf<Idx, Hermitian>(m_analyzer, m_job.wishes.ordering, m_job.held.facts.outline);
    if (m_job.correction != nullptr) outline.modes = m_job.correction->givenModes;
    return outline;
  }

  Matched match(const Step& step) { return {m_analyzer.reorderer().match(workOf(step))}; }

  Gauged gauge() { return {reachForAmd<Idx>(m_whole.rows(), m_analyzer.traits(), m_job.held.facts.outline)}; }

  ILUK_DETAIL_COLD Measured measure(const Step& step) {
    if (!takesAtMost(m_latest, fillCap::besideCount)) putLatestAway(step);
    auto& sizes = m_job.held.facts.sizes;
    for (const auto& known : sizes) {
      if (known.recipe.hasPatternOf(step.method)) return known.isWithinCount ? Measured{known.size} : Measured{};
    }
    const std::optional<FactorSize> size = step.method.isComplete()
                                               ? m_analyzer.count(step.method, worthCounting(step.method))
                                               : m_analyzer.sample(step.method);
    if (!step.method.needsValues()) sizes.pushBack({step.method, size.has_value(), size.value_or(FactorSize())});
    return {size};
  }

  ILUK_DETAIL_COLD Built build(const Step& step) {
    Built result;
    m_subject = find(step.method);
    result.isNew = m_subject == nullptr;
    if (result.isNew) result.products = double(makeEntrant(step));

    const FactorizationType& factorization = m_subject->factorization;
    result.outcome = factorization.outcome();
    result.hasPattern = factorization.hasPattern();
    result.entries = entriesOf(factorization);
    if (result.outcome.failed()) return result;
    result.isDefinite = !step.mustBeDefinite || factorization.factor().isDefinite();
    if (step.method.corrected && result.isDefinite && buildCorrection(factorization)) {
      result.hasCorrection = true;
      result.coarseRows = m_job.correction->rowsVisited;
      result.coarseEntries = m_job.correction->entriesVisited;
    }
    return result;
  }

  ILUK_DETAIL_COLD bool buildCorrection(const FactorizationType& smoother) {
    if (m_hasCorrection && m_job.correction->isBuilt()) return true;
    SparseRows<Scalar, Idx> copy;
    m_hasCorrection =
        m_job.correction->build(transformed(m_whole.rows(), {}, copy), m_analyzer.naturalForm(), smoother.inverse());
    return m_hasCorrection;
  }

  ILUK_DETAIL_COLD Tried tryCandidate(const Step& step) {
    m_subject = find(step.method);
    ILUK_DETAIL_ASSERT(m_subject != nullptr);
    return judge(m_subject->factorization, m_subject->probeError, m_subject->trial, step);
  }

  ILUK_DETAIL_COLD Tried tryHeld(const Step& step) {
    std::unique_ptr<TrialType> trial;
    return judge(m_job.held.factorization, m_job.held.probeError, trial, step);
  }

  /// Makes the candidate of the last step the held factor.
  ILUK_DETAIL_COLD void handOver() {
    m_subject->trial.reset();
    m_job.held.factorization.take(m_subject->factorization);
    m_job.held.probeError = m_subject->probeError;
  }

  bool isElliptic() {
    const Traits& traits = m_analyzer.naturalForm().traits;
    return traits.isBalanced() && traits.looksDefinite();
  }

  /// The entries of its factor in both triangles, or 0 if it has no pattern.
  static double entriesOf(const FactorizationType& factorization) {
    if (!factorization.hasPattern()) return 0;
    const Pattern<Idx>& pattern = factorization.factor().pattern;
    return entriesInBothTriangles(double(pattern.entries()), double(pattern.size()), Hermitian);
  }

 private:
  /// A candidate that is built. Its trial refers to its factor, so it never moves.
  struct Entrant {
    FactorizationType factorization;
    double probeError = -1;
    std::unique_ptr<TrialType> trial;

    Entrant() = default;
    ILUK_DETAIL_COLD ~Entrant() = default;
  };
  using Slot = std::unique_ptr<Entrant>;

  static Count workOf(const Step& step) { return Count(std::min(step.mostWork, 1e18)); }

  /// The entries up to which a count goes on beyond the cap. A band has no supernodes, so its count takes nearly the
  /// memory of its pattern, and it prices no other candidate.
  double worthCounting(const Recipe& recipe) const {
    if (recipe.ordering != Ordering::AMD) return 0;
    const double ofMatrix = double(m_whole.rows().entries()) / (Hermitian ? 2 : 1);
    return std::min(fillCap::countedFillRatio * ofMatrix, fillCap::countedCaps * double(m_job.limit.entries));
  }

  Entrant* find(const Recipe& recipe) const {
    for (const Slot* slot : {&m_baseline, &m_latest, &m_best}) {
      if (*slot == nullptr) continue;
      const FactorizationType& factorization = (*slot)->factorization;
      if (!factorization.outcome().failed() && factorization.recipe.hasFactorOf(recipe)) return slot->get();
    }
    return nullptr;
  }

  /// Whether its factor takes no more than that share of the cap.
  bool takesAtMost(const Slot& slot, double share) const {
    if (slot == nullptr || !slot->factorization.hasPattern()) return true;
    return double(slot->factorization.factor().pattern.entries()) <= share * double(m_job.limit.entries);
  }

  /// Frees the latest factor, unless it is the best so far and small enough to be put aside.
  ILUK_DETAIL_COLD void putLatestAway(const Step& step) {
    const bool isBest = m_latest != nullptr && step.best && find(*step.best) == m_latest.get();
    if (isBest && takesAtMost(m_latest, fillCap::besideBuild)) {
      m_latest->trial.reset();
      m_best.swap(m_latest);
    }
    m_latest.reset();
  }

  /// Returns the products that a search for fill by size took. Factors are judged in full precision.
  ILUK_DETAIL_COLD Count makeEntrant(const Step& step) {
    if (!step.isBaseline) putLatestAway(step);
    if (!step.keepsBaseline || !takesAtMost(m_baseline, fillCap::besideBuild)) m_baseline.reset();
    Slot& slot = step.isBaseline ? m_baseline : m_latest;
    slot = std::make_unique<Entrant>();
    m_subject = slot.get();
    FactorizationType &factorization = slot->factorization, &held = m_job.held.factorization;

    Count products = 0;
    if (held.hasPattern() && !held.recipe.needsValues() && held.recipe.hasPatternOf(step.method)) {
      factorization.take(held);
      factorization.forgetValues();
      factorization.recipe = step.method;
    } else {
      // Two factors that may each fill the cap are never in memory together.
      if (step.method.isComplete() || step.method.ordering == Ordering::AMD) held.clear();
      products = m_analyzer.analyze(step.method, factorization, workOf(step));
    }
    if (!factorization.hasPattern()) return products;
    factorization.factorize(m_job.matrix, m_job.wishes, step.mayShift ? Shifting::Allowed : Shifting::Forbidden);
    factorization.finish(m_job.wishes.finishingDroptol(), Precision::Full);
    if (step.method.isComplete() && !factorization.outcome().failed())
      slot->probeError = probeError(m_job.matrix, factorization.inverse());
    return products;
  }

  ILUK_DETAIL_COLD Tried judge(const FactorizationType& factorization, double probed, std::unique_ptr<TrialType>& trial,
                               const Step& step) {
    if (isExact(factorization, probed)) return {Forecast::ofExactFactor()};
    if (trial == nullptr || !trial->isFor(step.rightHandSide, step.method.corrected)) {
      trial.reset();
      trial = std::make_unique<TrialType>(m_whole.rows(), m_analyzer.naturalForm(), factorization.inverse(),
                                          step.method.corrected ? m_job.correction : nullptr, step.rightHandSide);
    }
    const double before = trial->spent();
    const Forecast forecast =
        step.method.isComplete() ? trial->judgeComplete(factorization.numeric) : trial->resume(step.budget);
    const double applications = trial->spent() - before;
    // Only a trial that has not come to a verdict is ever resumed.
    if (step.method.isComplete() || forecast.steady || forecast.diverges) trial.reset();
    return {forecast, applications};
  }

  const Job<View, Idx, Hermitian>& m_job;
  WholeRows<View, Idx> m_whole;
  Analyzer<Rows, Idx, Hermitian> m_analyzer;
  Slot m_baseline, m_latest, m_best;
  Entrant* m_subject = nullptr;  ///< That of the last step.
  bool m_hasCorrection = false;
};

}  // namespace iluk::detail

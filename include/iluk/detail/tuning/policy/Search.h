// The choice of a method for one matrix, as a matter of renting or buying.
#pragma once

#include "Bound.h"
#include "Judging.h"
#include "Ranking.h"
#include "Screening.h"

namespace iluk::detail {

/// A matrix that looks definite gets a definite factor, so that CG works. Cholesky's always is, and LU's is if it is
/// complete or has a threshold. Any other must be looked at, unless the user has said how to treat pivots.
inline bool mustBeDefinite(const Method& method, const Wishes& wishes, const Outline& outline) {
  const bool isOpen = wishes.automatic() && !wishes.pivotPolicy.isSet && !wishes.wantedThreshold().isSet;
  const bool isSure = outline.hermitianFactor || method.isComplete() || method.isSized();
  return isOpen && !isSure && !method.matched && outline.traits.looksDefinite();
}

/// The recipe whose size prices this one. For a threshold that is the complete factor in its order.
inline Recipe measuredFor(const Recipe& recipe) {
  if (!recipe.isSized()) return recipe;
  return {completeLevel, recipe.ordering, recipe.matched, 0, recipe.relaxation};
}

/// It takes the candidate with the least price, measures it, builds it and tries it, and spends on that no more than
/// the cheapest rival would cost. It ends when no price is below the cost of a factor that works. Every step on a
/// candidate other than the baseline must first pass the `Bound`.
///
/// This class keeps the order of the steps. Ranking.h, Screening.h and Judging.h have the rules that it goes by.
class Search {
 public:
  Search() = default;

  ILUK_DETAIL_COLD Search(const Wishes& wishes, const Outline& outline, double solves)
      : m_wishes(wishes), m_prices(wishes, outline, solves) {
    m_choice.solves = solves;
    if (wishes.matching == Matching::On) m_matching = MatchingState::Found;
    m_isGauged = outline.rows <= kinds::fewRowsForAmd || outline.first == Ordering::AMD;
    // A user who sets a level or a threshold has asked for something other than level 0.
    if (!wishes.automatic() || wishes.wantedThreshold().value > 0) return;
    m_baseline = m_prices.numberOf(baselineFor(wishes, outline));
    m_bound = Bound(costs(), m_prices[m_baseline].method, solves);
  }

  /// The last step is `Adopt`.
  ILUK_DETAIL_COLD Step next() {
    while (m_phase == Phase::Searching) {
      if (const std::optional<Step> step = advance()) return *step;
    }
    return settle();
  }

  void observe(const Matched& result) { m_matching = result.isFound ? MatchingState::Found : MatchingState::GaveUp; }

  void observe(const Gauged& result) {
    m_excessOfAmd = costs().excessOfAmd(result.reach);
    m_isGauged = true;
  }

  ILUK_DETAIL_COLD void observe(const Measured& result) {
    const Recipe recipe = measuredFor(subject().method);
    spend(costs().order(recipe));
    m_prices.noteSize(recipe, result.size);
    if (!recipe.isComplete() || (result.size && result.size->entries <= outline().mostEntries)) return;

    const FactorSize size = result.size.value_or(FactorSize());
    const double cost = costs().factor(recipe, size) + m_choice.solves * costs().application(size.entries);
    const double price = result.size ? cost : m_prices.of(subject());
    m_choice.note({recipe, Verdict::TooLarge, price, result.size ? outline().fillRatioOf(size.entries) : 0});
    if (result.size && (m_choice.excluded.entries == 0 || cost < m_choice.excluded.cost))
      m_choice.excluded = {outline().storedOf(size.entries), costs().order(recipe) + cost};
  }

  ILUK_DETAIL_COLD void observe(const Built& result) {
    Candidate& candidate = subject();
    if (result.isNew) payForBuild(result);
    if (!result.outcome.failed()) candidate.application = costs().application(candidate.method, result);
    if (m_phase == Phase::Fetching) {
      m_phase = result.outcome.failed() || m_choice.best().isSettled() ? Phase::Done : Phase::LastTrial;
    } else if (blamesMatrix(result.outcome.status)) {
      m_choice.note({candidate.method, Verdict::BreaksDown, candidate.price});
      m_phase = Phase::Done;
    } else if (!result.hasPattern) {
      noteMissingPattern(result);
    } else if (!result.isDefinite || (result.outcome.failed() && outline().hermitianFactor && !m_lastBuild.mayShift)) {
      noteNeedForShift();
    } else if (result.outcome.failed() || (candidate.method.corrected && !result.hasCorrection)) {
      noteFailure(Verdict::BreaksDown);
    } else {
      candidate.isOnTrial = true;
      candidate.forecast = {};
    }
  }

  ILUK_DETAIL_COLD void observe(const Tried& result) {
    Candidate& candidate = subject();
    spend(result.applications * candidate.application);
    if (m_phase != Phase::Searching) {
      observeLastTrial(result.forecast);
      return;
    }
    candidate.forecast = result.forecast;
    if (m_subject == m_baseline) observeBaseline(result.forecast);
    if (verdictOf(result.forecast) != Verdict::Slow || candidate.method.isComplete())
      endTrial(candidate, m_bound.spent(), m_prices, m_choice);
  }

  const Choice& choice() const { return m_choice; }
  const Prices& prices() const { return m_prices; }
  Prices& prices() { return m_prices; }
  /// The number of the candidate that `Adopt` names.
  Index chosen() const { return m_subject; }
  /// A matrix that has turned out to be singular is tried only on what it can solve.
  RightHandSide usualRightHandSide() const { return m_isSingular ? RightHandSide::Consistent : RightHandSide::Hard; }
  std::size_t bytes() const { return bytesIn(m_prices, m_choice.attempts()); }

 private:
  enum class Phase {
    Searching,
    Fetching,    ///< The best candidate is brought back.
    LastTrial,   ///< If it has not proved itself, it has no rival now, and gets all the time that it needs.
    RangeTrial,  ///< If it still has not, the matrix may be singular.
    Done
  };
  enum class MatchingState { Unknown, Found, GaveUp };

  const CostModel& costs() const { return m_prices.costs(); }
  const Outline& outline() const { return m_prices.outline(); }
  Candidate& subject() { return m_prices[m_subject]; }

  // Finding the next step. A function that returns none has changed something, and the search looks again.

  ILUK_DETAIL_COLD std::optional<Step> advance() {
    if (const Index onTrial = candidateOnTrial(); onTrial != noCandidate) return pursueTrial(onTrial);
    const Index cheapest = worthTrying(m_prices, m_choice, m_wishes, m_excessOfAmd);
    if (cheapest != noCandidate) return approach(cheapest);
    // The solves with another factor count against the bound too.
    if (m_choice.has(Verdict::Works) && m_choice.best().cost > m_bound.room(Stake::Safe) && !m_bound.isFinal())
      return makeRoomFor(m_choice.best().cost, Stake::Safe);
    noteUntried();
    m_phase = Phase::Fetching;
    return std::nullopt;
  }

  /// The baseline's trial comes first, as another may be waiting for it.
  Index candidateOnTrial() const {
    if (m_baseline != noCandidate && m_prices[m_baseline].isOnTrial) return m_baseline;
    for (Index number = 0; number < m_prices.size(); ++number) {
      if (m_prices[number].isOnTrial) return number;
    }
    return noCandidate;
  }

  /// Closes the candidate, or gives the next of the steps that end with its factor.
  ILUK_DETAIL_COLD std::optional<Step> approach(Index number) {
    Candidate& candidate = m_prices[number];
    const Method& method = candidate.method;
    const double excess = excessOf(candidate, m_excessOfAmd);
    if (isPassedOver(candidate) || excess >= m_choice.costToBeat()) {
      candidate.isOpen = false;
      return std::nullopt;
    }
    const double price = number == m_baseline ? 0 : priceAtWorst(candidate, m_prices, m_excessOfAmd);
    const bool isSafe = method.isComplete() && excess <= costs().order(method);
    const Stake stake = isSafe ? Stake::Safe : Stake::Risky;
    if (number != m_baseline && price > m_bound.room(stake)) {
      if (!m_bound.isFinal()) return makeRoomFor(price, stake);
      candidate.isOpen = false;
      return std::nullopt;
    }
    if (method.ordering == Ordering::AMD && !m_isGauged) return stepFor(number, Action::Gauge);
    if (method.matched && m_matching == MatchingState::Unknown) {
      Step step = stepFor(number, Action::Match);
      step.mostWork = spending::trialShare * rescueBudget(m_prices, m_choice) / unitCost::matchingScan;
      return step;
    }
    if (candidate.isMeasured) return build(number);
    Step step = stepFor(number, Action::Measure);
    step.method = measuredFor(method);
    return step;
  }

  bool isPassedOver(const Candidate& candidate) const {
    if (candidate.method.matched && m_matching == MatchingState::GaveUp) return true;
    return isRuledOut(candidate.method, m_choice, outline().traits) || !isAffordable(candidate, m_prices, m_choice);
  }

  ILUK_DETAIL_COLD Step build(Index number) {
    Candidate& candidate = m_prices[number];
    if (!candidate.wasBuilt) candidate.price = m_prices.of(candidate) / (number == m_baseline ? candidate.odds : 1);
    candidate.isOpen = false;
    m_lastBuild = stepFor(number, Action::Build);
    // Only a threshold's cost is not known beforehand, so only that is ever stopped.
    const Index rival = m_prices.cheapest();
    const double ofRival = rival == noCandidate ? spending::unlimited : m_prices.of(m_prices[rival]);
    m_lastBuild.mostWork =
        std::min({m_choice.costToBeat(), ofRival, spending::flooded * candidate.building}) / unitCost::scalarProduct;
    // Level 0 is first built as it comes, as the need for a shift changes the prices.
    const Method& method = candidate.method;
    m_lastBuild.mayShift = candidate.wasBuilt || method.level > 0 || method.corrected || !m_wishes.automatic();
    m_lastBuild.mustBeDefinite = mustBeDefinite(method, m_wishes, outline());
    candidate.wasBuilt = true;
    return m_lastBuild;
  }

  /// Takes the baseline's trial as far as the bound needs it, to allow so much more for others. Each round makes that
  /// trial longer, so in the end it has made room, is steady, or has lifted the bound.
  ILUK_DETAIL_COLD Step makeRoomFor(double cost, Stake stake) {
    // On the way it may show that less is owed.
    const double spent = m_prices[m_baseline].forecast.spent;
    m_owed = std::clamp(m_bound.trialFor(cost, stake), spent + 1, std::max(2 * spent, bounding::firstTrial));
    return build(m_baseline);
  }

  ILUK_DETAIL_COLD std::optional<Step> pursueTrial(Index number) {
    Candidate& candidate = m_prices[number];
    const Prices::BreakEven even = m_prices.breakEven(candidate);
    TrialBudget budget = budgetFor(candidate, std::max(even.applications, candidate.applications), m_prices, m_choice);
    // The baseline is not put off for a count that costs more than its own trial has.
    if (number == m_baseline && even.rival != noCandidate && !m_prices[even.rival].isMeasured)
      budget.granted = std::max(budget.granted, costs().order(m_prices[even.rival].method) / candidate.application);
    // A rough residual that does not soon fall is not worth more than the bound asks for.
    if (rightHandSideFor(number) == RightHandSide::Known && candidate.forecast.digits < bounding::stalledDigits)
      budget.granted = std::min(budget.granted, 2 * bounding::firstTrial);
    // A trial that only the bound has asked for goes no further, unless it is on course to win.
    const bool isOwed = number == m_baseline && m_owed > 0;
    if (isOwed) budget = {m_owed, budgetFor(candidate, even.applications, m_prices, m_choice).tolerable};

    if (candidate.forecast.spent > 0 && !budget.covers(candidate.forecast)) {
      if (!isOwed && even.rival != noCandidate && mayMeasureBeforeYielding(m_prices[even.rival]))
        return approach(even.rival);
      yieldTrial(candidate, budget.tolerable, m_prices, m_choice);
      if (isOwed) m_owed = 0;
      return std::nullopt;
    }
    if (number != m_baseline && !candidate.method.isComplete()) {
      const double affordable = m_bound.room(Stake::Risky) / candidate.application;
      if (affordable < 1 && !m_bound.isFinal())
        return makeRoomFor(guess::shortestTrial * candidate.application, Stake::Risky);
      if (affordable < 1) {
        yieldTrial(candidate, budget.tolerable, m_prices, m_choice);
        return std::nullopt;
      }
      budget.pauseAt = candidate.forecast.spent + affordable;
    }
    return trial(number, rightHandSideFor(number), budget);
  }

  /// A trial does not yield to a guess that can be put to the count, if there is memory for that.
  bool mayMeasureBeforeYielding(const Candidate& rival) const {
    if (m_latestEntries > fillCap::besideCount * outline().mostEntries) return false;
    return !rival.isMeasured || isPassedOver(rival);
  }

  /// The baseline must not be misled by a null vector. On a definite mesh CG's own coefficients tell its rate sooner.
  RightHandSide rightHandSideFor(Index number) const {
    const bool isUnderstood = outline().isDefiniteMesh() || outline().traits.annihilatesOnes;
    return number == m_baseline && !isUnderstood ? RightHandSide::Known : usualRightHandSide();
  }

  Step trial(Index number, RightHandSide rightHandSide, TrialBudget budget) {
    Step step = stepFor(number, Action::Try);
    step.rightHandSide = rightHandSide;
    step.budget = budget;
    return step;
  }

  ILUK_DETAIL_COLD Step stepFor(Index number, Action action) {
    m_subject = number;
    Step step{action, m_prices[number].method};
    step.isBaseline = number == m_baseline;
    // On a definite mesh its first few steps tell all that the bound is likely to need.
    step.keepsBaseline = !outline().isDefiniteMesh() || m_bound.isPromising() || m_bound.isFinal();
    if (m_choice.has(Verdict::Slow)) step.best = m_choice.best().method;
    return step;
  }

  // Noting what was seen.

  void spend(double cost) {
    m_choice.spent += cost;
    if (m_subject != m_baseline) m_bound.spend(cost);
  }

  void payForBuild(const Built& result) {
    Candidate& candidate = subject();
    if (m_subject != m_baseline) m_latestEntries = result.entries;
    if (!result.hasPattern) {
      spend(unitCost::scalarProduct * result.products);
      return;
    }
    if (!candidate.method.isComplete()) candidate.size = costs().evenSize(result.entries);
    spend(costs().factor(candidate.method, costs().evenSize(result.entries)));
    if (result.hasCorrection) spend(costs().hierarchy());
  }

  void noteMissingPattern(const Built& result) {
    if (result.products <= spending::shareWhenStopped * m_lastBuild.mostWork) {
      noteFailure(Verdict::TooLarge);
      return;
    }
    m_choice.note({subject().method, Verdict::Stopped, subject().price});
    m_prices.noteStop(subject(), unitCost::scalarProduct * m_lastBuild.mostWork);
    subject().isOpen = true;
  }

  void noteNeedForShift() {
    Candidate& candidate = subject();
    if (!outline().hermitianFactor) candidate.method.fillThreshold = spending::slightThreshold;
    m_choice.note({candidate.method, Verdict::Indefinite, candidate.price});
    if (candidate.method.level == 0) m_bound.noteShift();
    // The given order may need a shift where the band does not.
    if (m_subject != m_baseline || outline().first == candidate.method.ordering) m_prices.noteShift();
    candidate.isOpen = true;
  }

  void noteFailure(Verdict verdict) {
    m_choice.note({subject().method, verdict, subject().price});
    subject().hasFailed = true;
    if (m_subject == m_baseline) m_bound.lift();
  }

  void observeBaseline(const Forecast& forecast) {
    const bool wasPromising = m_bound.isPromising();
    m_bound.noteTrial(forecast, rightHandSideFor(m_baseline), outline());
    m_isSingular = forecast.onlyInRange;
    // It mostly stays at hand, and then has nothing more to build.
    subject().building = 0;
    if (m_bound.isPromising() && !wasPromising) m_prices.notePromise(subject());
    const bool isHopeless =
        forecast.spent >= longestTrial(subject(), m_prices, m_choice) && forecast.applications > spending::longestSolve;
    if (forecast.diverges || isHopeless || forecast.spent >= spending::longestSolve) {
      m_bound.lift();
      m_owed = std::min(m_owed, forecast.spent);
    }
  }

  /// For the explanation: the rival that came nearest, and the correction.
  ILUK_DETAIL_COLD void noteUntried() {
    const Index nearest = m_prices.cheapest();
    for (Index number = 0; number < m_prices.size(); ++number) {
      const Candidate& left = m_prices[number];
      if (left.isOpen && (number == nearest || left.method.corrected))
        m_choice.note({left.method, Verdict::Untried, m_prices.of(left)});
    }
  }

  // The end.

  ILUK_DETAIL_COLD Step settle() {
    const Attempt& best = m_choice.best();
    if (m_phase == Phase::Fetching) {
      // If nothing at all could be built, the best may be a factor that was only counted. Any candidate then fails too.
      m_subject = std::max<Index>(m_prices.numberOf(best.method), 0);
      subject().method = {best.method, best.method.corrected && best.verdict <= Verdict::Slow};
      subject().forecast = best.forecast;
      return stepFor(m_subject, Action::Build);
    }
    const TrialBudget last{longestTrial(subject(), m_prices, m_choice), spending::longestSolve};
    if (m_phase == Phase::LastTrial && best.forecast.spent >= last.granted) m_phase = Phase::RangeTrial;
    if (m_phase == Phase::LastTrial) return trial(m_subject, rightHandSideFor(m_subject), last);
    if (m_phase == Phase::RangeTrial) return trial(m_subject, RightHandSide::Consistent, last);
    return stepFor(m_subject, Action::Adopt);
  }

  ILUK_DETAIL_COLD void observeLastTrial(const Forecast& forecast) {
    Candidate& candidate = subject();
    if (m_phase == Phase::LastTrial) {
      candidate.forecast = forecast;
    } else {
      candidate.forecast.onlyInRange = forecast.steady;
    }
    const bool isOpen = m_phase == Phase::LastTrial && verdictOf(forecast) == Verdict::Slow;
    m_phase = isOpen ? Phase::RangeTrial : Phase::Done;
    m_choice.revise(attemptOf(candidate, m_prices, m_choice));
  }

  Wishes m_wishes;
  Prices m_prices;
  Choice m_choice;
  Bound m_bound;
  Phase m_phase = Phase::Searching;
  MatchingState m_matching = MatchingState::Unknown;
  Index m_baseline = noCandidate;
  Index m_subject = noCandidate;  ///< The candidate of the last step.
  Step m_lastBuild;
  double m_latestEntries = 0;  ///< Of the last factor that was built, other than the baseline.
  double m_owed = 0;           ///< The length of the baseline's trial that the bound asks for.
  double m_excessOfAmd = 0;    ///< What AMD may cost at worst, beyond its usual cost,
  bool m_isGauged = false;     ///< and whether that is known.
  bool m_isSingular = false;   ///< Whether the baseline's trial has met a null vector.
};

}  // namespace iluk::detail

// The automatic choice, as a matter of renting or buying: it iterates with a cheap factor until that has proved itself,
// or has used a share of the price of the next.
#pragma once

#include "../plan/Planner.h"
#include "Choice.h"

namespace iluk::detail {

/// Lives for one call, and holds one factor at a time. The matrix has rows, and finite values.
template <class View, class PlannerType>
class Search {
 public:
  Search(const View& matrix, PlannerType& planner, typename PlannerType::PlanType& plan, Choice& choice)
      : m_matrix(matrix), m_planner(planner), m_plan(plan), m_choice(choice), m_outline(outlineOf(planner)) {}

  /// Leaves the chosen factor in the plan.
  ILUK_DETAIL_COLD void run() {
    for (Index turn = 0; m_candidates.begin() + turn != m_candidates.end(); ++turn) {
      Candidate *const candidate = m_candidates.begin() + turn, *const end = m_candidates.end();
      if (!isWorthTrying(*candidate)) continue;
      if (candidate->recipe.isComplete()) {
        if (!count(*candidate) || !isWorthTrying(*candidate)) continue;
        // Under a large cap it may be so dear that it must let another go first.
        Candidate* const cheaper = std::find_if(candidate, end, [&](const Candidate& other) {
          return !other.recipe.isComplete() && other.price < candidate->price;
        });
        if (cheaper != end) std::rotate(candidate, cheaper, cheaper + 1);
      }
      const Candidate* const next =
          std::find_if(candidate + 1, end, [&](const Candidate& other) { return !isRuledOut(other.recipe); });
      m_choice.note(attempt(*candidate, next != end ? next->price : Candidate::lastResort));
      if (blamesMatrix(m_plan.outcome().status)) return;
    }
    settle();
  }

 private:
  /// Of the next candidate's price, or of the whole search's. A solve shows its rate within about a quarter of its
  /// length.
  static constexpr double trialShare = 0.25;
  /// In applications.
  static constexpr double glance = 4;
  /// The longest trial, and the longest solve that is worth having.
  static constexpr TrialBudget longestTrial{600, 4000};

  bool isWorthTrying(const Candidate& candidate) {
    if (isRuledOut(candidate.recipe)) return false;
    if (!m_choice.hasWorking()) return isAffordable(candidate);
    if (candidate.price >= m_choice.best().cost) m_choice.passOver(candidate);
    return candidate.price < m_choice.best().cost;
  }

  /// By what an earlier attempt has shown.
  bool isRuledOut(const Recipe& recipe) const {
    // A matching makes no factor smaller if the pattern is symmetric, or if it would leave the diagonal where it is.
    const bool alikeInSize = recipe.matched && m_outline.traits.hasSoundDiagonal();
    return std::any_of(m_choice.attempts.begin(), m_choice.attempts.end(), [&](const Attempt& earlier) {
      Recipe known = earlier.recipe;
      if (alikeInSize || (known.isComplete() && m_outline.traits.symmetricPattern)) known.matched |= recipe.matched;
      if (earlier.verdict == Verdict::TooLarge) return known.isPartOf(recipe);
      if (earlier.verdict == Verdict::Diverges && known.relaxation > 0) return recipe.relaxation > 0;
      return earlier.verdict <= Verdict::Diverges && recipe.isSized() && recipe.isPartOf(earlier.recipe);
    });
  }

  /// Neither the matching nor AMD takes linear time on a random graph. The first is stopped in time; the second
  /// cannot be, and may take the square of the front.
  bool isAffordable(const Candidate& candidate) {
    const Recipe& recipe = candidate.recipe;
    const double left = m_costs.rescue() - m_choice.searchCost, front = m_outline.frontWithoutHubs();
    const double atWorst = m_costs.outlay(recipe) + (recipe.ordering == Ordering::AMD ? front * front : 0);
    if (recipe.level > 0 && !candidate.isCounted && atWorst > left) return false;
    if (!recipe.matched || m_planner.settings().matching == Matching::On) return true;
    return m_planner.reorderer().match(Count(trialShare * m_costs.rescue() / matchingScanCost));
  }

  /// Gives a complete factor its true price. Returns whether it fits; if not, the candidates may have moved.
  bool count(Candidate& candidate) {
    m_plan = {};
    m_choice.searchCost += m_costs.outlay(candidate.recipe);
    const std::optional<FactorSize> size = m_planner.count(candidate.recipe, Candidates::nearMiss);
    if (size && size->entries <= m_outline.mostEntries) {
      candidate = {candidate.recipe, m_costs.complete(*size), false, true};
      return true;
    }
    m_choice.note({candidate.recipe, Verdict::TooLarge, size ? size->entries / m_outline.entries : 0, {}, 0});
    if (size) m_candidates.addNearlyComplete(&candidate - m_candidates.begin(), *size);
    return false;
  }

  ILUK_DETAIL_COLD Attempt attempt(const Candidate& candidate, double nextPrice) {
    const Recipe& recipe = candidate.recipe;
    const double toBeat = m_choice.hasWorking() ? m_choice.best().cost : m_costs.rescue();
    build(recipe, !candidate.atAGlance, recipe.level > 0 && !candidate.isCounted ? toBeat : Candidate::lastResort);
    m_choice.searchCost += candidate.isCounted ? candidate.price : m_costs.outlay(recipe);
    if (m_plan.outcome().failed())
      return {recipe, m_plan.analysis.failed() ? Verdict::TooLarge : Verdict::BreaksDown, 0, {}, 0};

    Attempt result{recipe, Verdict::Indefinite, entries() / m_outline.entries, {}, 0};
    if (recipe.isComplete()) m_plan.probe(m_matrix);
    if (!wantsDefinite(recipe) || m_plan.factorization.factor().isDefinite()) {
      const double rival = std::min(nextPrice, toBeat) / m_costs.application(entries());
      const double granted = candidate.atAGlance ? glance : std::min(trialShare * rival, longestTrial.granted);
      judge(result, Load::Hard, {granted, std::min(rival, longestTrial.tolerable)});
    }
    return result;
  }

  /// So that CG works.
  bool wantsDefinite(const Recipe& recipe) const {
    return m_outline.traits.looksDefinite() && !recipe.matched && !recipe.isComplete() &&
           !m_planner.settings().numeric.pivotPolicy.isSet;
  }

  /// Factors are judged in full precision.
  void build(const Recipe& recipe, bool mayShift, double mostCost) {
    ++m_choice.analyses;
    m_planner.analyze(recipe, m_plan, Count(std::min(mostCost / scalarProductCost, 1e18)));
    if (m_plan.analysis.failed()) return;
    m_plan.largeMesh = m_outline.isLargeMesh();
    Finish finish{m_planner.settings().numeric, recipe.relaxation, 0, mayShift};
    finish.settings.precision = Precision::Full;
    m_plan.numeric = m_plan.factorization.factorize(m_matrix, finish);
  }

  ILUK_DETAIL_COLD void judge(Attempt& attempt, Load load, TrialBudget budget) {
    m_plan.judge(m_planner.rows(), m_outline.traits, load, budget);
    const Forecast& forecast = attempt.forecast = m_plan.forecast;
    attempt.verdict = forecast.steady ? Verdict::Works : forecast.diverges ? Verdict::Diverges : Verdict::Slow;
    attempt.cost = m_choice.solves * forecast.applications * m_costs.application(entries());
    m_choice.searchCost += forecast.spent * m_costs.application(entries());
  }

  /// Brings back the best factor. If it has not proved itself, it has no rival now, and gets all the time it needs.
  ILUK_DETAIL_COLD void settle() {
    Attempt& best = m_choice.best();
    const bool held = !m_plan.outcome().failed() && m_plan.recipe == best.recipe;
    if (!held) build(best.recipe, true, Candidate::lastResort);
    if (m_plan.outcome().failed()) return;
    if (!held || !best.recipe.isComplete()) m_plan.probe(m_matrix);
    m_plan.forecast = best.forecast;
    m_choice.applicationCost = m_costs.application(entries());
    const double granted = std::min(longestTrial.granted, trialShare * m_costs.rescue() / m_choice.applicationCost);
    for (const Load load : {Load::Hard, Load::Consistent}) {
      if (best.verdict != Verdict::Works && best.verdict != Verdict::Diverges)
        judge(best, load, {granted, longestTrial.tolerable});
    }
    if (m_planner.settings().numeric.precision == Precision::Single) m_plan.factorization.narrow();
  }

  double entries() const { return m_outline.bothTriangles(m_plan.factorization.factor().pattern.entries()); }

  const View& m_matrix;
  PlannerType& m_planner;
  typename PlannerType::PlanType& m_plan;
  Choice& m_choice;
  Outline m_outline;
  CostModel m_costs{m_outline};
  Candidates m_candidates{m_planner.settings(), m_outline};
};

/// A small system skips the search, if the settings leave the choice open and its complete factor is exact as it comes.
template <class View, class PlannerType>
bool takeCompleteIfSmall(const View& matrix, PlannerType& planner, typename PlannerType::PlanType& plan,
                         Choice& choice) {
  const Settings& settings = planner.settings();
  if (matrix.rows > fewRows || !settings.leavesRecipeOpen()) return false;
  ++choice.analyses;
  planner.analyze({completeLevel}, plan);
  if (!plan.analysis.failed()) plan.refactorize(matrix, settings);
  if (plan.outcome().failed() || plan.numeric.replacedPivots > 0) return false;
  plan.probe(matrix);
  if (!plan.isExact()) return false;
  plan.judgeExact();
  choice.note(Attempt{plan.recipe, Verdict::Works, 0, plan.forecast, 0});
  return true;
}

}  // namespace iluk::detail

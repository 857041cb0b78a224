// The automatic choice, as a matter of renting or buying. It takes the candidate with the least price, and spends on
// it no more than its cheapest rival would cost. It ends when no price is below the cost of a factor that works.
#pragma once

#include "../plan/Planner.h"
#include "Choice.h"
#include "Prices.h"

namespace iluk::detail {

/// Lives for one call. The matrix has rows, and finite values.
template <class View, class PlannerType>
class Search {
  using PlanType = typename PlannerType::PlanType;

 public:
  /// `correction` is null unless one is offered.
  Search(const View& matrix, PlannerType& planner, typename PlanType::CorrectionType* correction, PlanType& plan,
         Choice& choice)
      : m_matrix(matrix), m_planner(planner), m_correction(correction), m_plan(plan), m_choice(choice) {}

  /// Leaves the chosen factor in the plan.
  ILUK_DETAIL_COLD void run() {
    constexpr double margin = 1.2;  // A price is less sure than a forecast.
    Candidate* next = nullptr;
    while ((next = m_prices.cheapest()) != nullptr && margin * m_prices.of(*next) < costToBeat()) {
      if (!next->isCounted && !leavesRoom(forCount)) makeRoom();
      if (vet(*next)) continue;
      if (!m_choice.has(Verdict::InRange)) {
        next = &m_prices.beforeBuilding(*next);
        if (vet(*next)) continue;
      }
      m_choice.note(attemptWithinMemory(*next));
      if (blamesMatrix(m_plan.outcome().status)) return;
    }
    for (const Candidate& left : m_prices) {
      if (left.isOpen && (&left == next || left.recipe.corrected))
        m_choice.note({left.recipe, Verdict::Untried, m_prices.of(left)});
    }
    settle();
  }

 private:
  /// The longest trial, and the longest solve that is worth having.
  static constexpr TrialBudget longestTrial{600, 4000};
  static constexpr double unlimited = 1e100;

  double costToBeat() { return m_choice.has(Verdict::InRange) ? m_choice.best().cost : unlimited; }

  /// Closes a candidate, or puts a count in the place of its guess, and returns whether either was due.
  ILUK_DETAIL_COLD bool vet(Candidate& candidate) {
    candidate.isOpen = !isRuledOut(candidate.recipe) && isAffordable(candidate);
    if (!candidate.isOpen || candidate.isCounted) return !candidate.isOpen;
    // The count goes on to so many times the cap, as it then tells what the thresholds in its order would cost.
    constexpr double nearMiss = 2;
    const Recipe& own = candidate.recipe;
    const Recipe recipe = own.isSized() ? Recipe{completeLevel, own.ordering, own.matched, 0, own.relaxation} : own;
    const std::optional<FactorSize> size =
        recipe.isComplete() ? m_planner.count(recipe, nearMiss) : m_planner.sample(recipe);
    m_choice.searchCost += m_costs.order(recipe);
    if (recipe.isComplete() && !(size && size->entries <= mostEntries()))
      m_choice.note({recipe, Verdict::TooLarge, m_prices.of(candidate), size ? size->entries / m_outline.entries : 0});
    m_prices.noteCount(recipe, size);
    return true;
  }

  /// By what an earlier attempt has shown.
  ILUK_DETAIL_COLD bool isRuledOut(const Recipe& recipe) const {
    // A matching makes no factor smaller if the pattern is symmetric, or if it would leave the diagonal where it is.
    const bool alikeInSize = recipe.matched && m_outline.traits.hasSoundDiagonal();
    return std::any_of(m_choice.attempts.begin(), m_choice.attempts.end(), [&](const Attempt& earlier) {
      Recipe known = earlier.recipe;
      if (alikeInSize || (known.isComplete() && m_outline.traits.symmetricPattern)) known.matched |= recipe.matched;
      if (earlier.verdict == Verdict::TooLarge) return known.isPartOf(recipe);
      if (recipe.corrected || known.corrected || recipe == earlier.recipe) return false;
      if (earlier.verdict == Verdict::Diverges && known.relaxation > 0) return recipe.relaxation > 0;
      return earlier.verdict <= Verdict::Diverges && recipe.isSized() && recipe.isPartOf(earlier.recipe);
    });
  }

  /// While no factor works, the search has a budget as a whole. Neither the matching nor AMD takes linear time on a
  /// random graph. The first is stopped in time; the second cannot be, and may take the square of the front.
  ILUK_DETAIL_COLD bool isAffordable(const Candidate& candidate) {
    const Recipe& recipe = candidate.recipe;
    const double front = recipe.ordering == Ordering::AMD ? m_outline.frontWithoutHubs() : 0;
    const double atWorst = (recipe.isComplete() ? m_costs.order(recipe) : candidate.building) + front * front;
    const bool isBounded = recipe.level == 0 || (recipe.isComplete() && candidate.isCounted);
    if (!isBounded && !m_choice.has(Verdict::InRange) && m_choice.searchCost + atWorst > m_costs.rescue()) return false;
    if (recipe.ordering != m_outline.first && !m_planner.reorderer().canOrder(recipe.ordering)) return false;
    return !recipe.matched || m_planner.settings().matching == Matching::On ||
           m_planner.reorderer().match(Count(trialShare * m_costs.rescue() / matchingScanCost));
  }

  /// Memory that runs out under the default cap leaves the search with the lean one.
  Attempt attemptWithinMemory(Candidate& candidate) {
    if (candidate.recipe.level > 0 && m_planner.limit().entries > m_planner.limit().lean) {
      Attempt result;
      if (ifMemoryAllows(0, [&] { result = attempt(candidate); })) return result;
      m_plan.clear();
      m_planner.takeLeanLimit();
    }
    return attempt(candidate);
  }

  ILUK_DETAIL_COLD Attempt attempt(Candidate& candidate) {
    Attempt result{candidate.recipe, Verdict::TooLarge, m_prices.of(candidate)};
    candidate.isOpen = false;
    // Only a threshold's cost is not known beforehand. One that takes twice its estimate is being flooded with fill.
    const Candidate* const rival = m_prices.cheapest();
    const double budget =
        std::min({costToBeat(), rival != nullptr ? m_prices.of(*rival) : unlimited, 2 * candidate.building});
    // Level 0 is first built as it comes, as the need for a shift changes the prices.
    const bool mayShift = std::exchange(candidate.wasTried, true) || candidate.recipe.level > 0 ||
                          candidate.recipe.corrected || !m_planner.settings().automatic();
    fetch(candidate.recipe, budget, mayShift);
    if (m_plan.analysis.failed() && scalarProductCost * double(m_plan.products) > budget / 2) {
      m_prices.noteStop(candidate, budget);
      candidate.isOpen = true;
      result.verdict = Verdict::Stopped;
    } else if (m_plan.analysis.failed() || blamesMatrix(m_plan.outcome().status)) {
      return result;
    } else if (needsShift(candidate.recipe, mayShift)) {
      // LU is shifted only with a threshold. At level 0 that changes nothing else, and this one drops little.
      constexpr double slightThreshold = 5e-4;
      if (!PlannerType::isHermitian) candidate.recipe.fillThreshold = slightThreshold;
      m_prices.noteShift();
      candidate.isOpen = true;
      result.verdict = Verdict::Indefinite;
    } else if (m_plan.outcome().failed() || (candidate.recipe.corrected && !buildCorrection())) {
      result.verdict = Verdict::BreaksDown;
    } else {
      result.fillRatio = entries() / m_outline.entries;
      tryOut(candidate, result);
    }
    return result;
  }

  /// A matrix that looks definite gets a definite factor, so that CG works.
  bool needsShift(const Recipe& recipe, bool mayShift) const {
    if (PlannerType::isHermitian) return m_plan.outcome().failed() && !mayShift;
    const Settings& settings = m_planner.settings();
    const bool isOpen =
        settings.automatic() && !settings.numeric.pivotPolicy.isSet && !settings.wantedThreshold().isSet;
    return isOpen && m_outline.traits.looksDefinite() && !recipe.matched && !recipe.isComplete() && !recipe.isSized() &&
           !m_plan.outcome().failed() && !m_plan.factorization.factor().isDefinite();
  }

  ILUK_DETAIL_COLD void tryOut(Candidate& candidate, Attempt& result) {
    // Off course, a trial still gets this share of its rival's price, or half of the solve that it was taken for.
    constexpr double grantedShare = 0.1;
    candidate.application = applicationCost();
    double tolerable = 0;
    judge(result, [&](bool hasRunOut) {
      Prices::BreakEven even = m_prices.breakEven(candidate);
      // Before it yields to a guess, that is put to the count.
      while (hasRunOut && leavesRoom(forCount) && even.rival != nullptr && vet(*even.rival))
        even = m_prices.breakEven(candidate);
      tolerable = std::min({std::max(even.applications, candidate.applications), longestTrial.tolerable,
                            costToBeat() / m_choice.solves / candidate.application});
      const double hoped = m_prices.hoped(candidate);
      const double granted = std::max(grantedShare * m_choice.solves * tolerable, hoped <= tolerable ? hoped / 2 : 0);
      return TrialBudget{std::min(granted, mostGranted()), tolerable};
    });
    const double forecast = result.forecast.applications;
    if (result.verdict == Verdict::Works) m_prices.noteTrial(candidate, forecast, true);
    if (result.verdict != Verdict::Slow || candidate.recipe.isComplete()) return;
    // A trial that was cut short does not tell by how much it lost. It may yet outlast its rival, and then gets at
    // least twice as long, so that all its trials together cost at most twice the last.
    m_prices.noteTrial(candidate, std::min(forecast, 2 * tolerable), false);
    candidate.applications = std::clamp(forecast, 2 * (tolerable + 1), (tolerable + 1) / grantedShare);
    candidate.isOpen = !m_choice.has(Verdict::Works) && candidate.applications < longestTrial.tolerable;
  }

  ILUK_DETAIL_COLD void judge(Attempt& attempt, const Budgeting& budget) {
    m_plan.judge(m_planner, m_correction, Load::Hard, budget);
    const Forecast& forecast = attempt.forecast = m_plan.forecast;
    attempt.verdict = verdictOf(forecast);
    m_choice.searchCost += forecast.spent * applicationCost();
    attempt.cost = m_choice.solves * forecast.applications * applicationCost();
    if (attempt.verdict != Verdict::InRange) return;
    // The fault is the matrix's, or that of replaced pivots. Against those, another complete factor is the likely
    // remedy, and so the only one that may cost more than the search so far.
    attempt.cost = odds::doubtful * odds::longShot * m_choice.searchCost;
    for (Candidate& other : m_prices) other.odds *= other.recipe.isComplete() ? odds::likely : odds::longShot;
  }

  /// Brings back the best factor. If it has not proved itself, it has no rival now, and gets all the time it needs.
  ILUK_DETAIL_COLD void settle() {
    Attempt& best = m_choice.best();
    best.recipe.corrected &= best.verdict <= Verdict::Slow;
    fetch(best.recipe, unlimited, true);
    if (m_plan.outcome().failed()) return;
    m_plan.forecast = best.forecast;
    m_choice.applicationCost = applicationCost();
    if (!best.recipe.isComplete()) m_plan.probe(m_matrix);
    if (best.verdict > Verdict::InRange && best.verdict != Verdict::Diverges && !best.recipe.isComplete()) {
      const auto last = [&](bool) { return TrialBudget{mostGranted(), longestTrial.tolerable}; };
      if (best.forecast.spent < mostGranted()) judge(best, last);
      if (best.verdict == Verdict::Slow) {
        m_plan.judge(m_planner, m_correction, Load::Consistent, last);
        best.forecast.onlyInRange = m_plan.forecast.steady;
        best.verdict = verdictOf(m_plan.forecast = best.forecast);
      }
    }
    m_plan.factorization.narrow(m_planner.settings());
  }

  /// Into the plan, from where it is at hand, or else by building it. Factors are judged in full precision.
  ILUK_DETAIL_COLD void fetch(const Recipe& recipe, double budget, bool mayShift) {
    const auto has = [&](const PlanType& plan) { return !plan.outcome().failed() && plan.recipe.hasFactorOf(recipe); };
    if (!has(m_plan) && has(m_aside)) m_plan.take(m_aside);
    if (has(m_plan)) return void(m_plan.recipe = recipe);
    makeRoom();
    ++m_choice.analyses;
    m_planner.analyze(recipe, m_plan, Count(std::min(budget / scalarProductCost, 1e18)));
    if (m_plan.analysis.failed()) return void(m_choice.searchCost += scalarProductCost * double(m_plan.products));
    m_plan.numeric = m_plan.factorization.factorize(m_matrix, m_planner.settings(), recipe.relaxation, mayShift);
    if (recipe.isComplete() && !m_plan.outcome().failed()) m_plan.probe(m_matrix);
    m_choice.searchCost += m_costs.factor(recipe, m_costs.evenSize(entries()));
  }

  /// Whether the factor at hand leaves so much of the cap's memory free as a count, or a build, may need.
  static constexpr double forCount = 2.0 / 3, forBuild = 5.0 / 6;
  bool leavesRoom(double share) const { return m_plan.analysis.failed() || entries() <= (1 - share) * mostEntries(); }

  /// Frees the factor at hand, unless it is the best so far and can be put aside.
  void makeRoom() {
    const bool isBest = m_choice.has(Verdict::Slow) && m_choice.best().recipe.hasFactorOf(m_plan.recipe);
    if (isBest && !m_plan.outcome().failed() && leavesRoom(forBuild)) m_aside.take(m_plan);
    m_plan.clear();
  }

  bool buildCorrection() {
    if (m_hasCorrection) return true;
    m_choice.searchCost += m_costs.hierarchy(double(m_correction->givenModes));
    SparseRows<typename View::Scalar, typename PlanType::IndexType> copy;
    m_hasCorrection = m_correction->build(transformed(m_planner.rows(), {}, copy), m_planner.naturalForm(),
                                          m_plan.factorization.inverse());
    return m_hasCorrection;
  }

  double mostGranted() const {
    return std::min(longestTrial.granted, trialShare * m_costs.rescue() / applicationCost());
  }
  double entries() const { return m_outline.bothTriangles(m_plan.factorization.factor().pattern.entries()); }
  double mostEntries() const { return m_outline.bothTriangles(m_planner.limit().entries); }
  double applicationCost() const {
    return m_costs.application(entries()) +
           (m_plan.recipe.corrected ? CostModel::cycle(m_correction->rowsVisited, m_correction->entriesVisited) : 0);
  }

  const View& m_matrix;
  PlannerType& m_planner;
  typename PlanType::CorrectionType* m_correction;
  PlanType& m_plan;
  Choice& m_choice;
  Outline m_outline = outlineOf(m_planner);
  CostModel m_costs{m_outline};
  Prices m_prices{m_planner.settings(), m_outline, m_choice.solves,
                  m_correction != nullptr ? m_correction->givenModes : -1};
  PlanType m_aside;
  bool m_hasCorrection = false;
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
  choice.note(Attempt{plan.recipe, Verdict::Works, 0, 0, plan.forecast});
  return true;
}

}  // namespace iluk::detail

// The automatic choice: tries the most promising candidate for as long as one promises to repay its trial.
#pragma once

#include <algorithm>

#include "Chances.h"
#include "Choice.h"

namespace iluk::detail {

/// What the search may ask for. It holds the best factor so far, and the last one tried. Budgets are costs.
class Experiments {
 public:
  /// Fills in the survey's facts on the recipe's order.
  virtual void study(const Recipe& recipe, double budget) = 0;
  virtual bool hasPatternOf(const Recipe& recipe) const = 0;
  /// It is abandoned early if it is on its way to many more entries than expected. With none expected, it is the last
  /// resort, which must give a factor if it can.
  virtual Trial attempt(const Recipe& recipe, double expectedEntries, double budget) = 0;
  /// The last one tried is the best so far.
  virtual void keep(const Recipe& recipe) = 0;

 protected:
  ~Experiments() = default;
};

class Search {
 public:
  Search(const Settings& settings, const Survey& survey, Demand demand, Experiments& experiments)
      : m_survey(survey),
        m_experiments(experiments),
        m_candidates(Candidates(settings, survey).list()),
        m_estimates(survey, m_trials),
        m_chances(settings, survey, m_trials, m_estimates),
        m_cost(survey, demand) {
    m_choice.demand = demand;
  }

  /// A factor that is there already, and that costs nothing more to make.
  void startFrom(const Trial& trial) {
    m_trials.pushBack(trial);
    m_trialCosts.pushBack(0);
    m_best = 0;
  }

  ILUK_DETAIL_COLD Trial run() {
    for (Offer offer = bestOffer(); offer.chance > 0; offer = bestOffer()) {
      if (m_survey.orderOf(offer.recipe).studied) {
        attempt(offer);
        if (blamesMatrix(m_trials.back().outcome.status)) break;
      } else {
        m_choice.searchCost += m_cost.ordering(offer.recipe);
        m_experiments.study(offer.recipe, budget());
      }
    }
    // ILU(0) fits every cap, and nothing is expected of it.
    if (m_best < 0 || (m_trials[m_best].outcome.failed() && !blamesMatrix(m_trials[m_best].outcome.status)))
      attempt({m_candidates[0]});
    record();
    return m_trials[m_best];
  }

  const Choice& choice() const { return m_choice; }

 private:
  struct Offer {
    Recipe recipe;
    FactorSize size = {};
    double iterations = 0;
    double chance = 0;
    double trying = 0;
    double cost = 0;    ///< Of one matrix of the sequence, if all goes as estimated.
    double atRisk = 0;  ///< The same, but what a failure would waste counts the more, the likelier that is.
  };

  ILUK_DETAIL_COLD Offer offerFor(const Recipe& recipe) const {
    constexpr double forecastApplications = 5;
    Offer offer{recipe};
    const double toWork = m_chances.toWork(recipe);
    if (toWork == 0) return offer;
    offer.size = m_estimates.sizeOf(recipe);
    offer.chance = toWork * m_chances.toFit(recipe, offer.size);
    if (offer.chance == 0) return offer;
    offer.iterations = m_estimates.iterationsOf(recipe, offer.size);
    offer.trying = m_cost.numericPass(recipe, offer.size) +
                   std::min(forecastApplications, offer.iterations) * m_cost.application(recipe, offer.size);
    if (!m_survey.orderOf(recipe).studied) offer.trying += m_cost.ordering(recipe);
    if (!m_experiments.hasPatternOf(recipe)) offer.trying += m_cost.analysis(recipe, offer.size);
    offer.cost = m_cost.shared(offer.trying) +
                 m_cost.running(recipe, offer.size, offer.iterations * m_estimates.riskOf(offer.iterations));
    // Until some factor works, a failure means starting again.
    offer.atRisk =
        hasWorking() ? offer.cost + m_cost.shared(offer.trying) * (1 / offer.chance - 1) : offer.cost / offer.chance;
    return offer;
  }

  /// The best of those that are worth a trial, if any is.
  ILUK_DETAIL_COLD Offer bestOffer() {
    const auto keepBetter = [](Offer& best, const Offer& offer) {
      if (best.chance == 0 || offer.atRisk < best.atRisk) best = offer;
    };
    m_estimates.update(hasWorking() ? &m_trials[m_best] : nullptr);
    for (Offer& leader : m_leaders) leader = {};
    const double left = budget(), toBeat = hasWorking() ? runningCost(m_trials[m_best]) : 0;
    Offer best;
    for (const Recipe& recipe : m_candidates) {
      const Offer offer = offerFor(recipe);
      if (offer.chance == 0) continue;
      keepBetter(m_leaders[recipe.isComplete() ? 2 : recipe.isSized() ? 1 : 0], offer);
      // The first trial may cost what it must, but not its ordering: that cannot be stopped, and may reveal nothing.
      const bool affordable = m_best < 0 ? m_cost.ordering(recipe) < m_cost.rescue() : offer.trying < left;
      if (affordable && (hasWorking() ? offer.atRisk < toBeat : m_best < 0 || offer.chance > 0.02))
        keepBetter(best, offer);
    }
    return best;
  }

  bool hasWorking() const { return m_best >= 0 && m_trials[m_best].works(); }

  double runningCost(const Trial& trial) const {
    return m_cost.running(trial.recipe, trial.size, trial.forecast.iterations * trial.forecast.risk);
  }

  /// What is left to spend: apart from the best plan known, no more than that takes from start to end.
  double budget() const {
    const double spent = m_choice.searchCost - m_owedToUser;
    if (!hasWorking()) return m_cost.rescue() - spent;
    return 2 * m_trialCosts[m_best] + m_choice.demand.factorizations * runningCost(m_trials[m_best]) - spent;
  }

  ILUK_DETAIL_COLD void attempt(const Offer& offer) {
    const Recipe& recipe = offer.recipe;
    const bool analyses = !m_experiments.hasPatternOf(recipe);
    // One early surprise corrects the estimates; after that they are followed.
    const bool surprised =
        std::any_of(m_trials.begin(), m_trials.end(), [](const Trial& trial) { return trial.abandoned; });
    const Trial trial =
        m_experiments.attempt(recipe, surprised && offer.chance > 0 ? m_survey.mostEntries : offer.size.entries,
                              std::max(budget(), 4 * offer.trying));
    // A numeric pass that fails does so halfway, and only the last can succeed.
    const double passes = (trial.numericPasses + (trial.outcome.failed() ? 0 : 1)) / 2.0;
    const double cost = (analyses ? trial.shareAnalysed * m_cost.analysis(recipe, trial.size) : 0) +
                        passes * m_cost.numericPass(recipe, trial.size) +
                        trial.forecast.applications * m_cost.application(recipe, trial.size);
    m_choice.searchCost += cost;
    if (m_trials.empty() && !trial.fits() && m_chances.isAsWanted(recipe)) m_owedToUser = m_choice.searchCost;
    if (m_best < 0 || beats(trial, m_trials[m_best])) {
      m_best = m_trials.size();
      m_experiments.keep(recipe);
    }
    m_trials.pushBack(trial);
    m_trialCosts.pushBack(cost);
  }

  bool beats(const Trial& trial, const Trial& other) const {
    const auto rank = [](const Trial& one) {
      return blamesMatrix(one.outcome.status) ? 0 : one.works() ? 1 : !one.outcome.failed() ? 2 : one.fits() ? 3 : 4;
    };
    if (rank(trial) != rank(other)) return rank(trial) < rank(other);
    return trial.works() ? runningCost(trial) < runningCost(other)
                         : trial.forecast.iterations < other.forecast.iterations;
  }

  /// The trials, and then the best that was left of each kind of fill.
  ILUK_DETAIL_COLD void record() {
    for (Index index = 0; index < m_trials.size(); ++index) {
      const Trial& trial = m_trials[index];
      m_choice.note({trial.recipe, index == m_best ? Weighed::Fate::Chosen : Weighed::Fate::Tried,
                     trial.forecast.diverges ? Status::Unstable : trial.outcome.status,
                     trial.size.entries / m_survey.entries, trial.forecast.iterations, 1,
                     m_cost.shared(m_trialCosts[index]) + runningCost(trial)});
    }
    for (const Offer& offer : m_leaders) {
      if (offer.chance == 0) continue;
      m_choice.note({offer.recipe, Weighed::Fate::Untried, Status::Success, offer.size.entries / m_survey.entries,
                     offer.iterations, offer.chance, offer.cost});
    }
    m_choice.applicationCost = m_cost.application(m_trials[m_best].recipe, m_trials[m_best].size);
  }

  const Survey& m_survey;
  Experiments& m_experiments;
  Buffer<Recipe> m_candidates;
  Buffer<Trial> m_trials;
  Buffer<double> m_trialCosts;
  Estimates m_estimates;
  Chances m_chances;
  CostModel m_cost;
  Offer m_leaders[3];  ///< By level, by size, and complete.
  Index m_best = -1;
  double m_owedToUser = 0;  ///< What it cost to find that the user's threshold does not fit.
  Choice m_choice;
};

}  // namespace iluk::detail

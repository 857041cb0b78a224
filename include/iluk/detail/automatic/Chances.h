// The chance that a candidate fits and works as estimated. It is a product of independent judgements, of which a 0
// rules the candidate out.
#pragma once

#include <algorithm>
#include <cmath>

#include "Estimates.h"

namespace iluk::detail {

class Chances {
 public:
  Chances(const Settings& settings, const Survey& survey, const Buffer<Trial>& trials, const Estimates& estimates)
      : m_settings(settings), m_survey(survey), m_traits(survey.traits), m_trials(trials), m_estimates(estimates) {}

  ILUK_DETAIL_COLD double toWork(const Recipe& recipe) const {
    double chance =
        ofOrder(recipe) * ofMatching(recipe) * ofPivots(recipe) * ofRelaxation(recipe) * ofCurtailing(recipe);
    for (const Trial* trial = m_trials.begin(); trial != m_trials.end() && chance > 0; ++trial)
      chance *= after(*trial, recipe);
    return chance;
  }

  /// Only a counted size is certain, and even that only for a symmetric pattern.
  double toFit(const Recipe& recipe, const FactorSize& size) const {
    if (size.entries == 0) return 0;
    const double room = m_survey.mostEntries / size.entries;
    if (isAsWanted(recipe)) return std::clamp(room * room, 0.1, 1.0);
    // The smaller the threshold, the less its fill is like that of the meshes from which it is estimated.
    if (recipe.isSized())
      return std::min(1.0, room * room / 3) * (recipe.level == anyLevel && recipe.fillThreshold < 1e-4 &&
                                                       m_survey.orderOf(recipe).complete.entries > m_survey.mostEntries
                                                   ? 0.3
                                                   : 1);
    if (room >= 1) return 1;
    if (!m_survey.orderOf(recipe).studied) return std::pow(room, 6) / 2;
    return m_traits.hermitian || !m_survey.orderOf(recipe).counted ? 0 : 0.6 * room;
  }

  /// Whether it has all the fill that the user's threshold admits.
  bool isAsWanted(const Recipe& recipe) const {
    return recipe.level == anyLevel && recipe.fillThreshold == m_settings.wantedThreshold().value;
  }

 private:
  template <class Test>
  bool anyTrial(const Test& test) const {
    for (const Trial& trial : m_trials) {
      if (test(trial)) return true;
    }
    return false;
  }
  bool anyFailed() const {
    return anyTrial([](const Trial& trial) { return trial.fits() && !trial.works() && trial.recipe.relaxation == 0; });
  }

  /// AMD is for factors that are complete, or nearly.
  double ofOrder(const Recipe& recipe) const {
    const OrderFacts& facts = m_survey.orderOf(recipe);
    if (!facts.possible) return 0;
    // The fill of one-way couplings is hard to count, and AMD keeps it low in any case.
    if (recipe.ordering != Ordering::AMD && recipe.isComplete() && !m_traits.symmetricPattern &&
        m_survey.regularShare < 0.2)
      return 0.5;
    if (recipe.ordering != Ordering::AMD || m_settings.ordering == Ordering::AMD || recipe.isComplete() ||
        (isAsWanted(recipe) && recipe.isNearlyComplete()))
      return 1;
    return anyTrial([](const Trial& trial) {
             return !trial.works() && !trial.abandoned && trial.recipe.relaxation == 0;
           }) || (facts.studied && facts.complete.entries < 1.25 * m_survey.mostEntries)
               ? 1
               : 0;
  }

  /// A matching gains nothing on a sound diagonal, and would break the symmetry that CG needs.
  double ofMatching(const Recipe& recipe) const {
    if (!recipe.matched || m_settings.matching == Matching::On || !m_traits.hasSoundDiagonal()) return 1;
    if (!m_traits.looksDefinite()) return anyFailed() ? 1 : 0;
    return anyTrial([](const Trial& trial) {
      return trial.forecast.indefinite || (trial.forecast.diverges && trial.recipe.relaxation == 0);
    })
               ? 1
               : 0;
  }

  double ofPivots(const Recipe& recipe) const {
    if (recipe.matched) return recipe.isComplete() ? 0.8 : recipe.level == 0 ? 0.15 : 0.3;
    if (m_traits.hasSoundDiagonal()) return recipe.isComplete() || m_traits.isTame() ? 0.9 : 0.75;
    if (m_traits.zerosOnDiagonal == 0) return recipe.isComplete() ? 0.8 : 0.6;
    // Fill covers a zero whose row comes after a neighbour's, and a factor survives a few that it does not.
    const OrderFacts& facts = m_survey.orderOf(recipe);
    const bool saddlePoint = m_traits.symmetricPattern && 2 * double(m_traits.zerosOnDiagonal) <= m_survey.rows;
    const double covered = !saddlePoint ? 0.15
                           : facts.studied
                               ? 1 / (1 + 8 * double(facts.strandedZeros) / double(m_traits.zerosOnDiagonal))
                               : 0.7;
    if (recipe.isComplete()) return m_traits.hermitian ? 0.7 : 0.15 + 0.5 * covered;
    // The size of fill is judged against the diagonal, of which a constraint has none.
    return (recipe.level == 0 ? 0.1 : recipe.isSized() ? 0.3 : 0.5) * covered;
  }

  /// It helps where rows nearly sum to zero and couplings are negative. Convection can make it unstable.
  double ofRelaxation(const Recipe& recipe) const {
    if (recipe.relaxation == 0 || m_settings.numeric.relaxation.isSet) return 1;
    if (m_traits.diffusiveShare < 0.5 || m_traits.zerosOnDiagonal > 0 || m_traits.deficit > 0) return 0;
    // Level 0 drops large entries, whose sum can all but cancel a pivot that does not dominate its row.
    const double ofFill = recipe.level == 0 && !m_traits.dominant ? 0.5 : 1;
    return (m_traits.looksDefinite() ? 0.95 : 0.85) * (1 - 0.5 * m_survey.nodeShare) * ofFill;
  }

  /// A level beside a threshold, or a larger threshold than the user's, is for when that has let in too much.
  double ofCurtailing(const Recipe& recipe) const {
    if (!recipe.isSized() || isAsWanted(recipe) || (recipe.level == anyLevel && !m_settings.wantedThreshold().isSet))
      return 1;
    return anyTrial([&](const Trial& trial) {
      return !trial.fits() || (trial.outcome.failed() && !m_settings.wantedThreshold().isSet);
    })
               ? 1
               : 0;
  }

  /// What one trial says against a recipe.
  double after(const Trial& trial, const Recipe& recipe) const {
    const Recipe& tried = trial.recipe;
    if (tried == recipe) return trial.abandoned ? 1 : 0;
    // Forecasts err, so a gain that they promise is never sure.
    if (trial.works()) return recipe.isComplete() ? 1 : 0.8;
    if (trial.abandoned) return 1;
    const auto isRicher = [&](double times) {
      return recipe.isComplete() ||
             (!tried.isComplete() && m_estimates.strength(recipe) >= times * m_estimates.strength(tried));
    };
    if (!trial.fits())
      return (recipe.hasOrderOf(tried) || tried.ordering == Ordering::AMD) && recipe.matched == tried.matched &&
                     recipe.isSized() >= tried.isSized() && recipe.fillThreshold <= tried.fillThreshold &&
                     recipe.level >= tried.level
                 ? 0
             : recipe.isComplete() && recipe.hasOrderOf(tried) ? 0
                                                               : 1;
    if (tried.relaxation > 0 && !m_settings.numeric.relaxation.isSet) return recipe.relaxation > 0 ? 0 : 1;
    if (recipe.isComplete()) return tried.isComplete() && recipe.matched == tried.matched ? 0.6 : 1;
    // A definite factor that broke down needs the shift that one with fill by size can have.
    if (trial.outcome.failed() && m_traits.looksDefinite()) return recipe.isSized() || recipe.matched ? 1 : 0.1;
    if (recipe.hasOrderOf(tried)) return isRicher(2.5) || (recipe.isSized() && !tried.isSized()) ? 0.35 : 0.05;
    return recipe.matched == tried.matched && !isRicher(2.5) ? 0.3 : 0.6;
  }

  const Settings& m_settings;
  const Survey& m_survey;
  const Traits& m_traits;
  const Buffer<Trial>& m_trials;
  const Estimates& m_estimates;
};

}  // namespace iluk::detail

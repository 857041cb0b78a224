// The recipes among which the automatic level chooses. What the user has set holds in all of them.
#pragma once

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "../plan/Settings.h"
#include "Survey.h"

namespace iluk::detail {

/// As the level of a recipe with fill by size: no limit.
inline constexpr int anyLevel = completeLevel - 1;

/// The twist pays only where threads can, and is taken for any number of them.
inline Ordering bandedOrdering(double entries) { return entries >= 200'000 ? Ordering::TwistedRCM : Ordering::RCM; }

class Candidates {
 public:
  Candidates(const Settings& settings, const Survey& survey) : m_settings(settings), m_survey(survey) {}

  ILUK_DETAIL_COLD Buffer<Recipe> list() {
    m_recipes.reserve(256);
    for (const bool matched : {false, true}) {
      if (!allows(matched)) continue;
      if (m_settings.ordering != Ordering::Auto) {
        addFills({0, m_settings.ordering, matched});
        continue;
      }
      for (const Ordering ordering : {Ordering::Natural, bandedOrdering(m_survey.entries), Ordering::AMD})
        addFills({0, ordering, matched});
    }
    return std::move(m_recipes);
  }

 private:
  bool allows(bool matched) const {
    return m_settings.matching != Matching::Auto ? matched == (m_settings.matching == Matching::On)
                                                 : !(matched && m_survey.hermitianFactor);
  }

  void addFills(Recipe recipe) {
    const IfSet<double> wanted = m_settings.wantedThreshold();
    recipe.fillThreshold = wanted.value;
    for (recipe.level = 0; recipe.level <= OrderFacts::highestLevel; ++recipe.level) addRelaxations(recipe);
    recipe.level = recipe.isSized() ? anyLevel : completeLevel;
    addRelaxations(recipe);
    if (wanted.isSet && wanted.value == 0) return;
    recipe.fillThreshold = 1e-4;
    for (recipe.level = 0; recipe.level <= 2 && !wanted.isSet; ++recipe.level) addRelaxations(recipe);
    recipe.level = anyLevel;
    for (const double threshold : {2e-2, 1e-2, 5e-3, 2e-3, 1e-3, 3e-4, 1e-4, 1e-5, 1e-6}) {
      recipe.fillThreshold = threshold;
      if (threshold > wanted.value) addRelaxations(recipe);
    }
  }

  void addRelaxations(Recipe recipe) {
    recipe.relaxation = m_settings.numeric.relaxation.valueOr(0);
    m_recipes.pushBack(recipe);
    if (m_settings.numeric.relaxation.isSet || recipe.isComplete() || recipe.matched) return;
    // The best value nears 1 as the mesh grows finer, if its coefficients are smooth.
    recipe.relaxation = m_survey.rows < 20'000 || !m_survey.traits.hermitian || m_survey.decades > 2 ? 0.95
                        : m_survey.rows < 150'000                                                    ? 0.97
                                                                                                     : 0.98;
    m_recipes.pushBack(recipe);
  }

  const Settings& m_settings;
  const Survey& m_survey;
  Buffer<Recipe> m_recipes;
};

}  // namespace iluk::detail

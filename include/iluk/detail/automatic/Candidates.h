// The recipes that the automatic level tries, in their order.
#pragma once

#include <algorithm>

#include "../plan/Settings.h"
#include "Costs.h"

namespace iluk::detail {

struct Candidate {
  static constexpr double lastResort = 1e30;

  Recipe recipe;
  /// It is tried only if no factor is known whose solves cost less than this.
  double price = 0;
  /// It is given up unless it does well from the start.
  bool atAGlance = false;
  /// Its price follows from the count of a complete factor, and is what it costs to build.
  bool isCounted = false;
};

class Candidates {
 public:
  /// A complete factor of up to so many times the cap is mostly small entries, so the rest nearly does its work.
  static constexpr double nearMiss = 2;

  ILUK_DETAIL_COLD Candidates(const Settings& settings, const Outline& outline)
      : m_settings(settings), m_outline(outline) {
    const Traits& traits = m_outline.traits;
    const bool largeMesh = m_outline.isLargeMesh(), waves = traits.deficit > 0;
    // No saddle point has so many zeros on its diagonal: the rows are out of place.
    const bool shuffled = 2 * double(traits.zerosOnDiagonal) > m_outline.rows;
    const bool matchFirst = shuffled || (traits.zerosOnDiagonal > 0 && !traits.symmetricPattern);
    const Recipe complete{completeLevel, Ordering::AMD, matchFirst};
    const double priceOfAmd = largeMesh ? longShot * priceOf(complete) : 0;
    // Just oversize, the complete factor may yet fit. Those odds fall steeply.
    const double priceOfCount = std::min(priceOfAmd, std::pow(m_outline.oversize(), 4) * priceOf(complete));
    m_list.reserve(24);

    if (const double wanted = m_settings.wantedThreshold().value; wanted > 0)
      add({anyLevel, wanted <= nearlyComplete ? Ordering::AMD : m_outline.band, matchFirst, wanted});
    if (!matchFirst && m_outline.envelope.entries <= m_outline.mostEntries &&
        m_costs.banded(m_outline.envelope) <= priceOf(complete))
      add({completeLevel, m_outline.first});
    const bool hasSlowModes = waves || (m_outline.isBalanced() && (traits.hermitian || largeMesh));
    if (traits.zerosOnDiagonal == 0 && !hasSlowModes && !m_outline.isTreelike() && m_outline.entries > fewEntries)
      add({0, m_outline.first}, 0, true);

    if (largeMesh) addForMesh();
    add(complete, priceOfCount);
    if (!traits.looksDefinite() || !largeMesh) add({completeLevel, Ordering::AMD, !matchFirst}, priceOfAmd);
    // A shell or a frame gains little from a lean factor.
    if (!waves && traits.hasSoundDiagonal() && (m_outline.isBalanced() || !traits.looksDefinite())) addForMesh();
    if (!waves && !traits.hasSoundDiagonal()) {
      // Saddle points are often numbered so that fill closes the gaps in their diagonal.
      add({2, shuffled ? Ordering::RCM : Ordering::Natural, shuffled});
      add({anyLevel, Ordering::RCM, true, 1e-2});
    }
    // Ever richer, and for waves nearly complete from the start. Then those between, and poorer ones.
    for (const double threshold : {waves ? nearlyComplete : 1e-3, nearlyComplete, 1e-5}) {
      if (!matchFirst) add({anyLevel, Ordering::AMD, false, threshold}, priceOfAmd);
      if (!traits.hermitian || !traits.hasSoundDiagonal()) add({anyLevel, Ordering::AMD, true, threshold}, priceOfAmd);
    }
    for (const double threshold : {3e-4, 1e-3, 1e-2, 3e-3})
      add({anyLevel, Ordering::AMD, matchFirst, threshold}, Candidate::lastResort);
    // Its factor is not shifted, and so may work where the matrix only looks definite.
    add({anyLevel, Ordering::AMD, true, nearlyComplete}, Candidate::lastResort);
    // It fits every cap. With a threshold, a definite matrix gets a definite factor.
    add({0, m_outline.first, false, traits.looksDefinite() ? nearlyComplete : 0}, Candidate::lastResort);
  }

  Candidate* begin() { return m_list.begin(); }
  Candidate* end() { return m_list.end(); }

  /// For a complete factor that is a near miss: the finest threshold that should fit the cap, and those up to
  /// `nearlyComplete` in case it does not. Only lean factors that are cheaper go before them.
  ILUK_DETAIL_COLD void addNearlyComplete(Index turn, const FactorSize& size) {
    // The entries grow about evenly with the decades, and after eight nearly all are there. Five leave few iterations,
    // but a definite factor needs one more to do without a shift.
    int decades = std::min(int(8 * m_outline.mostEntries / size.entries), m_outline.traits.looksDefinite() ? 6 : 5);
    // Only a complete factor mends a zero on the diagonal well.
    const bool matched = m_list[turn].recipe.matched || m_outline.traits.zerosOnDiagonal > 0;
    const Ordering ordering = m_list[turn].recipe.ordering;
    const double price = m_costs.nearlyComplete(size);
    const auto comesAfter = [price](const Candidate& other) {
      return !other.isCounted &&
             (other.price > price || (other.recipe.isSized() && other.recipe.ordering == Ordering::AMD));
    };
    for (; decades >= 4; --decades) {
      m_list.pushBack({narrowed({anyLevel, ordering, matched, 1 / std::pow(10.0, decades)}), price, false, true});
      std::rotate(std::find_if(begin() + turn + 1, end() - 1, comesAfter), end() - 1, end());
    }
  }

 private:
  /// A complete factor that is counted for nothing then adds at most a third to the time with the factor at hand.
  static constexpr double priceOverOutlay = 3;
  /// The price of AMD rises by so much where its factor will hardly fit.
  static constexpr double longShot = 10;
  /// With fewer, a glance at level 0 costs about as much as the complete factor.
  static constexpr double fewEntries = 2000;
  /// From this threshold down, a factor wants AMD.
  static constexpr double nearlyComplete = 1e-4;
  /// At 1 the factor is nearly singular, which harms BiCGSTAB.
  static constexpr double relaxation = 0.97;

  /// A lean factor saves only about half of the iterations, so it must be wanted twice as much.
  double priceOf(const Recipe& recipe) const {
    return (recipe.ordering == Ordering::AMD ? 1 : 2) * priceOverOutlay * m_costs.outlay(recipe);
  }

  /// The deeper a mesh, the more iterations there are to save, and the more fill pays.
  void addForMesh() {
    const double depth = m_outline.depth();
    // Convection can make a relaxed factor unstable, a risk that is worth taking only on a deep mesh.
    const bool relaxes = m_outline.traits.looksDiffusive() && (m_outline.traits.hermitian || depth > 100);
    // A grid's levels cost little, as its rows repeat: 3 for five entries a row, and 1 for seven or nine.
    const int level = std::min(int(20 * m_outline.rows / m_outline.entries) - 1, 4);
    if (m_outline.band == Ordering::Natural && m_outline.traits.symmetricPattern && level > 0)
      add({level, Ordering::Natural, false, 0, relaxes * relaxation});
    // Fill by size costs twice as much where both triangles must be eliminated.
    const double thousandths = std::clamp(std::round(1400 / depth), 2.0, 20.0) * (m_outline.traits.hermitian ? 1 : 2);
    for (const double divisor : {1000, 5000})
      add({anyLevel, m_outline.band, false, thousandths / divisor, relaxes * relaxation});
  }

  /// The one place where the user's settings narrow the candidates.
  ILUK_DETAIL_COLD Recipe narrowed(Recipe recipe) const {
    if (m_settings.ordering != Ordering::Auto) recipe.ordering = m_settings.ordering;
    if (m_settings.matching != Matching::Auto) recipe.matched = m_settings.matching == Matching::On;
    if (m_outline.hermitianFactor) recipe.matched = false;
    recipe.relaxation = m_settings.numeric.relaxation.valueOr(recipe.relaxation);
    const IfSet<double> wanted = m_settings.wantedThreshold();
    if (wanted.value > 0) {
      recipe.level = std::min(recipe.level, anyLevel);
      recipe.fillThreshold = std::max(recipe.fillThreshold, wanted.value);
    } else if (wanted.isSet && recipe.isSized()) {
      // Each two levels stand in for a decade.
      recipe.level = std::min(recipe.level, int(-2 * std::log10(std::exchange(recipe.fillThreshold, 0))) - 2);
    }
    return recipe;
  }

  ILUK_DETAIL_COLD void add(Recipe recipe, double leastPrice = 0, bool atAGlance = false) {
    recipe = narrowed(recipe);
    const auto isSame = [&](const Candidate& known) { return known.recipe == recipe && !known.atAGlance; };
    if (std::any_of(m_list.begin(), m_list.end(), isSame)) return;
    // A threshold that is set gives way only to the cap, or if its factor does not work.
    const bool yields = m_settings.wantedThreshold().value > 0 && !m_list.empty() && !m_list[0].recipe.isPartOf(recipe);
    m_list.pushBack({recipe, yields ? Candidate::lastResort : std::max(leastPrice, priceOf(recipe)), atAGlance});
  }

  const Settings& m_settings;
  const Outline& m_outline;
  CostModel m_costs{m_outline};
  Buffer<Candidate> m_list;
};

}  // namespace iluk::detail

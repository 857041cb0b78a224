// Makes the search's experiments on one matrix.
#pragma once

#include "../plan/Workshop.h"
#include "Search.h"
#include "Surveyor.h"

namespace iluk::detail {

/// Lives for one call. The matrix has rows.
template <class View, class Rows, class Idx>
class Laboratory final : Experiments {
  using Scalar = typename View::Scalar;
  using WorkshopType = Workshop<Rows, Idx, View::isHermitian>;
  using PlanType = typename WorkshopType::PlanType;

 public:
  /// `plan` may hold a factor of this matrix, with its forecast, which then takes part.
  Laboratory(const View& matrix, WorkshopType& workshop, PlanType& plan, Index& analyses)
      : m_matrix(matrix),
        m_workshop(workshop),
        m_rows(workshop.rows()),
        m_settings(workshop.settings()),
        m_kept(plan),
        m_analyses(analyses) {}

  /// Leaves the chosen factor in the plan.
  ILUK_DETAIL_COLD Choice makeChoice(Demand demand) {
    m_survey.rows = double(m_rows.rows);
    for (Index row = 0; row < m_rows.rows; ++row) m_survey.entries += double(m_rows.end(row) - m_rows.begin(row));
    m_survey.entries = std::max(m_survey.entries, m_survey.rows);
    m_survey.mostEntries = asBothTriangles(double(m_workshop.limit().entries));
    m_survey.hermitianFactor = View::isHermitian;
    m_survey.traits = m_workshop.traits();
    sampleRows<Idx>(m_rows, m_survey);

    Search search(m_settings, m_survey, demand, *this);
    // Matrices with gaps in their diagonal are often numbered so that fill closes them.
    if (m_survey.traits.zerosOnDiagonal > 0) study(Recipe{}, 0);
    // A mesh that is numbered along its length hides how thin it is.
    const double dimensions = m_survey.entries > 6 * m_survey.rows ? 3 : 2;
    const bool lengthwise = !m_survey.scattered && m_survey.front > 4 * std::pow(m_survey.rows, 1 - 1 / dimensions);
    // And only its fronts tell a large random graph, on which AMD takes quadratic time, from a mesh or a network.
    const bool unknown = m_survey.scattered && bandedOrdering(m_survey.entries) == Ordering::TwistedRCM;
    if ((lengthwise || unknown) && m_settings.ordering == Ordering::Auto)
      study({0, bandedOrdering(m_survey.entries)}, 0);
    if (!m_kept.analysis.failed()) {
      study(m_kept.recipe, double(noWorkLimit) / 2);
      search.startFrom(trialOf(m_kept));
    }
    const Trial best = search.run();
    m_spare = {};
    if (best.fits() && !(m_kept.recipe == best.recipe)) {
      m_kept.recipe = best.recipe;
      m_kept.refactorize(m_matrix, m_settings);
      m_kept.forecast = best.forecast;
    } else if (!best.outcome.failed() && m_settings.numeric.precision != m_kept.factorization.factor().precision) {
      m_kept.factorization.narrow();
    }
    return search.choice();
  }

 private:
  double asBothTriangles(double entries) const { return View::isHermitian ? 2 * entries - m_survey.rows : entries; }

  ILUK_DETAIL_COLD void study(const Recipe& recipe, double budget) override {
    // The matching jumps about, which costs the more, the less of it fits the cache.
    const double costOfScan = 6 + 24 * std::min(1.0, m_survey.rows / 100'000);
    OrderFacts& facts = m_survey.orderOf(recipe);
    auto& reorderer = m_workshop.reorderer();
    facts.studied = true;
    const Count matchingLimit = m_settings.matching == Matching::On ? noWorkLimit : Count(budget / costOfScan / 2);
    facts.possible = reorderer.canOrder(recipe.ordering) && (!recipe.matched || reorderer.match(matchingLimit));
    if (!facts.possible) return;

    const auto transform = reorderer.transform(recipe.matched, recipe.ordering);
    sampleLevels(m_rows, transform, m_survey, facts);
    if (m_survey.traits.zerosOnDiagonal > 0 && !recipe.matched)
      facts.strandedZeros = countStrandedZeros(m_rows, transform);
    // A band bounds the complete factor, which is worth counting only where that is no guide.
    const double reach = typicalReach(m_rows, transform, transform.seam > 0);
    const bool banded = recipe.ordering != Ordering::AMD && recipe.ordering != Ordering::Custom;
    if (recipe.ordering == Ordering::RCM || recipe.ordering == Ordering::TwistedRCM)
      m_survey.front = m_survey.scattered ? reach : std::min(m_survey.front, reach);
    const double* const levels = facts.levelEntries;
    const bool levelsOff =
        levels[OrderFacts::highestLevel] > 0 &&
        levels[OrderFacts::highestLevel] - levels[OrderFacts::highestLevel / 2] <= 0.1 * m_survey.entries;
    facts.counted = !banded || levelsOff;
    facts.complete = facts.counted ? countComplete(m_rows, transform, 2 * m_survey.mostEntries)
                                   : FactorSize{std::max(m_survey.entries, 2 * m_survey.rows * reach),
                                                m_survey.rows * reach * reach};
  }

  bool hasPatternOf(const Recipe& recipe) const override { return holds(m_kept, recipe) || holds(m_spare, recipe); }
  static bool holds(const PlanType& plan, const Recipe& recipe) {
    return !plan.analysis.failed() && plan.recipe.hasPatternOf(recipe);
  }

  ILUK_DETAIL_COLD Trial attempt(const Recipe& recipe, double expectedEntries, double budget) override {
    constexpr double costOfProduct = 2;
    PlanType& plan = holds(m_kept, recipe) ? m_kept : m_spare;
    if (!holds(plan, recipe)) {
      ++m_analyses;
      Patience patience;
      if (recipe.level > 0) patience.products = Count(std::min(budget / costOfProduct, 1e18));
      if (recipe.level == anyLevel && expectedEntries > 0 && expectedEntries < m_survey.mostEntries &&
          recipe.fillThreshold != m_settings.wantedThreshold().value) {
        patience.rowLength = 2 * expectedEntries / m_survey.rows;
      }
      m_workshop.analyze(recipe, plan, patience);
      if (plan.analysis.failed()) return trialOf(plan);
    }
    plan.recipe = recipe;
    // Factors are judged in full precision. A relaxation that needs a shift is no help, and CG needs a definite factor.
    const bool insists = !View::isHermitian && plan.suspicions.definite && !recipe.isSized() && !recipe.isComplete() &&
                         !m_settings.numeric.pivotPolicy.isSet && expectedEntries > 0;
    Finish finish{m_settings.numeric, recipe.relaxation, 0,
                  !insists && recipe.relaxation == m_settings.numeric.relaxation.valueOr(0), insists};
    finish.settings.precision = Precision::Full;
    plan.numeric = plan.factorization.factorize(m_matrix, finish);
    plan.forecast = {};
    if (!plan.numeric.outcome.failed()) plan.makeForecast(m_rows);
    return trialOf(plan);
  }

  void keep(const Recipe& recipe) override {
    if (!holds(m_kept, recipe)) std::swap(m_kept, m_spare);
  }

  ILUK_DETAIL_COLD Trial trialOf(const PlanType& plan) const {
    Trial trial{plan.recipe, plan.outcome(), {}, plan.forecast, plan.numeric.attempts};
    if (plan.analysis.failed()) {
      trial.abandoned = plan.sizing.rowLength > 0;
      trial.size.entries = trial.abandoned ? plan.sizing.rowLength * m_survey.rows : m_survey.mostEntries;
      trial.size.products =
          trial.abandoned ? 0.3 * plan.sizing.rowLength * trial.size.entries : double(plan.sizing.products);
      trial.shareAnalysed = trial.abandoned ? 0.2 : 1;
      return trial;
    }
    const Pattern<Idx>& pattern = plan.factorization.factor().pattern;
    trial.size.entries = asBothTriangles(double(pattern.entries()));
    for (const auto& head : pattern.upper.heads) trial.size.products += double(head.size) * double(head.size);
    return trial;
  }

  const View& m_matrix;
  WorkshopType& m_workshop;
  const Rows& m_rows;
  const Settings& m_settings;
  PlanType& m_kept;
  PlanType m_spare;
  Index& m_analyses;
  Survey m_survey;
};

}  // namespace iluk::detail

// The one cost by which candidates are compared. It counts rows, entries and products, each with a weight that stands
// for its operations and bytes; a unit is about a nanosecond of one core, but no clock is read.
#pragma once

#include <algorithm>

#include "../quality/Forecast.h"
#include "Survey.h"

namespace iluk::detail {

/// What a plan is expected to serve.
struct Demand {
  double solves = 1;          ///< With each factor.
  double factorizations = 1;  ///< With each pattern.
};

class CostModel {
 public:
  CostModel(const Survey& survey, Demand demand) : m_survey(survey), m_demand(demand) {}

  /// Finding a recipe's order, and counting the factors in it.
  double ordering(const Recipe& recipe) const {
    const double rows = m_survey.rows, entries = m_survey.entries;
    const bool matches = recipe.matched && std::none_of(std::begin(m_survey.orders[1]), std::end(m_survey.orders[1]),
                                                        [](const OrderFacts& facts) { return facts.studied; });
    double cost = matches ? 40 * entries + 60 * rows : 0;
    if (recipe.ordering == Ordering::RCM || recipe.ordering == Ordering::TwistedRCM) cost += 4 * entries + 20 * rows;
    // Where all rows are near each other, AMD's quotient graph ends dense.
    if (recipe.ordering == Ordering::AMD) cost += 30 * entries + 250 * rows + m_survey.front * m_survey.front;
    return cost;
  }

  /// The symbolic pass and the layout.
  double analysis(const Recipe& recipe, const FactorSize& size) const {
    const double rows = m_survey.rows;
    if (recipe.isSized()) {
      const double triangles = m_survey.traits.hermitian && !recipe.matched ? 1 : 2;
      return perCall + missing() * ((50 + 100 * triangles) * rows + 14 * triangles * size.entries * stored() +
                                    2 * triangles * size.products);
    }
    const double irregular = (1 - regularShare(recipe)) * (1 - m_survey.nodeShare / 2);
    const double fill = recipe.level == 0 ? 0 : 60 * rows + (recipe.isComplete() ? 10 : 16) * size.entries;
    return perCall + (recipe.level == 0 ? 25 : 40) * rows + size.entries +
           irregular * missing() * (30 * rows + 4 * size.entries + fill);
  }

  double numericPass(const Recipe& recipe, const FactorSize& size) const {
    const double irregular = recipe.isSized() ? 1 : 1 - regularShare(recipe);
    const double inNodes = recipe.isComplete() ? std::max(0.3, m_survey.nodeShare) : m_survey.nodeShare;
    const double perRow = 12 + 25 * irregular + (recipe.relaxation > 0 ? 10 : 0);
    return perCall + missing() * (perRow * m_survey.rows + (2 + 3 * irregular) * size.entries +
                                  (0.6 - 0.35 * inNodes) * size.products * stored());
  }

  /// One application of the factor, with the solver's product and vector operations.
  double application(const Recipe& recipe, const FactorSize& size) const {
    const double ofMatrix = (m_survey.scattered ? 0.9 : 0.6) * m_survey.entries + 4 * m_survey.rows;
    const double perEntry = recipe.isSized() ? 0.5 : 0.5 - 0.08 * regularShare(recipe);
    const bool moves = recipe.matched || recipe.ordering != Ordering::Natural;
    return 300 + ofMatrix + perEntry * size.entries + (moves ? 3 : 1) * m_survey.rows;
  }

  double solves(const Recipe& recipe, const FactorSize& size, double iterations) const {
    return m_demand.solves * iterations * applicationsPerIteration(m_survey.hermitianFactor) *
           application(recipe, size);
  }

  /// For one matrix of the sequence, once the pattern is there. The first numeric pass is paid in `trying`.
  double running(const Recipe& recipe, const FactorSize& size, double iterations) const {
    return (1 - 1 / m_demand.factorizations) * numericPass(recipe, size) + solves(recipe, size, iterations);
  }

  /// The share of one matrix in work that is done once.
  double shared(double work) const { return work / m_demand.factorizations; }

  /// What it may cost to find a factor that converges at all. It grows as the matrix does.
  double rescue() const { return 600 * application({}, {m_survey.entries, 0}) + 3e8; }

 private:
  /// Allocations, and loops too short to run at speed.
  static constexpr double perCall = 4000;

  /// The rows that an elimination reads are those of a front, which in a network may be far too many for the cache.
  double missing() const { return std::clamp(m_survey.front / 30'000, 1.0, 4.0); }
  double stored() const { return m_survey.hermitianFactor ? 0.65 : 1; }
  double regularShare(const Recipe& recipe) const {
    return !recipe.isSized() && recipe.ordering == Ordering::Natural && !recipe.matched && !recipe.isComplete()
               ? std::pow(m_survey.regularShare, 1 + recipe.level / 2.0)
               : 0;
  }

  const Survey& m_survey;
  Demand m_demand;
};

}  // namespace iluk::detail

// What each step of the automatic choice costs, from the rows, entries and products that it takes. No clock is read.
#pragma once

#include <cmath>

#include "Outline.h"

namespace iluk::detail {

/// In nanoseconds of one core. Only their ratios matter. `bench/run costs` measures them.
struct UnitCost {
  double row;
  double entry;
};
inline constexpr UnitCost sweepCost{6, 0.35};          ///< By entry of the factor.
inline constexpr UnitCost productCost{16, 0.45};       ///< With the solver's vector operations.
inline constexpr UnitCost bandCost{100, 5};            ///< Of RCM.
inline constexpr UnitCost amdCost{700, 12};            ///< With the count.
inline constexpr UnitCost matchingCost{50, 20};        ///< If it goes well.
inline constexpr double matchingScanCost = 10;         ///< Of an entry, in a search for a path.
inline constexpr UnitCost levelCost{60, 9};            ///< By entry of the factor, without its products.
inline constexpr UnitCost irregularLevelCost{60, 30};  ///< The same, where rows neither repeat nor come in nodes.
inline constexpr UnitCost completeCost{250, 9};        ///< The same.
inline constexpr double blockProductCost = 0.15;       ///< In a supernode.
inline constexpr double rowProductCost = 0.5;          ///< In a plain row addition.
inline constexpr UnitCost thresholdCost{400, 50};      ///< For a threshold of 0.01, by entry of the matrix.
inline constexpr double thresholdCostOfDecade = 2.5;   ///< The factor for a tenth of the threshold.
inline constexpr double bothTrianglesCost = 1.5;       ///< The factor for an unsymmetric matrix.
inline constexpr double thresholdAtPar = 1e-3;         ///< In AMD order, it costs as much as the complete factor.
inline constexpr double scalarProductCost = 2;         ///< In the search for fill by size, with the pass that follows.
inline constexpr UnitCost hierarchyCost{350, 22};      ///< Of the coarse levels, for constants as their modes.

/// It sees only the natural form, so that every form of a system has the same prices.
class CostModel {
 public:
  explicit CostModel(const Outline& outline) : m_outline(outline) {}

  /// One application of a factor with so many entries, and the solver's work for it.
  double application(double entries) const { return of(productCost, m_outline.entries) + of(sweepCost, entries); }
  /// What a correction adds to that.
  static double cycle(double rows, double entries) { return sweepCost.row * rows + 2 * productCost.entry * entries; }

  /// Of the matching and the order, which is all that it costs to count a complete factor.
  double order(const Recipe& recipe) const {
    const UnitCost none{0, 0}, ofOrdering = recipe.ordering == Ordering::AMD ? amdCost : bandCost;
    const bool isKnown =
        recipe.ordering == Ordering::Natural || (recipe.ordering == m_outline.first && !recipe.matched);
    return of(recipe.matched ? matchingCost : none, m_outline.entries) +
           of(isKnown ? none : ofOrdering, m_outline.entries);
  }

  /// Of a factor whose rows are all alike.
  FactorSize evenSize(double entries) const { return {entries, entries * entries / m_outline.rows / 4}; }

  /// Before anything is counted. A level adds about A's entries, and so does each half decade of a threshold.
  FactorSize likelySize(const Recipe& recipe) const {
    const double fill = recipe.isSized() ? std::max(1.5 + 2 * decadesOf(recipe), 1.0) : 1 + double(recipe.level);
    const double entries = std::min(fill, 1 + double(recipe.level)) * m_outline.entries;
    if (!recipe.isComplete()) return evenSize(entries);
    if (recipe.ordering != Ordering::AMD) return m_outline.envelope;
    // Dissection leaves a third of a band's products, and fewer once a mesh is more than about 50 fronts deep.
    const double share = std::min(18 * m_outline.front() / m_outline.rows, 1.0 / 3);
    const double products = m_outline.isBandedMesh() ? share * m_outline.envelope.products : 0;
    return {m_outline.entries + std::sqrt(products * m_outline.rows) / 2, products};
  }

  /// Of a factor of that size whose order is known.
  double factor(const Recipe& recipe, const FactorSize& size) const {
    const double stored = m_outline.hermitianFactor ? size.entries / 2 : size.entries;
    if (recipe.isSized() && recipe.level > 2) {
      const double entries = m_outline.entries, triangles = m_outline.traits.hermitian ? 1 : bothTrianglesCost;
      return (of(thresholdCost, entries) + entries * entries / m_outline.rows) * triangles *
             std::pow(thresholdCostOfDecade, decadesOf(recipe));
    }
    // Rows of more than 30 entries mostly come in nodes.
    const bool isRegular =
        recipe.level == 0 || m_outline.band == Ordering::Natural || m_outline.entries > 30 * m_outline.rows;
    if (!recipe.isComplete())
      return of(isRegular ? levelCost : irregularLevelCost, size.entries) + rowProductCost * size.products;
    // A band has no supernodes.
    if (recipe.ordering != Ordering::AMD) return of(completeCost, size.entries) + rowProductCost * size.products;
    const double saving = m_outline.hermitianFactor ? 2 : m_outline.traits.hermitian ? bothTrianglesCost : 1;
    return of(completeCost, stored) + blockProductCost * size.products / saving;
  }

  /// Of fill by size in the order of a complete factor with that cost.
  static double nearlyComplete(const Recipe& recipe, double complete) {
    return complete * std::pow(thresholdCostOfDecade, std::log10(thresholdAtPar / recipe.fillThreshold));
  }

  /// The work grows with the modes, of which the constants of a solid's nodes are three.
  double hierarchy(double modes) const { return of(hierarchyCost, m_outline.entries) * std::max(1.0, modes / 3); }

  /// What it may cost to find a factor that works at all. It grows as the matrix does, but not where a front is far
  /// too wide for the cache, as in a random graph: each step then takes many times its count.
  double rescue() const {
    constexpr double applications = 1500, forSmallSystems = 8e8, frontInCache = 10'000;
    return applications * application(m_outline.entries) / std::max(1.0, m_outline.frontWithoutHubs() / frontInCache) +
           forSmallSystems;
  }

 private:
  static double decadesOf(const Recipe& recipe) { return std::log10(0.01 / recipe.fillThreshold); }
  double of(UnitCost cost, double entries) const { return cost.row * m_outline.rows + cost.entry * entries; }

  const Outline& m_outline;
};

}  // namespace iluk::detail

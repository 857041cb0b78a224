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
inline constexpr UnitCost sweepCost{6, 0.35};         ///< By entry of the factor.
inline constexpr UnitCost productCost{16, 0.45};      ///< With the solver's vector operations.
inline constexpr UnitCost amdCost{700, 12};           ///< With the count.
inline constexpr UnitCost matchingCost{50, 20};       ///< If it goes well.
inline constexpr double matchingScanCost = 10;        ///< Of an entry, in a search for a path.
inline constexpr UnitCost completeCost{250, 9};       ///< By entry of the factor, without its products.
inline constexpr double blockProductCost = 0.15;      ///< In a supernode.
inline constexpr double bandProductCost = 0.5;        ///< In a plain row addition.
inline constexpr UnitCost thresholdCost{400, 50};     ///< For a threshold of 0.01, by entry of the matrix.
inline constexpr double thresholdCostOfDecade = 2.5;  ///< The factor for a tenth of the threshold.
inline constexpr double sizedOverComplete = 6;        ///< For a threshold that drops little.
inline constexpr double scalarProductCost = 2;        ///< In the search for fill by size.

class CostModel {
 public:
  explicit CostModel(const Outline& outline) : m_outline(outline) {}

  /// One application of a factor with so many entries, and the solver's work for it.
  double application(double entries) const { return of(productCost, m_outline.entries) + of(sweepCost, entries); }

  /// Of a complete factor whose order is known.
  double complete(const FactorSize& size) const {
    const double share = m_outline.hermitianFactor ? 0.5 : 1, ofProducts = m_outline.traits.hermitian ? 0.5 : 1;
    return of(completeCost, share * size.entries) + blockProductCost * ofProducts * size.products;
  }

  /// Of fill by size that keeps most of a complete factor, but has no supernodes and is eliminated twice.
  double nearlyComplete(const FactorSize& size) const { return sizedOverComplete * complete(size); }

  /// Of a complete factor in a band, which has no supernodes.
  double banded(const FactorSize& size) const {
    return of(completeCost, size.entries) + bandProductCost * size.products;
  }

  /// What has to be spent on a recipe before anything is known of it. For a complete factor that is its order.
  double outlay(const Recipe& recipe) const {
    const double entries = m_outline.entries;
    const double ofOrder = (recipe.matched ? of(matchingCost, entries) : 0) +
                           (recipe.ordering == Ordering::AMD ? of(amdCost, entries) : 0);
    if (recipe.isComplete()) return ofOrder;
    // A low level costs about half of the first threshold.
    const double decades = recipe.isSized() ? std::log10(0.01 / recipe.fillThreshold) : -0.75;
    return ofOrder +
           (of(thresholdCost, entries) + entries * entries / m_outline.rows) * std::pow(thresholdCostOfDecade, decades);
  }

  /// What it may cost to find a factor that works at all. It grows as the matrix does, but not where a front is far
  /// too wide for the cache, as in a random graph: each step then takes many times its count.
  double rescue() const {
    constexpr double applications = 1500, forSmallSystems = 8e8, frontInCache = 10'000;
    return applications * application(m_outline.entries) / std::max(1.0, m_outline.frontWithoutHubs() / frontInCache) +
           forSmallSystems;
  }

 private:
  double of(UnitCost cost, double entries) const { return cost.row * m_outline.rows + cost.entry * entries; }

  const Outline& m_outline;
};

}  // namespace iluk::detail

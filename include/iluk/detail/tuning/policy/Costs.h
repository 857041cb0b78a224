// What each step costs, from the rows, entries and products that it takes.
#pragma once

#include <cmath>

#include "Step.h"

namespace iluk::detail {

/// What a method costs in a run of matrices.
struct Rates {
  double analysis = 0;     ///< For each pattern.
  double numeric = 0;      ///< For each set of values.
  double application = 0;  ///< For each application, with the solver's work for it.
};

/// It sees only the outline, so that a system has the same prices however its rows are scaled.
class CostModel {
 public:
  CostModel() = default;
  explicit CostModel(const Outline& outline) : m_outline(outline) {}

  const Outline& outline() const { return m_outline; }

  /// One application of a factor with so many entries, and the solver's work for it.
  double application(double entries) const {
    return shareByCache() * (ofMatrix(unitCost::product) + of(unitCost::triangularSolves, entries));
  }
  /// The same for a factor that is built, with its correction.
  double application(const Recipe& recipe, const Built& built) const {
    const double cycle =
        unitCost::triangularSolves.row * built.coarseRows + 2 * unitCost::product.entry * built.coarseEntries;
    return slowdown(recipe) * application(built.entries) + cycle;
  }
  /// What cache misses make of all work with an incomplete factor in this order.
  double slowdown(const Recipe& recipe) const {
    return recipe.ordering == Ordering::Natural && m_outline.isScattered() ? unitCost::scattered : 1;
  }
  double comparison() const { return ofMatrix(unitCost::comparison); }

  /// Of the matching and the order, as far as they are not at hand. That is all that it costs to measure a factor.
  double order(const Recipe& recipe) const {
    return recipe.ordering == m_outline.first && !recipe.matched ? 0 : newOrder(recipe);
  }
  /// The order of a complete factor is priced so many times, as its count may lead to nothing. That then adds at most
  /// half to the time with the factor at hand.
  double riskOfCount() const { return 2 * shareByCache(); }
  /// AMD cannot be stopped. Beyond its usual cost it may take the square of the widest front, and of each hub.
  double excessOfAmd(const Reach& reach) const {
    const double front = std::min(reach.widestFront, m_outline.cycles());
    const double hubs = std::min(reach.pairsAtHubs, m_outline.cycles() * m_outline.cycles());
    return unitCost::amdInFront * front * front + unitCost::amdAtHub * hubs;
  }

  /// Of a factor whose rows are all alike.
  FactorSize evenSize(double entries) const { return {entries, entries * entries / m_outline.rows / 4}; }

  /// Before anything is counted. A level adds about A's entries.
  ILUK_DETAIL_COLD FactorSize likelySize(const Recipe& recipe) const {
    if (recipe.isComplete()) return likelyCompleteSize(recipe.ordering);
    double fill = 1 + double(recipe.level);
    if (recipe.isSized()) fill = std::clamp(guess::thresholdFill + guess::fillOfDecade * decadesOf(recipe), 1.0, fill);
    return evenSize(fill * m_outline.entries);
  }

  /// Of both passes, for a factor of that size whose order is at hand.
  ILUK_DETAIL_COLD double factor(const Recipe& recipe, const FactorSize& size) const {
    if (recipe.isComplete() && recipe.ordering == Ordering::AMD)
      return of(unitCost::complete, storedOf(size)) + supernodeProducts(size);
    if (recipe.isComplete()) return of(unitCost::completeBand, size.entries) + unitCost::rowProduct * size.products;
    // Up to this level it is the level that limits the fill, whatever the threshold.
    constexpr int lowLevel = 2;
    if (recipe.isSized() && recipe.level > lowLevel) return fillBySize(recipe);
    const bool isRegular = recipe.level == 0 || m_outline.band == Ordering::Natural || hasNodes();
    const UnitCost ofLevel = isRegular ? unitCost::level : unitCost::irregularLevel;
    return slowdown(recipe) * (of(ofLevel, size.entries) + unitCost::rowProduct * size.products);
  }

  /// Of fill by size in the order of a complete factor with that cost.
  static double nearlyComplete(const Recipe& recipe, double complete) {
    return complete * std::pow(unitCost::thresholdDecade, std::log10(unitCost::thresholdAtPar / recipe.fillThreshold));
  }

  /// Of the coarse levels, whose work grows with the modes.
  double hierarchy() const {
    return ofMatrix(unitCost::hierarchy) * std::max(1.0, double(m_outline.modes) / unitCost::usualModes);
  }

  ILUK_DETAIL_COLD Rates rates(const Method& method, const FactorSize& size, double ofApplication) const {
    const bool hasBlocks = hasNodes() || (method.isComplete() && method.ordering == Ordering::AMD);
    const double products = hasBlocks ? supernodeProducts(size) : unitCost::rowProduct * size.products;
    const double numeric = of(unitCost::numeric, storedOf(size)) + products;
    const double analysis = newOrder(method) + std::max(factor(method, size) - numeric, 0.0);
    const double coarse = method.corrected ? hierarchy() : 0;
    return {analysis + (1 - unitCost::hierarchyRenewal) * coarse, numeric + unitCost::hierarchyRenewal * coarse,
            ofApplication};
  }

  /// What it may cost to find a factor that works at all.
  double rescue() const {
    const double cacheMisses = std::max(1.0, m_outline.frontWithoutHubs() / spending::frontInCache);
    return spending::rescueApplications * application(m_outline.entries) / cacheMisses + spending::rescueOfSmallSystem;
  }

 private:
  static double decadesOf(const Recipe& recipe) { return std::log10(unitCost::usualThreshold / recipe.fillThreshold); }
  double shareByCache() const {
    const double beyond = (m_outline.entries - unitCost::fewEntries) / (unitCost::manyEntries - unitCost::fewEntries);
    return unitCost::shareInCache + (1 - unitCost::shareInCache) * std::clamp(beyond, 0.0, 1.0);
  }
  double of(UnitCost cost, double entries) const { return cost.row * m_outline.rows + cost.entry * entries; }
  double ofMatrix(UnitCost cost) const { return of(cost, m_outline.entries); }
  double storedOf(const FactorSize& size) const { return m_outline.hermitianFactor ? size.entries / 2 : size.entries; }
  bool hasNodes() const { return m_outline.entries > kinds::nodeEntriesInRow * m_outline.rows; }

  double newOrder(const Recipe& recipe) const {
    const double matching = recipe.matched ? ofMatrix(unitCost::matching) : 0;
    if (recipe.ordering == Ordering::Natural) return matching;
    return matching + ofMatrix(recipe.ordering == Ordering::AMD ? unitCost::amd : unitCost::band);
  }

  /// Cholesky has half of LU's products, and the LU of a symmetric matrix takes them faster than that of another.
  double supernodeProducts(const FactorSize& size) const {
    const double ofLu = unitCost::blockProduct * size.products;
    if (m_outline.hermitianFactor) return ofLu / 2;
    return m_outline.traits.hermitian ? ofLu / unitCost::bothTriangles : ofLu;
  }

  double fillBySize(const Recipe& recipe) const {
    const double usual = ofMatrix(unitCost::threshold) + m_outline.entries * m_outline.entries / m_outline.rows;
    const double triangles = m_outline.traits.hermitian ? 1 : unitCost::bothTriangles;
    return usual * triangles * std::pow(unitCost::thresholdDecade, decadesOf(recipe));
  }

  /// Only a mesh's fronts tell of AMD's factor. Any other is hoped to have no fill, which the count puts right.
  FactorSize likelyCompleteSize(Ordering ordering) const {
    if (ordering != Ordering::AMD) return m_outline.envelope;
    const double share =
        guess::dissectedShare * std::min(guess::dissectedDepth * m_outline.front() / m_outline.rows, 1.0);
    double products = 0;
    if (m_outline.isBandedMesh()) {
      products = share * m_outline.envelope.products;
    } else if (m_outline.isMesh()) {
      const bool isCoupled = !m_outline.traits.hasSoundDiagonal();
      products = (isCoupled ? guess::productsInCoupledFront : guess::productsInFront) *
                 std::pow(m_outline.reach.widestFront, 3);
    }
    return {m_outline.entries + std::sqrt(products * m_outline.rows) / 2, products};
  }

  Outline m_outline;
};

}  // namespace iluk::detail

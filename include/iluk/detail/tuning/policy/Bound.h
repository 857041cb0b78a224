// The bound that keeps a wrong sign or price from costing much.
#pragma once

#include "Costs.h"

namespace iluk::detail {

/// Whether work goes into a complete factor or one that has proved itself, or into one that may not work.
enum class Stake { Safe, Risky };

/// The *baseline* is level 0 in the given order. All that is spent on other candidates, with the solves of the one
/// that is chosen, stays within a fixed multiple of the least that the baseline is known to cost. To spend more, the
/// search must first take the baseline's trial further, which either raises that least cost or ends the search.
class Bound {
 public:
  /// One that allows everything.
  Bound() = default;

  /// For a baseline that is to serve so many solves.
  Bound(const CostModel& costs, const Recipe& baseline, double solves)
      : m_building(costs.order(baseline) + costs.factor(baseline, costs.likelySize(baseline))),
        m_forApplication(solves * costs.slowdown(baseline) * costs.application(costs.outline().entries)),
        m_leastApplications(fewestApplications(costs.outline())),
        m_holds(true) {}

  /// The applications below which a solve with level 0 cannot go, by what is counted of the matrix. The preconditioned
  /// matrix has a condition number of at least the dropped fill over the least eigenvalue, and that is no more than
  /// the rows' excess and what the graph's depth allows. Nor can an application gain more digits than were dropped.
  static double fewestApplications(const Outline& outline) {
    const TypicalRow& row = outline.typicalRow;
    const double eigenvalue = row.excess + bounding::meshEigenvalue / (outline.reach.depth * outline.reach.depth);
    const double inCg = bounding::forRootOfCondition * std::sqrt(std::min(row.dropped, 1.0) / eigenvalue);
    const double byCondition = outline.hermitianFactor ? inCg : evidence::bicgstabOverCg * inCg;
    // In a random graph the worst rows do not lie together, and so make no slow mode.
    const bool isWellMixed = !outline.hasNarrowFronts() && outline.traits.hasSoundDiagonal();
    const double dropped = isWellMixed ? row.dropped : row.mostDropped;
    return std::max(byCondition, applicationsIfDropped(dropped));
  }

  /// What may still be spent on others.
  double room(Stake stake) const {
    if (!m_holds) return spending::unlimited;
    return multipleFor(stake) * (m_building + m_leastApplications * m_forApplication) - m_spent;
  }

  /// How long the baseline's trial must last, without becoming steady, to make room for so much.
  double trialFor(double cost, Stake stake) const {
    return ((m_spent + cost) / multipleFor(stake) - m_building) / m_forApplication / m_beyondTrial;
  }
  /// Whether the baseline's cost is known, so that no trial can make more room.
  bool isFinal() const { return m_isFinal; }

  bool isPromising() const { return m_isPromising; }
  /// On others.
  double spent() const { return m_spent; }
  void spend(double cost) { m_spent += cost; }

  /// Level 0 needs a shift, in the given order or in another.
  void noteShift() {
    if (!m_isShifted) m_building *= bounding::shiftPasses;
    m_isShifted = true;
  }
  void noteTrial(const Forecast& forecast, RightHandSide rightHandSide, const Outline& outline) {
    const bool isStalled = rightHandSide == RightHandSide::Known && forecast.digits < bounding::stalledDigits;
    m_beyondTrial = isStalled ? bounding::beyondStalledTrial : bounding::beyondTrial;
    m_isFinal = forecast.steady;
    m_isPromising = forecast.digits >= bounding::promisingDigits && forecast.spent < spending::longestTrial;
    if (forecast.steady) {
      m_leastApplications = forecast.applications;
    } else {
      const double least = std::min(forecast.applications, m_beyondTrial * forecast.spent);
      const bool isByRitzValues = outline.isDefiniteMesh() && forecast.digits < evidence::inCg &&
                                  forecast.applications < spending::longestSolve;
      const double sure = isByRitzValues ? bounding::sureShareOfForecast * forecast.applications : 0;
      m_leastApplications = std::max({m_leastApplications, least, sure, forecast.spent});
    }
  }
  /// The baseline does not solve the system, so there is nothing to lose to.
  void lift() { m_holds = false; }

 private:
  double multipleFor(Stake stake) const {
    return stake == Stake::Risky && m_isPromising ? bounding::multipleForRisk : bounding::multiple;
  }

  double m_building = 0;
  double m_forApplication = 0;  ///< The cost of one in each of the solves.
  double m_leastApplications = 0;
  double m_beyondTrial = bounding::beyondTrial;
  double m_spent = 0;
  bool m_holds = false;
  bool m_isFinal = false;
  bool m_isShifted = false;
  bool m_isPromising = false;
};

}  // namespace iluk::detail

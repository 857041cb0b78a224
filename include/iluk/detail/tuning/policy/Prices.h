// What each candidate would cost from here on: its building, its trial and its solves. Counts and trials revise that.
#pragma once

#include <optional>

#include "Candidates.h"

namespace iluk::detail {

/// In place of a candidate's number.
inline constexpr Index noCandidate = -1;

class Prices {
 public:
  struct BreakEven {
    double applications = Forecast::never;
    Index rival = noCandidate;
  };

  Prices() = default;

  /// Each factor is to serve so many solves.
  ILUK_DETAIL_COLD Prices(const Wishes& wishes, const Outline& outline, double solves)
      : m_costs(outline), m_candidates(candidatesFor(wishes, outline)), m_solves(solves), m_hardness(likelyHardness()) {
    for (Candidate& candidate : m_candidates) {
      const Method& method = candidate.method;
      setSize(candidate, m_costs.likelySize(method));
      candidate.building += (method.isComplete() ? m_costs.riskOfCount() : 1) * m_costs.order(method);
      candidate.isMeasured = method.level == 0 || (method.isSized() && method.ordering != Ordering::AMD);
      candidate.applications = method.isComplete() ? 1 : 0;
      if (method.corrected) addCorrection(candidate);
    }
  }

  const CostModel& costs() const { return m_costs; }
  const Outline& outline() const { return m_costs.outline(); }
  double solves() const { return m_solves; }
  Index size() const { return m_candidates.size(); }
  Candidate& operator[](Index number) { return m_candidates[number]; }
  const Candidate& operator[](Index number) const { return m_candidates[number]; }
  Candidate* begin() { return m_candidates.begin(); }
  Candidate* end() { return m_candidates.end(); }
  std::size_t bytes() const { return m_candidates.bytes(); }

  ILUK_DETAIL_COLD Index numberOf(const Method& method) const {
    for (Index number = 0; number < size(); ++number) {
      if (m_candidates[number].method == method) return number;
    }
    return noCandidate;
  }

  double of(const Candidate& candidate) const { return fixedPart(candidate) + m_hardness * slope(candidate); }
  /// The applications in a solve.
  double hoped(const Candidate& candidate) const {
    return followsHardness(candidate) ? candidate.share * m_hardness : candidate.applications;
  }

  /// The open candidate with the least price.
  ILUK_DETAIL_COLD Index cheapest() const {
    Index best = noCandidate;
    for (Index number = 0; number < size(); ++number) {
      const Candidate& candidate = m_candidates[number];
      if (candidate.isOpen && (best == noCandidate || of(candidate) < of(m_candidates[best]))) best = number;
    }
    return best;
  }

  /// The length of a solve beyond which another would be cheaper than `own`, which is built. The longer it is, the
  /// longer those of the other incomplete factors would be too.
  ILUK_DETAIL_COLD BreakEven breakEven(const Candidate& own) const {
    const double rate = m_solves * own.application;
    BreakEven least;
    for (Index number = 0; number < size(); ++number) {
      const Candidate& rival = m_candidates[number];
      const double saving = rate - (own.share > 0 ? slope(rival) / own.share : 0);
      if (!rival.isOpen || saving <= 0) continue;
      double applications = fixedPart(rival) / saving;
      // A long solve with a correction tells of the others, but a short one does not.
      if (own.method.corrected) applications = std::max(applications, of(rival) / rate);
      if (applications < least.applications) least = {applications, number};
    }
    return least;
  }

  /// A solve with this one takes so many applications.
  void noteSolve(const Candidate& candidate, double applications) {
    if (candidate.share > 0 && !candidate.method.corrected) m_hardness = 0;
    noteLongSolve(candidate, applications);
  }
  /// A solve with this one takes at least so many.
  void noteLongSolve(const Candidate& candidate, double applications) {
    if (candidate.share > 0) m_hardness = std::max(m_hardness, applications / candidate.share);
  }

  /// The count of a complete factor also tells of the thresholds in its order, and of the same with another matching.
  /// Where it was cut off, the guess stands.
  ILUK_DETAIL_COLD void noteSize(const Recipe& recipe, const std::optional<FactorSize>& size) {
    const double building = m_costs.factor(recipe, size.value_or(m_costs.likelySize(recipe)));
    for (Candidate& other : m_candidates) {
      if (other.isMeasured) continue;
      if (other.method.hasFactorOf(recipe) && size) {
        setSize(other, *size);
        other.isMeasured = true;
      } else if (recipe.isComplete() && other.method.isSized() && other.method.hasOrderOf(recipe)) {
        other.building =
            std::max(other.building - m_costs.order(recipe), CostModel::nearlyComplete(other.method, building));
        other.isMeasured = true;
      } else if (recipe.isComplete() && other.method.level >= anyLevel && other.method.ordering == recipe.ordering) {
        const double own = other.method.isSized() ? CostModel::nearlyComplete(other.method, building) : building;
        other.building = std::max(other.building, m_costs.order(other.method) + own);
      }
    }
  }

  /// Fill by size that has outrun its budget floods the other thresholds too.
  void noteStop(Candidate& stopped, double budget) {
    stopped.building = std::max(stopped.building, spending::flooded * budget);
    for (Candidate& other : m_candidates) {
      if (other.method.isSized()) other.building *= spending::flooded;
    }
  }

  /// Level 0 is getting on in the given order, so no sign counts against it. If the diagonal is weak, that order has
  /// been chosen with care, and a band is likely to spoil it.
  void notePromise(Candidate& baseline) {
    baseline.odds = odds::likely;
    if (outline().traits.hasSoundDiagonal() || outline().band == baseline.method.ordering) return;
    for (Candidate& other : m_candidates) {
      if (other.method.ordering == outline().band && !other.method.isComplete()) other.odds *= odds::doubtful;
    }
  }

  /// The search for a shift takes several passes, in every incomplete factor, and such a matrix is not an easy one.
  void noteShift() {
    if (m_needsShifts) return;
    m_needsShifts = true;
    for (Candidate& other : m_candidates) {
      if (!other.method.isComplete() && !other.method.corrected) other.building *= unitCost::shiftPasses;
    }
    if (!outline().traits.isElliptic()) m_hardness = std::max(m_hardness, guess::shifted);
  }

 private:
  /// The applications of a solve with level 0, until a trial has shown them.
  double likelyHardness() const {
    const Traits& traits = outline().traits;
    const bool isSound = traits.hasSoundDiagonal();
    if (traits.deficit > 0 || traits.zerosOnDiagonal > 0 || (!isSound && outline().isBandedMesh())) return guess::hard;
    const TypicalRow& row = outline().typicalRow;
    if (isSound && !traits.isElliptic() && row.excess >= guess::dominantExcess)
      return std::min(guess::easy, guess::overFewest * applicationsIfDropped(row.mostDropped));
    if (!traits.isElliptic() || !isSound) return guess::easy;
    // A flow carries the error out at a front for each application.
    if (traits.convective && !outline().isDeep()) return outline().depth();
    // A unit diagonal hides the contrast, which is then taken for a decade.
    const double decades = traits.equilibrated ? 1 : traits.contrast;
    const double ofKind = traits.looksDiffusive() ? guess::ofDiffusion : guess::ofSolid;
    double inCg = ofKind * std::sqrt(outline().depth()) * (1 + decades);
    // A short time step bounds the slow modes.
    if (traits.isBalanced() && row.excess > 0)
      inCg = std::min(inCg, std::max(guess::easy, guess::forRootOfExcess * std::sqrt(row.mostDropped / row.excess)));
    return outline().hermitianFactor ? inCg : inCg * guess::bicgstabOverCg;
  }

  ILUK_DETAIL_COLD void setSize(Candidate& candidate, const FactorSize& size) const {
    candidate.size = size;
    candidate.application = m_costs.slowdown(candidate.method) * m_costs.application(size.entries);
    candidate.building = m_costs.factor(candidate.method, size);
    if (!candidate.method.isComplete()) candidate.building += guess::shortestTrial * candidate.application;
  }

  void addCorrection(Candidate& candidate) const {
    const bool hasItsModes = outline().traits.looksDiffusive() || outline().modes > 0;
    const double withModes = outline().hermitianFactor ? guess::correctedInCg : guess::correctedInBicgstab;
    candidate.applications = hasItsModes ? withModes : 2 * withModes;
    candidate.application *= unitCost::cycleOverSmoother;
    candidate.building += m_costs.hierarchy();
    candidate.isMeasured = true;
  }

  /// Whether its solves grow with those of level 0, or are the least that it is known to take.
  bool followsHardness(const Candidate& candidate) const {
    return !candidate.method.corrected && candidate.share * m_hardness > candidate.applications;
  }
  double perApplication(const Candidate& candidate) const {
    return candidate.odds * (m_solves + spending::trialShare) * candidate.application;
  }
  /// A price is this, and its slope times the hardness.
  double fixedPart(const Candidate& candidate) const {
    const double applications = followsHardness(candidate) ? 0 : candidate.applications;
    return candidate.odds * candidate.building + applications * perApplication(candidate);
  }
  double slope(const Candidate& candidate) const {
    return followsHardness(candidate) ? candidate.share * perApplication(candidate) : 0;
  }

  CostModel m_costs;
  Buffer<Candidate> m_candidates;
  double m_solves = 1;
  double m_hardness = 0;  ///< The applications of a solve with level 0.
  bool m_needsShifts = false;
};

}  // namespace iluk::detail

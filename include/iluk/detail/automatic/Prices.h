// What each candidate would cost from here on: its building, its trial and its solves. Counts and trials revise that.
#pragma once

#include <optional>

#include "../quality/Forecast.h"
#include "Candidates.h"

namespace iluk::detail {

class Prices {
 public:
  struct BreakEven {
    double applications = Forecast::never;
    Candidate* rival = nullptr;
  };

  /// `modes` are those given to a correction, or -1 if none is offered.
  ILUK_DETAIL_COLD Prices(const Settings& settings, const Outline& outline, double solves, Index modes)
      : m_outline(outline), m_candidates(candidatesFor(settings, outline, modes >= 0)), m_solves(solves) {
    for (Candidate& candidate : m_candidates) {
      const Recipe& recipe = candidate.recipe;
      setSize(candidate, m_costs.likelySize(recipe));
      // A count that leads to nothing then adds at most half to the time with the factor at hand.
      candidate.building += (recipe.isComplete() ? 2 : 1) * m_costs.order(recipe);
      candidate.isCounted = recipe.level == 0 || (recipe.isSized() && recipe.ordering != Ordering::AMD);
      candidate.applications = recipe.isComplete() ? 1 : 0;
      if (!recipe.corrected) continue;
      // On any mesh; but twice as many for a solid without its rotations. The coarse levels add half to each.
      constexpr double inCg = 26, inBicgstab = 32;
      candidate.applications =
          (outline.hermitianFactor ? inCg : inBicgstab) * (outline.traits.looksDiffusive() || modes > 0 ? 1 : 2);
      candidate.application *= 1.5;
      candidate.building += m_costs.hierarchy(double(modes));
      candidate.isCounted = true;
    }
  }

  Candidate* begin() { return m_candidates.begin(); }
  Candidate* end() { return m_candidates.end(); }

  double of(const Candidate& candidate) const { return fixedPart(candidate) + m_hardness * slope(candidate); }
  /// The applications in a solve.
  double hoped(const Candidate& candidate) const {
    return followsHardness(candidate) ? candidate.share * m_hardness : candidate.applications;
  }

  /// Null if none is open.
  ILUK_DETAIL_COLD Candidate* cheapest() {
    Candidate* best = nullptr;
    for (Candidate& candidate : m_candidates) {
      if (candidate.isOpen && (best == nullptr || of(candidate) < of(*best))) best = &candidate;
    }
    return best;
  }

  /// Prices rest on hopes. So before `dear` is built, level 0 gets a look if that adds little.
  Candidate& beforeBuilding(Candidate& dear) {
    constexpr double little = 1.0 / 6;
    for (Candidate& other : m_candidates) {
      if (other.isOpen && other.recipe.level == 0 && !other.wasTried &&
          other.odds * other.building < little * dear.building)
        return other;
    }
    return dear;
  }

  /// The length of a solve beyond which another would be cheaper than `own`, which is built. The longer it is, the
  /// longer those of the other incomplete factors would be too.
  ILUK_DETAIL_COLD BreakEven breakEven(const Candidate& own) {
    BreakEven least;
    for (Candidate& rival : m_candidates) {
      const double rate = m_solves * own.application, saving = rate - (own.share > 0 ? slope(rival) / own.share : 0);
      if (!rival.isOpen || saving <= 0) continue;
      // A long solve with a correction tells of the others, but a short one does not.
      const double applications = std::max(fixedPart(rival) / saving, own.recipe.corrected ? of(rival) / rate : 0);
      if (applications < least.applications) least = {applications, &rival};
    }
    return least;
  }

  /// A solve with this one takes so many applications, or more unless that `isSure`.
  void noteTrial(const Candidate& candidate, double applications, bool isSure) {
    if (candidate.share == 0) return;
    m_hardness = std::max(applications / candidate.share, isSure && !candidate.recipe.corrected ? 0 : m_hardness);
  }

  /// That of a complete factor also tells of the thresholds in its order, and of the same with another matching. Where
  /// the count was cut off, the guess stands.
  ILUK_DETAIL_COLD void noteCount(const Recipe& recipe, const std::optional<FactorSize>& size) {
    const double building = m_costs.factor(recipe, size.value_or(m_costs.likelySize(recipe)));
    for (Candidate& other : m_candidates) {
      if (other.isCounted) continue;
      if (other.recipe.hasFactorOf(recipe) && size) {
        setSize(other, *size);
        other.isCounted = true;
      } else if (recipe.isComplete() && other.recipe.isSized() && other.recipe.hasOrderOf(recipe)) {
        other.building =
            std::max(other.building - m_costs.order(recipe), CostModel::nearlyComplete(other.recipe, building));
        other.isCounted = true;
      } else if (recipe.isComplete() && other.recipe.isComplete() && other.recipe.ordering == recipe.ordering) {
        other.building = std::max(other.building, m_costs.order(other.recipe) + building);
      }
    }
  }

  /// Fill by size that has outrun its budget floods the other thresholds too.
  void noteStop(Candidate& stopped, double budget) {
    stopped.building = std::max(stopped.building, 2 * budget);
    for (Candidate& other : m_candidates) other.building *= other.recipe.isSized() ? 2 : 1;
  }

  /// The search for a shift takes several passes, in every incomplete factor, and such a matrix is not an easy one.
  void noteShift() {
    constexpr double passes = 3, hardness = 200;
    if (std::exchange(m_needsShifts, true)) return;
    for (Candidate& other : m_candidates)
      other.building *= other.recipe.isComplete() || other.recipe.corrected ? 1 : passes;
    if (!m_outline.traits.isElliptic()) m_hardness = std::max(m_hardness, hardness);
  }

 private:
  /// The applications of a solve with level 0, until a trial has shown them.
  double likelyHardness() const {
    // Level 0 solves most systems without slow modes at once. With waves or constraints it seldom does, if at all.
    constexpr double easy = 15, hard = 60;
    // For the root of a mesh's depth, within a factor of 2 from 20 fronts to 1000.
    constexpr double ofDiffusion = 15, ofSolid = 22;
    const Traits& traits = m_outline.traits;
    const bool isSound = traits.hasSoundDiagonal();
    if (traits.deficit > 0 || traits.zerosOnDiagonal > 0 || (!isSound && m_outline.isBandedMesh())) return hard;
    if (!traits.isElliptic() || !isSound) return easy;
    // A flow carries the error out at a front for each application.
    if (traits.convective && !m_outline.isDeep()) return m_outline.depth();
    // A unit diagonal hides the contrast, which is then taken for a decade.
    return (traits.looksDiffusive() ? ofDiffusion : ofSolid) * std::sqrt(m_outline.depth()) *
           (1 + (traits.equilibrated ? 1 : traits.contrast)) * m_outline.overCg();
  }

  ILUK_DETAIL_COLD void setSize(Candidate& candidate, const FactorSize& size) const {
    constexpr double shortestTrial = 10;  // In applications, with its copy of the matrix.
    candidate.application = m_costs.application(size.entries);
    candidate.building = m_costs.factor(candidate.recipe, size) +
                         (candidate.recipe.isComplete() ? 0 : shortestTrial * candidate.application);
  }

  bool followsHardness(const Candidate& candidate) const {
    return !candidate.recipe.corrected && candidate.share * m_hardness > candidate.applications;
  }
  double perApplication(const Candidate& candidate) const { return (m_solves + trialShare) * candidate.application; }
  double fixedPart(const Candidate& candidate) const {
    const double applications = followsHardness(candidate) ? 0 : candidate.applications;
    return candidate.odds * (candidate.building + applications * perApplication(candidate));
  }
  double slope(const Candidate& candidate) const {
    return followsHardness(candidate) ? candidate.odds * candidate.share * perApplication(candidate) : 0;
  }

  const Outline& m_outline;
  CostModel m_costs{m_outline};
  Buffer<Candidate> m_candidates;
  double m_solves;
  double m_hardness = likelyHardness();
  bool m_needsShifts = false;
};

}  // namespace iluk::detail

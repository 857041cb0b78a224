// Runs the stages for the rungs that the settings or the ladder ask for.
#pragma once

#include <optional>

#include "../Plan.h"
#include "../reorder/Reorderer.h"
#include "CompleteCost.h"
#include "Ladder.h"
#include "Opening.h"
#include "Traits.h"

namespace iluk::detail {

/// Lives for one call. `rows` are the whole rows of `matrix`; their values are read only for a matching.
template <class View, class Rows, class Idx>
class Planner final : Rungs {
  using Scalar = typename View::Scalar;
  using Real = RealOf<Scalar>;

 public:
  using PlanType = Plan<Scalar, Idx, View::isHermitian>;

  Planner(const View& matrix, const Rows& rows, const Settings& settings, EntryLimit limit, PlanType& plan)
      : m_matrix(matrix),
        m_rows(rows),
        m_settings(settings),
        m_limit(limit),
        m_plan(plan),
        m_reorderer(rows, settings.permutation) {}

  /// The symbolic pass for the explicit level, or for the ladder's first rung.
  ILUK_DETAIL_NOINLINE void open() {
    const bool matched = m_settings.matching == Matching::On;
    Ordering ordering = m_settings.ordering;
    if (ordering == Ordering::Auto) {
      // A matrix with gaps in its diagonal is often numbered so that fill closes them, and reordering undoes that.
      const bool reorder = m_settings.automatic() && isScattered(m_rows, Transform<Real, Idx>()) &&
                           (matched || hasWholeDiagonal(m_rows));
      ordering = reorder ? Ordering::RCM : Ordering::Natural;
    }
    analyze(m_settings.automatic() ? withAffordableLevel(ordering, matched)
                                   : Rung{m_settings.level, ordering, matched});
  }

  /// After `open`, for the same pattern: leaves the chosen rung factorized. Returns whether it was a good one.
  ILUK_DETAIL_NOINLINE bool choose() {
    const Verdict best = Ladder(m_settings, *this).climb(Rung(m_plan.rung));
    // Keeping the best factor during the climb would double the peak memory.
    const bool isCurrent = best.rung == m_plan.rung && m_settings.numeric.isPlain();
    if (!best.rung.hasPatternOf(m_plan.rung)) analyze(best.rung);
    m_plan.rung = best.rung;
    if (best.fits() && !isCurrent) m_plan.refactorize(m_matrix, m_settings.numeric, true);
    return best.good;
  }

  /// A row for which no row order gives a pivot, or -1. The values are finite.
  Index unmatchedRow() {
    if (View::isHermitian || m_settings.matching == Matching::Off) return -1;
    return hasZeroOnDiagonal() ? m_reorderer.unmatchedRow() : -1;
  }

 private:
  Index entries() const {
    Index count = 0;
    for (Index row = 0; row < m_rows.rows; ++row) count += m_rows.end(row) - m_rows.begin(row);
    return count;
  }

  /// Eigen's AMD indexes its work space, of this size at most, with `Idx`.
  bool canOrder(Ordering ordering) const {
    return ordering != Ordering::AMD ||
           2.4 * double(entries()) + 11 * double(m_rows.rows) <= double(std::numeric_limits<Idx>::max());
  }

  ILUK_DETAIL_NOINLINE void analyze(const Rung& rung) {
    m_plan.factorization = {};
    m_plan.rung = rung;
    if (!canOrder(rung.ordering)) {
      m_plan.analysis = {Status::IndexOverflow};
      return;
    }
    ++m_plan.analyses;
    const bool fits = m_plan.factorization.analyze(m_rows, m_reorderer.transform(rung.matched, rung.ordering),
                                                   rung.level, m_settings.levelRule, m_limit.entries);
    m_plan.analysis = {fits ? Status::Success : m_limit.whenPassed};
  }

  Rung withAffordableLevel(Ordering ordering, bool matched) override {
    if (m_settings.ordering != Ordering::Auto) ordering = m_settings.ordering;
    if (m_rows.rows == 0) return {0, ordering, matched};
    const auto size = double(m_rows.rows);
    const double rowLength = double(entries()) / size;
    const double room = double(m_limit.entries) / size * (View::isHermitian ? 2 : 1) - rowLength - 1;
    const Transform<Real, Idx> transform = m_reorderer.transform(matched, ordering);
    const int level =
        LevelSampler(m_rows, transform)
            .levelWithin(std::clamp(room, 0.0, affordableFill(rowLength, slenderness(m_rows, transform))));
    return {level == 0 && !matched && !hasWholeDiagonal(m_rows) ? 1 : level, ordering, matched};
  }

  Verdict attempt(const Rung& rung) override {
    if (!rung.hasPatternOf(m_plan.rung)) analyze(rung);
    m_plan.rung = rung;
    if (m_plan.analysis.failed()) return {rung, m_plan.analysis};
    m_plan.refactorize(m_matrix, m_settings.numeric.plain(), true);
    const Probe& probe = m_plan.probe;
    Verdict verdict{rung, m_plan.numeric.outcome, probe.residual};
    if (verdict.outcome.failed()) return verdict;

    // A complete factor with pivots of both signs proves that the matrix is not definite after all.
    const bool complete = rung.level == completeLevel;
    verdict.indefinite =
        !complete && !rung.matched && false && looksDefinite();
    verdict.good = probe.isClearlyGood();
    const bool replaced = m_plan.numeric.replacedPivots > 0;
    verdict.perturbed =
        complete ? replaced && probe.leavesMuchError() : (replaced && !verdict.good) || m_plan.numeric.shift > 0.1;
    if (probe.isClearlyBad() || (verdict.perturbed && !complete)) return verdict;
    verdict.outdone = !complete && !m_weighedComplete[rung.matched] && (verdict.indefinite || looksSlow()) &&
                      completeIsCheap(rung.matched);
    if (!verdict.good && !verdict.indefinite && !verdict.outdone) {
      // Three digits more than the probe shows: a few dominant rows can make the first digits easy.
      const double floor = std::pow(double(std::numeric_limits<Real>::epsilon()), 0.6);
      const double goal = std::max(1e-3 * std::min(probe.residual, 1.0), floor);
      if (probe.residual > goal) {
        verdict.residual = trial(m_matrix, m_plan.factorization.inverse(), Measure::Residual, goal);
      }
      verdict.good = verdict.residual <= goal;
    }
    return verdict;
  }

  /// Much error that is slow to go means modes that the factor misses, as with jumping coefficients or thin solids.
  /// A load can excite them for hundreds of iterations.
  bool looksSlow() const {
    const double goal = 0.1 * std::min(m_plan.probe.error, 1.0);
    return m_plan.probe.leavesMuchError() &&
           trial(m_matrix, m_plan.factorization.inverse(), Measure::Error, goal) > goal;
  }

  /// Whether it fits the cap, and costs no more than a slow solve with the present factor.
  bool completeIsCheap(bool matched) {
    constexpr double slowSolve = 60;  // Iterations.
    m_weighedComplete[matched] = true;
    const auto size = double(m_rows.rows);
    const auto factorEntries = double(m_plan.factorization.factor().pattern.entries());
    const double iteration = 2 * (double(entries()) + factorEntries * (View::isHermitian ? 2 : 1)) + 10 * size;
    const double lowerEntries = (double(m_limit.entries) - size) / (View::isHermitian ? 1 : 2);
    const Ordering ordering = m_settings.ordering == Ordering::Auto ? Ordering::AMD : m_settings.ordering;
    return canOrder(ordering) && completeCostIsWithin(m_rows, m_reorderer.transform(matched, ordering),
                                                      {lowerEntries, slowSolve * iteration});
  }

  bool hasZeroOnDiagonal() override { return !View::isHermitian && diagonalTraits(m_matrix).hasZero; }

  bool looksDefinite() override {
    if constexpr (!View::isHermitian) {
      if (!m_looksDefinite) m_looksDefinite = diagonalTraits(m_matrix).hasOneSign && isNearlyHermitian(m_matrix);
    }
    return m_looksDefinite.value_or(true);
  }

  const View& m_matrix;
  const Rows& m_rows;
  const Settings& m_settings;
  EntryLimit m_limit;
  PlanType& m_plan;
  Reorderer<Rows, Idx, !View::isHermitian> m_reorderer;
  std::optional<bool> m_looksDefinite;
  bool m_weighedComplete[2] = {};  ///< By matched.
};

}  // namespace iluk::detail

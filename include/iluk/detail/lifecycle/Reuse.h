// Whether a plan that depends on values still serves the next matrix, by its factor and by the use that it has seen.
#pragma once

#include <atomic>

#include "../plan/Plan.h"
#include "Drift.h"

namespace iluk::detail {

/// The columns that were solved. Threads that solve at once count alike in any order.
class UseCounter {
 public:
  UseCounter() = default;
  UseCounter(const UseCounter& other) noexcept : m_count(other.m_count.load(std::memory_order_relaxed)) {}
  UseCounter& operator=(const UseCounter& other) noexcept {
    if (this != &other) m_count.store(other.m_count.load(std::memory_order_relaxed), std::memory_order_relaxed);
    return *this;
  }

  void add(Index count) const { m_count.fetch_add(count, std::memory_order_relaxed); }
  Count take() { return m_count.exchange(0, std::memory_order_relaxed); }

 private:
  mutable std::atomic<Count> m_count{0};
};

/// One rule serves a factor and a correction, and a correction that was refused: where the values have drifted, what is
/// at hand is tried again, and a forecast that is no longer the planned one calls for a new choice. So does overuse.
class Reuse {
 public:
  Reuse() = default;

  /// For a plan that was just made for so many `solves` with each factor. `renewal` is what that cost, in applications
  /// of its factor, or 0 if use can change nothing.
  template <class View, class PlanType>
  Reuse(const View& matrix, const PlanType& plan, double solves, double renewal)
      : m_planned(plan.forecast), m_error(plan.probeError), m_solves(solves), m_renewal(renewal) {
    if (!plan.outcome().failed() && !plan.isExact()) withSums(plan, [&](auto* sums) { m_drift.record(matrix, sums); });
  }

  /// Makes the next review look closely, as after a change of settings.
  void distrust() { m_drift = {}; }

  /// After the plan's numeric pass on a new matrix. The last factor was applied so many times. Returns whether the plan
  /// should stay. `judge(budget)` makes its forecast anew.
  template <class View, class PlanType>
  ILUK_DETAIL_COLD bool review(const View& matrix, PlanType& plan, Count applications,
                               const FunctionRef<void(TrialBudget)>& judge) {
    if (plan.numeric.outcome.failed()) return false;
    // Once the use beyond the forecast has cost as much as a new choice, that is worth making.
    m_excess += std::max(0.0, double(applications) - overuse * m_solves * (m_planned.applications + 1));
    if (m_renewal > 0 && m_excess > m_renewal) {
      m_solves = std::max(m_solves, double(applications) / plan.forecast.applications);
      return false;
    }

    // The probe is cheap. A trial is made only where something has changed. A poor factor's error swings widely.
    plan.probe(matrix);
    if (plan.isExact()) {
      plan.judgeExact();
      return true;
    }
    bool drifted = !m_drift.isRecorded() || (m_planned.steady && plan.probeError > std::max(smallError, 4 * m_error));
    withSums(plan, [&](auto* sums) { drifted = drifted || m_drift.hasHappened(matrix, sums); });
    if (!drifted) return true;

    const double planned = std::min(m_planned.applications, longestSolve), tolerable = tolerance * planned + slack;
    if (plan.recipe.corrected) {
      // If the smoother alone now does about as well, the correction is needless.
      plan.recipe.corrected = false;
      judge({slack, tolerable});
      if (plan.forecast.steady && plan.forecast.applications <= tolerable) return false;
      plan.recipe.corrected = true;
    }
    judge({tolerable / 2, tolerable});
    const double forecast = plan.forecast.applications;
    if (plan.forecast.onlyInRange ? !m_planned.onlyInRange : !plan.forecast.steady || forecast > tolerable)
      return false;
    // A leaner factor may do now.
    if (m_renewal > 0 && plan.recipe.level > 0 && tolerance * forecast + slack < planned) return false;
    withSums(plan, [&](auto* sums) { m_drift.record(matrix, sums); });
    m_drift.bePatient();
    m_error = plan.probeError;
    return true;
  }

  /// With each factor, as the use so far leads one to expect.
  double solves() const { return m_solves; }
  std::size_t bytes() const { return m_drift.bytes(); }

 private:
  /// Two trials of one plan agree within this factor and so many applications. A user's load may take more.
  static constexpr double tolerance = 2, slack = 4, overuse = 3;
  /// A factor with a probe error below this is a good one, whatever it was before.
  static constexpr double smallError = 0.15;
  /// Stands in for the forecast of a factor that did not work.
  static constexpr double longestSolve = 600;

  template <class PlanType, class Use>
  static void withSums(const PlanType& plan, const Use& use) {
    const auto inverse = plan.factorization.inverse();
    use(typename decltype(inverse)::Lease(inverse.scratch).take(inverse.factor.size()));
  }

  Drift m_drift;  ///< Since the last forecast.
  Forecast m_planned;
  double m_error = 0;
  double m_solves = 1;
  double m_renewal = 0;
  double m_excess = 0;
};

}  // namespace iluk::detail

// Whether a plan that depends on values still serves the next matrix, by its factor and by the use that it has seen.
#pragma once

#include <atomic>

#include "../automatic/Outline.h"
#include "../plan/Plan.h"
#include "ValueSample.h"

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

class Reuse {
 public:
  Reuse() = default;

  /// For a plan that was just made for so many `solves` with each factor. `renewal` is what that cost, in applications
  /// of its factor, or 0 if use can change nothing. A small system does without the sample, which would cost more than
  /// its factor.
  template <class View, class PlanType>
  Reuse(const View& matrix, const PlanType& plan, double solves, double renewal)
      : m_values(matrix.rows <= fewRows && plan.isExact() ? ValueSample() : ValueSample(matrix)),
        m_planned(plan.forecast.applications),
        m_error(plan.probeError),
        m_solves(solves),
        m_renewal(renewal) {}

  /// Makes the next review look closely, as after a change of settings.
  void distrust() { m_values = {}; }

  /// After the plan's numeric pass on a new matrix. The last factor was applied so many times. Returns whether the plan
  /// should stay. `judge(budget)` makes its forecast anew.
  template <class View, class PlanType>
  ILUK_DETAIL_COLD bool review(const View& matrix, PlanType& plan, Count applications,
                               const FunctionRef<void(TrialBudget)>& judge) {
    if (plan.numeric.outcome.failed()) return false;
    // Once the use beyond the forecast has cost as much as a new choice, that is worth making.
    m_excess += std::max(0.0, double(applications) - tolerance * m_solves * (m_planned + 1));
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
    const ValueSample values(matrix);
    if (values.resembles(m_values) &&
        (!plan.forecast.steady || plan.probeError < smallError || plan.probeError / 4 < m_error))
      return true;
    const double tolerable = tolerance * std::min(m_planned, longestSolve) + 4;
    judge({tolerable / 2, tolerable});
    m_values = values;
    m_error = plan.probeError;
    if (!plan.forecast.steady || plan.forecast.applications > tolerable) return false;
    m_planned = std::min(m_planned, plan.forecast.applications);
    return true;
  }

  /// With each factor, as the use so far leads one to expect.
  double solves() const { return m_solves; }

 private:
  /// A forecast is not expected to be nearer than this factor.
  static constexpr double tolerance = 3;
  /// A factor with a probe error below this is a good one, whatever it was before.
  static constexpr double smallError = 0.15;
  /// Stands in for the forecast of a factor that did not work.
  static constexpr double longestSolve = 400;

  ValueSample m_values;  ///< For which the last forecast was made.
  double m_planned = 0;  ///< The applications of a solve, at best so far.
  double m_error = 0;
  double m_solves = 1;
  double m_renewal = 0;
  double m_excess = 0;
};

}  // namespace iluk::detail

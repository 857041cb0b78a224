// Whether a plan that depends on values still serves the next matrix, by its factor and by the use that it has seen.
#pragma once

#include <atomic>

#include "../automatic/Cost.h"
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

  /// For a plan that was just made, with its forecast. `renewal` is what that cost, in applications of its factor, or 0
  /// if use can change nothing.
  template <class View>
  Reuse(const View& matrix, const Forecast& forecast, Demand demand, double renewal)
      : m_values(matrix), m_planned(forecast), m_error(forecast.probeError), m_demand(demand), m_renewal(renewal) {}

  /// Makes the next review look closely, as after a change of settings.
  void distrust() { m_values = {}; }

  /// After the plan's numeric pass on a new matrix. The last factor was applied so many times. Brings the plan's
  /// forecast up to date, and returns whether the plan should stay.
  template <class View, class Scalar, class Idx>
  ILUK_DETAIL_COLD bool review(const View& matrix, Plan<Scalar, Idx, View::isHermitian>& plan, Count applications) {
    ++m_factorizations;
    if (plan.numeric.outcome.failed()) return false;
    // Like renting skis: once the use beyond the forecast has cost as much as a new choice, that is worth making.
    const double perIteration = applicationsPerIteration(View::isHermitian);
    m_excess += std::max(0.0, double(applications) - tolerance * m_demand.solves * perIteration * m_planned.iterations);
    const bool overused = m_renewal > 0 && m_excess > m_renewal;

    // The probe is cheap. The forecast is made again only where something has changed.
    const double error = plan.forecast.probeError = probeError(matrix, plan.factorization.inverse());
    const ValueSample values(matrix);
    const bool erratic = plan.forecast.diverges;  // A poor factor's error swings widely.
    if (!overused && values.resembles(m_values) && (erratic || error < 0.15 || error / 4 < m_error)) return true;
    plan.makeForecast(matrix);
    m_values = values;
    m_error = error;
    if (overused)
      m_demand.solves = std::max(m_demand.solves, double(applications) / perIteration / plan.forecast.iterations);
    const bool spoilt = plan.forecast.diverges || plan.forecast.iterations > tolerance * m_planned.iterations + 2;
    if (!overused && !spoilt && plan.forecast.iterations < m_planned.iterations) m_planned = plan.forecast;
    return !overused && !spoilt;
  }

  /// What the use so far leads one to expect. A pattern will probably serve as many more matrices as it has served.
  Demand demand() const { return {m_demand.solves, std::max(m_demand.factorizations, double(m_factorizations))}; }

 private:
  /// A forecast is not expected to be nearer than this factor.
  static constexpr double tolerance = 3;

  ValueSample m_values;  ///< For which the last forecast was made.
  Forecast m_planned;
  double m_error = 0;
  Demand m_demand;
  double m_renewal = 0;
  double m_excess = 0;
  Count m_factorizations = 1;
};

}  // namespace iluk::detail

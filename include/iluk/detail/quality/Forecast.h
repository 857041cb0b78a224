// What the residuals of a trial iteration say of a whole solve.
#pragma once

#include <algorithm>
#include <cmath>

#include "Krylov.h"

namespace iluk::detail {

/// Work is counted in applications of the factor: one to an iteration of CG, and two to one of BiCGSTAB.
struct Forecast {
  static constexpr double never = 1e9;

  double applications = never;  ///< Of the class's usual solver, to a relative residual of 1e-8.
  double digits = 0;            ///< That the trial gained.
  double spent = 0;             ///< The applications that it took.
  bool steady = false;          ///< It converged, or was on its way at a steady rate.
  bool diverges = false;

  /// With a trial on another load, of which the worse counts.
  void add(const Forecast& other) {
    *this = {std::max(applications, other.applications), std::min(digits, other.digits), spent + other.spent,
             steady && other.steady, diverges || other.diverges};
  }
};

/// How long a trial may go on while it is not steady.
struct TrialBudget {
  double granted;    ///< So many applications in any case,
  double tolerable;  ///< and more while it is on course for a solve of no more than so many.
};

/// Follows a trial, and ends it when it has shown enough or used its budget.
class Convergence {
 public:
  /// It is steady with `leastDigits` at the earliest, and has converged with `mostDigits`.
  Convergence(TrialBudget budget, double leastDigits, double mostDigits)
      : m_budget(budget), m_leastDigits(leastDigits), m_mostDigits(mostDigits), m_history(1, {0, 0}) {}

  ILUK_DETAIL_COLD bool goesOn(Progress progress) {
    Forecast& forecast = m_forecast;
    const double spent = ++forecast.spent;
    forecast.diverges = !isFinite(progress.square) || progress.square > hopelessSquare;
    if (forecast.diverges) return false;
    forecast.digits = std::max(forecast.digits, -std::log10(std::max(progress.square, 1e-32)) / 2);
    m_history.pushBack({forecast.digits, progress.slowness});

    // The rate is that of the later half: the first digits may come fast and then stall, or follow a long plateau.
    const Index half = (m_history.size() - 1) / 2;
    const Step halfway = m_history[half];
    const double rate = (forecast.digits - halfway.digits) / (spent - double(half));
    const double missing = std::max(solveDigits - forecast.digits, 0.0);
    forecast.applications = spent + missing / std::max(rate, solveDigits / Forecast::never);
    // A short trial is cheap and proves little, so it must show more digits.
    bool settled = forecast.digits >= std::max(m_leastDigits, m_mostDigits - spent / applicationsForADigit);

    // On the plateau CG gains too, in the energy of the error, and at the rate that the least Ritz value gives. In
    // a diffusion its reciprocal grows with the steps; while it grows faster, slower modes are still turning up.
    if (progress.slowness > 0 && forecast.digits < m_leastDigits) {
      forecast.applications = std::max(4 * spent, stepsForRootOfCondition * std::sqrt(progress.slowness));
      settled = spent >= longestReach && progress.slowness * double(half) <= 1.25 * halfway.slowness * spent;
    }
    forecast.steady = forecast.digits >= m_mostDigits || (settled && forecast.applications <= longestReach * spent);
    return !forecast.steady && (spent < m_budget.granted || forecast.applications <= m_budget.tolerable);
  }

  const Forecast& forecast() const { return m_forecast; }

 private:
  struct Step {
    double digits;  ///< The most so far.
    double slowness;
  };

  static constexpr double solveDigits = 8;
  /// A residual that has grown by eight digits has lost all that a solve is to gain.
  static constexpr double hopelessSquare = 1e16;
  /// The classical bound for eight digits has 9.6. CG beats it, as it removes isolated modes one by one.
  static constexpr double stepsForRootOfCondition = 6.5;
  static constexpr double applicationsForADigit = 3;
  /// A rate counts as steady if the whole solve would be no more than so many times as long as the trial.
  static constexpr double longestReach = 10;

  TrialBudget m_budget;
  double m_leastDigits;
  double m_mostDigits;
  Buffer<Step> m_history;  ///< At the start, and after each application.
  Forecast m_forecast;
};

}  // namespace iluk::detail

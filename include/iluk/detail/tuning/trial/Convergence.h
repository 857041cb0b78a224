// What the residuals of a trial say of a whole solve.
#pragma once

#include <algorithm>
#include <cmath>

#include "../policy/Forecast.h"
#include "Krylov.h"

namespace iluk::detail {

/// That a relative residual with this square has gained.
inline double digitsOf(double square) {
  constexpr double leastSquare = 1e-32;  // It is that of rounding, and keeps the logarithm finite.
  return -std::log10(std::max(square, leastSquare)) / 2;
}

/// What a trial must show.
struct Evidence {
  double leastDigits = 0;  ///< It is steady with so many at the earliest,
  double mostDigits = 0;   ///< and has converged with so many.
  /// Before that, CG's steps for each root of the condition number. 0 if those tell too little.
  double stepsForRoot = 0;
  double hiddenDigits = 0;  ///< That a solve must gain for modes which the trial may not meet.
};

/// Follows a trial, and tells when it has shown enough.
class Convergence {
 public:
  Convergence() = default;
  explicit Convergence(Evidence wanted) : m_wanted(wanted), m_history(1, {0, 0}) {}

  ILUK_DETAIL_COLD void note(Progress progress) {
    Forecast& forecast = m_forecast;
    const double spent = ++forecast.spent;
    forecast.diverges = !isFinite(progress.square) || progress.square > evidence::hopelessSquare;
    forecast.steady = false;
    if (forecast.diverges) return;
    forecast.digits = std::max(forecast.digits, digitsOf(progress.square));
    m_history.pushBack({forecast.digits, progress.slowness});

    // The rate is that of the later half: the first digits may come fast and then stall, or follow a long plateau.
    const Index half = (m_history.size() - 1) / 2;
    const Point halfway = m_history[half];
    const double rate = (forecast.digits - halfway.digits) / (spent - double(half));
    const double missing = std::max(evidence::solveDigits - forecast.digits, 0.0);
    forecast.applications = spent + missing / std::max(rate, evidence::solveDigits / Forecast::never);
    // A short trial is cheap and proves little, so it must show more digits.
    const double wanted = m_wanted.mostDigits - spent / evidence::applicationsForDigit;
    bool isSettled = forecast.digits >= std::max(m_wanted.leastDigits, wanted);

    // On the plateau CG gains too, in the energy of the error, and at the rate that the least Ritz value gives. In
    // a diffusion its reciprocal grows with the steps; while it grows faster, slower modes are still turning up.
    if (progress.slowness * m_wanted.stepsForRoot > 0 && forecast.digits < m_wanted.leastDigits) {
      forecast.applications = std::clamp(m_wanted.stepsForRoot * std::sqrt(progress.slowness),
                                         spent / spending::trialShare, 2 * evidence::longestReach * spent);
      isSettled = spent >= evidence::longestReach &&
                  progress.slowness * double(half) <= evidence::steadyGrowth * halfway.slowness * spent;
    }
    forecast.steady = forecast.digits >= m_wanted.mostDigits ||
                      (isSettled && forecast.applications <= evidence::longestReach * spent);
    const double forDigit = std::min(spent / std::max(forecast.digits, 1.0), evidence::forHiddenDigit);
    forecast.applications = std::max(forecast.applications, forDigit * m_wanted.hiddenDigits);
  }

  const Forecast& forecast() const { return m_forecast; }

 private:
  struct Point {
    double digits;  ///< The most so far.
    double slowness;
  };

  Evidence m_wanted;
  Buffer<Point> m_history;  ///< At the start, and after each application.
  Forecast m_forecast;
};

}  // namespace iluk::detail

// What the residuals of a trial iteration say of a whole solve.
#pragma once

#include <algorithm>
#include <cmath>

#include "Krylov.h"

namespace iluk::detail {

/// A solve shows its rate within about a quarter of its length.
inline constexpr double trialShare = 0.25;

/// That a relative residual with this square has gained.
inline double digitsOf(double square) { return -std::log10(std::max(square, 1e-32)) / 2; }

/// Work is counted in applications of the factor: one to an iteration of CG, and two to one of BiCGSTAB.
struct Forecast {
  static constexpr double never = 1e9;

  double applications = never;  ///< Of the class's usual solver, to a relative residual of 1e-8.
  double digits = 0;            ///< That the trial gained.
  double spent = 0;             ///< The applications that it took.
  bool steady = false;          ///< It converged, or was on its way at a steady rate.
  bool diverges = false;
  bool onlyInRange = false;  ///< It solved a load that has a solution if the matrix is singular, but not the hard one.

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

/// Gives the budget at the start of a trial, and is asked again, with `true`, when that has run out.
using Budgeting = FunctionRef<TrialBudget(bool)>;

/// What a trial must show.
struct Evidence {
  double leastDigits;  ///< It is steady with so many at the earliest,
  double mostDigits;   ///< and has converged with so many.
  /// Before that, CG's steps for each root of the condition number. 0 if those tell too little.
  double stepsForRoot = 0;
  double hiddenDigits = 0;  ///< That a solve must gain for modes which the trial may not meet.
};

/// Follows a trial, and tells when it has shown enough.
class Convergence {
 public:
  /// Of a whole solve, and of one that counts as having converged.
  static constexpr double solveDigits = 8, convergedDigits = 6;

  explicit Convergence(Evidence wanted) : m_wanted(wanted), m_history(1, {0, 0}) {}

  ILUK_DETAIL_COLD bool goesOn(Progress progress) {
    Forecast& forecast = m_forecast;
    const double spent = ++forecast.spent;
    forecast.diverges = !isFinite(progress.square) || progress.square > hopelessSquare;
    if (forecast.diverges) return false;
    forecast.digits = std::max(forecast.digits, digitsOf(progress.square));
    m_history.pushBack({forecast.digits, progress.slowness});

    // The rate is that of the later half: the first digits may come fast and then stall, or follow a long plateau.
    const Index half = (m_history.size() - 1) / 2;
    const Step halfway = m_history[half];
    const double rate = (forecast.digits - halfway.digits) / (spent - double(half));
    const double missing = std::max(solveDigits - forecast.digits, 0.0);
    forecast.applications = spent + missing / std::max(rate, solveDigits / Forecast::never);
    // A short trial is cheap and proves little, so it must show more digits.
    bool settled =
        forecast.digits >= std::max(m_wanted.leastDigits, m_wanted.mostDigits - spent / applicationsForADigit);

    // On the plateau CG gains too, in the energy of the error, and at the rate that the least Ritz value gives. In
    // a diffusion its reciprocal grows with the steps; while it grows faster, slower modes are still turning up.
    if (progress.slowness * m_wanted.stepsForRoot > 0 && forecast.digits < m_wanted.leastDigits) {
      forecast.applications = std::clamp(m_wanted.stepsForRoot * std::sqrt(progress.slowness), spent / trialShare,
                                         2 * longestReach * spent);
      settled = spent >= longestReach && progress.slowness * double(half) <= steadyGrowth * halfway.slowness * spent;
    }
    forecast.steady =
        forecast.digits >= m_wanted.mostDigits || (settled && forecast.applications <= longestReach * spent);
    const double forADigit = std::min(spent / std::max(forecast.digits, 1.0), forAHiddenDigit);
    forecast.applications = std::max(forecast.applications, forADigit * m_wanted.hiddenDigits);
    return !forecast.steady;
  }

  bool isWithin(TrialBudget budget) const {
    return m_forecast.spent < budget.granted || m_forecast.applications <= budget.tolerable;
  }

  const Forecast& forecast() const { return m_forecast; }

 private:
  struct Step {
    double digits;  ///< The most so far.
    double slowness;
  };

  /// A residual that has grown by eight digits has lost all that a solve is to gain.
  static constexpr double hopelessSquare = 1e16;
  /// Over the later half of a trial, beyond the growth of its steps.
  static constexpr double steadyGrowth = 1.25;
  static constexpr double applicationsForADigit = 3;
  /// As measured on islands, which CG removes at the rate of the modes that the factor serves well.
  static constexpr double forAHiddenDigit = 4;
  /// A rate counts as steady if the whole solve would be no more than so many times as long as the trial.
  static constexpr double longestReach = 10;

  Evidence m_wanted;
  Buffer<Step> m_history;  ///< At the start, and after each application.
  Forecast m_forecast;
};

}  // namespace iluk::detail

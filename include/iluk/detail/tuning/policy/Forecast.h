// What a trial is asked to do, and what it has found.
#pragma once

#include <algorithm>

#include "Constants.h"

namespace iluk::detail {

/// The right-hand side of a trial.
enum class RightHandSide {
  /// Of one sign, and rough. It excites all modes, the slowest most, as a physical one does.
  Hard,
  /// The product of the matrix and a known solution, so that the true error shows too. It tells a slow mode from a
  /// null vector of any shape.
  Known,
  /// The product of the matrix and a smooth vector. It flatters a weak factor, but has a solution if the matrix is
  /// singular.
  Consistent,
  /// Smooth, and with a sum of zero. It is the hard one for a diffusion without boundary values.
  Balanced,
  /// In the user's own units, as most who try a solver take it.
  Ones,
  /// On the longest row with a weak diagonal, which is often a constraint such as a normalisation. BiCGSTAB can break
  /// down on it with a factor that serves others.
  Point
};

/// All is in applications.
struct Forecast {
  static constexpr double never = 1e9;

  double applications = never;  ///< Of a solve with the class's usual solver.
  double digits = 0;            ///< That the trial has gained.
  double spent = 0;             ///< By the trial, since it began.
  bool steady = false;          ///< It converged, or was on its way at a steady rate.
  bool diverges = false;
  /// It solved a right-hand side that has a solution if the matrix is singular, but not one that might have none.
  bool onlyInRange = false;

  static Forecast ofExactFactor() { return {1, evidence::solveDigits, 0, true}; }

  /// With a trial on another right-hand side, of which the worse counts.
  Forecast with(const Forecast& other) const {
    return {std::max(applications, other.applications),
            std::min(digits, other.digits),
            spent + other.spent,
            steady && other.steady,
            diverges || other.diverges,
            onlyInRange || other.onlyInRange};
  }
};

/// How long a trial may go on while it is not steady. It can be resumed with another budget.
struct TrialBudget {
  double granted = 0;                    ///< It gets so many applications in any case,
  double tolerable = 0;                  ///< and more while it is on course for a solve of no more than so many.
  double pauseAt = spending::unlimited;  ///< Here it pauses whatever its course.

  bool covers(const Forecast& forecast) const { return forecast.spent < granted || forecast.applications <= tolerable; }
};

}  // namespace iluk::detail

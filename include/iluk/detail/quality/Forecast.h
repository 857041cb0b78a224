// How many iterations a solver will need with a factor, from a few steps on a few loads. The constants are fitted.
#pragma once

#include <algorithm>
#include <cmath>

#include "Krylov.h"
#include "Probe.h"

namespace iluk::detail {

struct Forecast {
  double iterations = 0;  ///< Of BiCGSTAB, to a relative residual of 1e-8.
  double risk = 1;        ///< How many times as many it is prudent to allow for.
  double probeError = 0;
  bool diverges = false;
  bool indefinite = false;  ///< M^-1 A was seen to have a negative eigenvalue.
  int applications = 0;     ///< What the forecast took.
};

/// An iteration of BiCGSTAB applies the preconditioner twice; CG gains as much with fewer applications.
constexpr double applicationsPerIteration(bool conjugateGradients) { return conjugateGradients ? 1.55 : 2; }
/// The iterations of a class's usual solver that match one of BiCGSTAB.
constexpr double usualIterations(bool conjugateGradients) {
  return conjugateGradients ? applicationsPerIteration(true) : 1;
}

/// With eigenvalues all around zero, BiCGSTAB is sure only of a solve that ends within a few steps.
inline double erraticRisk(double iterations) { return std::clamp(iterations / 4, 1.0, 8.0); }

/// What is known of the matrix and the factor, which says how closely to look.
struct Suspicions {
  bool definite = false;    ///< The matrix looks so. Then a factor may be slow, but is not treacherous.
  bool dominant = false;    ///< Diagonally, of which the same holds without relaxation.
  bool indefinite = false;  ///< It has waves or a weak diagonal, with which a solver may stall after a good start.
  bool erratic = false;     ///< Its eigenvalues may lie all around zero.
  bool waves = false;       ///< Many of them are negative.
  bool relaxed = false;
  bool complete = false;  ///< Such a factor is right but for a few modes, or it is spoilt.

  bool isTrusted() const { return definite || (dominant && !relaxed); }
};

template <class Scalar>
class Forecaster {
 public:
  Forecaster(Index size, const Operator<Scalar>& matrix, const Operator<Scalar>& inverse, const Suspicions& suspicions)
      : m_size(size), m_matrix(matrix), m_inverse(inverse), m_suspicions(suspicions) {}

  /// A random solution excites every mode alike. That shows a factor that is unstable, or that misses many modes.
  /// Returns false at once if the first error is above `mostError`.
  ILUK_DETAIL_COLD bool tryRandomSolution(double mostError) {
    Buffer<Scalar> load(m_size);
    {
      Buffer<Scalar> solution(m_size);
      for (Index i = 0; i < m_size; ++i) solution[i] = probeCoefficient<Scalar>(i);
      m_matrix(solution.data(), load.data());
    }
    const SizeOf<Scalar> unit = 1 / moderate(load);
    Bicgstab<Scalar> solver(std::move(load), m_matrix, m_inverse);
    const auto errorsOf = [&](const Buffer<Scalar>& x) {
      return compareWithProbe<Scalar>(m_size, [&](Index i) { return scaledBy(x[i], unit); });
    };
    Pace pace;
    step(solver, pace);
    ProbeErrors errors = errorsOf(solver.preconditioned());
    m_forecast.probeError = errors.norm;
    m_worstRow = errors.worst;
    if (errors.norm > mostError) return false;

    const bool trusted = m_suspicions.isTrusted();
    const double reachable = std::min(9.0, -0.6 * std::log10(double(rough(epsilonOf<Scalar>()))));
    const double goal = std::min(m_suspicions.complete  ? 9
                                 : !trusted             ? (m_suspicions.indefinite ? 6 : 4)
                                 : m_suspicions.relaxed ? 2.2
                                                        : 3.2,
                                 reachable);
    while (pace.digits < goal && pace.goesOn(trusted || m_suspicions.complete ? 8 : 16)) step(solver, pace);
    m_forecast.iterations = pace.iterations(goal);
    m_forecast.diverges = pace.digits < (m_suspicions.complete && !trusted ? goal - 1 : 1.5);
    if (m_forecast.diverges || m_suspicions.complete) return true;

    // The residual can fall while unknowns stay wrong, as where small islands conduct far better than their
    // surroundings. Each such island takes an iteration, though many share one, and a few that are strewn
    // over a large mesh go with its slow modes.
    const auto forIslands = [&] {
      return std::min(double(errors.wrong), 6 * std::sqrt(double(errors.wrong))) *
             std::min(1.0, 50 * double(errors.wrong) / double(m_size));
    };
    if (forIslands() <= m_forecast.iterations) return true;
    while (pace.digits < reachable && pace.goesOn(3)) step(solver, pace);
    errors = errorsOf(solver.solution());
    if (pace.digits < reachable) m_forecast.iterations = std::max(m_forecast.iterations, forIslands());
    return true;
  }

  /// A load of one sign excites the slowest modes, which a random one hardly touches: those of a long channel, a thin
  /// solid, or a large region that conducts well. They need about 1 / sqrt(least eigenvalue) steps.
  ILUK_DETAIL_COLD void trySmoothLoad(Buffer<Scalar> load) {
    // Relaxation moves the slow modes towards 1 and others far above it, as the probe's error shows.
    const double error = m_forecast.probeError, overshoot = m_suspicions.relaxed ? std::min(error, 10.0) : 0;
    const double spread = std::pow(1 + 12 * std::pow(overshoot, 0.6), 0.35);
    moderate(load);
    RitzValues<Scalar> ritz(std::move(load));
    double found = 0, growth = 0;
    // The least value found keeps falling, so the slower a solve looks, the longer it pays to look.
    while (ritz.steps() < 2 || (8 * ritz.steps() < found && ritz.steps() < (m_suspicions.definite ? 10 : 3))) {
      ++m_forecast.applications;
      if (!ritz.step(m_matrix, m_inverse)) {
        found = std::min<double>(found, ritz.steps());
        break;
      }
      const double before =
          std::exchange(found, std::max(found, 5.5 * spread * std::sqrt(std::max(ritz.slowness(), 0.0))));
      growth = found > 0 ? std::min(1.0, ritz.steps() * (1 - before / found)) : 0;
    }
    // A value that has stopped falling stands alone, and a Krylov method removes such modes quickly, at one a step at
    // worst. The probe's error tells how many modes the factor misses.
    const double missedModes = double(m_size) * std::pow(std::min(error, 1.0), 2);
    double iterations = std::min(1.85 * std::pow(found, 0.85) * (0.4 + 1.2 * growth), missedModes / 2 + 3);
    // With eigenvalues on both sides of zero, each takes iterations of its own.
    m_forecast.indefinite = m_suspicions.definite && ritz.hasNegative();
    if (m_forecast.indefinite) iterations *= 6;
    if (isFinite(iterations)) m_forecast.iterations = std::hypot(m_forecast.iterations, iterations);
    m_forecast.risk = std::clamp(overshoot / 1.5, 1.0, 4.0);
  }

  /// Where nothing vouches for a factor, only a solve can. The hardest load is a point source where it erred most.
  ILUK_DETAIL_COLD void tryPointLoad() {
    Buffer<Scalar> load(m_size, Scalar(0));
    load[m_worstRow] = Scalar(1);
    Bicgstab<Scalar> solver(std::move(load), m_matrix, m_inverse);
    constexpr double goal = 4;
    Pace pace;
    while (pace.digits < goal && pace.goesOn(20, 20)) step(solver, pace);
    m_forecast.iterations =
        std::max(m_forecast.iterations, pace.digits < goal ? pace.iterations(goal) : pace.steps * 8 / pace.digits);
    if (m_suspicions.erratic) m_forecast.risk = erraticRisk(m_forecast.iterations);
    m_forecast.diverges = pace.digits < 0.5;
  }

  const Forecast& forecast() const { return m_forecast; }

 private:
  /// How the digits of a residual come.
  struct Pace {
    double steps = 0;
    double digits = 0;         ///< The most so far.
    double digitsAt[41] = {};  ///< By half step.
    bool blownUp = false;

    /// A method that has not one digit after so many steps is given up.
    bool goesOn(int mostSteps, int patience = 10) const {
      return !blownUp && steps < mostSteps && (steps < patience || digits >= 1);
    }

    /// The later digits come more slowly than the first. If the goal was missed, the latest pace counts too.
    double iterations(double goal) const {
      const double slowing = steps * std::pow(8 / std::clamp(digits, 0.5, 8.0), 2);
      const double atLatestPace =
          steps + (8 - std::min(digits, 8.0)) * steps / 2 / std::max(digits - digitsAt[int(steps)], 0.1);
      return digits >= goal ? slowing : std::max(slowing, std::sqrt(slowing * atLatestPace));
    }
  };

  void step(Bicgstab<Scalar>& solver, Pace& pace) {
    const double residual = solver.halfStep();
    ++m_forecast.applications;
    pace.steps += 0.5;
    pace.blownUp = !isFinite(residual) || residual > 1e12;
    if (!pace.blownUp) pace.digits = std::max(pace.digits, -std::log10(std::max(residual, 1e-10)));
    pace.digitsAt[int(2 * pace.steps)] = pace.digits;
  }

  Index m_size;
  Operator<Scalar> m_matrix;
  Operator<Scalar> m_inverse;
  Suspicions m_suspicions;
  Forecast m_forecast;
  Index m_worstRow = 0;
};

}  // namespace iluk::detail

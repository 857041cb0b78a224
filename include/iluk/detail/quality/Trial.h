// Judges a preconditioner by iterating with it.
#pragma once

#include "Forecast.h"
#include "TrialSystem.h"

namespace iluk::detail {

/// Of a solve. Rounding leaves little more than half of the digits.
template <class Scalar>
double reachableDigits() {
  return std::min(-0.6 * std::log10(double(rough(epsilonOf<Scalar>()))), Convergence::solveDigits);
}

template <class Scalar, class Idx, bool Hermitian>
ILUK_DETAIL_COLD Evidence evidenceFor(const TrialSystem<Scalar, Idx, Hermitian>& system, Load kind) {
  const Traits& traits = system.traits();
  // A load in the range hides a free body's slow modes until late, and rounding spoils only its last digits.
  if (kind == Load::Consistent && system.isCorrected() && !traits.looksDiffusive())
    return {reachableDigits<Scalar>() - 1, reachableDigits<Scalar>() - 1};
  // With a correction the rate is even from the start, and the trial would else be half of the solve.
  constexpr double correctedDigits = 4.5;
  const double most =
      std::min(reachableDigits<Scalar>(), system.isCorrected() ? correctedDigits : Convergence::convergedDigits);
  // CG's residual falls evenly once it has begun to. BiCGSTAB's does not, least of all without a strong diagonal.
  const double ofSolver = system.isForCg() ? 1 : traits.hasSoundDiagonal() && traits.deficit == 0 ? 2 : 3;
  // A point load spreads, and a consistent one loses its rough part, before the slow modes show.
  const double least = std::min(ofSolver + (kind == Load::Point ? 3 : kind == Load::Consistent ? 1 : 0), most);
  // The slow modes of a shell turn up in bursts, between which it looks steady.
  if (!traits.isElliptic() || !system.isForCg()) return {least, most};
  // The classical bound for eight digits has 9.6. A few steps see only a part of a diffusion's slow modes. Those of a
  // solid are few and far apart, and CG removes them one by one. A correction gives each island an unknown.
  constexpr double forDiffusion = 11, forSolid = 6.5;
  return {least, most, traits.looksDiffusive() ? forDiffusion : forSolid,
          system.isCorrected() ? 0 : system.digitsForItsIslands()};
}

/// Iterates until the rate is steady, or the budget is spent.
template <class Scalar, class Idx, bool Hermitian>
ILUK_DETAIL_COLD Forecast tryRate(const TrialSystem<Scalar, Idx, Hermitian>& system, Load kind,
                                  const Budgeting& budgeting) {
  // BiCGSTAB takes so many times the applications of CG for the same digits, and more as the contrast grows.
  const double toUsual =
      system.isForCg() && !Hermitian ? 1.3 + (system.isCorrected() ? 0 : system.traits().contrast / 3) : 1;
  Convergence convergence(evidenceFor(system, kind));
  TrialBudget budget = budgeting(false);
  const auto isWithinBudget = [&] { return convergence.isWithin({budget.granted, budget.tolerable / toUsual}); };
  const auto goesOn = [&](Progress progress) {
    if (!convergence.goesOn(progress)) return false;
    if (!isWithinBudget()) budget = budgeting(true);
    return isWithinBudget();
  };
  system.iterate(system.load(kind), goesOn, {});
  Forecast forecast = convergence.forecast();
  forecast.applications *= toUsual;
  return forecast;
}

/// For a factor that is nearly exact: solves in full, and judges by the true residual, from which a solver's own may
/// have parted.
template <class Scalar, class Idx, bool Hermitian>
ILUK_DETAIL_COLD Forecast trySolve(TrialSystem<Scalar, Idx, Hermitian>& system, Load kind) {
  constexpr TrialBudget budget{20, 0};  // With more, the factor is spoilt or the matrix singular.
  const double reachable = reachableDigits<Scalar>();
  Convergence convergence({reachable, reachable});
  const double square =
      system.solve(kind, [&](Progress step) { return convergence.goesOn(step) && convergence.isWithin(budget); });
  Forecast forecast = convergence.forecast();
  forecast.digits = isFinite(square) ? std::clamp(digitsOf(square), 0.0, reachable) : 0;
  forecast.steady = forecast.digits >= reachable * Convergence::convergedDigits / Convergence::solveDigits;
  forecast.applications = forecast.steady ? forecast.spent : Forecast::never;
  return forecast;
}

}  // namespace iluk::detail

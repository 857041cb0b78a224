// How long a candidate's trial may go on, and what its end means for the prices and the choice.
#pragma once

#include "Screening.h"

namespace iluk::detail {

/// The most applications that one trial may take.
inline double longestTrial(const Candidate& candidate, const Prices& prices, const Choice& choice) {
  return std::min(spending::longestTrial, spending::trialShare * rescueBudget(prices, choice) / candidate.application);
}

/// Off course, a trial still gets a share of its rival's price, or half of the solve that it was taken for.
ILUK_DETAIL_COLD inline TrialBudget budgetFor(const Candidate& candidate, double breakEven, const Prices& prices,
                                              const Choice& choice) {
  const double beforeBest = choice.costToBeat() / choice.solves / candidate.application;
  const double tolerable = std::min({breakEven, spending::longestSolve, beforeBest});
  const double hoped = prices.hoped(candidate);
  double granted = spending::grantedShare * choice.solves * tolerable;
  if (hoped <= tolerable) granted = std::max(granted, hoped / 2);
  return {std::min(granted, longestTrial(candidate, prices, choice)), tolerable};
}

ILUK_DETAIL_COLD inline Attempt attemptOf(const Candidate& candidate, const Prices& prices, const Choice& choice) {
  const Forecast& forecast = candidate.forecast;
  return {candidate.method, verdictOf(forecast),
          candidate.price,  prices.outline().fillRatioOf(candidate.size.entries),
          forecast,         choice.solves * forecast.applications * candidate.application};
}

/// Notes the verdict that a trial has come to. So much has been spent on all candidates but the baseline.
ILUK_DETAIL_COLD inline void endTrial(Candidate& candidate, double spentOnRivals, Prices& prices, Choice& choice) {
  Attempt attempt = attemptOf(candidate, prices, choice);
  candidate.isOnTrial = false;
  candidate.hasFailed = attempt.verdict != Verdict::Works;
  if (attempt.verdict == Verdict::Works) prices.noteSolve(candidate, attempt.forecast.applications);
  if (attempt.verdict == Verdict::InRange) {
    // The fault is the matrix's, or that of replaced pivots. Against those, another complete factor is the likely
    // remedy, and so the only one that may cost more than the search so far.
    attempt.cost = odds::doubtful * odds::longShot * spentOnRivals;
    for (Candidate& other : prices) {
      if (!other.method.isComplete()) other.odds *= odds::longShot;
    }
  }
  choice.note(attempt);
}

/// A trial that is cut short does not tell by how much it lost. It may yet outlast its rival, and then gets at least
/// twice as long, so that all its trials together cost at most twice the last.
ILUK_DETAIL_COLD inline void yieldTrial(Candidate& candidate, double tolerable, Prices& prices, Choice& choice) {
  const double forecast = candidate.forecast.applications;
  choice.note(attemptOf(candidate, prices, choice));
  prices.noteLongSolve(candidate, std::min(forecast, 2 * tolerable));
  candidate.applications = std::clamp(forecast, 2 * (tolerable + 1), (tolerable + 1) / spending::grantedShare);
  candidate.isOnTrial = false;
  candidate.isOpen = !choice.has(Verdict::Works) && candidate.applications < spending::longestSolve;
}

}  // namespace iluk::detail

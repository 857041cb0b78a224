// Which candidate the search turns to next. Throughout, `excessOfAmd` is what AMD may cost beyond its usual cost.
#pragma once

#include "Choice.h"
#include "Prices.h"

namespace iluk::detail {

/// What its order may cost beyond the price, which takes AMD at its usual cost.
inline double excessOf(const Candidate& candidate, double excessOfAmd) {
  return candidate.method.ordering == Ordering::AMD && !candidate.isMeasured ? excessOfAmd : 0;
}

/// The most that may be lost on the next step toward it. Its solves count with its building, as that is in vain without
/// them.
inline double priceAtWorst(const Candidate& candidate, const Prices& prices, double excessOfAmd) {
  if (!candidate.isMeasured) return prices.costs().order(candidate.method) + excessOf(candidate, excessOfAmd);
  return prices.of(candidate) / candidate.odds;
}

/// Whether a complete factor costs so little more than a correction that it is preferred. Its order counts once,
/// whether that has been paid for or is priced with its risk.
inline bool isAboutAsCheap(const Candidate& complete, double priceOfCorrection, const Prices& prices) {
  const double price = prices.of(complete) + (complete.isMeasured ? 1 : 1 - prices.costs().riskOfCount()) *
                                                 prices.costs().order(complete.method);
  const bool isSingular = prices.outline().traits.annihilatesOnes;
  return price < (isSingular ? spending::singularOverCorrection : spending::completeOverCorrection) * priceOfCorrection;
}

/// The complete factor in AMD order, if its price is still a guess and the count would add little.
inline Index worthCounting(const Prices& prices, const Choice& choice, double excessOfAmd) {
  for (Index number = 0; number < prices.size(); ++number) {
    const Candidate& other = prices[number];
    if (!other.isOpen || other.isMeasured || other.odds > odds::likely) continue;
    if (!other.method.isComplete() || other.method.ordering != Ordering::AMD) continue;
    if (priceAtWorst(other, prices, excessOfAmd) < spending::shareForCount * choice.costToBeat()) return number;
  }
  return noCandidate;
}

/// The number of the candidate to go on with, or `noCandidate` if none is likely to beat the best so far.
inline Index worthTrying(const Prices& prices, const Choice& choice, const Wishes& wishes, double excessOfAmd) {
  const Index cheapest = prices.cheapest();
  if (cheapest == noCandidate) return noCandidate;
  const double price = prices.of(prices[cheapest]);
  if (spending::margin * price >= choice.costToBeat()) return worthCounting(prices, choice, excessOfAmd);
  if (!prices[cheapest].method.corrected || wishes.expectedSolves.isSet) return cheapest;
  for (Index number = 0; number < prices.size(); ++number) {
    const Candidate& other = prices[number];
    if (other.isOpen && other.method.isComplete() && isAboutAsCheap(other, price, prices)) return number;
  }
  return cheapest;
}

}  // namespace iluk::detail

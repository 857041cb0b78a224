// Which candidates the search must pass over, by what it has seen and spent.
#pragma once

#include "Choice.h"
#include "Prices.h"

namespace iluk::detail {

/// Whether the factor by `known` is sure to be no larger than that by `other`. A matching makes no factor smaller if
/// the pattern is symmetric, or if it would leave the diagonal where it is.
inline bool isNoLarger(Recipe known, const Recipe& other, const Traits& traits) {
  if (other.matched && (traits.hasSoundDiagonal() || (known.isComplete() && traits.symmetricPattern)))
    known.matched = true;
  return known.isPartOf(other);
}

/// Whether an earlier attempt shows that this method cannot work.
ILUK_DETAIL_COLD inline bool isRuledOut(const Method& method, const Choice& choice, const Traits& traits) {
  for (const Attempt& earlier : choice.attempts()) {
    if (earlier.verdict == Verdict::TooLarge && isNoLarger(earlier.method, method, traits)) return true;
    if (method.corrected || earlier.method.corrected || method == earlier.method) continue;
    if (earlier.verdict == Verdict::Diverges && earlier.method.relaxation > 0) {
      if (method.relaxation > 0) return true;
    } else if (earlier.verdict <= Verdict::Diverges && method.isSized() && method.isPartOf(earlier.method)) {
      return true;
    }
  }
  return false;
}

/// What the whole search may spend while no factor works. Beyond the cost of a complete factor that the cap keeps out,
/// the user is better served by hearing of that.
inline double rescueBudget(const Prices& prices, const Choice& choice) {
  if (choice.excluded.entries == 0) return prices.costs().rescue();
  return std::min(prices.costs().rescue(),
                  spending::shareOfExcluded * choice.excluded.cost + spending::rescueOfSmallSystem);
}

/// Whether its order fits the index type, and its cost at worst that budget. AMD may take the square of the front.
ILUK_DETAIL_COLD inline bool isAffordable(const Candidate& candidate, const Prices& prices, const Choice& choice) {
  const Method& method = candidate.method;
  const bool needsOrder = method.ordering != prices.outline().first && method.ordering != Ordering::Natural;
  if (needsOrder && !prices.outline().fitsOrderings) return false;
  const bool hasKnownCost = method.level == 0 || (method.isComplete() && candidate.isMeasured);
  if (hasKnownCost || choice.has(Verdict::InRange)) return true;
  const double front = method.ordering == Ordering::AMD ? prices.outline().frontWithoutHubs() : 0;
  const double atWorst = (method.isComplete() ? prices.costs().order(method) : candidate.building) + front * front;
  return choice.spent + atWorst <= rescueBudget(prices, choice);
}

}  // namespace iluk::detail

// What the user's own solves have shown since the last search, and which method would serve them at the least cost.
#pragma once

#include "Prices.h"

namespace iluk::detail {

/// A method that is likely to be cheaper than the one in use. Costs are for each matrix.
struct Challenge {
  Index rival = noCandidate;
  double ownCost = 0;
  double rivalCost = 0;
  Record expected = {};  ///< Of the rival.
};

/// What is known of the matrices that are to come.
struct Prospect {
  bool reuse = false;   ///< Whether the user has said that they belong to one run.
  bool isKept = false;  ///< Whether the factor in use can serve the next one as it is.
  double stride = 1;    ///< The distance from one to the next.
};

/// A preconditioner sees neither the user's tolerance nor the start. But it counts its applications, and their ratio to
/// its own forecast is the *demand*: the solves that each matrix is worth. That prices every other candidate.
class Usage {
 public:
  Usage() = default;
  /// For the candidate that a search has just chosen.
  explicit Usage(Index own) : m_own(own) {}

  Index own() const { return m_own; }
  /// Those whose solves have been counted.
  double matrices() const { return m_matrices; }

  /// Of the matrices since the last call, whose factor was that old at the first of them.
  void note(const Use& use, Index age, bool patternChanges) {
    if (use.applications == 0) return;
    m_matrices += use.matrices;
    m_tenure += use.matrices;
    const double fading = std::pow(1 - 1 / moving::memory, use.matrices);
    m_applications.add(use.applications, use.matrices, fading);
    m_renewals.add(age == 0 ? 1 : 0, use.matrices, fading);
    m_analyses.add(patternChanges ? 1 : 0, use.matrices, fading);
    if (age == 0) m_fresh.add(use.ofFirstMatrix, 1, std::min(fading, moving::freshFading));
    if (m_tenure <= moving::leastTenure || m_firstFresh == 0) m_firstFresh = record().fresh;
  }

  Record record() const {
    const double all = m_applications.value(), fresh = std::min(m_fresh.valueOr(all), all);
    return {fresh, all - fresh, m_renewals.value()};
  }

  /// The solves to 1e-8 that each matrix is worth, or 0 if that is not known.
  double demand(const Prices& prices) const {
    const Candidate& own = prices[m_own];
    if (own.method.isComplete() || m_tenure == 0) return m_earlierDemand;
    return record().fresh / std::min(own.forecast.applications, spending::longestTrial);
  }

  /// The rival that saves most over the rest of the run, if any saves more than the move to it costs.
  ILUK_DETAIL_COLD Challenge challenge(const Prices& prices, const Prospect& prospect) const {
    if (m_tenure < (prospect.reuse ? moving::leastTenure : 1)) return {};
    const Candidate& own = prices[m_own];
    Record now = record();
    if (prospect.isKept) now.renewals = 0;
    const double ownCost = costOf(prices, own, now);
    const double horizon = 1 + m_matrices + (prospect.reuse ? moving::announcedMatrices : 0);

    Challenge best;
    double mostSaved = 0;
    for (Index number = 0; number < prices.size(); ++number) {
      const Candidate& rival = prices[number];
      if (number == m_own || !canTakeOver(rival, own, prices.outline())) continue;
      const Record expected = expectedOf(prices, rival, prospect);
      const double cost = costOf(prices, rival, expected);
      const Rates rates = ratesOf(prices, rival);
      const bool needsFarMore = !prospect.reuse && rates.numeric < ratesOf(prices, own).numeric;
      if (needsFarMore && !mayStepDown(own)) continue;
      const double margin = needsFarMore ? marginToStepDown(prices) : moving::margin;
      // One that has been in use has proved itself, so no sign counts against it.
      const double against = rival.record.exists() ? 1 : rival.odds;
      const double move = against * (rates.analysis + (1 - expected.renewals) * rates.numeric +
                                     guess::shortestTrial * rates.application);
      const double saved = (ownCost - margin * cost) * horizon - move - m_lost / moving::shareForFailures;
      if (saved <= mostSaved) continue;
      mostSaved = saved;
      best = {number, ownCost, cost, expected};
    }
    return best;
  }

  /// The rival loses if its trial shows that a solve takes more applications than this. Its size is known by now.
  ILUK_DETAIL_COLD double tolerable(const Prices& prices, const Challenge& challenge) const {
    const Candidate& rival = prices[challenge.rival];
    if (rival.record.exists()) return drifting::tolerance * rival.forecast.applications + drifting::slack;
    const double spare =
        (challenge.ownCost / moving::margin - costOf(prices, rival, challenge.expected)) / rival.application;
    const double leniency = demand(prices) > 0 ? 1 : moving::leniency;
    return std::min(leniency * (challenge.expected.fresh + spare) / assumedDemand(prices), spending::longestSolve);
  }

  /// A rival has been built, and perhaps tried, in vain.
  void noteRefusal(const Prices& prices, const Candidate& rival) {
    const Rates rates = ratesOf(prices, rival);
    m_lost += rates.analysis + rates.numeric + rival.forecast.spent * rates.application;
  }

  /// Leaves the record with the method that goes, so that the run can come back to it.
  ILUK_DETAIL_COLD void moveTo(Index rival, Prices& prices) {
    const double grown = growth(prices);
    for (Candidate& other : prices) {
      if (!other.method.isComplete()) other.record.fresh *= grown;
    }
    prices[m_own].record = record();
    m_earlierDemand = demand(prices);
    m_own = rival;
    m_tenure = 0;
    m_firstFresh = 0;
    m_applications = {};
    m_fresh = {};
    m_renewals = {};
  }

  static Rates ratesOf(const Prices& prices, const Candidate& candidate) {
    return prices.costs().rates(candidate.method, candidate.size, candidate.application);
  }

 private:
  /// One in which the past fades.
  class Mean {
   public:
    void add(double sum, double weight, double fading) {
      m_sum = fading * m_sum + sum;
      m_weight = fading * m_weight + weight;
    }
    double valueOr(double fallback) const { return m_weight > 0 ? m_sum / m_weight : fallback; }
    double value() const { return valueOr(0); }

   private:
    double m_sum = 0;
    double m_weight = 0;
  };

  /// Whether the rows need a matching is the search's to say.
  static bool canTakeOver(const Candidate& rival, const Candidate& own, const Outline& outline) {
    if (rival.hasFailed || rival.method.matched != own.method.matched) return false;
    return rival.size.entries <= outline.mostEntries;
  }

  double marginToStepDown(const Prices& prices) const {
    return demand(prices) > 0 ? moving::marginToStepDown : moving::marginOnGuess;
  }
  bool mayStepDown(const Candidate& own) const {
    return m_tenure >= moving::tenureToStepDown && (own.method.isComplete() || record().fresh > moving::mereLook);
  }

  /// For each matrix.
  double costOf(const Prices& prices, const Candidate& candidate, const Record& record) const {
    const Rates rates = ratesOf(prices, candidate);
    return m_analyses.value() * rates.analysis + record.renewals * rates.numeric +
           (record.fresh + record.stale) * rates.application;
  }

  /// By how much the demand has grown since the method in use took over.
  double growth(const Prices& prices) const {
    return prices[m_own].method.isComplete() ? 1 : record().fresh / m_firstFresh;
  }

  /// Under a complete factor it is a guess, which gets bolder as a wrong one would be a smaller part of the run.
  double assumedDemand(const Prices& prices) const {
    if (const double known = demand(prices); known > 0) return known;
    const double solves = std::max(record().fresh / (prices.outline().hermitianFactor ? 1 : 2), 1.0);
    return solves * moving::looseDemand / std::sqrt(1 + m_matrices / moving::announcedMatrices);
  }

  ILUK_DETAIL_COLD Record expectedOf(const Prices& prices, const Candidate& rival, const Prospect& prospect) const {
    if (rival.record.exists()) {
      Record expected = rival.record;
      if (!rival.method.isComplete()) expected.fresh *= growth(prices);
      return expected;
    }
    // It is taken to age as the method in use does,
    Record aged = record();
    aged.fresh =
        std::max(assumedDemand(prices) * solveOf(prices, rival), std::min(aged.fresh, moving::fewApplications));
    if (!prospect.reuse) return aged;
    // unless it does better never to be kept, or is a complete factor, which serves while the matrices stay near.
    Record other{aged.fresh, 0, 1};
    if (rival.method.isComplete() && m_analyses.value() < 1) {
      const double leastStride = moving::reachOfComplete / moving::lifeOfComplete;
      const double life = moving::reachOfComplete / std::max(prospect.stride, leastStride);
      if (life > 1) other = {aged.fresh, (moving::agedComplete - 1) * aged.fresh, 1 / life};
    }
    return costOf(prices, rival, other) < costOf(prices, rival, aged) ? other : aged;
  }

  /// The applications in a solve.
  double solveOf(const Prices& prices, const Candidate& rival) const {
    if (rival.method.isComplete()) return prices.outline().hermitianFactor ? 1 : 2;
    if (rival.forecast.steady) return rival.forecast.applications;
    const Candidate& own = prices[m_own];
    const double hoped = prices.hoped(rival), known = own.forecast.applications;
    if (own.method.isComplete() || hoped <= rival.applications || !own.forecast.steady) return hoped;
    return known * std::pow(hoped / known, std::clamp(known / moving::longSolve, moving::leastPower, 1.0));
  }

  Index m_own = noCandidate;
  double m_matrices = 0;
  double m_tenure = 0;  ///< The matrices that the method in use has served.
  Mean m_applications, m_fresh, m_renewals, m_analyses;
  double m_firstFresh = 0;     ///< The applications with a new factor, when the method took over.
  double m_lost = 0;           ///< On moves that were refused.
  double m_earlierDemand = 0;  ///< The last that an incomplete factor has shown.
};

}  // namespace iluk::detail

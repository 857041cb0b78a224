// What the last automatic choice tried and found.
#pragma once

#include <sstream>
#include <string>

#include "../Wording.h"
#include "../quality/Forecast.h"
#include "Candidates.h"

namespace iluk::detail {

/// What became of a candidate, from the best to the worst.
enum class Verdict : unsigned char { Works, Slow, Diverges, Indefinite, BreaksDown, TooLarge, TooDear };

struct Attempt {
  Recipe recipe;
  Verdict verdict = Verdict::TooDear;
  double fillRatio = 0;
  Forecast forecast;
  double cost = 0;  ///< Of the expected solves with it; if it was too dear to try, its price.

  /// Among factors that do not work, the one that gained the most whole digits; at a tie, the richer one.
  bool beats(const Attempt& earlier) const {
    if (verdict != earlier.verdict) return verdict < earlier.verdict;
    if (verdict == Verdict::Works) return cost < earlier.cost;
    return std::pair(int(forecast.digits), fillRatio) >= std::pair(int(earlier.forecast.digits), earlier.fillRatio);
  }
};

struct Choice {
  double solves = 1;           ///< Expected with each factor.
  double searchCost = 0;       ///< Of all that was tried, the chosen recipe included.
  double applicationCost = 0;  ///< Of the chosen factor.
  Index analyses = 0;
  Buffer<Attempt> attempts = {};
  Index chosen = 0;

  Attempt& best() { return attempts[chosen]; }
  bool hasWorking() const { return !attempts.empty() && attempts[chosen].verdict == Verdict::Works; }

  void note(const Attempt& attempt) {
    if (attempts.empty()) attempts.reserve(2);
    if (!attempts.empty() && attempt.beats(best())) chosen = attempts.size();
    attempts.pushBack(attempt);
  }
  /// Only the first of a series is of interest.
  void passOver(const Candidate& candidate) {
    if (attempts.back().verdict != Verdict::TooDear) note({candidate.recipe, Verdict::TooDear, 0, {}, candidate.price});
  }
};

inline std::string explanationOf(const Choice& choice, double applicationsPerIteration) {
  const QuietArithmetic quiet;
  std::ostringstream text;
  text.precision(3);
  text << "Chosen for " << Count(choice.solves) << (choice.solves < 2 ? " solve" : " solves")
       << " with each factor. Costs are in millions of units of work; the search took " << choice.searchCost / 1e6
       << ".\n";
  for (const Attempt& attempt : choice.attempts) {
    const Recipe& recipe = attempt.recipe;
    text << (&attempt == &choice.attempts[choice.chosen] ? "  chosen:    "
             : attempt.verdict == Verdict::TooDear       ? "  estimated: "
                                                         : "  tried:     ");
    describeRecipe(text, recipe.level == anyLevel ? AutoLevel : recipe.level, recipe.fillThreshold, recipe.ordering,
                   recipe.matched, recipe.relaxation);
    text << ": ";
    if (attempt.fillRatio > 0) text << "fill ratio " << attempt.fillRatio << ", ";
    const double tried = std::ceil(attempt.forecast.spent / applicationsPerIteration);
    switch (attempt.verdict) {
      case Verdict::Works:
        text << "iterations " << Count(std::ceil(attempt.forecast.applications / applicationsPerIteration))
             << ", cost of the solves " << attempt.cost / 1e6;
        break;
      case Verdict::Slow: text << attempt.forecast.digits << " digits by iteration " << tried; break;
      case Verdict::Diverges: text << "diverges at iteration " << tried; break;
      case Verdict::Indefinite: text << "not definite"; break;
      case Verdict::BreaksDown: text << "breaks down"; break;
      case Verdict::TooLarge: text << "too large"; break;
      case Verdict::TooDear:
        text << "not worth its price";
        if (attempt.cost < Candidate::lastResort) text << " of " << attempt.cost / 1e6;
        break;
    }
    text << ".\n";
  }
  return text.str();
}

}  // namespace iluk::detail

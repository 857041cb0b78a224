// What the last automatic choice tried and found.
#pragma once

#include <sstream>
#include <string>

#include "../Wording.h"
#include "../plan/Recipe.h"
#include "../quality/Forecast.h"

namespace iluk::detail {

/// What became of a candidate, from the best to the worst.
enum class Verdict : unsigned char {
  Works,
  InRange,
  Slow,
  Diverges,
  Indefinite,
  BreaksDown,
  TooLarge,
  Stopped,
  Untried
};

inline Verdict verdictOf(const Forecast& forecast) {
  if (forecast.steady) return Verdict::Works;
  return forecast.onlyInRange ? Verdict::InRange : forecast.diverges ? Verdict::Diverges : Verdict::Slow;
}

struct Attempt {
  Recipe recipe;
  Verdict verdict = Verdict::Untried;
  double price = 0;  ///< What it was expected to cost, with its solves.
  double fillRatio = 0;
  Forecast forecast = {};
  double cost = 0;  ///< Of the expected solves with it.

  /// Among factors that do not work, the one that gained the most whole digits; at a tie, the richer one.
  bool beats(const Attempt& earlier) const {
    if (verdict != earlier.verdict) return verdict < earlier.verdict;
    if (verdict <= Verdict::InRange) return cost < earlier.cost;
    return std::pair(int(forecast.digits), fillRatio) >= std::pair(int(earlier.forecast.digits), earlier.fillRatio);
  }
};

struct Choice {
  double solves = 1;           ///< Expected with each factor.
  double searchCost = 0;       ///< Of all that was tried, the chosen recipe included.
  double applicationCost = 0;  ///< Of the chosen one.
  Index analyses = 0;
  Buffer<Attempt> attempts = {};
  Index chosen = 0;

  Attempt& best() { return attempts[chosen]; }
  bool has(Verdict verdict) const { return !attempts.empty() && attempts[chosen].verdict <= verdict; }

  void note(const Attempt& attempt) {
    if (!attempts.empty() && attempt.beats(best())) chosen = attempts.size();
    attempts.pushBack(attempt);
  }
};

inline std::string explanationOf(const Choice& choice, double applicationsPerIteration) {
  const QuietArithmetic quiet;
  std::ostringstream text;
  text.precision(3);
  text << "Chosen for " << Count(choice.solves) << (choice.solves < 2 ? " solve" : " solves")
       << " with each factor. Prices are in millions of units of work; the search took " << choice.searchCost / 1e6
       << ".\n";
  for (const Attempt& attempt : choice.attempts) {
    const Recipe& recipe = attempt.recipe;
    text << (&attempt == &choice.attempts[choice.chosen] ? "  chosen:    "
             : attempt.verdict == Verdict::Untried       ? "  estimated: "
                                                         : "  tried:     ");
    describeRecipe(text, recipe.level == anyLevel ? AutoLevel : recipe.level, recipe.fillThreshold, recipe.ordering,
                   recipe.matched, recipe.relaxation);
    text << (recipe.corrected ? ", with a coarse correction" : "") << ": price " << attempt.price / 1e6 << ", ";
    if (attempt.fillRatio > 0) text << "fill ratio " << attempt.fillRatio << ", ";
    const auto iterationsIn = [&](double applications) {
      return Count(std::ceil(applications / applicationsPerIteration));
    };
    const Forecast& forecast = attempt.forecast;
    switch (attempt.verdict) {
      case Verdict::Works:
        text << "iterations " << iterationsIn(forecast.applications) << ", cost of the solves " << attempt.cost / 1e6;
        break;
      case Verdict::InRange: text << "solves only a load in the matrix's range"; break;
      case Verdict::Slow: text << forecast.digits << " digits by iteration " << iterationsIn(forecast.spent); break;
      case Verdict::Diverges: text << "diverges at iteration " << iterationsIn(forecast.spent); break;
      case Verdict::Indefinite: text << "not definite"; break;
      case Verdict::BreaksDown: text << "breaks down"; break;
      case Verdict::TooLarge: text << "too large"; break;
      case Verdict::Stopped: text << "stopped at the cost of a rival"; break;
      case Verdict::Untried: text << "not worth it"; break;
    }
    text << ".\n";
  }
  return text.str();
}

}  // namespace iluk::detail

// The policy's account of itself, in words.
#pragma once

#include <sstream>
#include <string>

#include "../../Wording.h"
#include "Policy.h"

namespace iluk::detail {

/// Costs are told in millions of units.
inline double inMillions(double cost) { return cost / 1e6; }

inline void describeMethod(std::ostream& text, const Method& method) {
  describeRecipe(text, method.level == anyLevel ? AutoLevel : method.level, method.fillThreshold, method.ordering,
                 method.matched, method.relaxation);
  if (method.corrected) text << ", with a coarse correction";
}

inline void describeVerdict(std::ostream& text, const Attempt& attempt, double applicationsInIteration) {
  const auto iterationsIn = [&](double applications) {
    return Count(std::ceil(applications / applicationsInIteration));
  };
  const Forecast& forecast = attempt.forecast;
  switch (attempt.verdict) {
    case Verdict::Works:
      text << "iterations " << iterationsIn(forecast.applications) << ", cost of the solves "
           << inMillions(attempt.cost);
      break;
    case Verdict::InRange: text << "solves only a right-hand side in the matrix's range"; break;
    case Verdict::Slow: text << forecast.digits << " digits by iteration " << iterationsIn(forecast.spent); break;
    case Verdict::Diverges: text << "diverges at iteration " << iterationsIn(forecast.spent); break;
    case Verdict::Indefinite: text << "not definite"; break;
    case Verdict::BreaksDown: text << "breaks down"; break;
    case Verdict::TooLarge: text << "too large"; break;
    case Verdict::Stopped: text << "stopped at the cost of a rival"; break;
    case Verdict::Untried: text << "not worth it"; break;
  }
}

inline void describeChoice(std::ostream& text, const Choice& choice, double applicationsInIteration) {
  text << "Chosen for " << Count(choice.solves) << (choice.solves < 2 ? " solve" : " solves")
       << " with each factor. Prices are in millions of units of work; the search took " << inMillions(choice.spent)
       << ".\n";
  for (const Attempt& attempt : choice.attempts()) {
    if (&attempt == &choice.best()) {
      text << "  chosen:    ";
    } else {
      text << (attempt.verdict == Verdict::Untried ? "  estimated: " : "  tried:     ");
    }
    describeMethod(text, attempt.method);
    text << ": price " << inMillions(attempt.price) << ", ";
    if (attempt.fillRatio > 0) text << "fill ratio " << attempt.fillRatio << ", ";
    describeVerdict(text, attempt, applicationsInIteration);
    text << ".\n";
  }
}

inline void describeRun(std::ostream& text, const Policy& policy) {
  const Usage& usage = policy.usage();
  if (usage.matrices() == 0) return;
  for (const Move& move : policy.moves()) {
    text << "After " << Count(move.matrices) << " matrices, at a cost of " << inMillions(move.ownCost) << " each, "
         << (move.passedTrial ? "moved to: " : "tried in vain: ");
    describeMethod(text, move.to);
    text << ", which was to cost " << inMillions(move.rivalCost) << ".\n";
  }
  text << "The solves of " << Count(usage.matrices()) << " matrices have been counted.";
  if (const Record record = usage.record(); record.exists()) {
    text << " Each takes " << Count(std::round(record.fresh)) << " applications with a new factor, " << record.stale
         << " more for the factor's age, and " << record.renewals << " numeric passes.";
  }
  text << '\n';
}

inline std::string explanationOf(const Policy& policy, const Wishes& wishes, double applicationsInIteration) {
  const QuietArithmetic quiet;
  std::ostringstream text;
  text.precision(3);
  if (policy.isDirect()) {
    Choice choice;
    choice.note({policy.method(), Verdict::Works, 0, 0, policy.forecast()});
    describeChoice(text, choice, applicationsInIteration);
  } else if (!policy.search().choice().attempts().empty()) {
    describeChoice(text, policy.search().choice(), applicationsInIteration);
    describeRun(text, policy);
  } else {
    text << (wishes.automatic() ? "No choice has been made.\n" : nothingToChoose);
  }
  if (policy.age() > 0)
    text << "The factor is kept at an age of " << policy.age() << ", as a new one would cost more.\n";
  return text.str();
}

}  // namespace iluk::detail

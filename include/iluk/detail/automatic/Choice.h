// What the last automatic choice weighed and found.
#pragma once

#include <sstream>
#include <string>

#include "../Wording.h"
#include "Cost.h"
#include "Estimates.h"

namespace iluk::detail {

struct Weighed {
  enum class Fate { Untried, Tried, Chosen };

  Recipe recipe;
  Fate fate = Fate::Untried;
  Status status = Status::Success;  ///< `Unstable` for a factor that did not converge.
  double fillRatio = 0;
  double iterations = 0;
  double chance = 0;
  double cost = 0;  ///< What trying it and solving with it took, or was expected to take.
};

struct Choice {
  static constexpr int mostNoted = 12;

  Demand demand;
  double searchCost = 0;       ///< Of all that was tried, the chosen recipe included.
  double applicationCost = 0;  ///< Of the chosen factor.
  Weighed weighed[mostNoted];
  int noted = 0;

  /// When there is no more room, only the chosen recipe is noted.
  void note(const Weighed& candidate) {
    if (noted < mostNoted || candidate.fate == Weighed::Fate::Chosen)
      weighed[noted < mostNoted ? noted++ : mostNoted - 1] = candidate;
  }
};

/// `perIteration` turns iterations of BiCGSTAB into those of the class's usual solver.
inline std::string explanationOf(const Choice& choice, double perIteration) {
  std::ostringstream text;
  text.precision(3);
  text << "Chosen for " << Count(choice.demand.solves) << (choice.demand.solves < 2 ? " solve" : " solves")
       << " with each factor, and " << Count(choice.demand.factorizations)
       << (choice.demand.factorizations < 2 ? " matrix" : " matrices")
       << " with this pattern. Costs are setup and solves, in millions of units of work; the search took "
       << choice.searchCost / 1e6 << ".\n";
  for (int index = 0; index < choice.noted; ++index) {
    const Weighed& candidate = choice.weighed[index];
    const Recipe& recipe = candidate.recipe;
    text << (candidate.fate == Weighed::Fate::Chosen  ? "  chosen:    "
             : candidate.fate == Weighed::Fate::Tried ? "  tried:     "
                                                      : "  estimated: ");
    describeRecipe(text, recipe.level == anyLevel ? AutoLevel : recipe.level, recipe.fillThreshold, recipe.ordering,
                   recipe.matched, recipe.relaxation);
    if (candidate.status == Status::FillCapExceeded || candidate.status == Status::IndexOverflow) {
      text << ": too large.\n";
    } else if (candidate.status != Status::Success) {
      text << (candidate.status == Status::Unstable ? ": does not converge.\n" : ": breaks down.\n");
    } else {
      const auto iterations = std::llround(candidate.iterations * perIteration);
      text << ": fill ratio " << candidate.fillRatio << ", " << iterations
           << (iterations == 1 ? " iteration, cost " : " iterations, cost ") << candidate.cost / 1e6;
      if (candidate.fate == Weighed::Fate::Untried) text << ", chance " << candidate.chance;
      text << ".\n";
    }
  }
  return text.str();
}

}  // namespace iluk::detail

// Factors that leave nothing to choose, as the yardstick of the automatic choice and of the setup.
#pragma once

#include <climits>
#include <sstream>

#include "Solvers.h"

namespace bench {

struct Recipe {
  static constexpr int fillCap = 30;

  int level;
  double threshold;
  std::string ordering;  ///< "natural", "RCM" or "AMD".
  bool matched = false;  ///< Only for LU.
  double relaxation = 0;

  std::string name() const {
    std::ostringstream text;
    if (threshold > 0) {
      text << "threshold " << threshold;
    } else {
      text << (level == INT_MAX ? "complete" : "level " + std::to_string(level));
    }
    if (relaxation > 0) text << ", relaxation " << relaxation;
    return text.str() + ", " + ordering + (matched ? ", matched" : "");
  }
};

inline constexpr double unlimitedSeconds = 1e9;

Outcome solveWithRecipe(const Task<>& task, const Recipe& recipe, double secondsAllowed);
Outcome solveWithRecipe(const ComplexTask& task, const Recipe& recipe, double secondsAllowed);

/// With SimplicialLDLT or SparseLU.
double secondsToFactorDirectly(const problems::Matrix& matrix, bool definite);

}  // namespace bench

// Factors that leave nothing to choose, as the yardstick of the automatic choice and of the setup.
#pragma once

#include "Solvers.h"

namespace bench {

struct Recipe {
  static constexpr int fillCap = 30;

  int level;
  double threshold;
  std::string ordering;  ///< "natural", "RCM" or "AMD".
  bool matched = false;
};

/// In BiCGSTAB.
Outcome solveWithRecipe(const Task<>& task, const Recipe& recipe, double secondsAllowed);
Outcome solveWithRecipe(const ComplexTask& task, const Recipe& recipe, double secondsAllowed);

/// With SimplicialLDLT or SparseLU.
double secondsToFactorDirectly(const problems::Matrix& matrix, bool definite);

}  // namespace bench

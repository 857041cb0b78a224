// The solver example's command line.
#pragma once

#include <iluk/Options.h>

#include <optional>
#include <string>
#include <vector>

namespace solver {

enum class Method { Bicgstab, Cg, Gmres };

enum class Problem { Grid, Mesh };

struct Arguments {
  bool help = false;
  std::optional<Problem> problem;
  std::string matrixFile;  ///< Empty for the built-in problem, as are the other files when not given.
  std::string rhsFile;
  std::string solutionFile;
  std::string pictureFile;
  bool withIlut = false;
  bool compare = false;
  bool explain = false;

  Method method = Method::Bicgstab;
  double tolerance = 1e-8;
  int maxIterations = 1000;

  bool cholesky = false;
  bool multilevel = false;
  int level = iluk::AutoLevel;
  iluk::LevelRule rule = iluk::LevelRule::Sum;
  iluk::Ordering ordering = iluk::Ordering::Auto;
  std::string permutationFile;
  std::optional<iluk::Matching> matching;
  std::optional<iluk::PivotPolicy> pivotPolicy;
  std::optional<double> relaxation;
  std::optional<double> fillThreshold;
  std::optional<int> expectedSolves;
  std::optional<int> fillfactor;
  double droptol = 0;
  int threads = 1;
  iluk::Precision precision = iluk::Precision::Full;
};

/// Throws std::invalid_argument with a message for the user.
Arguments parseArguments(const std::vector<std::string>& words);

std::string helpText();

}  // namespace solver

// The ways to solve a simulation's sequence of systems, behind a type that needs none of iluk's headers.
#pragma once

#include <memory>
#include <optional>

#include "Solvers.h"

namespace bench {

/// The first two are iluk's, and the others Eigen's own.
enum class Tool { Plain, Multilevel, Diagonal, Incomplete, Direct };

/// What a program calls when its matrix has changed. `Factorize` follows one `analyzePattern`.
enum class Habit { Compute, Factorize };

struct Way {
  std::string name;
  Tool tool = Tool::Plain;
  Habit habit = Habit::Compute;

  // Only for iluk:
  bool reuse = false;
  std::optional<int> level = {};  ///< INT_MAX is the complete factor, in AMD order.
  std::optional<double> relaxation = {};
  std::optional<int> frozenFor = {};  ///< The plain class is under `Frozen`, and is renewed after so many matrices.
};

/// What a simulation asks of each solve.
struct Demand {
  Krylov krylov;
  double tolerance;
  bool startsWarm;
};

class SequenceSolver {
 public:
  virtual ~SequenceSolver() = default;
  /// Returns whether it succeeded. `samePattern` is what a program knows of its own matrix, and is false for the first.
  virtual bool setUp(const problems::Matrix& matrix, bool samePattern) = 0;
  virtual void solve(const Eigen::VectorXd& b, Eigen::VectorXd& x) = 0;
};

std::unique_ptr<SequenceSolver> sequenceSolverOfIluk(const Way& way, const Demand& demand);
std::unique_ptr<SequenceSolver> sequenceSolverOfEigen(const Way& way, const Demand& demand);

}  // namespace bench

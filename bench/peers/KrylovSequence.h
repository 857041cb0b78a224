// One of Eigen's iterative solvers over a sequence of systems, called as a program would call it.
#pragma once

#include <utility>

#include "Attempt.h"
#include "Sequence.h"

namespace bench {

/// Unlike `Bicgstab`, it takes a preconditioner that names no scalar type.
template <class Preconditioner>
using RealBicgstab = Eigen::BiCGSTAB<problems::Matrix, Preconditioner>;

template <class Solver>
class KrylovSequence : public SequenceSolver {
 public:
  KrylovSequence(Habit habit, const Demand& demand) : m_habit(habit), m_startsWarm(demand.startsWarm) {
    m_solver.setTolerance(demand.tolerance);
  }

  auto& preconditioner() { return m_solver.preconditioner(); }

  /// Only iluk's classes are run with `Habit::Factorize`, and they notice a new pattern by themselves.
  bool setUp(const problems::Matrix& matrix, bool /*samePattern*/) override {
    if (m_habit == Habit::Compute) return m_solver.compute(matrix).info() == Eigen::Success;
    if (!m_analyzed) m_solver.analyzePattern(matrix);
    m_analyzed = true;
    return m_solver.factorize(matrix).info() == Eigen::Success;
  }

  void solve(const Eigen::VectorXd& b, Eigen::VectorXd& x) override {
    if (m_startsWarm) {
      x = m_solver.solveWithGuess(b, x);
    } else {
      x = m_solver.solve(b);
    }
  }

 private:
  Solver m_solver;
  Habit m_habit;
  bool m_startsWarm;
  bool m_analyzed = false;
};

}  // namespace bench

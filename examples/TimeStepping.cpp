// Implicit time steps of u' = -A u - u^3, with `compute` at each. One setter says that the matrices belong to one run.
#include <iluk/IncompleteLUK.h>

#include <Eigen/IterativeLinearSolvers>
#include <iostream>

#include "problems/Solve.h"

namespace {

bool simulate(const problems::Matrix& transport, bool reuse) {
  constexpr int steps = 30;
  constexpr double timeStep = 2;
  Eigen::BiCGSTAB<problems::Matrix, iluk::IncompleteLUK<double>> solver;
  solver.setTolerance(1e-6);
  solver.preconditioner().setReuse(reuse);
  problems::Matrix system = transport;
  Eigen::VectorXd u = Eigen::VectorXd::Ones(system.rows());

  double seconds = 0;
  int factorizations = 0;
  for (int step = 0; step < steps; ++step) {
    system.diagonal() = transport.diagonal().array() + 1 / timeStep + u.array().square();
    const Eigen::VectorXd b = u / timeStep;
    seconds += problems::secondsFor([&] { u = solver.compute(system).solveWithGuess(b, u); });
    if (solver.info() != Eigen::Success) {
      std::cerr << "Step " << step << " failed. " << solver.preconditioner().report() << '\n';
      return false;
    }
    if (solver.preconditioner().report().age == 0) ++factorizations;
  }
  std::cout << (reuse ? "With setReuse: " : "Without:       ") << 1000 * seconds << " ms, " << factorizations
            << " new factors, mean of u: " << u.mean() << '\n';
  if (reuse) std::cout << solver.preconditioner().explain();
  return true;
}

}  // namespace

int main() {
  const problems::Matrix transport = problems::shuffled(problems::assemble({2, 150, problems::Stencil::Star, 1, 0.5}));
  std::cout.precision(4);
  return simulate(transport, false) && simulate(transport, true) ? 0 : 1;
}

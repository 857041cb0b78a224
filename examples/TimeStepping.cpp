// Implicit time steps of u' = -A u - u^3. Each step has new values on the same pattern, so one analysis serves all.
#include <iluk/IncompleteLUK.h>

#include <Eigen/IterativeLinearSolvers>
#include <iostream>

#include "problems/Solve.h"

namespace {

bool simulate(const problems::Matrix& transport, bool analyzeOnce) {
  constexpr int steps = 20;
  constexpr double timeStep = 2;
  Eigen::BiCGSTAB<problems::Matrix, iluk::IncompleteLUK<double>> solver;
  solver.setTolerance(1e-8);
  problems::Matrix system = transport;
  Eigen::VectorXd u = Eigen::VectorXd::Ones(system.rows());

  double setupSeconds = 0;
  if (analyzeOnce) setupSeconds += problems::secondsFor([&] { solver.analyzePattern(system); });
  for (int step = 0; step < steps; ++step) {
    system.diagonal() = transport.diagonal().array() + 1 / timeStep + u.array().square();
    setupSeconds += problems::secondsFor([&] { analyzeOnce ? solver.factorize(system) : solver.compute(system); });
    if (solver.info() == Eigen::Success) u = solver.solve(Eigen::VectorXd(u / timeStep));
    if (solver.info() != Eigen::Success) {
      std::cerr << "Step " << step << " failed. " << solver.preconditioner().report() << '\n';
      return false;
    }
  }
  std::cout << (analyzeOnce ? "analyzePattern once, then factorize: " : "compute at every step:               ")
            << 1000 * setupSeconds << " ms of setup, symbolic passes: " << solver.preconditioner().report().analyses
            << ", mean of u: " << u.mean() << '\n';
  return true;
}

}  // namespace

int main() {
  const problems::Matrix transport = problems::shuffled(problems::assemble({2, 150, problems::Stencil::Star, 1, 0.5}));
  std::cout.precision(4);
  return simulate(transport, false) && simulate(transport, true) ? 0 : 1;
}

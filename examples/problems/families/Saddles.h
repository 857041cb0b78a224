// Saddle points: systems with constraints, and so with a zero block on the diagonal.
#pragma once

#include "../Random.h"
#include "Cells.h"

namespace problems::family {

/// Incompressible flow on a staggered grid, stirred by a shearing force: Stokes's equations, or with a wind Oseen's.
/// Each cell owns its pressure and the velocities on its left and lower faces, and those two sides of the box are open.
inline System<> flow(Random& random, int rows, bool windy) {
  const int count = std::max(4, rows / 3), height = Cells::about(count / (1 + random.below(4)), 2).ny;
  const Cells cells{std::max(2, count / height), height, 1};
  Entries<> momentum = cells.diffusion(cells.ones()), entries;
  const double peclet = random.decades(-0.5, 1);
  if (windy) cells.addFlow(momentum, peclet, 1 + random.below(2), 0.2);

  const int n = cells.count(), pressures = 2 * n;
  const auto constrain = [&](int cell, int velocity, double sign) {
    entries.add(pressures + cell, velocity, sign);
    entries.add(velocity, pressures + cell, sign);
  };
  for (const int first : {0, n}) {
    momentum.forEach([&](int row, int col, double value) { entries.add(first + row, first + col, value); });
    for (int cell = 0; cell < n; ++cell) constrain(cell, first + cell, 1);
  }
  cells.forEachFace([&](int cell, int next, int axis) { constrain(cell, axis * n + next, -1); });

  Eigen::VectorXd force = Eigen::VectorXd::Zero(pressures + n);
  force.head(n).setLinSpaced(0, 1);
  return entries.withRightHandSide(force);
}

/// The optimality (KKT) conditions for the heating that brings a plate closest to a uniform temperature. The unknowns
/// are the temperatures, the heating and the multipliers.
inline System<> optimalControl(Random& random, int rows) {
  const Cells cells = Cells::about(rows / 3, 2);
  const int n = cells.count(), multipliers = 2 * n;
  const double area = 1.0 / n, price = random.decades(-6, -2);
  Entries<> entries;
  const auto constrain = [&](int equation, int unknown, double value) {
    entries.add(multipliers + equation, unknown, value);
    entries.add(unknown, multipliers + equation, value);
  };
  cells.diffusion(cells.ones()).forEach(constrain);
  for (int cell = 0; cell < n; ++cell) {
    entries.add(cell, cell, area);
    entries.add(n + cell, n + cell, price * area);
    constrain(cell, n + cell, -area);
  }
  Eigen::VectorXd target = Eigen::VectorXd::Zero(multipliers + n);
  target.head(n).setConstant(area);
  return entries.withRightHandSide(target);
}

}  // namespace problems::family

// Dye is fed into a stirred cube: advection and diffusion by upwind finite volumes and implicit Euler, at
// Courant numbers of a few. The flow is a sum of rolls that wax, wane and turn round, so the matrix keeps its
// pattern but changes at each step. Each solve starts from the last concentration.
#include <array>

#include "Simulation.h"

namespace sim {
namespace {

/// Its stream function lies in the plane of `axis` and the next one; its strength travels along the third.
struct Roll {
  int axis, waves;
  double speed, frequency, phase;
};

}  // namespace

double transport(Run& run) {
  constexpr int steps = 60;
  const int n = run.side(48, 3), cells = n * n * n;
  const double h = 1.0 / n, dt = 3 * h, diffusivity = 1e-3;
  const std::array<int, 3> stride{1, n, n * n};
  System& system = run.declare("dye", Kind::General, 1e-6, Start::Warm);

  std::vector<Roll> rolls;
  for (int axis = 0; axis < 3; ++axis) {
    rolls.push_back({axis, 1, 0.7, run.uniform(1, 2), run.uniform(0, 2 * pi)});
    rolls.push_back({axis, 3, 0.3, run.uniform(2, 4), run.uniform(0, 2 * pi)});
  }
  const auto placeOf = [&](int p) { return std::array<int, 3>{p % n, p / n % n, p / (n * n)}; };
  const Eigen::Vector3d inlet(0.3, 0.35, 0.4);
  Vector feed(cells);
  for (int p = 0; p < cells; ++p) {
    const auto [i, j, k] = placeOf(p);
    const Eigen::Vector3d offset = h * Eigen::Vector3d(i + 0.5, j + 0.5, k + 0.5) - inlet;
    feed[p] = std::max(0.0, 1 - offset.squaredNorm() / 0.01);
  }

  Vector dye = Vector::Zero(cells), stream(n + 1), strength(n);
  Matrix A;
  Triplets entries;
  for (int step = 1; step <= steps; ++step) {
    // The velocity on each cell's three far faces, as differences of stream functions: free of divergence.
    Eigen::MatrixX3d velocity = Eigen::MatrixX3d::Zero(cells, 3);
    for (const Roll& roll : rolls) {
      const int a = roll.axis, b = (a + 1) % 3, c = (a + 2) % 3;
      const double wavenumber = pi * roll.waves * h, phase = roll.frequency * step * dt + roll.phase;
      for (int i = 0; i <= n; ++i) stream[i] = std::sin(wavenumber * i);
      for (int i = 0; i < n; ++i) strength[i] = roll.speed / wavenumber * std::cos(phase + pi * (i + 0.5) * h);
      for (int p = 0; p < cells; ++p) {
        const auto at = placeOf(p);
        velocity(p, a) += strength[at[c]] * stream[at[a] + 1] * (stream[at[b] + 1] - stream[at[b]]);
        velocity(p, b) -= strength[at[c]] * stream[at[b] + 1] * (stream[at[a] + 1] - stream[at[a]]);
      }
    }

    entries.clear();
    Vector diagonal = Vector::Ones(cells);
    for (int p = 0; p < cells; ++p) {
      for (int axis = 0; axis < 3; ++axis) {
        if (placeOf(p)[axis] == n - 1) continue;
        const int q = p + stride[axis];
        const double forth = dt / h * (diffusivity / h + std::max(velocity(p, axis), 0.0));
        const double back = dt / h * (diffusivity / h + std::max(-velocity(p, axis), 0.0));
        entries.emplace_back(q, p, -forth);
        entries.emplace_back(p, q, -back);
        diagonal[p] += forth;
        diagonal[q] += back;
      }
      entries.emplace_back(p, p, diagonal[p]);
    }
    assemble(A, cells, entries);
    system.setMatrix(A);
    system.solve(dye + dt * feed, dye);
  }
  return std::sqrt((dye.array() - dye.mean()).square().mean()) / dye.mean();  // How unmixed the dye is.
}

}  // namespace sim

// Water sloshes in a shaken tank: a projection method with a height function for the surface, and a
// ghost-fluid condition on it. Only wet cells have a pressure, so the matrix changes its size and pattern
// from step to step. Each solve starts from the last pressure, carried over to the new numbering.
#include "Field.h"
#include "Simulation.h"

namespace sim {

double sloshing(Run& run) {
  constexpr int steps = 150;
  const int nx = run.side(256, 2), ny = nx * 3 / 4, cells = nx * ny;
  const double dt = 1.28 / nx, gravity = 9.81 * nx;  // The tank is 1 m wide; lengths are in cells.
  const double depth = 0.4 * nx, tilt = run.uniform(0.05, 0.07) * nx, frequency = run.uniform(4.5, 5.5);
  System& system = run.declare("pressure", Kind::Definite, 1e-6, Start::Warm);

  Vector height(nx);
  for (int i = 0; i < nx; ++i) height[i] = depth + tilt * std::cos(pi * (i + 0.5) / nx);
  Field u{nx + 1, ny, 0, 0.5}, v{nx, ny + 1, 0.5, 0}, pressure{nx, ny, 0.5, 0.5};
  std::vector<int> numbers(cells);
  const auto below = [&](int cell) {
    const int column = cell % nx, row = cell / nx;
    return height[column] - (row + 0.5);
  };

  // Visits each inner face's velocity, with the cell before it and the one after, from the bottom up.
  const auto forFaces = [&](auto visit) {
    for (int j = 0; j < ny; ++j) {
      for (int i = 0; i < nx; ++i) {
        const int cell = j * nx + i;
        if (i > 0) visit(u(i, j), cell - 1, cell, u(i, std::max(j - 1, 0)));
        if (j > 0) visit(v(i, j), cell - nx, cell, v(i, j - 1));
      }
    }
  };
  // One over the wet share of the way between two cells, of which at least one is wet.
  const auto conductanceOf = [&](int p, int q) {
    const double wet = std::max(below(p), below(q)), dry = std::min(below(p), below(q));
    return dry > 0 ? 1 : 1 / std::max(wet / (wet - dry), 0.01);
  };

  Matrix A;
  Triplets entries;
  for (int step = 0; step < steps; ++step) {
    int rows = 0;
    for (int cell = 0; cell < cells; ++cell) numbers[cell] = below(cell) > 0 ? rows++ : -1;
    carryVelocity(u, v, dt);
    const double shaking = 0.03 * gravity * std::sin(frequency * step * dt);

    entries.clear();
    Vector b = Vector::Zero(rows), x(rows);
    forFaces([&](double& velocity, int before, int after, double) {
      velocity += dt * (after == before + 1 ? shaking : -gravity);
      const int p = numbers[before], q = numbers[after], wet = std::max(p, q);
      if (p >= 0) b[p] -= velocity;
      if (q >= 0) b[q] += velocity;
      if (p >= 0 && q >= 0) {
        connect(entries, p, q, 1);
      } else if (wet >= 0) {
        entries.emplace_back(wet, wet, conductanceOf(before, after));
      }
    });
    for (int cell = 0; cell < cells; ++cell) {
      if (numbers[cell] >= 0) x[numbers[cell]] = pressure.values[cell];
    }
    assemble(A, rows, entries);
    system.setMatrix(A);
    system.solve(b, x);
    for (int cell = 0; cell < cells; ++cell) {
      pressure.values[cell] = numbers[cell] >= 0 ? x[numbers[cell]] : 0;
    }

    // A face in the air takes the velocity of the one beneath it.
    forFaces([&](double& velocity, int p, int q, double beneath) {
      if (numbers[p] < 0 && numbers[q] < 0) {
        velocity = beneath;
      } else {
        velocity -= conductanceOf(p, q) * (pressure.values[q] - pressure.values[p]);
      }
    });
    Vector discharge = Vector::Zero(nx + 1);
    for (int i = 1; i < nx; ++i) {
      for (int j = 0; j < ny; ++j) {
        discharge[i] += u(i, j) * std::clamp(height[u(i, j) > 0 ? i - 1 : i] - j, 0.0, 1.0);
      }
    }
    height -= dt * (discharge.tail(nx) - discharge.head(nx));
  }
  return std::sqrt((height.array() - depth).square().mean()) / nx;  // The surface's r.m.s. elevation.
}

}  // namespace sim

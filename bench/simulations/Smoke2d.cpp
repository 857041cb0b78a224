// Hot smoke rises round a cylinder in a box with an open top: a projection method on a staggered grid, with
// semi-Lagrangian transport. The pressure matrix is built once, and each step's solve starts from the last
// pressure.
#include "Field.h"
#include "Simulation.h"

namespace sim {

double smoke2d(Run& run) {
  constexpr int steps = 100;
  const int nx = run.side(288, 2), ny = nx * 3 / 2, cells = nx * ny;
  const double dt = 0.02, buoyancy = 2.0 * nx;  // The box is 1 m wide; lengths are in cells.
  const double sourceX = nx * run.uniform(0.45, 0.55), cylinderX = nx * run.uniform(0.45, 0.55);
  System& system = run.declare("pressure", Kind::Definite, 1e-5, Start::Warm);

  std::vector<int> numbers(cells, -1);
  int rows = 0;
  for (int j = 0; j < ny; ++j) {
    for (int i = 0; i < nx; ++i) {
      if (std::hypot(i + 0.5 - cylinderX, j + 0.5 - 0.6 * nx) > 0.1 * nx) numbers[j * nx + i] = rows++;
    }
  }
  constexpr int solid = -1, open = -2;
  const auto cell = [&](int i, int j) {
    return i < 0 || i >= nx || j < 0 ? solid : j >= ny ? open : numbers[j * nx + i];
  };

  Field u{nx + 1, ny, 0, 0.5}, v{nx, ny + 1, 0.5, 0}, smoke{nx, ny, 0.5, 0.5};
  // Visits each face's velocity, with the cell before it and the one after.
  const auto forFaces = [&](auto visit) {
    for (int j = 0; j <= ny; ++j) {
      for (int i = 0; i <= nx; ++i) {
        if (j < ny) visit(u(i, j), cell(i - 1, j), cell(i, j));
        if (i < nx) visit(v(i, j), cell(i, j - 1), cell(i, j));
      }
    }
  };

  Triplets entries;
  forFaces([&](double, int p, int q) {
    if (p >= 0 && q >= 0) connect(entries, p, q, 1);
    if (p >= 0 && q == open) entries.emplace_back(p, p, 1);
  });
  Matrix A;
  assemble(A, rows, entries);
  system.setMatrix(A);

  Vector pressure = Vector::Zero(rows), b(rows);
  for (int step = 0; step < steps; ++step) {
    smoke = smoke.carriedBy(u, v, dt);
    carryVelocity(u, v, dt);
    for (int j = 0; j < ny; ++j) {
      for (int i = 0; i < nx; ++i) {
        if (std::hypot(i + 0.5 - sourceX, j + 0.5 - 0.15 * nx) < 0.06 * nx) smoke(i, j) = 1;
        if (j > 0) v(i, j) += dt * buoyancy * (smoke(i, j - 1) + smoke(i, j)) / 2;
      }
    }
    b.setZero();
    forFaces([&](double& velocity, int p, int q) {
      if (p == solid || q == solid) velocity = 0;
      if (p >= 0) b[p] -= velocity;
      if (q >= 0) b[q] += velocity;
    });
    system.solve(b, pressure);
    forFaces([&](double& velocity, int p, int q) {
      if (p != solid && q != solid) velocity -= (q == open ? 0 : pressure[q]) - pressure[p];
    });
  }

  double energy = 0;
  forFaces([&](double velocity, int, int) { energy += velocity * velocity / 2; });
  return energy / std::pow(nx, 4);  // Kinetic energy.
}

}  // namespace sim

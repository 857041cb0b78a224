// Lid-driven flow at a Reynolds number near 1000, from rest, by SIMPLE on a collocated grid. Each iteration
// solves an under-relaxed upwind momentum matrix for both components, then a pressure correction. Both are
// solved for the change, so a tolerance is a reduction of the first residual, as in finite-volume codes.
#include "Simulation.h"

namespace sim {
namespace {

constexpr double velocityRelaxation = 0.7, pressureRelaxation = 0.3;

struct Face {
  int p, q;  // The cell before it and the one after.
  int axis;
  double flux = 0, conductance = 0;
};

}  // namespace

double cavity(Run& run) {
  constexpr int steps = 200;
  const int n = run.side(144, 2), cells = n * n;
  const double h = 1.0 / n, viscosity = 1 / run.uniform(800, 1200);
  System& momentum = run.declare("momentum", Kind::General, 1e-2, Start::Cold);
  System& correction = run.declare("pressure", Kind::Definite, 1e-3, Start::Cold);

  std::vector<Face> faces;
  Vector walls(cells);
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < n; ++i) {
      const int p = j * n + i;
      if (i + 1 < n) faces.push_back({p, p + 1, 0});
      if (j + 1 < n) faces.push_back({p, p + n, 1});
      walls[p] = (i == 0) + (i == n - 1) + (j == 0) + (j == n - 1);
    }
  }
  // Gauss's gradient, with no change towards a wall.
  const auto gradientOf = [&](const Vector& field) {
    Eigen::MatrixX2d gradient = Eigen::MatrixX2d::Zero(cells, 2);
    for (const Face& f : faces) {
      const double half = (field[f.q] - field[f.p]) / (2 * h);
      gradient(f.p, f.axis) += half;
      gradient(f.q, f.axis) += half;
    }
    return gradient;
  };

  Eigen::MatrixX2d velocity = Eigen::MatrixX2d::Zero(cells, 2);
  Vector pressure = Vector::Zero(cells), b(cells), change(cells);
  Matrix A, P;
  Triplets entries;
  for (int step = 0; step < steps; ++step) {
    entries.clear();
    Vector diagonal = 2 * viscosity * walls;
    for (const Face& f : faces) {
      const double fromQ = viscosity + std::max(-f.flux, 0.0), fromP = viscosity + std::max(f.flux, 0.0);
      entries.emplace_back(f.p, f.q, -fromQ);
      entries.emplace_back(f.q, f.p, -fromP);
      diagonal[f.p] += fromQ;
      diagonal[f.q] += fromP;
    }
    diagonal /= velocityRelaxation;
    for (int p = 0; p < cells; ++p) entries.emplace_back(p, p, diagonal[p]);
    assemble(A, cells, entries);
    momentum.setMatrix(A);
    const Eigen::MatrixX2d gradient = gradientOf(pressure);
    for (int axis = 0; axis < 2; ++axis) {
      const Vector old = velocity.col(axis);
      b = (1 - velocityRelaxation) * diagonal.cwiseProduct(old) - h * h * gradient.col(axis) - A * old;
      if (axis == 0) b.tail(n).array() += 2 * viscosity;  // The lid.
      momentum.solve(b, change);
      velocity.col(axis) += change;
    }

    const Vector mobility = h * h * diagonal.cwiseInverse();
    entries.clear();
    b.setZero();
    for (Face& f : faces) {
      const auto mean = [&](const Eigen::MatrixX2d& w) { return (w(f.p, f.axis) + w(f.q, f.axis)) / 2; };
      f.conductance = (mobility[f.p] + mobility[f.q]) / 2;
      f.flux = h * mean(velocity) - f.conductance * (pressure[f.q] - pressure[f.p] - h * mean(gradient));
      connect(entries, f.p, f.q, f.conductance);
      b[f.p] -= f.flux;
      b[f.q] += f.flux;
    }
    assemble(P, cells, entries);
    P.coeffRef(0, 0) *= 2;  // The reference cell.
    correction.setMatrix(P);
    correction.solve(b, change);

    for (Face& f : faces) f.flux -= f.conductance * (change[f.q] - change[f.p]);
    velocity -= mobility.asDiagonal() * gradientOf(change);
    pressure += pressureRelaxation * change;
  }
  return velocity.squaredNorm() * h * h / 2;  // Kinetic energy.
}

}  // namespace sim

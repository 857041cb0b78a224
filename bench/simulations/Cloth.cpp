// A square metre of cloth, held level by two corners and let go in a breeze: masses with stretch, shear and
// bending springs, by linearized implicit Euler after Baraff and Witkin. Each step solves for the change of
// velocity, with three unknowns a node, starting from the last step's change.
#include "Simulation.h"

namespace sim {
namespace {

struct Spring {
  int p, q;
  double stiffness, rest;
};

}  // namespace

double cloth(Run& run) {
  using Eigen::Matrix3d;
  using Eigen::Vector3d;
  constexpr int steps = 100;
  const int n = run.side(64, 2), nodes = n * n, rows = 3 * nodes;
  const double h = 1.0 / 120, mass = 0.25 / nodes, spacing = 1.0 / (n - 1);
  const double stretch = 200, shear = 20, bending = 0.5;  // N/m
  const double dampingTime = 1e-3, airDrag = 0.5 * mass;
  const Vector3d gravity(0, 0, -9.81), breeze(run.uniform(-2, 2), run.uniform(-2, 2), 0);
  System& system = run.declare("velocity", Kind::Definite, 1e-4, Start::Warm);

  Vector x(rows), v = Vector::Zero(rows), dv = v, b = v;
  const auto at = [](Vector& field, int node) { return field.segment<3>(Eigen::Index{3} * node); };
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < n; ++i) at(x, j * n + i) = spacing * Vector3d(i, j, run.uniform(-0.01, 0.01));
  }
  const auto held = [&](int node) { return node == 0 || node == n - 1; };

  std::vector<Spring> springs;
  const auto link = [&](int p, int di, int dj, double stiffness) {
    const int i = p % n + di, j = p / n + dj;
    if (i >= 0 && i < n && j < n) springs.push_back({p, j * n + i, stiffness, spacing * std::hypot(di, dj)});
  };
  for (int p = 0; p < nodes; ++p) {
    link(p, 1, 0, stretch), link(p, 0, 1, stretch);
    link(p, 1, 1, shear), link(p, -1, 1, shear);
    link(p, 2, 0, bending), link(p, 0, 2, bending);
  }

  Matrix A;
  Triplets entries;
  const auto addBlock = [&](int p, int q, const Matrix3d& block) {
    for (int r = 0; r < 3; ++r) {
      for (int c = 0; c < 3; ++c) entries.emplace_back(3 * p + r, 3 * q + c, block(r, c));
    }
  };
  const Matrix3d identity = Matrix3d::Identity();
  for (int step = 0; step < steps; ++step) {
    entries.clear();
    std::vector<Matrix3d> diagonal(nodes, (mass + h * airDrag) * identity);
    for (int p = 0; p < nodes; ++p) at(b, p) = h * (mass * gravity + airDrag * (breeze - at(v, p)));
    for (const Spring& s : springs) {
      const Vector3d span = at(x, s.q) - at(x, s.p), rate = at(v, s.q) - at(v, s.p);
      const double length = span.norm(), strain = 1 - s.rest / length;
      const Matrix3d along = span * span.transpose() / (length * length);
      // A compressed spring loses its sideways term, which keeps the matrix definite.
      const Matrix3d K = s.stiffness * (along + std::max(strain, 0.0) * (identity - along));
      const Matrix3d block = h * dampingTime * s.stiffness * along + h * h * K;
      const Vector3d impulse = h * s.stiffness * strain * span + block * rate;
      at(b, s.p) += impulse;
      at(b, s.q) -= impulse;
      diagonal[s.p] += block;
      diagonal[s.q] += block;
      if (held(s.p) || held(s.q)) continue;
      addBlock(s.p, s.q, -block);
      addBlock(s.q, s.p, -block);
    }
    for (int p = 0; p < nodes; ++p) {
      addBlock(p, p, diagonal[p]);
      if (held(p)) at(b, p).setZero();
    }
    assemble(A, rows, entries);
    system.setMatrix(A);
    system.solve(b, dv);
    v += dv;
    x += h * v;
  }
  return x.reshaped(3, nodes).row(2).mean();  // The height of the centre of mass.
}

}  // namespace sim

// Water seeps from a pond into dry sand with lenses of silt: Richards' equation on a vertical section, by
// Celia's modified Picard iteration, which solves for the change of head. Conductivities rise by seven orders
// of magnitude as the front passes. Lengths are in cm, and times in s.
#include <algorithm>

#include "Simulation.h"

namespace sim {
namespace {

// Van Genuchten's curves for n = 2, in terms of the effective saturation.
constexpr double alpha = 0.0335, drainablePorosity = 0.266, elasticStorage = 1e-6;
double saturationAt(double head) { return head >= 0 ? 1 : 1 / std::sqrt(1 + alpha * alpha * head * head); }
double headAt(double s) { return -std::sqrt(1 / (s * s) - 1) / alpha; }
double slopeAt(double head, double s) { return head >= 0 ? 0 : -alpha * alpha * head * s * s * s; }
double permeabilityAt(double s) { return std::sqrt(s) * std::pow(1 - std::sqrt(1 - s * s), 2); }

}  // namespace

double seepage(Run& run) {
  constexpr int steps = 40;
  const int nx = run.side(200, 2), nz = nx / 2, cells = nx * nz;  // Row 0 is at the surface.
  const double dx = 100.0 / nx, pondDepth = 2;
  System& system = run.declare("head", Kind::Definite, 1e-6, Start::Cold);

  Vector saturated(cells);
  for (int p = 0; p < cells; ++p) saturated[p] = 0.00922 * std::exp(0.5 * run.normal());
  for (int lens = 0; lens < 12; ++lens) {
    const double x = run.uniform(0, 100), z = run.uniform(5, 45), length = run.uniform(5, 12);
    for (int p = 0; p < cells; ++p) {
      const int column = p % nx, row = p / nx;
      const double distance = std::hypot(((column + 0.5) * dx - x) / length, ((row + 0.5) * dx - z) / 1.5);
      if (distance < 1) saturated[p] = 1e-4;
    }
  }

  Vector head = Vector::Constant(cells, -1000), s = head.unaryExpr(&saturationAt), b(cells), change(cells);
  Matrix A;
  Triplets entries;
  double dt = 0.05 * dx * dx;
  for (int step = 0; step < steps; ++step, dt = std::min(1.3 * dt, 16 * dx)) {
    const Vector oldHead = head, oldS = s;
    for (int iteration = 0; iteration < 25; ++iteration) {
      const Vector permeability = s.unaryExpr(&permeabilityAt);
      entries.clear();
      for (int p = 0; p < cells; ++p) {
        const double capacity = drainablePorosity * slopeAt(head[p], s[p]) + elasticStorage * s[p];
        const double gain = drainablePorosity * (s[p] - oldS[p]) + elasticStorage * s[p] * (head[p] - oldHead[p]);
        entries.emplace_back(p, p, capacity * dx * dx / dt);
        b[p] = -gain * dx * dx / dt;
      }
      const auto face = [&](int p, int q, double fall) {
        const double conductance = (permeability[p] + permeability[q]) / (1 / saturated[p] + 1 / saturated[q]);
        const double flow = conductance * (head[p] - head[q] + fall);
        connect(entries, p, q, conductance);
        b[p] -= flow;
        b[q] += flow;
      };
      for (int p = 0; p < cells; ++p) {
        if (p % nx + 1 < nx) face(p, p + 1, 0);
        if (p + nx < cells) face(p, p + nx, dx);
      }
      for (int p = nx * 3 / 10; p < nx * 7 / 10; ++p) {  // Under the pond.
        const double conductance = saturated[p] * (1 + permeability[p]);
        entries.emplace_back(p, p, conductance);
        b[p] += conductance * (pondDepth - head[p] + dx / 2);
      }
      assemble(A, cells, entries);
      system.setMatrix(A);
      system.solve(b, change);

      // Dry cells take the change as one of saturation, which keeps their heads from overshooting.
      const Vector before = s;
      for (int p = 0; p < cells; ++p) {
        const double predicted = s[p] + slopeAt(head[p], s[p]) * change[p];
        head[p] = s[p] < 0.9 ? headAt(std::clamp(predicted, s[p] / 2, 0.95)) : head[p] + change[p];
        s[p] = saturationAt(head[p]);
      }
      if ((s - before).lpNorm<Eigen::Infinity>() < 5e-3) break;
    }
  }
  return drainablePorosity * (s.sum() - cells * saturationAt(-1000)) * dx * dx;  // The water that has gone in.
}

}  // namespace sim

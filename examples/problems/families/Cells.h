// Finite volumes on a box of cells, which several families share.
#pragma once

#include <algorithm>
#include <cmath>

#include "../System.h"

namespace problems {

/// Numbered with x fastest.
struct Cells {
  int nx, ny, nz;

  /// A square or a cube of about `count` cells.
  static Cells about(int count, int dimensions) {
    const int side = std::max(2, int(std::lround(std::pow(count, 1.0 / dimensions))));
    return {side, side, dimensions == 3 ? side : 1};
  }

  int count() const { return nx * ny * nz; }
  Eigen::VectorXd ones() const { return Eigen::VectorXd::Ones(count()); }

  /// Calls `use(cell, next, axis)` for each face between two cells.
  template <class Use>
  void forEachFace(const Use& use) const {
    for (int cell = 0; cell < count(); ++cell) {
      if (cell % nx + 1 < nx) use(cell, cell + 1, 0);
      if (cell / nx % ny + 1 < ny) use(cell, cell + nx, 1);
      if (cell / nx / ny + 1 < nz) use(cell, cell + nx * ny, 2);
    }
  }

  /// Diffusion with a conductivity for each cell and a factor for each axis. Only the left end lets anything out.
  Entries<> diffusion(const Eigen::VectorXd& conductivity, const Eigen::Vector3d& byAxis = {1, 1, 1}) const {
    Entries<> entries;
    forEachFace([&](int cell, int next, int axis) {
      const double resistance = 0.5 / conductivity[cell] + 0.5 / conductivity[next];
      entries.connect(cell, next, byAxis[axis] / resistance);
    });
    for (int cell = 0; cell < count(); cell += nx) entries.add(cell, cell, 2 * byAxis.x() * conductivity[cell]);
    return entries;
  }

  /// Adds upwinded transport by `rolls` x `rolls` eddies in each layer, and a drift to the left.
  void addFlow(Entries<>& entries, double peclet, int rolls, double drift) const {
    const double turn = rolls * double(EIGEN_PI);
    // Fluxes are differences of a stream function, so none is lost in a cell.
    const auto stream = [&](int x, int y) { return std::sin(turn * x / nx) * std::sin(turn * y / ny) * nx / turn; };
    forEachFace([&](int cell, int next, int axis) {
      if (axis == 2) return;
      const int x = cell % nx + 1, y = cell / nx % ny + 1;
      const double flux = axis == 0 ? stream(x, y) - stream(x, y - 1) - drift : stream(x - 1, y) - stream(x, y);
      const int from = flux > 0 ? cell : next, to = flux > 0 ? next : cell;
      entries.add(from, from, peclet * std::abs(flux));
      entries.add(to, from, -peclet * std::abs(flux));
    });
    for (int cell = 0; cell < count(); cell += nx) entries.add(cell, cell, peclet * drift);
  }
};

}  // namespace problems

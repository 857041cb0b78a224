// Diffusion, elasticity and transport, made hard by shape or by coefficients.
#pragma once

#include "../Mesh.h"
#include "Cells.h"

namespace problems::family {

/// Pressure in a duct a few cells across, whose slow modes run along its length.
inline System<> channel(Random& random, int rows, int dimensions) {
  const int width = dimensions == 2 ? 4 + random.below(13) : 3 + random.below(3), depth = dimensions == 2 ? 1 : width;
  const Cells cells{std::max(2, rows / (width * depth)), width, depth};
  return cells.diffusion(cells.ones()).withRightHandSide(cells.ones());
}

/// A cantilever in 2D, or a plate in 3D, that bends under its own weight.
inline System<> thinSolid(Random& random, int rows, int dimensions) {
  Mesh mesh{dimensions, rows / dimensions, dimensions, 0, std::uint64_t(random.below(1 << 30))};
  mesh.length = dimensions == 2 ? random.between(10, 40) : random.between(1, 3);
  mesh.depth = random.between(0.04, 0.12);
  return meshSystem(mesh);
}

/// Conductivities that are independent from cell to cell, over four to ten decades.
inline System<> contrast(Random& random, int rows, int dimensions) {
  const Cells cells = Cells::about(rows, dimensions);
  const double span = 4 + 2 * random.below(4);
  Eigen::VectorXd conductivity(cells.count());
  for (double& value : conductivity) value = random.decades(0, span);
  return cells.diffusion(conductivity).withRightHandSide(cells.ones());
}

/// Diffusion that is up to 10,000 times as strong along some axes of a grid as along another.
inline System<> alignedAnisotropy(Random& random, int rows, int dimensions) {
  const Cells cells = Cells::about(rows, dimensions);
  Eigen::Vector3d byAxis = Eigen::Vector3d::Constant(random.decades(1.5, 4));
  byAxis[random.below(dimensions)] = 1;
  return cells.diffusion(cells.ones(), byAxis).withRightHandSide(cells.ones());
}

/// The same along an oblique fibre on a mesh, which gives couplings of both signs.
inline System<> obliqueAnisotropy(Random& random, int rows, int dimensions) {
  Mesh mesh{dimensions, rows, 1, 0, std::uint64_t(random.below(1 << 30))};
  for (double& part : mesh.fibre.head(dimensions)) part = random.between(-1, 1);
  mesh.fibre *= random.decades(1, 2) / mesh.fibre.norm();
  return meshSystem(mesh);
}

/// Upwinded transport in closed eddies, at cell Peclet numbers from 1 to 1000.
inline System<> eddies(Random& random, int rows, int dimensions) {
  const Cells cells = Cells::about(rows, dimensions);
  const double peclet = random.decades(0, 3), drift = random.between(0, 0.2);
  Entries<> entries = cells.diffusion(cells.ones());
  cells.addFlow(entries, peclet, 1 + random.below(3), drift);
  return entries.withRightHandSide(cells.ones());
}

/// Transport through a mesh, at cell Peclet numbers from 1 to 100.
inline System<> stream(Random& random, int rows, int dimensions) {
  const double peclet = random.decades(0, 2);
  return meshSystem({dimensions, rows, 1, peclet, std::uint64_t(random.below(1 << 30))});
}

}  // namespace problems::family

// Matrices that are hard for a preconditioner, each in its own way.
#pragma once

#include <cmath>

#include "Samples.h"
#include "problems/Families.h"
#include "problems/Mesh.h"

namespace support {

inline Matrix convection(int side) { return problems::assemble({2, side, problems::Stencil::Star, 1, 1}); }

inline Matrix withShuffledRows(const Matrix& matrix) { return problems::randomPermutation(matrix.rows(), 7) * matrix; }

/// No diagonal dominance under any order, and a complete factor far beyond a small cap.
inline Matrix hopeless() {
  Random random(3);
  Structure structure{600, {}};
  for (int i = 0; i < 600 * 8; ++i) structure.positions.emplace_back(i / 8, random.below(600));
  Matrix matrix = fillIn<double>(structure, random);
  for (double& value : matrix.coeffs()) value = random.below(2) == 0 ? 1 + random.value() / 9 : -1;
  return matrix;
}

/// Conductances that span so many decades, with the first node earthed.
inline Matrix withJumps(const Matrix& graph, double decades) {
  Random random(5);
  std::vector<Eigen::Triplet<double>> entries{{0, 0, 1.0}};
  for (const auto& [i, j] : structureOf(graph).positions) {
    if (i <= j) continue;
    const double weight = std::pow(10.0, decades * random.value() / 2);
    entries.insert(entries.end(), {{i, i, weight}, {j, j, weight}, {i, j, -weight}, {j, i, -weight}});
  }
  Matrix matrix(graph.rows(), graph.cols());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// Calls `change(row, col, value)` on each entry.
template <class Scalar, class Change>
Sparse<Scalar> changed(Sparse<Scalar> matrix, const Change& change) {
  for (int row = 0; row < matrix.rows(); ++row) {
    for (int at = matrix.outerIndexPtr()[row]; at < matrix.outerIndexPtr()[row + 1]; ++at) {
      change(row, matrix.innerIndexPtr()[at], matrix.valuePtr()[at]);
    }
  }
  return matrix;
}

/// Without any boundary value, so that its rows sum to zero.
inline Matrix floating(Matrix matrix) {
  matrix.diagonal() -= matrix * Eigen::VectorXd::Ones(matrix.rows());
  return matrix;
}

/// Diffusion on a square of so many lines, through stiff blocks in a soft medium. Only the left edge lets anything out.
inline Matrix withInclusions(int side, double contrast) {
  const problems::Cells cells{side, side, 1};
  Eigen::VectorXd conductivity = cells.ones();
  for (int i = 0; i < cells.count(); ++i) conductivity[i] = i % side % 10 < 5 && i / side % 10 < 5 ? contrast : 1;
  return cells.diffusion(conductivity).withRightHandSide(cells.ones()).matrix;
}

/// Oseen flow in a closed box, on a staggered grid. The pressures come last, and are known only up to a constant.
inline Matrix enclosedFlow(int side, double viscosity) {
  const Matrix momentum = viscosity * convection(side);
  const int n = side * side;
  std::vector<Eigen::Triplet<double>> entries;
  for (const int axis : {0, 1}) {
    const int first = axis * n, stride = axis == 0 ? 1 : side;
    for (const auto& [i, j] : structureOf(momentum).positions) {
      entries.emplace_back(first + i, first + j, momentum.coeff(i, j));
    }
    for (int cell = 0; cell < n; ++cell) {
      if (cell / stride % side == side - 1) continue;
      for (const int beyond : {0, 1}) {
        const int velocity = first + cell, pressure = 2 * n + cell + beyond * stride;
        const double weight = (2.0 * beyond - 1) / side;
        entries.insert(entries.end(), {{velocity, pressure, weight}, {pressure, velocity, weight}});
      }
    }
  }
  Matrix matrix(Eigen::Index{3} * n, Eigen::Index{3} * n);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// A uniform right-hand side of norm 1, which excites the slow modes that a random one misses.
inline Eigen::VectorXd uniformRightHandSide(const Matrix& matrix) {
  return Eigen::VectorXd::Ones(matrix.rows()).normalized();
}

/// Powers of ten that span so many decades.
inline Eigen::VectorXd randomUnits(Eigen::Index size, double decades, Random& random) {
  return (std::log(10.0) * decades / 2 * random.dense<double>(size, 1)).array().exp();
}

}  // namespace support

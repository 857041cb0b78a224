// Finite-difference model problems, for the examples, tests and benchmarks.
#pragma once

#include <Eigen/SparseCore>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "Random.h"

namespace problems {

using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

enum class Stencil {
  Star,  ///< 5 points in 2D, 7 in 3D.
  Box    ///< 9 points in 2D, 27 in 3D.
};

struct Grid {
  int dimensions;  ///< 2 or 3.
  int side;        ///< Nodes along each axis.
  Stencil stencil = Stencil::Star;
  int unknowns = 1;       ///< At each node, all coupled to each other.
  double convection = 0;  ///< The cell Peclet number along each axis, upwinded.
};

/// Convection-diffusion with Dirichlet boundaries, in lexicographic order. Without convection it is symmetric and
/// positive definite; with a star stencil and one unknown it is then the Poisson problem.
inline Matrix assemble(const Grid& grid) {
  struct Neighbour {
    int x, y, z;
    double weight;
  };
  std::vector<Neighbour> neighbours;
  const int reachZ = grid.dimensions == 3 ? 1 : 0;
  double centre = 0;
  for (int z = -reachZ; z <= reachZ; ++z) {
    for (int y = -1; y <= 1; ++y) {
      for (int x = -1; x <= 1; ++x) {
        const int distance = std::abs(x) + std::abs(y) + std::abs(z);
        if (grid.stencil == Stencil::Star && distance > 1) continue;
        const bool upwind = distance == 1 && x + y + z < 0;
        neighbours.push_back({x, y, z, distance == 0 ? 0 : -1 - (upwind ? grid.convection : 0)});
        centre -= neighbours.back().weight;
      }
    }
  }
  neighbours[neighbours.size() / 2].weight = centre;

  const int side = grid.side, layers = grid.dimensions == 3 ? side : 1, size = side * side * layers * grid.unknowns;
  Matrix matrix(size, size);
  matrix.reserve(Eigen::Index{size} * Eigen::Index(neighbours.size()) * grid.unknowns);
  for (int row = 0; row < size; ++row) {
    const int node = row / grid.unknowns;
    matrix.startVec(row);
    for (const Neighbour& neighbour : neighbours) {
      const int x = node % side + neighbour.x, y = node / side % side + neighbour.y,
                z = node / side / side + neighbour.z;
      if (x < 0 || x >= side || y < 0 || y >= side || z < 0 || z >= layers) continue;
      for (int unknown = 0; unknown < grid.unknowns; ++unknown) {
        const double coupling = unknown == row % grid.unknowns ? 1 : 0.3;
        matrix.insertBack(row, ((z * side + y) * side + x) * grid.unknowns + unknown) = neighbour.weight * coupling;
      }
    }
  }
  matrix.finalize();
  return matrix;
}

inline Matrix poisson(int dimensions, int side) { return assemble({dimensions, side}); }

/// The same on every platform, which std::shuffle is not.
inline Eigen::PermutationMatrix<Eigen::Dynamic> randomPermutation(Eigen::Index size, std::uint64_t seed) {
  Random random(seed);
  Eigen::PermutationMatrix<Eigen::Dynamic> permutation(size);
  permutation.setIdentity();
  for (Eigen::Index last = size - 1; last > 0; --last) {
    permutation.applyTranspositionOnTheRight(last, random.below(int(last + 1)));
  }
  return permutation;
}

/// Unknown i moves to position `permutation.indices()[i]`.
inline Matrix renumbered(const Matrix& matrix, const Eigen::PermutationMatrix<Eigen::Dynamic>& permutation) {
  std::vector<Eigen::Triplet<double>> entries;
  for (int row = 0; row < matrix.rows(); ++row) {
    for (Matrix::InnerIterator entry(matrix, row); entry; ++entry) {
      entries.emplace_back(permutation.indices()[row], permutation.indices()[entry.col()], entry.value());
    }
  }
  Matrix result(matrix.rows(), matrix.cols());
  result.setFromTriplets(entries.begin(), entries.end());
  return result;
}

/// The matrix with its unknowns in random order, as a mesh generator may leave them.
inline Matrix shuffled(const Matrix& matrix, std::uint64_t seed = 1) {
  return renumbered(matrix, randomPermutation(matrix.rows(), seed));
}

/// Values in [-1, 1), the same on every platform.
inline Eigen::VectorXd randomVector(Eigen::Index size, std::uint64_t seed = 1) {
  Random random(seed);
  Eigen::VectorXd vector(size);
  for (double& value : vector) value = random.between(-1, 1);
  return vector;
}

}  // namespace problems

// Linear finite elements on a seeded irregular mesh, for the examples, tests and benchmarks.
#pragma once

#include <Eigen/LU>
#include <cstdint>

#include "Grids.h"
#include "System.h"
#include "Triangulation.h"

namespace problems {

/// A box with two holes, held at its left end, under a uniform force. The same fields give the same pattern on every
/// platform, and the same values up to rounding. Without convection the matrix is symmetric and positive definite.
struct Mesh {
  int dimensions;         ///< 2 or 3.
  int nodes;              ///< Roughly.
  int unknowns = 1;       ///< At each node: 1 is diffusion, `dimensions` is elasticity, and other counts resemble it.
  double convection = 0;  ///< The cell Peclet number, stabilized along the streamlines.
  std::uint64_t seed = 1;
  double length = 2;                                ///< Along x, over the height along y.
  double depth = 1;                                 ///< Along z, over the height.
  Eigen::Vector3d fibre = Eigen::Vector3d::Zero();  ///< The conductivity is I + fibre fibre^T.
};

namespace elements {

/// Counts up to the height, as the rounding of a root could differ between platforms.
inline Eigen::Array3i cellsOf(const Mesh& mesh) {
  Eigen::Array3i cells(1, 1, 0);
  for (int height = 1;; ++height) {
    cells.y() = height;
    if (mesh.dimensions == 3) cells.z() = std::max(1, int(mesh.depth * height));
    const int section = (cells.y() + 1) * (cells.z() + 1);
    cells.x() = std::max(1, mesh.nodes / section + mesh.nodes / section / 25);  // The holes take some nodes away.
    if (cells.x() <= mesh.length * height) return cells;
  }
}

struct Element {
  Eigen::Matrix<double, 3, 4> gradients;  ///< Of each corner's shape function.
  double volume;
};

inline Element elementOf(const Triangulation& shape, const Triangulation::Simplex& corners) {
  const int dimensions = shape.dimensions();
  Eigen::Matrix3d edges = Eigen::Matrix3d::Identity();
  for (int edge = 0; edge < dimensions; ++edge) {
    edges.row(edge) = shape.position(corners.at(std::size_t(edge) + 1)) - shape.position(corners[0]);
  }
  Element element{Eigen::Matrix<double, 3, 4>::Zero(), std::abs(edges.determinant()) / (dimensions == 2 ? 2 : 6)};
  element.gradients.rightCols<3>() = edges.inverse();
  element.gradients.col(0) = -element.gradients.middleCols(1, dimensions).rowwise().sum();
  return element;
}

/// Between unknown `i` of the node with the gradient `test`, and unknown `j` of that with `trial`, for a unit volume.
inline double stiffness(const Mesh& mesh, const Eigen::Vector3d& test, int i, const Eigen::Vector3d& trial, int j) {
  const double diffusion = test.dot(trial) + mesh.fibre.dot(test) * mesh.fibre.dot(trial);
  if (mesh.unknowns == 1) return diffusion;
  const double compression = 1.5 * (test[i % mesh.dimensions] * trial[j % mesh.dimensions]);
  if (mesh.unknowns == mesh.dimensions) return (i == j ? diffusion : 0) + compression + test[j] * trial[i];
  return (i == j ? 1 : 0.3) * diffusion + compression;
}

/// A stream from the left that bends, at a point given as shares of the box's sides.
inline Eigen::Vector3d streamAt(double x, double y) { return {1, 8 * (x - 0.5) * y * (1 - y), 0}; }

/// The points that carry unknowns, in the order of their rows.
inline std::vector<int> freePoints(const Triangulation& shape, Random& random) {
  std::vector<int> points;
  for (const int point : shape.inMesherOrder(random)) {
    if (shape.latticeOf(point).x() > 0) points.push_back(point);
  }
  return points;
}

}  // namespace elements

inline System<> meshSystem(const Mesh& mesh) {
  Random random(mesh.seed);
  const Eigen::Array3i cells = elements::cellsOf(mesh);
  const Triangulation shape(cells, random);

  constexpr int held = -1;
  Eigen::VectorXi firstRows = Eigen::VectorXi::Constant(shape.points(), held);
  int size = 0;
  for (const int point : elements::freePoints(shape, random))
    firstRows[point] = std::exchange(size, size + mesh.unknowns);

  System<> system{Matrix(size, size), Eigen::VectorXd::Zero(size)};
  system.matrix.reserve(Eigen::VectorXi::Constant(size, (mesh.dimensions == 2 ? 9 : 27) * mesh.unknowns));
  const int corners = mesh.dimensions + 1;
  shape.forEachSimplex([&](const Triangulation::Simplex& simplex) {
    const elements::Element element = elements::elementOf(shape, simplex);
    const Eigen::Vector3d& at = shape.position(simplex[0]);
    const Eigen::RowVector4d slopes =
        elements::streamAt(at.x() / cells.x(), at.y() / cells.y()).transpose() * element.gradients;
    for (int a = 0; a < corners; ++a) {
      const int row = firstRows[simplex.at(std::size_t(a))];
      if (row == held) continue;
      system.b[row + mesh.unknowns - 1] += element.volume / corners;
      for (int b = 0; b < corners; ++b) {
        const int col = firstRows[simplex.at(std::size_t(b))];
        if (col == held) continue;
        const double transport = mesh.convection * (1.0 / corners + slopes[a] / 2) * slopes[b];
        for (int i = 0; i < mesh.unknowns; ++i) {
          for (int j = 0; j < mesh.unknowns; ++j) {
            const double value = elements::stiffness(mesh, element.gradients.col(a), i, element.gradients.col(b), j);
            system.matrix.coeffRef(row + i, col + j) += element.volume * (value + (i == j ? transport : 0));
          }
        }
      }
    }
  });
  system.matrix.makeCompressed();
  return system;
}

inline Matrix meshMatrix(const Mesh& mesh) { return meshSystem(mesh).matrix; }

/// A column for each node of `meshSystem`, and a row for each dimension.
inline Eigen::MatrixXd meshPositions(const Mesh& mesh) {
  Random random(mesh.seed);
  const Triangulation shape(elements::cellsOf(mesh), random);
  const std::vector<int> points = elements::freePoints(shape, random);
  Eigen::MatrixXd positions(mesh.dimensions, points.size());
  Eigen::Index node = 0;
  for (const int point : points) positions.col(node++) = shape.position(point).head(mesh.dimensions);
  return positions;
}

}  // namespace problems

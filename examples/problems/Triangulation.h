// Irregular triangles or tetrahedra that fill a box with two holes.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "Random.h"

namespace problems {

/// A lattice of unit cells whose points are jittered, and whose cells are cut along random diagonals. A point has 4 to
/// 8 neighbours in 2D, and 6 to 26 in 3D.
class Triangulation {
 public:
  /// Three or four points.
  using Simplex = std::array<int, 4>;

  /// `cells` counts them along each axis, with none along z in 2D.
  Triangulation(const Eigen::Array3i& cells, Random& random)
      : m_cells(cells), m_strides(1, cells.x() + 1, (cells.x() + 1) * (cells.y() + 1)) {
    const double jitter = dimensions() == 2 ? 0.2 : 0.1;  // Too little to turn a simplex inside out.
    m_points.resize(std::size_t((cells + 1).prod()));
    for (int index = 0; index < points(); ++index) {
      Point& point = m_points[std::size_t(index)];
      point.position = latticeOf(index).cast<double>();
      for (int axis = 0; axis < dimensions(); ++axis) point.position[axis] += random.between(-jitter, jitter);
      point.priority = random.between(0, 1);
    }
    for (const double x : {0.3, 0.7}) m_holes.emplace_back(x, random.between(0.35, 0.65));
  }

  int dimensions() const { return m_cells.z() > 0 ? 3 : 2; }
  int points() const { return int(m_points.size()); }
  const Eigen::Vector3d& position(int point) const { return m_points[std::size_t(point)].position; }
  Eigen::Array3i latticeOf(int point) const {
    return {point % m_strides.y(), point % m_strides.z() / m_strides.y(), point / m_strides.z()};
  }

  template <class Use>
  void forEachSimplex(const Use& use) const {
    Simplex simplex{};
    for (int corner = 0; corner < points(); ++corner) {
      if (hasCellAt(latticeOf(corner))) cut(corner, (1 << dimensions()) - 1, simplex, 0, use);
    }
  }

  /// The points in use, as a mesher lists them: the box's surface, then the inside patch by patch, and last a scattered
  /// fifth that stands for refinement.
  std::vector<int> inMesherOrder(Random& random) const {
    constexpr int patchSide = 8;
    std::vector<bool> used(m_points.size());
    forEachSimplex([&](const Simplex& simplex) {
      std::for_each_n(simplex.begin(), dimensions() + 1, [&](int point) { used[std::size_t(point)] = true; });
    });
    std::vector<double> turns(m_points.size());
    for (double& turn : turns) turn = random.between(0, 1);

    std::vector<std::pair<std::array<double, 3>, int>> keyed;
    for (int point = 0; point < points(); ++point) {
      if (!used[std::size_t(point)]) continue;
      const Eigen::Array3i at = latticeOf(point);
      const bool onSurface = (at == 0 || at == m_cells).head(dimensions()).any();
      const double stage = onSurface ? 0 : random.below(5) > 0 ? 1 : 2;
      const int patch = (at / patchSide * patchSide * m_strides).sum();
      keyed.push_back({{stage, turns[std::size_t(patch)], random.between(0, 1)}, point});
    }
    std::sort(keyed.begin(), keyed.end());
    std::vector<int> order(keyed.size());
    std::transform(keyed.begin(), keyed.end(), order.begin(), [](const auto& pair) { return pair.second; });
    return order;
  }

 private:
  struct Point {
    Eigen::Vector3d position;
    double priority = 0;
  };

  bool hasCellAt(const Eigen::Array3i& at) const {
    if ((at >= m_cells).head(dimensions()).any()) return false;
    if (m_cells.head<2>().minCoeff() < 4) return true;  // A hole might cut so narrow a box in two.
    const Eigen::Array2d centre = (at.head<2>().cast<double>() + 0.5) / m_cells.head<2>().cast<double>();
    return std::none_of(m_holes.begin(), m_holes.end(), [&](const Eigen::Array2d& hole) {
      return ((centre - hole) / Eigen::Array2d(0.08, 0.16)).square().sum() < 1;
    });
  }

  /// The step from a cell's first corner along each of the `axes`, which are bits.
  int offsetAlong(int axes) const {
    return (axes & 1) * m_strides.x() + (axes >> 1 & 1) * m_strides.y() + (axes >> 2) * m_strides.z();
  }

  /// Joins the face's corner of highest priority to the cuts of the sides opposite it. Two cells therefore cut the face
  /// between them alike.
  template <class Use>
  void cut(int origin, int axes, Simplex& simplex, std::size_t filled, const Use& use) const {
    const auto priority = [&](int corner) { return m_points[std::size_t(origin) + offsetAlong(corner)].priority; };
    int apex = 0;
    for (int corner = axes; corner > 0; corner = (corner - 1) & axes) {
      if (priority(corner) > priority(apex)) apex = corner;
    }
    simplex.at(filled) = origin + offsetAlong(apex);
    if (axes == 0) use(simplex);
    for (const int axis : {1, 2, 4}) {
      if ((axes & axis) != 0) cut(origin + offsetAlong(axis & ~apex), axes & ~axis, simplex, filled + 1, use);
    }
  }

  Eigen::Array3i m_cells;
  Eigen::Array3i m_strides;
  std::vector<Point> m_points;
  std::vector<Eigen::Array2d> m_holes;  ///< Their centres, as shares of the box's length and height.
};

}  // namespace problems

// Seeded families of systems that level 0 solves well, though their signs point elsewhere.
#pragma once

#include <functional>
#include <numeric>
#include <string>
#include <vector>

#include "problems/Grids.h"
#include "problems/Mesh.h"
#include "problems/Random.h"
#include "problems/families/Cells.h"

namespace misleading {

using problems::Entries;
using problems::Random;
using System = problems::System<>;
using Edges = std::vector<std::pair<int, int>>;

/// Each vertex points to so many earlier ones. With `hubs`, it prefers those that have many edges already.
inline Edges grownGraph(Random& random, int vertices, int links, bool hubs) {
  Edges edges{{1, 0}};
  for (int vertex = 2; vertex < vertices; ++vertex) {
    const auto earlier = int(edges.size());
    for (int link = 0; link < links; ++link) {
      const std::pair<int, int> edge = edges[std::size_t(random.below(earlier))];
      const int byDegree = random.below(2) == 0 ? edge.first : edge.second;
      edges.emplace_back(vertex, hubs ? byDegree : random.below(vertex));
    }
  }
  return edges;
}

inline Entries<> laplacian(const Edges& edges) {
  Entries<> entries;
  for (const auto& [from, to] : edges) entries.connect(from, to, 1);
  return entries;
}

/// Rows that nearly sum to zero, as a mesh's do, on a graph without slow modes.
inline System leakyGraph(Random& random, int rows, bool hubs) {
  const int links = 2 + random.below(5);
  Entries<> entries = laplacian(grownGraph(random, rows, links, hubs));
  const double leak = random.decades(-3, -1);
  for (int vertex = 0; vertex < rows; ++vertex) entries.add(vertex, vertex, leak);
  return entries.withRightHandSide(problems::randomVector(rows));
}

/// A singular Laplacian with a unit diagonal, whose null vector is far from constant.
inline System normalizedGraph(Random& random, int rows) {
  const int links = 2 + random.below(4);
  System system = laplacian(grownGraph(random, rows, links, true)).withRightHandSide(problems::randomVector(rows));
  const Eigen::VectorXd scales = system.matrix.diagonal().cwiseSqrt().cwiseInverse();
  system.matrix = scales.asDiagonal() * system.matrix * scales.asDiagonal();
  system.b = system.matrix * system.b;
  return system;
}

/// PageRank on a directed graph with hubs.
inline System ranking(Random& random, int rows) {
  const int links = 3 + random.below(6);
  Edges edges = grownGraph(random, rows, links, true);
  std::vector<int> leaving(std::size_t(rows), 0);
  for (auto& [from, to] : edges) {
    if (random.below(10) == 0) std::swap(from, to);
    ++leaving[std::size_t(from)];
  }
  Entries<> entries;
  for (const auto& [from, to] : edges) entries.add(to, from, -0.85 / leaving[std::size_t(from)]);
  for (int vertex = 0; vertex < rows; ++vertex) entries.add(vertex, vertex, 1);
  return entries.withRightHandSide(Eigen::VectorXd::Ones(rows));
}

/// The value of a policy, whose states each have two or three random successors.
inline System randomWalk(Random& random, int rows) {
  const int successors = 2 + random.below(2);
  const double discount = 1 - random.decades(-2.5, -0.3);
  Entries<> entries;
  for (int state = 0; state < rows; ++state) {
    entries.add(state, state, 1);
    for (int next = 0; next < successors; ++next) entries.add(state, random.below(rows), -discount / successors);
  }
  return entries.withRightHandSide(problems::randomVector(rows));
}

/// A plane grid with hubs that are just too small for AMD to set aside.
inline System gridWithHubs(Random& random, int rows) {
  const problems::Cells cells = problems::Cells::about(rows, 2);
  Entries<> entries = cells.diffusion(cells.ones());
  const int hubs = cells.nx / 2;
  for (int hub = 0; hub < hubs; ++hub) {
    for (int spoke = 0; spoke < 9 * cells.nx; ++spoke)
      entries.connect(cells.count() + hub, random.below(cells.count()), 1);
  }
  System system = entries.withRightHandSide(problems::randomVector(cells.count() + hubs));
  system.matrix.diagonal() *= 1.01;
  return system;
}

enum class Pressure {
  Free,    ///< The matrix is singular.
  Pinned,  ///< It is fixed in the last cell.
  Seeping  ///< A slight permeability puts small entries in place of the diagonal's zeros.
};
enum class Numbering { ByField, ByCell };

/// Slow flow in a closed cube, on a staggered grid. Each cell has the velocities on its far faces, and a pressure.
inline System boxFlow(Random& random, int rows, Pressure pressure, Numbering numbering) {
  const problems::Cells cells = problems::Cells::about(rows / 4, 3);
  const auto unknown = [&](int cell, int field) {
    return numbering == Numbering::ByField ? field * cells.count() + cell : 4 * cell + field;
  };
  const double permeability = pressure == Pressure::Seeping ? random.decades(-4, -2) : 0;
  const double inertia = random.between(0, 0.5);
  Entries<> entries;
  for (int cell = 0; cell < cells.count(); ++cell) {
    for (int axis = 0; axis < 3; ++axis) entries.add(unknown(cell, axis), unknown(cell, axis), 6 + inertia);
  }
  cells.forEachFace([&](int cell, int next, int across) {
    for (int axis = 0; axis < 3; ++axis) {
      entries.add(unknown(cell, axis), unknown(next, axis), -1);
      entries.add(unknown(next, axis), unknown(cell, axis), -1);
    }
    for (const auto& [side, sign] : {std::pair(cell, -1.0), std::pair(next, 1.0)}) {
      entries.add(unknown(cell, across), unknown(side, 3), sign);
      entries.add(unknown(side, 3), unknown(cell, across), sign);
    }
    if (permeability > 0) entries.connect(unknown(cell, 3), unknown(next, 3), -permeability);
  });
  const int last = unknown(cells.count() - 1, 3);
  if (pressure != Pressure::Free) entries.add(last, last, -1);
  Eigen::VectorXd force = problems::randomVector(last + 1);
  for (int cell = 0; cell < cells.count(); ++cell) force[unknown(cell, 3)] = 0;
  return entries.withRightHandSide(force);
}

/// A step of upwinded transport with eight unknowns a cell, all coupled within it, as discontinuous elements have them.
inline System blocks(Random& random, int rows) {
  constexpr int corners = 8;
  const problems::Cells cells = problems::Cells::about(rows / corners, 3);
  const double wind = random.decades(0, 1.5), mass = random.decades(-1.5, 0);
  Entries<> entries;
  for (int row = 0; row < corners * cells.count(); ++row) {
    entries.add(row, row, mass);
    for (int other = row - row % corners; other < row; ++other) entries.connect(row, other, 0.25);
  }
  cells.forEachFace([&](int cell, int next, int axis) {
    for (int corner = 0; corner < corners; ++corner) {
      if ((corner >> axis & 1) == 0) continue;
      const int from = corners * cell + corner, to = corners * next + (corner ^ 1 << axis);
      entries.connect(from, to, 1);
      entries.add(to, to, wind);
      entries.add(to, from, -wind);
    }
  });
  return entries.withRightHandSide(problems::randomVector(Eigen::Index{corners} * cells.count()));
}

/// A deep grid whose couplings along its lines are so much the stronger that level 0 is nearly exact.
inline System lines(Random& random, int rows) {
  const problems::Cells cells = problems::Cells::about(rows, 2);
  return cells.diffusion(cells.ones(), {1, random.decades(-8, -5), 1}).withRightHandSide(cells.ones());
}

/// A mesh with a time step of any length.
inline System mesh(Random& random, int rows, int dimensions) {
  System system = problems::meshSystem({dimensions, rows});
  system.matrix.diagonal() *= 1 + random.decades(-4, 0);
  return system;
}

struct Family {
  std::string name;
  bool isSemidefinite;  ///< Whether it is also a system for CG.
  std::function<System(std::uint64_t seed, int rows)> make;
};

inline std::vector<Family> families() {
  const auto seeded = [](auto make, auto... variant) {
    return [=](std::uint64_t seed, int rows) {
      Random random(seed);
      return make(random, rows, variant...);
    };
  };
  return {{"graph", true, seeded(leakyGraph, false)},
          {"hubs", true, seeded(leakyGraph, true)},
          {"normalized", true, seeded(normalizedGraph)},
          {"ranking", false, seeded(ranking)},
          {"walk", false, seeded(randomWalk)},
          {"spokes", true, seeded(gridWithHubs)},
          {"enclosed", false, seeded(boxFlow, Pressure::Free, Numbering::ByField)},
          {"enclosed-by-cell", false, seeded(boxFlow, Pressure::Free, Numbering::ByCell)},
          {"pinned", false, seeded(boxFlow, Pressure::Pinned, Numbering::ByField)},
          {"pinned-by-cell", false, seeded(boxFlow, Pressure::Pinned, Numbering::ByCell)},
          {"seeping", false, seeded(boxFlow, Pressure::Seeping, Numbering::ByField)},
          {"blocks", false, seeded(blocks)},
          {"lines", true, seeded(lines)},
          {"plane", true, seeded(mesh, 2)},
          {"solid", true, seeded(mesh, 3)}};
}

}  // namespace misleading

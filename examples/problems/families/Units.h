// Sound systems whose equations and unknowns are written in very different units.
#pragma once

#include "../Mesh.h"
#include "Cells.h"

namespace problems::family {

/// The same system in other units, which repeat after `period` rows and span 10 to 20 decades.
inline System<> inMixedUnits(System<> system, Random& random, Eigen::Index period) {
  const double span = random.between(10, 20);
  const auto units = [&]() -> Eigen::VectorXd {
    Eigen::VectorXd first(period);
    for (double& unit : first) unit = random.decades(-span / 2, span / 2);
    return first.replicate(system.b.size() / period, 1);
  };
  const Eigen::VectorXd ofEquations = units(), ofUnknowns = units();
  for (int row = 0; row < system.matrix.rows(); ++row) {
    system.b[row] *= ofEquations[row];
    for (Matrix::InnerIterator entry(system.matrix, row); entry; ++entry) {
      entry.valueRef() *= ofEquations[row] * ofUnknowns[entry.col()];
    }
  }
  return system;
}

/// Mild transport on a mesh, with a unit of its own for every row and every column.
inline System<> scatteredUnits(Random& random, int rows) {
  const System<> system = meshSystem({2, rows, 1, 0.5, std::uint64_t(random.below(1 << 30))});
  return inMixedUnits(system, random, system.b.size());
}

/// Two to four species that diffuse and turn into each other, with a unit for each.
inline System<> coupledFields(Random& random, int rows) {
  const int fields = 2 + random.below(3);
  const Cells cells = Cells::about(rows / fields, 2);
  Entries<> entries;
  for (int field = 0; field < fields; ++field) {
    const double rate = random.decades(-2, 1);
    cells.diffusion(random.decades(-1, 1) * cells.ones()).forEach([&](int row, int col, double value) {
      entries.add(row * fields + field, col * fields + field, value);
    });
    for (int first = 0; first < cells.count() * fields; first += fields) {
      entries.add(first + field, first + field, rate);
      entries.add(first + (field + 1) % fields, first + field, -rate);
    }
  }
  return inMixedUnits(entries.withRightHandSide(cells.ones().replicate(fields, 1)), random, fields);
}

}  // namespace problems::family

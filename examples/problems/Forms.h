// The same system as other users would write it down. Each form has its right-hand side to match.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "Random.h"
#include "System.h"

namespace problems {

/// R A C y = R b, for the diagonal matrices R and C. The given system's solution is C y.
template <class Scalar>
System<Scalar> scaled(System<Scalar> system, const Eigen::VectorXd& rowScales, const Eigen::VectorXd& colScales) {
  using Real = typename Eigen::NumTraits<Scalar>::Real;
  for (Eigen::Index row = 0; row < system.matrix.rows(); ++row) {
    for (typename decltype(system.matrix)::InnerIterator entry(system.matrix, row); entry; ++entry) {
      entry.valueRef() *= Real(rowScales[row] * colScales[entry.col()]);
    }
    system.b[row] *= Real(rowScales[row]);
  }
  return system;
}

/// The diagonal's moduli, with 1 in place of a zero.
template <class Scalar>
Eigen::VectorXd diagonalSizes(const System<Scalar>& system) {
  Eigen::VectorXd sizes(system.matrix.rows());
  for (Eigen::Index row = 0; row < sizes.size(); ++row) {
    const auto size = double(std::abs(system.matrix.coeff(row, row)));
    sizes[row] = size > 0 ? size : 1;
  }
  return sizes;
}

template <class Scalar>
System<Scalar> withRowsOverDiagonal(const System<Scalar>& system) {
  return scaled(system, diagonalSizes(system).cwiseInverse(), Eigen::VectorXd::Ones(system.b.size()));
}

/// By factors between 0.1 and 10.
template <class Scalar>
System<Scalar> withRowsScaledAtRandom(const System<Scalar>& system, std::uint64_t seed = 1) {
  Random random(seed);
  Eigen::VectorXd scales(system.b.size());
  for (double& scale : scales) scale = random.decades(-1, 1);
  return scaled(system, scales, Eigen::VectorXd::Ones(scales.size()));
}

/// Rows and columns are scaled alike, so a symmetric matrix stays so, bit for bit.
template <class Scalar>
System<Scalar> withUnitDiagonal(const System<Scalar>& system) {
  const Eigen::VectorXd scales = diagonalSizes(system).cwiseSqrt().cwiseInverse();
  return scaled(system, scales, scales);
}

/// Every third column times 1e-9, as for unknowns in other units.
template <class Scalar>
System<Scalar> withMixedUnits(const System<Scalar>& system) {
  const Eigen::VectorXd ones = Eigen::VectorXd::Ones(system.b.size());
  Eigen::VectorXd units = ones;
  for (Eigen::Index col = 0; col < units.size(); col += 3) units[col] = 1e-9;
  return scaled(system, ones, units);
}

/// One row in each thousand gets an entry of rounding size that has no mirror image, as an assembler leaves that drops
/// exact zeros. It joins the row to a neighbour's neighbour, if there is one that it does not touch yet.
template <class Scalar>
System<Scalar> withStrayEntries(const System<Scalar>& system, std::uint64_t seed = 1) {
  using Real = typename Eigen::NumTraits<Scalar>::Real;
  using Entry = typename decltype(system.matrix)::InnerIterator;
  constexpr int rowsForEach = 1000;
  const auto rows = int(system.matrix.rows());
  const Eigen::VectorXd sizes = diagonalSizes(system);
  const auto isStored = [&](int row, int col) {
    Entry entry(system.matrix, row);
    while (entry && entry.index() != col) ++entry;
    return bool(entry);
  };

  Random random(seed);
  Entries<Scalar> strays;
  for (int first = 0; first < rows; first += rowsForEach) {
    const int row = first + random.below(std::min(rowsForEach, rows - first));
    std::vector<int> untouched;
    for (Entry one(system.matrix, row); one; ++one) {
      for (Entry two(system.matrix, one.index()); two; ++two) {
        if (!isStored(row, two.index()) && !isStored(two.index(), row)) untouched.push_back(two.index());
      }
    }
    if (untouched.empty()) continue;
    const int col = untouched[std::size_t(random.below(int(untouched.size())))];
    strays.add(row, col, Eigen::NumTraits<Real>::epsilon() / 4 * Real(std::min(sizes[row], sizes[col])));
  }
  return {system.matrix + strays.withRightHandSide(system.b).matrix, system.b};
}

template <class Scalar = double>
struct Form {
  std::string name;
  System<Scalar> (*of)(const System<Scalar>&);
};

template <class Scalar = double>
std::vector<Form<Scalar>> otherForms() {
  return {{"rows over diagonal", withRowsOverDiagonal<Scalar>},
          {"random rows", [](const System<Scalar>& system) { return withRowsScaledAtRandom(system); }},
          {"unit diagonal", withUnitDiagonal<Scalar>},
          {"mixed units", withMixedUnits<Scalar>},
          {"stray entries", [](const System<Scalar>& system) { return withStrayEntries(system); }}};
}

}  // namespace problems

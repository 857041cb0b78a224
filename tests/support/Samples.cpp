#include "Samples.h"

namespace support {
namespace {

Matrix fromTriplets(Eigen::Index rows, Eigen::Index cols, const std::vector<Eigen::Triplet<double>>& entries) {
  Matrix matrix(rows, cols);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Structure scatteredStructure(Random& random, int size) {
  Structure structure{size, {}};
  for (int count = random.below(3 * size + 1); count > 0; --count) {
    const int row = random.below(size);
    structure.positions.emplace_back(row, random.below(size));
  }
  return structure;
}

Structure stencilStructure(Random& random, int size) {
  Structure structure{size, {}};
  for (int count = 1 + random.below(6); count > 0; --count) {
    const int reach = random.below(2) == 0 ? 2 : size / 3 + 1;
    const int offset = random.below(2 * reach + 1) - reach;
    for (int row = std::max(0, -offset); row < std::min(size, size - offset); ++row) {
      structure.positions.emplace_back(row, row + offset);
    }
  }
  return structure;
}

/// Each unknown becomes a node of `least` to `most` unknowns.
Structure inNodes(Structure nodes, Random& random, int least, int most) {
  std::vector<int> starts{0};
  for (int node = 0; node < nodes.size; ++node) {
    starts.push_back(starts.back() + least + random.below(most - least + 1));
    nodes.positions.emplace_back(node, node);
  }
  Structure structure{starts.back(), {}};
  for (const auto& [i, j] : nodes.positions) {
    for (int row = starts[std::size_t(i)]; row < starts[std::size_t(i) + 1]; ++row) {
      for (int col = starts[std::size_t(j)]; col < starts[std::size_t(j) + 1]; ++col) {
        structure.positions.emplace_back(row, col);
      }
    }
  }
  return structure;
}

}  // namespace

Matrix matrixOf(std::initializer_list<std::initializer_list<std::optional<double>>> rows) {
  std::vector<Eigen::Triplet<double>> entries;
  int row = 0, col = 0;
  for (const auto& values : rows) {
    col = 0;
    for (const std::optional<double>& value : values) {
      if (value) entries.emplace_back(row, col, *value);
      ++col;
    }
    ++row;
  }
  return fromTriplets(row, col, entries);
}

Matrix withEntries(int size, const Positions& positions, double diagonal, double other) {
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(std::size_t(size) + positions.size());
  for (int i = 0; i < size; ++i) entries.emplace_back(i, i, diagonal);
  for (const auto& [row, col] : positions) entries.emplace_back(row, col, other);
  return fromTriplets(size, size, entries);
}

Matrix tridiagonal(int size) {
  Positions positions;
  for (int i = 1; i < size; ++i) positions.insert(positions.end(), {{i, i - 1}, {i - 1, i}});
  return withEntries(size, positions, 4, -1);
}

Matrix arrow(int size, int hub) {
  Positions positions;
  for (int i = 0; i < size; ++i) {
    if (i != hub) positions.insert(positions.end(), {{i, hub}, {hub, i}});
  }
  Matrix matrix = withEntries(size, positions, 4, 1);
  matrix.coeffRef(hub, hub) = size;
  return matrix;
}

Structure randomStructure(Random& random) {
  switch (random.below(4)) {
    case 0: return scatteredStructure(random, 1 + random.below(40));
    case 1: return inNodes(scatteredStructure(random, 1 + random.below(12)), random, 1, random.below(2) == 0 ? 4 : 9);
    case 2: return stencilStructure(random, 20 + random.below(70));
    default: break;
  }
  const int unknowns = 2 + random.below(5);
  return inNodes(stencilStructure(random, 3 + 50 / unknowns), random, unknowns, unknowns);
}

Structure structureOf(const Matrix& matrix) {
  Structure structure{int(matrix.rows()), {}};
  for (int row = 0; row < matrix.rows(); ++row) {
    for (Matrix::InnerIterator entry(matrix, row); entry; ++entry) structure.positions.emplace_back(row, entry.index());
  }
  return structure;
}

}  // namespace support

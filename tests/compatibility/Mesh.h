// A seeded irregular mesh, with the same bits on every platform. The recorded factors depend on every line of it.
#pragma once

#include <Eigen/SparseCore>
#include <complex>
#include <numeric>
#include <random>
#include <vector>

namespace compatibility {

template <class Scalar>
using Sparse = Eigen::SparseMatrix<Scalar, Eigen::RowMajor>;

struct Mesh {
  int side;          ///< Nodes along each of the two axes.
  int unknowns = 1;  ///< At each node, all coupled to each other.
  bool irregular = true;
  bool shuffled = false;
  bool hermitian = false;
};

/// Without the standard's distributions, which differ between libraries.
class Dice {
 public:
  int below(int bound) { return int(m_engine() % unsigned(bound)); }
  /// In [0.5, 1.5), with so few bits that sums are exact.
  double weight() { return 0.5 + below(1 << 16) / 65536.0; }

  template <class Scalar>
  Scalar coupling() {
    const double realPart = -weight();
    if constexpr (Eigen::NumTraits<Scalar>::IsComplex) return {realPart, weight() - 1};
    return realPart;
  }

 private:
  std::mt19937 m_engine{2024};
};

/// A five-point grid. If irregular, it lacks some of those edges, and has a diagonal in each cell and some longer ones.
inline std::vector<std::pair<int, int>> edgesOf(const Mesh& mesh, Dice& dice) {
  std::vector<std::pair<int, int>> edges;
  const int side = mesh.side;
  for (int node = 0; node < side * side; ++node) {
    const int roomRight = side - 1 - node % side, roomAbove = side - 1 - node / side;
    if (roomRight > 0) edges.emplace_back(node, node + 1);
    if (roomAbove > 0 && (!mesh.irregular || dice.below(5) > 0)) edges.emplace_back(node, node + side);
    if (!mesh.irregular || roomRight == 0 || roomAbove == 0) continue;
    const int flip = dice.below(2);
    edges.emplace_back(node + flip, node + side + 1 - flip);
    if (roomAbove > 1 && dice.below(4) == 0) edges.emplace_back(node, node + 2 * side + 1);
  }
  return edges;
}

/// Diagonally dominant, and so positive definite if Hermitian.
template <class Scalar>
Sparse<Scalar> assemble(const Mesh& mesh) {
  Dice dice;
  std::vector<int> numbers(std::size_t(mesh.side) * std::size_t(mesh.side));
  std::iota(numbers.begin(), numbers.end(), 0);
  for (int last = int(numbers.size()) - 1; mesh.shuffled && last > 0; --last) {
    std::swap(numbers[std::size_t(last)], numbers[std::size_t(dice.below(last + 1))]);
  }

  std::vector<Eigen::Triplet<Scalar>> entries;
  const auto add = [&](int row, int col, const Scalar& value) {
    entries.emplace_back(row, col, value);
    entries.emplace_back(row, row, Scalar(std::abs(std::real(value)) + std::abs(std::imag(value))));
  };
  const auto join = [&](int first, int second) {
    const auto value = dice.coupling<Scalar>();
    add(first, second, value);
    add(second, first, mesh.hermitian ? Scalar(Eigen::numext::conj(value)) : dice.coupling<Scalar>());
  };
  const auto unknownAt = [&](int node, int unknown) { return numbers[std::size_t(node)] * mesh.unknowns + unknown; };
  for (const std::pair<int, int>& edge : edgesOf(mesh, dice)) {
    for (int i = 0; i < mesh.unknowns; ++i) {
      for (int j = 0; j < mesh.unknowns; ++j) join(unknownAt(edge.first, i), unknownAt(edge.second, j));
    }
  }
  const int size = mesh.side * mesh.side * mesh.unknowns;
  for (int row = 0; row < size; ++row) {
    entries.emplace_back(row, row, Scalar(dice.weight() / 8));
    for (int col = row - row % mesh.unknowns; col < row; ++col) join(row, col);
  }
  Sparse<Scalar> matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace compatibility

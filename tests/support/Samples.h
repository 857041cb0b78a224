// Small matrices for tests: written out, or random with each kind of structure that has its own kernel.
#pragma once

#include <Eigen/SparseCore>
#include <complex>
#include <initializer_list>
#include <optional>
#include <random>
#include <vector>

#include "problems/Grids.h"

namespace support {

template <class Scalar, class StorageIndex = int>
using Sparse = Eigen::SparseMatrix<Scalar, Eigen::RowMajor, StorageIndex>;
using Matrix = Sparse<double>;
using Complex = std::complex<double>;
using Positions = std::vector<std::pair<int, int>>;

/// In `matrixOf`: nothing is stored here.
inline constexpr std::nullopt_t gap = std::nullopt;

Matrix matrixOf(std::initializer_list<std::initializer_list<std::optional<double>>> rows);
/// `diagonal` on the diagonal, and `other` at the positions.
Matrix withEntries(int size, const Positions& positions, double diagonal, double other);
Matrix tridiagonal(int size);
/// With a dense row and column at `hub`.
Matrix arrow(int size, int hub = 0);

/// The same numbers on every platform, which the standard distributions do not give.
class Random {
 public:
  explicit Random(std::uint64_t seed) : m_engine(seed) {}
  int below(int bound) { return int(m_engine() % std::uint64_t(bound)); }
  /// In [-1, 1), and exact in float.
  double value() { return below(1 << 16) / 32768.0 - 1; }

  template <class Scalar>
  Scalar scalar() {
    using Real = typename Eigen::NumTraits<Scalar>::Real;
    const auto real = Real(value());
    if constexpr (Eigen::NumTraits<Scalar>::IsComplex) return {real, Real(value())};
    return real;
  }

  template <class Scalar>
  Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic> dense(Eigen::Index rows, Eigen::Index cols) {
    Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic> result(rows, cols);
    for (Eigen::Index i = 0; i < result.size(); ++i) result(i) = scalar<Scalar>();
    return result;
  }

 private:
  std::mt19937_64 m_engine;
};

struct Structure {
  int size;
  Positions positions;  ///< May repeat.
};

/// By turns: scattered entries, nodes of one to nine unknowns, a stencil, and a stencil of nodes.
Structure randomStructure(Random& random);

/// Random values with a dominant diagonal, so that no pivot is small. If `hermitian`, it is positive definite.
template <class Scalar, class StorageIndex = int>
Sparse<Scalar, StorageIndex> fillIn(const Structure& structure, Random& random, bool hermitian = false) {
  std::vector<Eigen::Triplet<Scalar>> entries;
  std::vector<int> weights(std::size_t(structure.size), 1);
  const auto add = [&](int row, int col, Scalar value) {
    entries.emplace_back(row, col, value);
    weights[std::size_t(row)] += 2;
  };
  for (const auto& [row, col] : structure.positions) {
    if (row == col) continue;
    const Scalar value = random.below(20) == 0 ? Scalar(0) : random.scalar<Scalar>();
    add(row, col, value);
    if (hermitian) add(col, row, Eigen::numext::conj(value));
  }
  for (int row = 0; row < structure.size; ++row) {
    const Scalar diagonal = float(weights[std::size_t(row)]);
    entries.emplace_back(
        row, row,
        hermitian ? diagonal : (random.below(2) ? diagonal : -diagonal) + random.scalar<Scalar>() / Scalar(2));
  }
  Sparse<Scalar, StorageIndex> matrix(structure.size, structure.size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

template <class Scalar, class StorageIndex = int>
Sparse<Scalar, StorageIndex> randomMatrix(Random& random, bool hermitian = false) {
  return fillIn<Scalar, StorageIndex>(randomStructure(random), random, hermitian);
}

Structure structureOf(const Matrix& matrix);

}  // namespace support

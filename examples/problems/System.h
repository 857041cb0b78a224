// A matrix with its right-hand side, and a way to collect its entries.
#pragma once

#include <Eigen/SparseCore>
#include <complex>
#include <variant>
#include <vector>

namespace problems {

template <class Scalar>
using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

template <class Scalar = double>
struct System {
  Eigen::SparseMatrix<Scalar, Eigen::RowMajor> matrix;
  Vector<Scalar> b;
};

using AnySystem = std::variant<System<double>, System<std::complex<double>>>;

/// Entries at the same place are summed.
template <class Scalar = double>
class Entries {
 public:
  void add(int row, int col, Scalar value) { m_triplets.emplace_back(row, col, value); }

  /// A conductor between two unknowns.
  void connect(int first, int second, Scalar conductance) {
    add(first, first, conductance);
    add(second, second, conductance);
    add(first, second, -conductance);
    add(second, first, -conductance);
  }

  /// Calls `use(row, col, value)` for each entry so far.
  template <class Use>
  void forEach(const Use& use) const {
    for (const auto& entry : m_triplets) use(entry.row(), entry.col(), entry.value());
  }

  System<Scalar> withRightHandSide(const Vector<Scalar>& b) const {
    System<Scalar> system{{b.size(), b.size()}, b};
    system.matrix.setFromTriplets(m_triplets.begin(), m_triplets.end());
    return system;
  }

 private:
  std::vector<Eigen::Triplet<Scalar>> m_triplets;
};

}  // namespace problems

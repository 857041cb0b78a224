// The 5-point Laplacian on a square grid, as an operator that Eigen's solvers accept without a stored matrix.
#pragma once

#include <Eigen/SparseCore>

class StencilOperator;

template <>
struct Eigen::internal::traits<StencilOperator> : traits<SparseMatrix<double>> {};

class StencilOperator : public Eigen::EigenBase<StencilOperator> {
 public:
  using Scalar = double;
  using RealScalar = double;
  using StorageIndex = int;
  enum { ColsAtCompileTime = Eigen::Dynamic, MaxColsAtCompileTime = Eigen::Dynamic, IsRowMajor = 0 };

  explicit StencilOperator(Eigen::Index side) : m_side(side) {}

  Eigen::Index rows() const { return m_side * m_side; }
  Eigen::Index cols() const { return rows(); }

  Eigen::VectorXd operator*(const Eigen::Ref<const Eigen::VectorXd>& x) const {
    Eigen::VectorXd y = 4 * x;
    for (Eigen::Index i = 0; i < rows(); ++i) {
      if (i % m_side > 0) y[i] -= x[i - 1];
      if (i % m_side < m_side - 1) y[i] -= x[i + 1];
      if (i >= m_side) y[i] -= x[i - m_side];
      if (i < rows() - m_side) y[i] -= x[i + m_side];
    }
    return y;
  }

 private:
  Eigen::Index m_side;
};

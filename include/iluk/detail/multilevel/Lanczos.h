// Lanczos's process, for the extreme eigenvalues of a preconditioned matrix B A.
#pragma once

#include <utility>

#include "../support/Assert.h"
#include "../support/Scalar.h"

namespace iluk::detail {

/// The tridiagonal matrix of Lanczos's process, whose eigenvalues are the Ritz values. It is kept as its factors
/// L D L^T, with d_k = 1 / alpha_k, and with beta_k for the square of the entry of L in row k.
class LanczosMatrix {
 public:
  /// The extreme Ritz values settle first, and each row costs an application of B.
  static constexpr int mostRows = 8;

  int rows() const { return m_rows; }

  void addRow(double alpha, double beta) {
    ILUK_DETAIL_ASSERT(m_rows < mostRows);
    m_alphas[m_rows] = alpha;
    m_betas[m_rows] = beta;
    ++m_rows;
  }

  /// The eigenvalue with `rank` others below it, by bisection. It is 0 if there are no rows.
  double eigenvalue(int rank) const {
    double low = 0, high = 0;
    for (int k = 0; k < m_rows; ++k) high += (1 + m_betas[k]) / m_alphas[k];  // The trace, or more.
    for (int digit = 0; digit < std::numeric_limits<float>::digits; ++digit) {
      const double middle = (low + high) / 2;
      if (eigenvaluesBelow(middle) > rank) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }

 private:
  /// By Sylvester's law of inertia, they are as many as the negative pivots of the shifted matrix.
  int eigenvaluesBelow(double shift) const {
    int count = 0;
    double change = -shift;  // Of the pivot, by the shift.
    for (int k = 0; k < m_rows; ++k) {
      const double pivot = 1 / m_alphas[k] + change;
      if (pivot < 0) ++count;
      if (k + 1 < m_rows) change = change / pivot * m_betas[k + 1] / m_alphas[k] - shift;
    }
    return count;
  }

  double m_alphas[mostRows] = {};
  double m_betas[mostRows] = {};
  int m_rows = 0;
};

/// Takes at most so many steps of Lanczos's process, and stops where B A does not look positive definite. A and B are
/// Hermitian, or nearly so but for a complex factor. `work` has room for four vectors, of which the first is the start.
///
/// It is written as two coupled recurrences, which give the factors of the tridiagonal matrix directly:
///
///     p_k = B r_k + beta_k p_(k-1),    with beta_k such that p_k is orthogonal to A p_(k-1);
///     r_(k+1) = r_k - alpha_k A p_k,   with alpha_k such that r_(k+1) is orthogonal to p_k.
///
/// For a Hermitian A these are the coefficients of conjugate gradients. But the shorter formulas of `Cg` rest on that
/// symmetry, while these stay in bounds for a coarse matrix with some convection.
template <class Scalar, class Matrix, class Preconditioner>
LanczosMatrix runLanczos(const Matrix& matrix, const Preconditioner& preconditioner, Scalar* work, Index size,
                         int mostSteps) {
  using Wide = std::conditional_t<isComplexType<Scalar>, std::complex<double>, double>;
  const auto inner = [size](const Scalar* x, const Scalar* y) {
    Wide sum = 0;
    for (Index i = 0; i < size; ++i) sum += Wide(times(conjugate(rough(x[i])), rough(y[i])));
    return sum;
  };
  Scalar* const r = work;
  Scalar* const br = r + size;
  Scalar* const p = br + size;
  Scalar* const ap = p + size;
  std::fill_n(p, size, Scalar(0));

  LanczosMatrix tridiagonal;
  Wide energy = 0;  // p^H A p
  for (int step = 0; step < mostSteps; ++step) {
    preconditioner(r, br);
    const double beta = step > 0 ? std::max(0.0, -std::real(inner(br, ap) / energy)) : 0;
    for (Index i = 0; i < size; ++i) p[i] = br[i] + scaledBy(p[i], beta);

    matrix(p, ap);
    energy = inner(p, ap);
    const double alpha = std::real(inner(p, r) / energy);
    if (!isFinite(alpha) || alpha <= 0) break;
    for (Index i = 0; i < size; ++i) r[i] -= scaledBy(ap[i], alpha);
    tridiagonal.addRow(alpha, beta);
  }
  return tridiagonal;
}

/// The least and the greatest Ritz value of B A, or zeros if that does not look positive definite.
template <class Scalar, class Matrix, class Preconditioner>
std::pair<double, double> eigenvalueRange(const Matrix& matrix, const Preconditioner& preconditioner, Scalar* work,
                                          Index size) {
  const LanczosMatrix tridiagonal = runLanczos(matrix, preconditioner, work, size, LanczosMatrix::mostRows);
  return {tridiagonal.eigenvalue(0), tridiagonal.eigenvalue(tridiagonal.rows() - 1)};
}

}  // namespace iluk::detail

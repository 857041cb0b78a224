// Conjugate gradients on a trial load, for the eigenvalues that their coefficients show.
#pragma once

#include <array>

#include "../support/FunctionRef.h"
#include "../support/Scalar.h"

namespace iluk::detail {

/// For a matrix A and a preconditioner B that are Hermitian and definite, or nearly so but for a complex factor.
template <class Scalar>
class Lanczos {
 public:
  using Operator = FunctionRef<void(const Scalar*, Scalar*)>;
  static constexpr int mostSteps = 8, vectors = 4;

  /// `work` has room for `vectors` vectors, of which the first is the load, and then its residual.
  Lanczos(Scalar* work, Index size)
      : m_residual(work),
        m_preconditioned(work + size),
        m_direction(work + 2 * size),
        m_image(work + 3 * size),
        m_size(size) {
    std::fill_n(m_direction, size, Scalar(0));
  }

  /// Returns false, and counts no step, if the residual is gone or B A does not look positive definite.
  bool step(const Operator& matrix, const Operator& preconditioner) {
    preconditioner(m_residual, m_preconditioned);
    // In this form the coefficients stay in bounds if A is not quite Hermitian.
    const double beta = m_steps > 0 ? std::max(0.0, -overCurvature(m_preconditioned, m_image)) : 0;
    for (Index i = 0; i < m_size; ++i) m_direction[i] = m_preconditioned[i] + scaledBy(m_direction[i], beta);
    matrix(m_direction, m_image);
    m_curvature = inner(m_direction, m_image);
    const double alpha = overCurvature(m_direction, m_residual);
    if (!isFinite(alpha) || alpha <= 0) return false;
    for (Index i = 0; i < m_size; ++i) m_residual[i] -= scaledBy(m_image[i], alpha);
    m_history[std::size_t(m_steps++)] = {alpha, beta};
    return true;
  }

  int steps() const { return m_steps; }

  /// The Ritz value of B A with so many below it, by bisection on the signs of the pivots of Lanczos's matrix.
  double ritzValue(int rank) const {
    double low = 0, high = 0;
    for (int k = 0; k < m_steps; ++k) high += (1 + at(k).beta) / at(k).alpha;  // The trace, or more.
    for (int digit = 0; digit < std::numeric_limits<float>::digits; ++digit) {
      const double shift = (low + high) / 2;
      int below = 0;
      double carried = -shift;
      for (int k = 0; k < m_steps; ++k) {
        const double pivot = 1 / at(k).alpha + carried;
        below += pivot < 0 ? 1 : 0;
        if (k + 1 < m_steps) carried = carried / pivot * at(k + 1).beta / at(k).alpha - shift;
      }
      (below > rank ? high : low) = shift;
    }
    return high;
  }

 private:
  using Wide = std::conditional_t<isComplexType<Scalar>, std::complex<double>, double>;
  struct Step {
    double alpha, beta;
  };

  const Step& at(int step) const { return m_history[std::size_t(step)]; }
  Wide inner(const Scalar* x, const Scalar* y) const {
    Wide sum = 0;
    for (Index i = 0; i < m_size; ++i) sum += Wide(times(conjugate(rough(x[i])), rough(y[i])));
    return sum;
  }
  double overCurvature(const Scalar* x, const Scalar* y) const { return std::real(inner(x, y) / m_curvature); }

  Scalar *m_residual, *m_preconditioned, *m_direction, *m_image;
  Index m_size;
  std::array<Step, mostSteps> m_history{};
  Wide m_curvature = 0;
  int m_steps = 0;
};

}  // namespace iluk::detail

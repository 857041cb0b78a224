// Conjugate gradients on a trial load, for the eigenvalues that their coefficients show.
#pragma once

#include <utility>

#include "../support/Scalar.h"

namespace iluk::detail {

struct LanczosStep {
  double alpha, beta;
};

/// The Ritz value with so many below it, by bisection on the signs of the pivots of Lanczos's matrix.
inline double ritzValue(const LanczosStep* steps, int count, int rank) {
  double low = 0, high = 0;
  for (int k = 0; k < count; ++k) high += (1 + steps[k].beta) / steps[k].alpha;  // The trace, or more.
  for (int digit = 0; digit < std::numeric_limits<float>::digits; ++digit) {
    const double shift = (low + high) / 2;
    int below = 0;
    double carried = -shift;
    for (int k = 0; k < count; ++k) {
      const double pivot = 1 / steps[k].alpha + carried;
      below += pivot < 0 ? 1 : 0;
      if (k + 1 < count) carried = carried / pivot * steps[k + 1].beta / steps[k].alpha - shift;
    }
    (below > rank ? high : low) = shift;
  }
  return high;
}

/// Takes at most so many steps, and returns their number; it stops where B A does not look positive definite. A and B
/// are Hermitian, or nearly so but for a complex factor. `work` has room for four vectors, of which the first is the
/// load.
template <class Scalar, class Matrix, class Preconditioner>
int takeLanczosSteps(const Matrix& matrix, const Preconditioner& preconditioner, Scalar* work, Index size,
                     LanczosStep* steps, int mostSteps) {
  using Wide = std::conditional_t<isComplexType<Scalar>, std::complex<double>, double>;
  const auto inner = [size](const Scalar* x, const Scalar* y) {
    Wide sum = 0;
    for (Index i = 0; i < size; ++i) sum += Wide(times(conjugate(rough(x[i])), rough(y[i])));
    return sum;
  };
  Scalar *const residual = work, *const z = work + size, *const direction = z + size, *const image = direction + size;
  std::fill_n(direction, size, Scalar(0));
  int count = 0;
  for (Wide curvature = 0; count < mostSteps; ++count) {
    preconditioner(residual, z);
    // In this form the coefficients stay in bounds if A is not quite Hermitian.
    const double beta = count > 0 ? std::max(0.0, -std::real(inner(z, image) / curvature)) : 0;
    for (Index i = 0; i < size; ++i) direction[i] = z[i] + scaledBy(direction[i], beta);
    matrix(direction, image);
    curvature = inner(direction, image);
    const double alpha = std::real(inner(direction, residual) / curvature);
    if (!isFinite(alpha) || alpha <= 0) break;
    for (Index i = 0; i < size; ++i) residual[i] -= scaledBy(image[i], alpha);
    steps[count] = {alpha, beta};
  }
  return count;
}

/// The least and the greatest Ritz value of B A, or zeros if that does not look positive definite.
template <class Scalar, class Matrix, class Preconditioner>
std::pair<double, double> eigenvalueRange(const Matrix& matrix, const Preconditioner& preconditioner, Scalar* work,
                                          Index size) {
  LanczosStep steps[8];
  const int count = takeLanczosSteps(matrix, preconditioner, work, size, steps, int{std::size(steps)});
  return {ritzValue(steps, count, 0), ritzValue(steps, count, count - 1)};
}

}  // namespace iluk::detail

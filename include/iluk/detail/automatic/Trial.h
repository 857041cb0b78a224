// A few steps of BiCGSTAB, for a factor that the probe can neither accept nor reject.
#pragma once

#include "../support/Buffer.h"
#include "../support/FunctionRef.h"
#include "../support/Scalar.h"

namespace iluk::detail {

template <class Scalar>
ILUK_DETAIL_NOINLINE Scalar innerProduct(const Buffer<Scalar>& x, const Buffer<Scalar>& y) {
  Scalar sum(0);
  for (Index i = 0; i < x.size(); ++i) sum += times(conjugate(x[i]), y[i]);
  return sum;
}

template <class Scalar>
ILUK_DETAIL_NOINLINE void subtractMultiple(Buffer<Scalar>& y, Scalar factor, const Buffer<Scalar>& x) {
  for (Index i = 0; i < x.size(); ++i) y[i] -= times(factor, x[i]);
}

/// The least residual norm that van der Vorst's method reaches from the unit vector `start`, stopping at `goal`.
/// `apply(x, y)` sets y = A M^-1 x or M^-1 A x. Eigen's solver would need an Eigen matrix, and a solution that is not
/// wanted.
template <class Scalar>
ILUK_DETAIL_COLD double trialResidual(const Buffer<Scalar>& start, int steps, double goal,
                                      const FunctionRef<void(const Scalar*, Scalar*)>& apply) {
  Buffer<Scalar> residual = start, direction = start, image(start.size()), residualImage(start.size());
  Scalar rho(1);
  double least = 1;
  for (int step = 0; step < steps && least > goal; ++step) {
    apply(direction.data(), image.data());
    const Scalar alpha = rho / innerProduct(start, image);
    subtractMultiple(residual, alpha, image);
    apply(residual.data(), residualImage.data());
    const Scalar imageSquare = innerProduct(residualImage, residualImage);
    const Scalar omega = imageSquare == Scalar(0) ? Scalar(0) : innerProduct(residualImage, residual) / imageSquare;
    subtractMultiple(residual, omega, residualImage);

    const auto norm = double(std::sqrt(std::real(innerProduct(residual, residual))));
    if (!isFinite(norm)) break;
    least = std::min(least, norm);
    if (step >= 12 && least > 0.1) break;  // Not one digit in so many steps.

    const Scalar lastRho = std::exchange(rho, innerProduct(start, residual));
    const Scalar beta = rho / lastRho * alpha / omega;
    subtractMultiple(direction, omega, image);
    for (Index i = 0; i < start.size(); ++i) direction[i] = residual[i] + times(beta, direction[i]);
  }
  return least;
}

}  // namespace iluk::detail

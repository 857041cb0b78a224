// Two Krylov methods, an application of the factor at a time. Eigen's solvers would need an Eigen matrix, and show
// nothing until they end.
#pragma once

#include <complex>

#include "../support/Buffer.h"
#include "../support/FunctionRef.h"
#include "../support/Lanes.h"

namespace iluk::detail {

/// After an application.
struct Progress {
  double square;  ///< Of the relative residual.
  /// The sum of the reciprocals of the Ritz values, which the least of them dominates. 0 where it is not known.
  double slowness = 0;
};

/// `apply(x, y)` sets y, which is not x.
template <class Scalar>
using Operator = FunctionRef<void(const Buffer<Scalar>&, Buffer<Scalar>&)>;

template <class Scalar>
ILUK_DETAIL_NOINLINE RoughOf<Scalar> innerProduct(const Buffer<Scalar>& x, const Buffer<Scalar>& y) {
  Scalar sum(0);
  Index i = 0;
  if constexpr (std::is_floating_point_v<Scalar>) {
    using Eight = Lanes<Scalar, 8>;
    Eight sums = Eight::all(0);
    for (; i + 8 <= x.size(); i += 8) sums = sums + Eight::load(&x[i]) * Eight::load(&y[i]);
    for (int lane = 0; lane < 8; ++lane) sum += sums[lane];
  }
  for (; i < x.size(); ++i) sum += times(conjugate(x[i]), y[i]);
  return rough(sum);
}

/// y = a x + b y
template <class Scalar>
ILUK_DETAIL_NOINLINE void combine(RoughOf<Scalar> a, const Buffer<Scalar>& x, RoughOf<Scalar> b, Buffer<Scalar>& y) {
  const Scalar ofX = fromRough<Scalar>(a), ofY = fromRough<Scalar>(b);
  for (Index i = 0; i < x.size(); ++i) y[i] = times(ofX, x[i]) + times(ofY, y[i]);
}

/// A system, its preconditioner, and who is told of each application of that.
template <class Scalar>
struct Iteration {
  Operator<Scalar> matrix;
  Operator<Scalar> inverse;
  FunctionRef<bool(Progress)> goesOn;
  Buffer<Scalar>& solution;  ///< Zeros at the start, or empty if it is not wanted.

  void advance(RoughOf<Scalar> length, const Buffer<Scalar>& step) const {
    if (!solution.empty()) combine<Scalar>(length, step, 1, solution);
  }
};

/// Van der Vorst's method.
template <class Scalar>
ILUK_DETAIL_COLD void runBicgstab(const Buffer<Scalar>& load, const Iteration<Scalar>& iteration) {
  Buffer<Scalar> residual = load, direction = load, step(load.size()), image(load.size()), otherImage(load.size());
  RoughOf<Scalar> rho = innerProduct(load, load);
  const auto first = double(std::abs(rho));
  const auto subtract = [&](RoughOf<Scalar> length, const Buffer<Scalar>& vector) {
    iteration.advance(length, step);
    combine<Scalar>(-length, vector, 1, residual);
    return iteration.goesOn({double(std::abs(innerProduct(residual, residual))) / first});
  };
  while (true) {
    iteration.inverse(direction, step);
    iteration.matrix(step, image);
    const RoughOf<Scalar> alpha = rho / innerProduct(load, image);
    if (!subtract(alpha, image)) return;
    iteration.inverse(residual, step);
    iteration.matrix(step, otherImage);
    const RoughOf<Scalar> omega = innerProduct(otherImage, residual) / innerProduct(otherImage, otherImage);
    if (!subtract(omega, otherImage)) return;
    const RoughOf<Scalar> lastRho = std::exchange(rho, innerProduct(load, residual));
    combine<Scalar>(-omega, image, 1, direction);
    combine<Scalar>(1, residual, rho / lastRho * alpha / omega, direction);
  }
}

/// Conjugate gradients. It measures the residual in the norm of the inverse, which no choice of units changes.
template <class Scalar>
ILUK_DETAIL_COLD void runCg(Buffer<Scalar> residual, const Iteration<Scalar>& iteration) {
  Buffer<Scalar> direction(residual.size()), image(residual.size());
  iteration.inverse(residual, direction);
  RoughOf<Scalar> rho = innerProduct(residual, direction);
  // An unstable factor has modes with huge eigenvalues. They swamp that norm, so the short steps that remove them gain
  // nothing.
  constexpr double shortStep = 1e-3;
  auto first = double(std::abs(rho));
  // The slowness is the trace of the inverse of Lanczos's tridiagonal matrix, whose factors CG's coefficients are.
  double trace = 0, weight = 1, lastLength = 0;
  bool definite = true;
  while (true) {
    iteration.matrix(direction, image);
    const RoughOf<Scalar> alpha = rho / innerProduct(direction, image);
    iteration.advance(alpha, direction);
    combine<Scalar>(-alpha, image, 1, residual);
    iteration.inverse(residual, image);
    const RoughOf<Scalar> lastRho = std::exchange(rho, innerProduct(residual, image)), beta = rho / lastRho;
    const auto length = double(std::real(alpha));
    if (std::abs(length) < shortStep) first = std::min(first, double(std::abs(rho)));
    definite = definite && std::exchange(lastLength, length) * length >= 0;
    trace += std::abs(length) * weight;
    weight = 1 + double(std::abs(beta)) * weight;
    if (!iteration.goesOn({double(std::abs(rho)) / first, definite ? trace : 0})) return;
    combine<Scalar>(1, image, beta, direction);
  }
}

}  // namespace iluk::detail

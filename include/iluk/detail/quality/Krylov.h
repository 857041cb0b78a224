// The first few steps of two Krylov methods. Eigen's solvers would need an Eigen matrix, make a solution that is not
// wanted, and hide the coefficients that are.
#pragma once

#include <complex>

#include "../support/Buffer.h"
#include "../support/FunctionRef.h"
#include "../support/Lanes.h"

namespace iluk::detail {

/// `apply(x, y)` sets y, which is not x.
template <class Scalar>
using Operator = FunctionRef<void(const Scalar*, Scalar*)>;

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

/// Brings a vector to a size at which no square leaves the range, by a power of two, which it returns.
template <class Scalar>
ILUK_DETAIL_NOINLINE SizeOf<Scalar> moderate(Buffer<Scalar>& x) {
  using Size = SizeOf<Scalar>;
  RealOf<Scalar> largest(0);
  for (const Scalar& value : x) largest = std::max(largest, magnitude(value));
  const Size size = std::clamp(rough(largest), std::numeric_limits<Size>::min(), std::numeric_limits<Size>::max() / 4);
  const Size factor = isFinite(size) ? std::ldexp(Size(1), -std::ilogb(size)) : 1;
  combine<Scalar>(0, x, factor, x);
  return factor;
}

/// Van der Vorst's method, half an iteration at a time.
template <class Scalar>
class Bicgstab {
  using Value = RoughOf<Scalar>;

 public:
  /// `load` has a moderate size.
  Bicgstab(Buffer<Scalar> load, const Operator<Scalar>& matrix, const Operator<Scalar>& inverse)
      : m_matrix(matrix),
        m_inverse(inverse),
        m_shadow(std::move(load)),
        m_residual(m_shadow),
        m_preconditioned(m_shadow.size()),
        m_rho(innerProduct(m_shadow, m_shadow)),
        m_firstSquare(double(std::real(m_rho))) {}

  /// Returns the relative residual.
  ILUK_DETAIL_COLD double halfStep() {
    const bool firstHalf = m_halfSteps++ % 2 == 0;
    // Most trials end early, so vectors are made only when they are needed.
    if (m_halfSteps == 2) solution();
    if (m_halfSteps == 3) m_direction = m_shadow;
    if (firstHalf && m_halfSteps > 1) {
      const Value lastRho = std::exchange(m_rho, innerProduct(m_shadow, m_residual));
      combine<Scalar>(-m_omega, m_image, 1, m_direction);
      combine<Scalar>(1, m_residual, m_rho / lastRho * m_alpha / m_omega, m_direction);
    }
    Buffer<Scalar>& image = firstHalf ? m_image : m_otherImage;
    image.reset(m_shadow.size());
    m_inverse((firstHalf && m_halfSteps > 1 ? m_direction : m_residual).data(), m_preconditioned.data());
    m_matrix(m_preconditioned.data(), image.data());
    const Value length = firstHalf ? m_alpha = m_rho / innerProduct(m_shadow, image)
                                   : m_omega = innerProduct(image, m_residual) / innerProduct(image, image);
    combine<Scalar>(-length, image, 1, m_residual);
    if (m_halfSteps > 1) combine<Scalar>(length, m_preconditioned, 1, m_solution);
    return std::sqrt(double(std::real(innerProduct(m_residual, m_residual))) / m_firstSquare);
  }

  /// After the first half step, M^-1 times the load.
  const Buffer<Scalar>& preconditioned() const { return m_preconditioned; }

  const Buffer<Scalar>& solution() {
    if (m_solution.empty()) combine<Scalar>(0, m_preconditioned, m_alpha, m_solution = m_preconditioned);
    return m_solution;
  }

 private:
  Operator<Scalar> m_matrix, m_inverse;
  Buffer<Scalar> m_shadow, m_residual, m_preconditioned, m_direction, m_image, m_otherImage, m_solution;
  Value m_rho, m_alpha = 0, m_omega = 0;
  double m_firstSquare;
  int m_halfSteps = 0;
};

/// Conjugate gradients, for the Ritz values of M^-1 A that its coefficients hold. Where A or M is not definite, those
/// are only a guide.
template <class Scalar>
class RitzValues {
  using Value = RoughOf<Scalar>;

 public:
  explicit RitzValues(Buffer<Scalar> load)
      : m_residual(std::move(load)), m_direction(m_residual.size(), Scalar(0)), m_image(m_residual.size()) {}

  /// Returns false, and takes no step, if the residual is gone or the method has broken down.
  ILUK_DETAIL_COLD bool step(const Operator<Scalar>& matrix, const Operator<Scalar>& inverse) {
    inverse(m_residual.data(), m_image.data());
    const Value lastRho = std::exchange(m_rho, innerProduct(m_residual, m_image));
    if (m_steps == 0) m_firstRho = m_rho;
    if (!(std::abs(m_rho) > 100 * rough(epsilonOf<Scalar>()) * std::abs(m_firstRho))) return false;
    const Value beta = m_steps == 0 ? Value(0) : m_rho / lastRho;
    combine<Scalar>(1, m_image, beta, m_direction);
    matrix(m_direction.data(), m_image.data());
    const Value alpha = m_rho / innerProduct(m_direction, m_image);
    if (!isFinite(alpha)) return false;
    combine<Scalar>(-alpha, m_image, 1, m_residual);
    // The trace of the inverse of Lanczos's tridiagonal matrix, from its factors.
    m_weight = Value(1) + beta * m_weight;
    m_inverseSum += alpha * m_weight;
    m_hasNegative = m_hasNegative || std::real(alpha) < 0;
    ++m_steps;
    return true;
  }

  int steps() const { return m_steps; }
  bool hasNegative() const { return m_hasNegative; }
  /// The sum of the reciprocals, less 1 for each: about the reciprocal of the least, if that is small.
  double slowness() const { return double(std::abs(m_inverseSum)) - m_steps; }

 private:
  Buffer<Scalar> m_residual, m_direction, m_image;
  Value m_rho = 0, m_firstRho = 0, m_weight = 0, m_inverseSum = 0;
  int m_steps = 0;
  bool m_hasNegative = false;
};

}  // namespace iluk::detail

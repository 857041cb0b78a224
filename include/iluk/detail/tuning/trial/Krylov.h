// Two Krylov methods, an application of the factor at a time. Eigen's solvers would need an Eigen matrix, would show
// nothing until they end, and could not be resumed.
#pragma once

#include <complex>

#include "../../support/Buffer.h"
#include "../../support/FunctionRef.h"
#include "../../support/Lanes.h"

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
  Index i = 0;
  if constexpr (std::is_floating_point_v<Scalar>) {
    using Four = Lanes<Scalar, 4>;
    const Scalar* const from = x.data();
    Scalar* const to = y.data();
    for (const Index size = x.size(); i + 4 <= size; i += 4)
      (Four::all(ofX) * Four::load(from + i) + Four::all(ofY) * Four::load(to + i)).store(to + i);
  }
  for (; i < x.size(); ++i) y[i] = times(ofX, x[i]) + times(ofY, y[i]);
}

/// A system and its preconditioner, and the solution to which a step adds. That is empty if it is not wanted.
template <class Scalar>
struct Iteration {
  Operator<Scalar> matrix;
  Operator<Scalar> inverse;
  Buffer<Scalar>& solution;

  void advance(RoughOf<Scalar> length, const Buffer<Scalar>& step) const {
    if (!solution.empty()) combine<Scalar>(length, step, 1, solution);
  }
};

/// Van der Vorst's method. Each of its iterations is two steps.
template <class Scalar>
class Bicgstab {
 public:
  Bicgstab() = default;
  ILUK_DETAIL_COLD Bicgstab(Buffer<Scalar> residual, Buffer<Scalar> shadow)
      : m_shadow(std::move(shadow)),
        m_residual(std::move(residual)),
        m_direction(m_residual),
        m_step(m_shadow.size()),
        m_image(m_shadow.size()),
        m_otherImage(m_shadow.size()),
        m_rho(innerProduct(m_shadow, m_residual)),
        m_first(double(std::abs(innerProduct(m_residual, m_residual)))) {}

  ILUK_DETAIL_COLD Progress step(const Iteration<Scalar>& iteration) {
    const bool isFirstHalf = m_steps % 2 == 0;
    if (isFirstHalf && m_steps > 0) turn();
    ++m_steps;
    Buffer<Scalar>& image = isFirstHalf ? m_image : m_otherImage;
    iteration.inverse(isFirstHalf ? m_direction : m_residual, m_step);
    iteration.matrix(m_step, image);
    if (isFirstHalf) {
      m_alpha = m_rho / innerProduct(m_shadow, image);
    } else {
      m_omega = innerProduct(image, m_residual) / innerProduct(image, image);
    }
    const RoughOf<Scalar> length = isFirstHalf ? m_alpha : m_omega;
    iteration.advance(length, m_step);
    combine<Scalar>(-length, image, 1, m_residual);
    return {double(std::abs(innerProduct(m_residual, m_residual))) / m_first};
  }

 private:
  /// Finds the next direction.
  void turn() {
    const RoughOf<Scalar> lastRho = m_rho;
    m_rho = innerProduct(m_shadow, m_residual);
    combine<Scalar>(-m_omega, m_image, 1, m_direction);
    combine<Scalar>(1, m_residual, m_rho / lastRho * m_alpha / m_omega, m_direction);
  }

  Buffer<Scalar> m_shadow, m_residual, m_direction, m_step, m_image, m_otherImage;
  RoughOf<Scalar> m_rho = 0, m_alpha = 0, m_omega = 0;
  double m_first = 0;  ///< The square of the first residual.
  Index m_steps = 0;
};

/// Conjugate gradients. It measures the residual in the norm of the inverse, which no choice of units changes.
template <class Scalar>
class Cg {
 public:
  Cg() = default;
  ILUK_DETAIL_COLD explicit Cg(Buffer<Scalar> residual)
      : m_residual(std::move(residual)), m_direction(m_residual.size()), m_image(m_residual.size()) {}

  ILUK_DETAIL_COLD Progress step(const Iteration<Scalar>& iteration) {
    if (m_hasBegun) {
      combine<Scalar>(1, m_image, m_beta, m_direction);
    } else {
      iteration.inverse(m_residual, m_direction);
      m_rho = innerProduct(m_residual, m_direction);
      m_first = double(std::abs(m_rho));
      m_hasBegun = true;
    }
    iteration.matrix(m_direction, m_image);
    const RoughOf<Scalar> alpha = m_rho / innerProduct(m_direction, m_image), lastRho = m_rho;
    iteration.advance(alpha, m_direction);
    combine<Scalar>(-alpha, m_image, 1, m_residual);
    iteration.inverse(m_residual, m_image);
    m_rho = innerProduct(m_residual, m_image);
    m_beta = m_rho / lastRho;
    noteLength(double(std::real(alpha)));
    return {double(std::abs(m_rho)) / m_first, m_isDefinite ? m_trace : 0};
  }

 private:
  /// The slowness is the trace of the inverse of Lanczos's tridiagonal matrix, whose factors CG's coefficients are.
  void noteLength(double length) {
    // An unstable factor has modes with huge eigenvalues. They swamp the norm, so the short steps that remove them gain
    // nothing.
    constexpr double shortStep = 1e-3;
    if (std::abs(length) < shortStep) m_first = std::min(m_first, double(std::abs(m_rho)));
    m_isDefinite = m_isDefinite && m_lastLength * length >= 0;
    m_lastLength = length;
    m_trace += std::abs(length) * m_weight;
    m_weight = 1 + double(std::abs(m_beta)) * m_weight;
  }

  Buffer<Scalar> m_residual, m_direction, m_image;
  RoughOf<Scalar> m_rho = 0, m_beta = 0;
  double m_first = 0;  ///< The square of the first residual.
  double m_trace = 0, m_weight = 1, m_lastLength = 0;
  bool m_hasBegun = false;
  bool m_isDefinite = true;
};

}  // namespace iluk::detail

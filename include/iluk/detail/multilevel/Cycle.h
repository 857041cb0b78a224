// Applies the levels.
#pragma once

#include "../../Options.h"
#include "Galerkin.h"

namespace iluk::detail {

template <class Factor>
using IdxOf = IdxFor<typename Factor::StorageIndex>;

template <class Factor>
struct CoarseLevel {
  using Scalar = typename Factor::Scalar;
  /// Its residual, solution, direction and preconditioned residual.
  static constexpr Index workVectors = 4;

  Transfer<Scalar, IdxOf<Factor>> transfer;  ///< To and from the finer level.
  Galerkin<Scalar, IdxOf<Factor>> galerkin;
  Factor factor;
  int steps = 1;
  double centre = 1, radius = 0;  ///< Of the eigenvalues of B A.

  const auto& matrix() const { return galerkin.matrix(); }
  Index rows() const { return matrix().rows(); }
  /// The size of a right-hand side on that row alone whose solution has an energy of about 1.
  double unitRightHandSide(Index row) const { return std::sqrt(double(modulus(galerkin.diagonal(row)))); }
  bool isExact() const { return factor.level() == completeLevel; }
};

/// `smooth(b, x)` sets x = M^-1 b, where `x` may be `b`.
template <class Scalar>
using Smoothing = FunctionRef<void(const Scalar*, Scalar*)>;

template <class Factor, class Scalar>
void smoothWith(const Factor& factor, const Scalar* b, Scalar* x) {
  using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
  Eigen::Map<Vector>(x, factor.rows()) = factor.solve(Eigen::Map<const Vector>(b, factor.rows()));
}

/// Turns a smoother M into the preconditioner B = M^-1 + T Q T^H. The sum needs no product with the finest matrix,
/// which is not kept, and is definite whatever M is.
///
/// Q nearly inverts the coarse matrix. It is a few Chebyshev steps with that level's own B, so that the error does not
/// add up from level to level (Axelsson and Vassilevski's AMLI), and on the last level the complete factor.
template <class Factor>
struct Cycle {
  using Scalar = typename Factor::Scalar;

  const CoarseLevel<Factor>*level, *end;  ///< Those below the smoother's.
  Scalar* work;                           ///< The work vectors of them all.
  int threads;

  Cycle below() const { return {level + 1, end, work + level->workVectors * level->rows(), threads}; }

  /// x = B b, where `x` may be `b`. The smoother takes `b` as it is, and the coarse levels take `weighted`.
  void apply(const Smoothing<Scalar>& smooth, const Scalar* b, const Scalar* weighted, Scalar* x) const {
    if (level == end) {
      smooth(b, x);
      return;
    }
    const auto& [prolongation, restriction] = level->transfer;
    forEachProduct(restriction.view(), weighted, threads, [&](Index row, const Scalar& sum) { work[row] = sum; });
    const Scalar* const correction = solveCoarse();
    smooth(b, x);
    forEachProduct(prolongation.view(), correction, threads, [x](Index row, const Scalar& sum) { x[row] += sum; });
  }

  /// With the first of the levels as the finest.
  void precondition(const Scalar* b, Scalar* x) const {
    below().apply([&](const Scalar* given, Scalar* result) { smoothWith(level->factor, given, result); }, b, b, x);
  }

  /// Q times the first work vector.
  const Scalar* solveCoarse() const {
    const Index size = level->rows();
    Scalar *const residual = work, *const x = work + size, *const direction = x + size, *const z = direction + size;
    std::fill_n(x, 2 * size, Scalar(0));
    double alpha = 1 / level->centre, beta = 0;
    for (int step = 0; step < level->steps; ++step) {
      if (step > 0) {
        forEachProduct(level->matrix().view(), direction, threads,
                       [&](Index row, const Scalar& sum) { residual[row] -= scaledBy(sum, alpha); });
        beta = level->radius * level->radius * alpha * alpha / (step == 1 ? 2 : 4);
        alpha = 1 / (level->centre - beta / alpha);
      }
      precondition(residual, z);
      for (Index row = 0; row < size; ++row) {
        direction[row] = z[row] + scaledBy(direction[row], beta);
        x[row] += scaledBy(direction[row], alpha);
      }
    }
    return x;
  }
};

}  // namespace iluk::detail

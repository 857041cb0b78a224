// How close a factor is to the matrix, from two products and one application.
#pragma once

#include <limits>

#include "../sweeps/Inverse.h"
#include "Trial.h"

namespace iluk::detail {

/// Stands for a probe that overflowed or could not be made. It is finite, so that it survives -ffast-math.
inline constexpr double hopelessProbe = std::numeric_limits<double>::max();

/// With d = M^-1 A e - e for the fixed vector e below.
struct Probe {
  double error = hopelessProbe;  ///< |d| / |e|
  /// |A d| / |A e|, the residual after one step. Unlike the error, it does not blame the factor for an ill-conditioned
  /// matrix, and it is what a solver's stopping test sees.
  double residual = hopelessProbe;

  bool isClearlyGood() const { return residual <= 0.1 && error <= 10; }
  bool isClearlyBad() const { return residual > 1e3; }
  /// On a well-behaved mesh, one step leaves a tenth of the error or so.
  bool leavesMuchError() const { return error > 0.15; }
  bool hasMuchMoreResidualThan(const Probe& before) const { return residual > 0.1 && residual / 10 > before.residual; }
  bool hasMuchMoreErrorThan(const Probe& before) const { return leavesMuchError() && error / 10 > before.error; }
};

/// Coefficient i of e: pseudo-random in [-1, 1), and exact in every floating-point type.
inline float probeCoefficient(Index i) {
  std::uint64_t bits = (static_cast<std::uint64_t>(i) + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 32) * 0xd6e8feb86659fd93U;
  return float(int(bits >> 40)) * 0x1p-23F - 1;
}

/// The Euclidean norm, without squares that could leave the range.
template <class Scalar>
ILUK_DETAIL_NOINLINE RealOf<Scalar> safeNorm(const Scalar* values, Index size) {
  using Real = RealOf<Scalar>;
  Real largest = std::numeric_limits<Real>::min(), sum = 0;
  for (Index i = 0; i < size; ++i) largest = std::max(largest, magnitude(values[i]));
  const Real unit = 1 / largest;
  for (Index i = 0; i < size; ++i) sum += std::norm(values[i] * unit);
  return largest * std::sqrt(sum);
}

template <class View, class Scalar>
ILUK_DETAIL_NOINLINE void multiply(const View& matrix, const Scalar* x, Scalar* product) {
  if constexpr (View::hasRows) {
    for (Index row = 0; row < matrix.rows; ++row) {
      Scalar sum(0);
      matrix.forEachInLine(row, [&](Index, Index col, Index at) { sum += times(matrix.values[at], x[col]); });
      product[row] = sum;
    }
  } else {
    std::fill_n(product, matrix.rows, Scalar(0));
    for (Index line = 0; line < matrix.rows; ++line) {
      // The line is a column of the matrix, and if that is Hermitian, its conjugate is a row.
      const Scalar ofLine = x[line];
      Scalar sum(0);
      matrix.forEachInLine(line, [&](Index row, Index col, Index at) {
        const Index other = View::isRowMajor ? col : row;
        const Scalar value = View::isRowMajor ? conjugate(matrix.values[at]) : matrix.values[at];
        if (View::isHermitian) sum += other == line ? std::real(value) * ofLine : times(conjugate(value), x[other]);
        if (!View::isHermitian || other != line) product[other] += times(value, ofLine);
      });
      product[line] += sum;
    }
  }
}

/// Its two vectors come from the solves' pool, one of them only while no solve needs it.
template <class View, class Scalar, class Idx, bool Hermitian>
Probe probe(const View& matrix, const Inverse<Scalar, Idx, Hermitian>& inverse) {
  using Real = RealOf<Scalar>;
  using Lease = typename ScratchPool<Scalar>::Lease;
  const Index size = matrix.rows;
  if (size == 0) return {0, 0};
  const auto ratio = [](Real top, Real bottom) {
    return isFinite(top / bottom) ? double(std::min<long double>(top / bottom, hopelessProbe)) : hopelessProbe;
  };

  Lease lease(inverse.scratch);
  Scalar* const d = lease.take(size);
  Real normOfE = 0;
  {
    Lease other(inverse.scratch);
    Scalar* const e = other.take(size);
    for (Index i = 0; i < size; ++i) normOfE += std::norm(e[i] = probeCoefficient(i));
    multiply(matrix, e, d);
  }
  const Real normOfProduct = safeNorm(d, size);
  inverse.solve({d, 1, 1, size}, {d, 1, 1, size});
  for (Index i = 0; i < size; ++i) d[i] -= Real(probeCoefficient(i));

  Lease other(inverse.scratch);
  Scalar* const residual = other.take(size);
  multiply(matrix, d, residual);
  return {ratio(safeNorm(d, size), std::sqrt(normOfE)), ratio(safeNorm(residual, size), normOfProduct)};
}

enum class Measure {
  Residual,  ///< Of the probe's system, relative to its right-hand side.
  Error      ///< Relative to e. It shows the slow modes, which hardly touch the residual of A x = A e.
};

/// The least value of `measure` in a few iterations on the probe's system, which stop at `goal`.
template <class View, class Scalar, class Idx, bool Hermitian>
ILUK_DETAIL_COLD double trial(const View& matrix, const Inverse<Scalar, Idx, Hermitian>& inverse, Measure measure,
                              double goal) {
  const bool ofResidual = measure == Measure::Residual;
  const Index size = matrix.rows;
  Buffer<Scalar> work(size), start(size);
  for (Index i = 0; i < size; ++i) start[i] = work[i] = probeCoefficient(i);
  if (ofResidual) multiply(matrix, work.data(), start.data());
  const RealOf<Scalar> norm = safeNorm(start.data(), size);
  for (Scalar& value : start) value /= norm;
  // Residuals evolve by polynomials in A M^-1, and errors by the same ones in M^-1 A.
  return trialResidual<Scalar>(start, ofResidual ? 25 : 8, goal, [&](const Scalar* x, Scalar* y) {
    if (ofResidual) {
      inverse.solve({x, 1, 1, size}, {work.data(), 1, 1, size});
      multiply(matrix, work.data(), y);
    } else {
      multiply(matrix, x, y);
      inverse.solve({y, 1, 1, size}, {y, 1, 1, size});
    }
  });
}

}  // namespace iluk::detail

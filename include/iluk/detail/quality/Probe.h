// How close a factor is to the matrix, from one product and one application.
#pragma once

#include <limits>

#include "../sweeps/Inverse.h"
#include "Product.h"

namespace iluk::detail {

/// Stands for an error that overflowed. It is finite, so that it survives -ffast-math.
inline constexpr double hopelessError = std::numeric_limits<double>::max();

/// Coefficient i of the vector e: pseudo-random in [-1, 1), and exact in every floating-point type.
template <class Scalar>
ILUK_DETAIL_INLINE Scalar probeCoefficient(Index i) {
  return Scalar(RealOf<Scalar>(SizeOf<Scalar>(int(scrambled(std::uint64_t(i)) >> 40)) * SizeOf<Scalar>(0x1p-23) - 1));
}

struct ProbeErrors {
  double norm;  ///< Relative to that of e.
  Index wrong;  ///< The coefficients that are off by a good part of a typical one.
  Index worst;
};

/// Of y against e, where `y(i)` gives a coefficient.
template <class Scalar, class Vector>
ILUK_DETAIL_NOINLINE ProbeErrors compareWithProbe(Index size, const Vector& y) {
  using Wide = std::common_type_t<SizeOf<Scalar>, double>;
  Wide distance = 0, length = 0, largest = 0;
  ProbeErrors errors{};
  for (Index i = 0; i < size; ++i) {
    const auto coefficient = probeCoefficient<SizeOf<Scalar>>(i);
    const RoughOf<Scalar> difference = rough<Scalar>(y(i)) - coefficient;
    const Wide square = Wide(std::real(difference)) * std::real(difference) +
                        (isComplexType<Scalar> ? Wide(std::imag(difference)) * std::imag(difference) : 0);
    distance += square;
    length += Wide(coefficient) * coefficient;
    errors.wrong += square > Wide(0.1);
    if (!ILUK_DETAIL_LIKELY(square <= largest)) {
      largest = square;
      errors.worst = i;
    }
  }
  errors.norm = double(std::sqrt(distance / length));
  if (!isFinite(errors.norm)) errors.norm = hopelessError;
  return errors;
}

/// |M^-1 A e - e| / |e|. It works in the factor's own numbering, so the one vector that solves have is enough.
template <class View, class Scalar, class Idx, bool Hermitian>
ILUK_DETAIL_NOINLINE double probeError(const View& matrix, const Inverse<Scalar, Idx, Hermitian>& inverse) {
  if (matrix.rows == 0) return 0;
  typename ScratchPool<Scalar>::Lease lease(inverse.scratch);
  Scalar* const y = lease.take(matrix.rows);
  const auto &rows = inverse.transform.rows, &cols = inverse.transform.columnAxis();
  multiply(
      matrix, inverse.schedule.threads, [](Index col) { return probeCoefficient<Scalar>(col); },
      [&](Index row) -> Scalar& { return y[rows.position(row)]; });
  for (Index row = 0; row < rows.scales.size(); ++row)
    y[rows.position(row)] = scaledBy(y[rows.position(row)], rows.scales[row]);
  runTeam(inverse.schedule.threads, [&](Member& member) { inverse.sweep(member, y, y); });
  return compareWithProbe<Scalar>(matrix.rows, [&](Index i) { return scaledBy(y[cols.position(i)], cols.scale(i)); })
      .norm;
}

}  // namespace iluk::detail

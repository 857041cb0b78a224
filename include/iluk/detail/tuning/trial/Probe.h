// How close a factor is to the matrix, from one product and one application.
#pragma once

#include <limits>

#include "../../factor/parallel/Product.h"
#include "../../factor/solves/Inverse.h"

namespace iluk::detail {

/// Stands for an error that overflowed. It is finite, so that it survives -ffast-math.
inline constexpr double hopelessError = std::numeric_limits<double>::max();

/// Coefficient i of the vector e: pseudo-random in [-1, 1), and exact in every floating-point type.
template <class Scalar>
ILUK_DETAIL_INLINE Scalar probeCoefficient(Index i) {
  return Scalar(RealOf<Scalar>(SizeOf<Scalar>(int(scrambled(std::uint64_t(i)) >> 40)) * SizeOf<Scalar>(0x1p-23) - 1));
}

/// |M^-1 A e - e| / |e|. It works in the factor's own numbering, so the one vector that solves have is enough.
template <class View, class Scalar, class Idx, bool Hermitian>
ILUK_DETAIL_NOINLINE double probeError(const View& matrix, const Inverse<Scalar, Idx, Hermitian>& inverse) {
  if (matrix.rows == 0) return 0;
  typename ScratchPool<Scalar>::Lease lease(inverse.scratch);
  Scalar* const y = lease.take(matrix.rows);
  const auto &rows = inverse.transform.rows, &cols = inverse.transform.columnAxis();
  multiply(
      matrix, inverse.schedule.solveThreads(), [](Index col) { return probeCoefficient<Scalar>(col); },
      [&](Index row) -> Scalar& { return y[rows.position(row)]; });
  for (Index row = 0; row < rows.scales.size(); ++row)
    y[rows.position(row)] = scaledBy(y[rows.position(row)], rows.scales[row]);
  runTeam(inverse.schedule.solveThreads(), [&](Member& member) { inverse.solveTriangles(member, y, y); });

  using Wide = std::common_type_t<SizeOf<Scalar>, double>;
  Wide distance = 0, length = 0;
  for (Index i = 0; i < matrix.rows; ++i) {
    const auto coefficient = probeCoefficient<SizeOf<Scalar>>(i);
    const RoughOf<Scalar> difference =
        rough(y[cols.position(i)]) * cols.scale(i) - (inverse.factor.negated ? -coefficient : coefficient);
    distance += Wide(std::real(difference)) * Wide(std::real(difference)) +
                Wide(std::imag(difference)) * Wide(std::imag(difference));
    length += Wide(coefficient) * Wide(coefficient);
  }
  const auto error = double(std::sqrt(distance / length));
  return isFinite(error) ? error : hopelessError;
}

}  // namespace iluk::detail

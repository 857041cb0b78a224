// The properties of a matrix's values on which the automatic choice rests.
#pragma once

#include <array>

#include "../input/MatrixView.h"
#include "Probe.h"

namespace iluk::detail {

template <class View>
ILUK_DETAIL_NOINLINE bool isNearlyHermitian(const View& matrix) {
  using Scalar = typename View::Scalar;
  using Real = RealOf<Scalar>;
  // (A - A^H) e against the size of each row, which needs no transpose.
  Buffer<Scalar> skew(matrix.rows, Scalar(0));
  Buffer<Real> sizes(matrix.rows, 0);
  matrix.forEachEntry([&](Index row, Index col, const Scalar& value) {
    skew[row] += value * Real(probeCoefficient(col));
    skew[col] -= conjugate(value) * Real(probeCoefficient(row));
    sizes[row] += magnitude(value);
  });
  const Real tolerance = std::sqrt(std::numeric_limits<Real>::epsilon());
  for (Index row = 0; row < matrix.rows; ++row) {
    if (magnitude(skew[row]) > tolerance * sizes[row]) return false;
  }
  return true;
}

struct DiagonalTraits {
  bool hasZero = false;
  bool hasOneSign = false;
};

template <class View>
ILUK_DETAIL_NOINLINE DiagonalTraits diagonalTraits(const View& matrix) {
  using Scalar = typename View::Scalar;
  Index positive = 0, negative = 0, zero = 0;
  for (Index line = 0; line < matrix.rows; ++line) {
    Scalar diagonal(0);
    matrix.forEachInLine(line, [&](Index row, Index col, Index at) {
      if (row == col) diagonal += matrix.values[at];
    });
    positive += std::real(diagonal) > 0;
    negative += std::real(diagonal) < 0;
    zero += diagonal == Scalar(0);
  }
  return {zero > 0, std::max(positive, negative) == matrix.rows};
}

/// A random projection of the logarithms of the entries' sizes. It tells a matrix whose values have drifted, or were
/// all scaled, from another matrix with the same pattern.
class ValueSketch {
 public:
  ValueSketch() = default;

  template <class View>
  ILUK_DETAIL_COLD explicit ValueSketch(const View& matrix) {
    using Real = RealOf<typename View::Scalar>;
    Real largest = std::numeric_limits<Real>::min();
    matrix.forEachEntry([&](Index, Index, const auto& value) { largest = std::max(largest, magnitude(value)); });
    matrix.forEachEntry([&](Index, Index, const auto& value) {
      const auto logSize = double(std::log2(std::max(magnitude(value) / largest, Real(1e-30F))));
      m_sums[std::size_t(m_entries) % m_sums.size()] += logSize * double(probeCoefficient(m_entries));
      ++m_entries;
    });
  }

  /// Whether the typical entry has changed by less than a factor of about two.
  bool resembles(const ValueSketch& other) const {
    double square = 0;
    for (std::size_t i = 0; i < m_sums.size(); ++i) square += std::pow(m_sums[i] - other.m_sums[i], 2);
    return 3 * square < double(m_entries);  // The coefficients' variance is 1/3.
  }

 private:
  std::array<double, 16> m_sums{};
  Index m_entries = 0;
};

}  // namespace iluk::detail

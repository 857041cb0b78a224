// Arithmetic that is the same for real and complex scalars, and safe at the ends of their range.
#pragma once

#include <cmath>
#include <complex>
#include <cstring>
#include <limits>
#include <type_traits>

#include "Config.h"

namespace iluk::detail {

template <class Scalar>
using RealOf = typename Eigen::NumTraits<Scalar>::Real;

template <class Scalar>
inline constexpr bool isComplex = Eigen::NumTraits<Scalar>::IsComplex != 0;

template <class Scalar>
using SingleOf = std::conditional_t<isComplex<Scalar>, std::complex<float>, float>;

/// |re| + |im|: within a factor of sqrt(2) of the modulus, with no square that could overflow.
template <class Scalar>
ILUK_DETAIL_INLINE RealOf<Scalar> magnitude(const Scalar& value) {
  if constexpr (isComplex<Scalar>) {
    return std::abs(value.real()) + std::abs(value.imag());
  } else {
    return std::abs(value);
  }
}

template <class Scalar>
ILUK_DETAIL_INLINE Scalar conjugate(const Scalar& value) {
  if constexpr (isComplex<Scalar>) {
    return std::conj(value);
  } else {
    return value;
  }
}

/// The product, without the branch that std::complex takes to recover infinities.
template <class Scalar>
ILUK_DETAIL_INLINE Scalar times(const Scalar& a, const Scalar& b) {
  if constexpr (isComplex<Scalar>) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  } else {
    return a * b;
  }
}

template <class Scalar>
ILUK_DETAIL_INLINE Scalar reciprocal(const Scalar& value) {
  if constexpr (isComplex<Scalar>) {
    const RealOf<Scalar> size = magnitude(value);
    const Scalar unit = value / size;
    return std::conj(unit) / (unit.real() * value.real() + unit.imag() * value.imag());
  } else {
    return 1 / value;
  }
}

/// The sign or the complex phase of a value; 1 for zero.
template <class Scalar>
Scalar phase(const Scalar& value) {
  return value == Scalar(0) ? Scalar(1) : value / std::abs(value);
}

/// Like std::isfinite, which -ffast-math turns into `true`; then this looks at the bits.
template <class Scalar>
ILUK_DETAIL_INLINE bool isFinite(const Scalar& value) {
  if constexpr (isComplex<Scalar>) {
    return isFinite(value.real()) && isFinite(value.imag());
  } else {
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
    // A long double is first scaled so that every finite one lies within the range of a double.
    const volatile Scalar opaque = value;
    const auto narrowed = static_cast<double>(sizeof(Scalar) > sizeof(double) ? std::ldexp(opaque, -16000) : opaque);
    std::uint64_t bits = 0;
    std::memcpy(&bits, &narrowed, sizeof bits);
    const volatile std::uint64_t exponent = (bits >> 52) & 0x7ff;
    return exponent != 0x7ff;
#else
    return std::isfinite(value);
#endif
  }
}

}  // namespace iluk::detail

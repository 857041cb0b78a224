// Arithmetic that is the same for every scalar type, and safe at the ends of its range. Of a type that is not built
// in, it asks only what Eigen does: `NumTraits`, the four operations, and comparisons of its real type.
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
inline constexpr bool isComplexType = Eigen::NumTraits<Scalar>::IsComplex != 0;

/// `float`, `double`, `long double` or a `std::complex` of these. Only they get the tuned kernels.
template <class Scalar>
inline constexpr bool isBuiltIn = std::is_floating_point_v<Scalar>;
template <class Real>
inline constexpr bool isBuiltIn<std::complex<Real>> = std::is_floating_point_v<Real>;

/// A built-in type for sizes and scale factors, of which a rough value will do.
template <class Scalar>
using SizeOf = std::conditional_t<std::is_floating_point_v<RealOf<Scalar>>, RealOf<Scalar>, double>;

/// The built-in type that stands in for `Scalar` where values only guide a decision.
template <class Scalar>
using RoughOf = std::conditional_t<isComplexType<Scalar>, std::complex<SizeOf<Scalar>>, SizeOf<Scalar>>;

/// What `Precision::Single` stores.
template <class Scalar>
using SingleOf = std::conditional_t<isBuiltIn<Scalar>,
                                    std::conditional_t<isComplexType<Scalar>, std::complex<float>, float>, Scalar>;

template <class Scalar>
ILUK_DETAIL_INLINE RealOf<Scalar> realPart(const Scalar& value) {
  if constexpr (isComplexType<Scalar>) {
    return value.real();
  } else {
    return value;
  }
}

/// |re| + |im|: within a factor of sqrt(2) of the modulus, with no square that could overflow.
template <class Scalar>
ILUK_DETAIL_INLINE RealOf<Scalar> magnitude(const Scalar& value) {
  using Real = RealOf<Scalar>;
  if constexpr (isComplexType<Scalar>) {
    return Real(magnitude<Real>(value.real()) + magnitude<Real>(value.imag()));
  } else if constexpr (isBuiltIn<Scalar>) {
    return std::abs(value);
  } else {
    return value < Real(0) ? Real(-value) : Real(value);
  }
}

template <class Scalar>
ILUK_DETAIL_INLINE Scalar conjugate(const Scalar& value) {
  if constexpr (isComplexType<Scalar>) {
    return Scalar(value.real(), RealOf<Scalar>(-value.imag()));
  } else {
    return value;
  }
}

/// The product as a value, not an expression, and without the branch that std::complex takes to recover infinities.
template <class Scalar>
ILUK_DETAIL_INLINE Scalar times(const Scalar& a, const Scalar& b) {
  if constexpr (isComplexType<Scalar> && isBuiltIn<Scalar>) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  } else {
    return Scalar(a * b);
  }
}

/// The product with a real number, of `Scalar`'s real type or a built-in one.
template <class Scalar, class Factor>
ILUK_DETAIL_INLINE Scalar scaledBy(const Scalar& value, const Factor& factor) {
  return Scalar(value * RealOf<Scalar>(factor));
}

template <class Scalar>
ILUK_DETAIL_INLINE Scalar reciprocal(const Scalar& value) {
  if constexpr (isComplexType<Scalar> && isBuiltIn<Scalar>) {
    const RealOf<Scalar> size = magnitude(value);
    const Scalar unit = value / size;
    return std::conj(unit) / (unit.real() * value.real() + unit.imag() * value.imag());
  } else {
    return Scalar(Scalar(1) / value);
  }
}

/// A NaN that the compiler does not know for one. Under -ffast-math it would take the result for undefined.
inline double hiddenNan() {
  const volatile std::uint64_t opaque = 0x7ff8000000000000U;
  const std::uint64_t bits = opaque;
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

/// Like std::isfinite, which -ffast-math turns into `true`; then this looks at the bits.
template <class Scalar>
ILUK_DETAIL_INLINE bool isFinite(const Scalar& value) {
  if constexpr (isComplexType<Scalar>) {
    return isFinite<RealOf<Scalar>>(value.real()) && isFinite<RealOf<Scalar>>(value.imag());
  } else if constexpr (!isBuiltIn<Scalar>) {
    // Under -ffast-math a product with a visible 0 is 0, and a NaN may equal everything.
    const volatile double zero = 0, one = 1;
    const Scalar product = times(value, Scalar(double(zero)));
    return product == Scalar(double(zero)) && !(product == Scalar(double(one)));
  } else {
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
    // A long double is first scaled so that every finite one lies within the range of a double.
    const volatile Scalar opaque = value;
    const auto narrowed = static_cast<double>(sizeof(Scalar) > sizeof(double) ? std::ldexp(opaque, -16000) : opaque);
    std::uint64_t bits = 0;
    std::memcpy(&bits, &narrowed, sizeof bits);
    const volatile std::uint64_t exponent = (bits >> 52) & 0x7ff;
    return exponent != 0x7ff;
#elif defined(ILUK_DETAIL_GNU)
    // The linker might take std::isfinite from another file, which was compiled with -ffast-math.
    return __builtin_isfinite(value);
#else
    return (std::isfinite)(value);
#endif
  }
}

/// For a type that offers no conversion, such as a dual number: the value as found by comparisons.
template <class Real>
ILUK_DETAIL_NOINLINE double locate(const Real& value) {
  if (!isFinite(value)) return hiddenNan();
  const Real size = magnitude(value);
  if (size == Real(0)) return 0;
  // From 1 outwards, so that a type with a narrow range meets few numbers beyond it.
  const bool atLeastOne = !(size < Real(1));
  const auto passes = [&](int steps) {
    return (size < Real(std::ldexp(1.0, atLeastOne ? steps : -steps))) != atLeastOne;
  };
  int passed = 0, stride = 1;
  while (stride < 512 && passes(2 * stride - 1)) stride *= 2;
  for (; stride > 0; stride /= 2) passed += passes(passed + stride) ? stride : 0;
  double found = std::ldexp(1.0, atLeastOne ? passed : -passed - 1), digit = found;
  for (int digits = 1; digits < std::numeric_limits<double>::digits; ++digits) {
    digit /= 2;
    if (!(size < Real(found + digit))) found += digit;
  }
  return value < Real(0) ? -found : found;
}

template <class Scalar>
ILUK_DETAIL_INLINE RoughOf<Scalar> rough(const Scalar& value) {
  if constexpr (isBuiltIn<Scalar>) {
    return value;
  } else if constexpr (isComplexType<Scalar>) {
    return {rough<RealOf<Scalar>>(value.real()), rough<RealOf<Scalar>>(value.imag())};
  } else if constexpr (std::is_constructible_v<double, Scalar>) {
    return static_cast<double>(value);
  } else {
    return locate(value);
  }
}

template <class Scalar>
Scalar fromRough(const RoughOf<Scalar>& value) {
  if constexpr (isComplexType<Scalar>) {
    return Scalar(RealOf<Scalar>(value.real()), RealOf<Scalar>(value.imag()));
  } else {
    return Scalar(value);
  }
}

template <class Scalar>
SizeOf<Scalar> modulus(const Scalar& value) {
  return std::abs(rough(value));
}

/// The distance from 1 to the next number.
template <class Scalar>
RealOf<Scalar> epsilonOf() {
  return RealOf<Scalar>(Eigen::NumTraits<RealOf<Scalar>>::epsilon());
}

/// The sign or the complex phase of a value; 1 for zero.
template <class Scalar>
Scalar phase(const Scalar& value) {
  if constexpr (isComplexType<Scalar>) {
    return value == Scalar(0) ? Scalar(1) : Scalar(value / RealOf<Scalar>(modulus(value)));
  } else {
    return value < Scalar(0) ? Scalar(-1) : Scalar(1);
  }
}

}  // namespace iluk::detail

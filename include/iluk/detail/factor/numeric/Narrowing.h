// Stores a finished factor's triangles in single precision.
#pragma once

#include <cstring>
#include <limits>

#include "Factor.h"

namespace iluk::detail {

/// Whether every value is zero or a normal single-precision number.
template <class Scalar>
bool fitsSingle(const Buffer<Scalar>& values) {
  using Limits = std::numeric_limits<float>;
  bool fits = true;
  for (const Scalar& value : values) {
    const RealOf<Scalar> size = magnitude(value);
    fits &= size <= RealOf<Scalar>(Limits::max()) && (size >= RealOf<Scalar>(Limits::min()) || size == 0);
  }
  return fits;
}

/// Narrows in place, because the next numeric pass needs the full-size storage anyway. The triangles are ratios to the
/// pivots, so the scale of the matrix does not matter. If one is out of range all the same, nothing changes.
template <class Scalar, class Idx>
ILUK_DETAIL_NOINLINE void narrowToSingle(Factor<Scalar, Idx>& factor) {
  using Single = SingleOf<Scalar>;
  if constexpr (!std::is_same_v<Single, Scalar>) {
    if (factor.precision == Precision::Single || !fitsSingle(factor.lowerValues) || !fitsSingle(factor.upperValues))
      return;
    for (Buffer<Scalar>* values : {&factor.lowerValues, &factor.upperValues}) {
      auto* target = reinterpret_cast<unsigned char*>(values->data());
      for (const Scalar& value : *values) {
        const auto narrowed = Single(value);
        std::memcpy(target, &narrowed, sizeof narrowed);
        target += sizeof narrowed;
      }
    }
  }
  if (isBuiltIn<Scalar>) factor.precision = Precision::Single;
}

}  // namespace iluk::detail

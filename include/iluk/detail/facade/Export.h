// The factor and its transform as Eigen's types.
#pragma once

#include <Eigen/SparseCore>
#include <algorithm>
#include <limits>

#include "../factor/numeric/Factor.h"
#include "../support/QuietArithmetic.h"

namespace iluk::detail {

/// The elimination's values were finite, but undoing its division by the pivot can round past the end of the range.
template <class Scalar>
Scalar withinRange(const Scalar& value) {
  if constexpr (!isBuiltIn<Scalar>) {
    return value;
  } else if constexpr (isComplexType<Scalar>) {
    return {withinRange(value.real()), withinRange(value.imag())};
  } else {
    return std::clamp(value, std::numeric_limits<Scalar>::lowest(), std::numeric_limits<Scalar>::max());
  }
}

/// A stored triangle with its diagonal of ones, or `timesPivots`.
template <class Sparse, bool Lower, class Scalar, class Idx>
Sparse exportTriangle(const Factor<Scalar, Idx>& factor, bool timesPivots) {
  const QuietArithmetic quiet;
  Sparse result(factor.size(), factor.size());
  result.reserve((Lower ? factor.pattern.lower : factor.pattern.upper).entries + factor.size());
  factor.withTriangles([&](const auto& lower, const auto& upper) {
    for (Index i = 0; i < factor.size(); ++i) {
      const auto row = (Lower ? lower : upper).row(i);
      const Scalar diagonal = timesPivots ? withinRange(reciprocal(factor.inversePivots[i])) : Scalar(1);
      result.startVec(i);
      if (!Lower) result.insertBack(i, i) = diagonal;
      for (Index entry = 0; entry < row.size; ++entry) {
        result.insertBack(i, row.column(entry)) = withinRange(times(diagonal, Scalar(row.values[entry])));
      }
      if (Lower) result.insertBack(i, i) = diagonal;
    }
  });
  result.finalize();
  return result;
}

/// An empty array stands for the identity.
template <class Permutation, class Idx>
Permutation exportPermutation(const Buffer<Idx>& indices, Index size) {
  Permutation result(size);
  for (Index i = 0; i < size; ++i) {
    result.indices()[i] = typename Permutation::StorageIndex(indices.empty() ? i : indices[i]);
  }
  return result;
}

/// An empty array stands for ones.
template <class Vector, class Real>
Vector exportScaling(const Buffer<Real>& scales, Index size) {
  Vector result(size);
  for (Index i = 0; i < size; ++i) result[i] = typename Vector::Scalar(scales.empty() ? Real(1) : scales[i]);
  return result;
}

}  // namespace iluk::detail

// The numbers of a factorization M = L D U, with L and U of unit diagonal.
#pragma once

#include "../../../Options.h"
#include "../../support/Scalar.h"
#include "../layout/Pattern.h"

namespace iluk::detail {

/// With unit diagonals and inverted pivots, a triangular solve has no division, and only one product between a row and
/// the next. A Hermitian factor stores no L, which is the adjoint of U. Its solves read U twice, so it saves memory but
/// hardly any time in them.
template <class Scalar, class Idx>
struct Factor {
  Pattern<Idx> pattern;
  Buffer<Scalar> lowerValues;
  Buffer<Scalar> upperValues;
  Buffer<Scalar> inversePivots;
  /// With `Single`, the triangles' values have been narrowed into the front of their buffers.
  Precision precision = Precision::Full;
  bool negated = false;  ///< Whether it is the factor of -A, as a Hermitian one is if A's diagonal is negative.

  void makeRoom() {
    // The padding of L is never written again, unless single precision has moved the values.
    if (lowerValues.size() != pattern.lower.stored || precision != Precision::Full) {
      lowerValues.reset(pattern.lower.stored);
      if (pattern.lower.stored > pattern.lower.entries) std::fill(lowerValues.begin(), lowerValues.end(), Scalar(0));
    }
    upperValues.reset(pattern.upper.stored);
    inversePivots.reset(pattern.size());
    precision = Precision::Full;
  }

  /// Whether all pivots have one sign.
  bool isDefinite() const {
    Index positive = 0;
    for (const Scalar& inverse : inversePivots) positive += realPart(inverse) > RealOf<Scalar>(0);
    return positive == 0 || positive == size();
  }

  Index size() const { return pattern.size(); }
  std::size_t bytes() const { return bytesIn(pattern, lowerValues, upperValues, inversePivots); }

  TriangleView<Scalar, Idx> lower() { return {pattern, pattern.lower, lowerValues.data()}; }
  TriangleView<Scalar, Idx> upper() { return {pattern, pattern.upper, upperValues.data()}; }

  /// Calls `use(lower, upper)` with read-only views of the triangles in the type in which they are stored.
  template <class Use>
  void withTriangles(const Use& use) const {
    if (precision == Precision::Single) return withTrianglesOf<SingleOf<Scalar>>(use);
    withTrianglesOf<Scalar>(use);
  }

 private:
  template <class Stored, class Use>
  void withTrianglesOf(const Use& use) const {
    use(TriangleView<const Stored, Idx>(pattern, pattern.lower, reinterpret_cast<const Stored*>(lowerValues.data())),
        TriangleView<const Stored, Idx>(pattern, pattern.upper, reinterpret_cast<const Stored*>(upperValues.data())));
  }
};

}  // namespace iluk::detail

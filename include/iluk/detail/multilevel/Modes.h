// The vectors that a coarse space must hold.
#pragma once

#include "../support/Buffer.h"
#include "../support/QuietArithmetic.h"
#include "../support/Scalar.h"

namespace iluk::detail {

/// The near-null space: vectors that the matrix nearly annihilates, so that a smoother cannot reach them.
template <class Value>
struct Modes {
  Index count = 0;
  Buffer<Value> values;  ///< Row by row.

  Index rows() const { return count > 0 ? values.size() / count : 0; }
  Value* row(Index index) { return values.data() + index * count; }
  const Value* row(Index index) const { return values.data() + index * count; }

  /// By Gram and Schmidt, and a column that depends on earlier ones becomes zero. Adds to `factor`, which is square
  /// and stored row by row, the triangle that takes the new columns back to the old ones.
  void orthonormalize(Value* factor) {
    const auto inner = [&](Index a, Index b) {
      Value sum(0);
      for (Index at = 0; at < values.size(); at += count) sum += times(conjugate(values[at + a]), values[at + b]);
      return sum;
    };
    for (Index col = 0; col < count; ++col) {
      const RealOf<Value> squareBefore = realPart(inner(col, col));
      for (Index earlier = 0; earlier < col; ++earlier) {
        const Value part = inner(earlier, col);
        factor[earlier * count + col] = part;
        for (Index at = 0; at < values.size(); at += count) values[at + col] -= times(part, values[at + earlier]);
      }
      // Less than half the digits are left of a dependent column.
      const RealOf<Value> square = col == 0 ? squareBefore : realPart(inner(col, col));
      const RealOf<Value> norm = square > epsilonOf<Value>() * squareBefore ? std::sqrt(square) : 0;
      const RealOf<Value> scale = norm > 0 ? 1 / norm : 0;
      for (Index at = 0; at < values.size(); at += count) values[at + col] *= scale;
      factor[col * count + col] = norm;
    }
  }
};

/// The user's columns, each brought to a size of about 1 before it is rounded to the matrix's scalar.
template <class Scalar, class Columns>
Modes<RoughOf<Scalar>> modesOf(const Eigen::MatrixBase<Columns>& vectors) {
  using Given =
      std::conditional_t<Eigen::NumTraits<typename Columns::Scalar>::IsInteger != 0, double, typename Columns::Scalar>;
  const QuietArithmetic quiet;
  const auto& values = vectors.eval();
  Modes<RoughOf<Scalar>> modes{values.cols(), Buffer<RoughOf<Scalar>>(values.size())};
  for (Index col = 0; col < values.cols(); ++col) {
    auto largest = std::numeric_limits<SizeOf<Given>>::min();
    for (Index row = 0; row < values.rows(); ++row) largest = std::max(largest, modulus(Given(values(row, col))));
    for (Index row = 0; row < values.rows(); ++row)
      modes.row(row)[col] = RoughOf<Scalar>(rough(Given(values(row, col))) / largest);
  }
  return modes;
}

}  // namespace iluk::detail

// What one look at a matrix's values shows.
#pragma once

#include "../support/Buffer.h"
#include "MatrixView.h"

namespace iluk::detail {

/// Coefficient i of a fixed pseudo-random vector: in (-1, 1), and exact in every floating-point type.
inline signed char noiseDigit(Index i) { return static_cast<signed char>(int(scrambled(std::uint64_t(i)) >> 57) * 2 - 127); }
inline constexpr float noiseUnit = 1.0F / 128;

struct Traits {
  bool hermitian = false;  ///< In its pattern, and up to rounding in its values.
  int sign = 0;            ///< Of the diagonal; 0 if it has none, or both.
  Index zerosOnDiagonal = 0;
  /// The share of rows that a discrete diffusion could have: they nearly sum to zero, and their couplings mostly have
  /// the other sign than their diagonal.
  double diffusiveShare = 0;
  /// The share of rows whose diagonal is less than a quarter of their couplings' sum.
  double weakShare = 0;

  /// All that can be seen cheaply of a definite matrix.
  bool looksDefinite() const { return hermitian && sign != 0; }
};

/// `rows` are whole rows, of a matrix that may be known to be Hermitian.
template <class Rows>
ILUK_DETAIL_NOINLINE Traits findTraits(const Rows& rows, bool knownHermitian) {
  using Value = RoughOf<typename Rows::Scalar>;
  using Size = SizeOf<Value>;
  // (A - A^H) e against the sizes of its terms, which needs no transpose. The hash does the same for the pattern.
  struct Skew {
    Value difference;
    Size size;
  };
  Buffer<Skew> skews(knownHermitian ? 0 : rows.rows, Skew{0, 0});
  Buffer<std::uint32_t> noise(skews.size());
  for (Index i = 0; i < noise.size(); ++i) noise[i] = std::uint32_t(scrambled(std::uint64_t(i)) >> 32);
  std::uint64_t balance = 0;

  Traits traits;
  Index positive = 0, negative = 0, diffusive = 0, weak = 0;
  for (Index row = 0; row < rows.rows; ++row) {
    Value diagonal(0), sum(0), withNoise(0);
    Size sizes = 0;
    const Size own = knownHermitian ? 0 : Size(noise[row]) * Size(0x1p-32);
    rows.forEachInLine(row, [&](Index, Index col, Index position) {
      const Value value = rough(rows.values[position]);
      diagonal += value * Size(col == row);
      sum += value;
      sizes += magnitude(value);
      if (knownHermitian) return;
      withNoise += value * (Size(noise[col]) * Size(0x1p-32));
      skews[col].difference -= conjugate(value) * own;
      balance += (std::uint64_t{noise[row]} - noise[col]) * (noise[row] ^ noise[col]);
    });
    if (!knownHermitian) skews[row] = {skews[row].difference + withNoise, sizes};
    positive += realPart(diagonal) > 0;
    negative += realPart(diagonal) < 0;
    traits.zerosOnDiagonal += diagonal == Value(0);
    diffusive += 50 * magnitude(sum) <= magnitude(diagonal) && sizes <= 3 * magnitude(diagonal);
    weak += sizes > 5 * magnitude(diagonal);
  }
  traits.hermitian = balance == 0;
  const Size tolerance = std::sqrt(epsilonOf<Size>());
  for (const Skew& skew : skews) traits.hermitian = traits.hermitian && magnitude(skew.difference) <= tolerance * skew.size;
  traits.sign = positive == rows.rows ? 1 : negative == rows.rows ? -1 : 0;
  traits.diffusiveShare = double(diffusive) / double(std::max<Index>(rows.rows, 1));
  traits.weakShare = double(weak) / double(std::max<Index>(rows.rows, 1));
  return traits;
}

}  // namespace iluk::detail

// What one look at a matrix's values shows.
#pragma once

#include "../../support/Buffer.h"
#include "MatrixView.h"
#include "Symmetry.h"

namespace iluk::detail {

struct Traits {
  bool symmetricPattern = false;  ///< Exactly, with stored zeros and repeated entries that cancel.
  bool hermitian = false;         ///< By its values, up to rounding.
  /// Its couplings differ from their mirror images as those of a cell Peclet number of 0.3 do.
  bool convective = false;
  bool hasHub = false;     ///< A row far longer than the others, as of a constraint on all unknowns.
  int sign = 0;            ///< Of the diagonal; 0 if it has none, or both.
  bool hasBadRow = false;  ///< One whose sizes add up to zero, or to nothing finite.
  Index entries = 0;       ///< Repeated ones count once.
  Index zerosOnDiagonal = 0;
  double balancedShare = 0;  ///< Of rows that nearly sum to zero, so that smooth modes are slow.
  /// Of rows that a scalar diffusion could have: balanced, with couplings mostly of the other sign than their diagonal,
  /// and with other columns than the row before.
  double diffusiveShare = 0;
  /// Most rows are short, and have large couplings of their diagonal's sign, as diffusion along an oblique fibre has on
  /// triangles. Its slow modes are rough across the fibre.
  bool oblique = false;
  bool annihilatesOnes = true;  ///< Whether every row sums to zero, up to rounding.
  /// The share of rows whose diagonal is less than a quarter of their couplings' sum.
  double weakShare = 0;
  Index longestWeakRow = -1;
  /// By how much the rows sum to less than zero, in all, if that shows a Hermitian matrix to be indefinite; else 0.
  double deficit = 0;
  /// In decades, the deviation of the diagonal over the balanced rows: that of the materials and of the cells' shapes.
  double contrast = 0;
  /// Its diagonal is constant and some rows sum to less than zero, so it was scaled, and its slow modes are not smooth.
  bool equilibrated = false;

  /// Whether the smoothest modes are slow.
  bool isBalanced() const { return balancedShare > 0.5; }
  bool isElliptic() const { return isBalanced() || equilibrated; }
  /// All that can be seen cheaply of a definite matrix.
  bool looksDefinite() const { return hermitian && sign != 0 && deficit == 0; }
  bool looksDiffusive() const { return diffusiveShare > 0.5 && zerosOnDiagonal == 0 && deficit == 0; }
  bool hasSoundDiagonal() const { return zerosOnDiagonal == 0 && (weakShare < 0.05 || looksDefinite()); }
};

/// All but `symmetricPattern`, which no scaling changes. `rows` are seen with their rows and columns scaled, unless
/// those factors are null.
template <class Rows, class Size = SizeOf<typename Rows::Scalar>>
ILUK_DETAIL_NOINLINE Traits findValueTraits(const Rows& rows, bool knownHermitian, const Size* ofRows = nullptr,
                                            const Size* ofCols = nullptr) {
  using Value = RoughOf<typename Rows::Scalar>;
  // (A - A^H) e against the sizes of its terms, which needs no transpose.
  struct Skew {
    Value difference;
    Size size;
  };
  Buffer<Skew> skews(knownHermitian ? 0 : rows.rows, Skew{0, 0});
  Buffer<std::uint32_t> noise(skews.size());
  for (Index i = 0; i < noise.size(); ++i) noise[i] = std::uint32_t(scrambled(std::uint64_t(i)) >> 32);
  Buffer<PlaceSum<typename Rows::Scalar>> sums(rows.ascending ? 0 : rows.rows, {});
  Traits traits;
  Index positive = 0, negative = 0, nearZero = 0, diffusive = 0, balanced = 0, deficient = 0, weak = 0, oblique = 0;
  std::uint64_t lastColumnSum = 0;
  Index longest = 0, longestWeak = 0;
  double sumOfAll = 0, sizeOfAll = 0, logs = 0, squaredLogs = 0, logged = 0;
  Size least = std::numeric_limits<Size>::max(), greatest = 0, shortfall = 0;
  for (Index row = 0; row < rows.rows; ++row) {
    Value diagonal(0), sum(0), withNoise(0);
    Size sizes = 0;
    std::uint64_t columnSum = 0;
    const Size own = knownHermitian ? 0 : Size(noise[row]) * Size(0x1p-32);
    rows.forEachSummed(row, sums.data(), [&](Index, Index col, const auto& given) {
      Value value = rough(given);
      ++traits.entries;
      if (ofRows != nullptr) value = value * ofRows[row] * ofCols[col];
      diagonal += value * Size(col == row);
      sum += value;
      columnSum += std::uint64_t(col);
      sizes += magnitude(value);
      if (knownHermitian) return;
      withNoise += value * (Size(noise[col]) * Size(0x1p-32));
      skews[col].difference -= conjugate(value) * own;
    });
    if (!knownHermitian) skews[row] = {skews[row].difference + withNoise, sizes};
    traits.hasBadRow |= sizes == 0 || !isFinite(sizes);
    positive += realPart(diagonal) > 0;
    negative += realPart(diagonal) < 0;
    traits.zerosOnDiagonal += diagonal == Value(0);
    const bool isModerate = sizes <= 3 * magnitude(diagonal) && sizes > 0;
    const bool isNearZero = 50 * magnitude(sum) <= magnitude(diagonal), isDiffusive = isModerate && isNearZero;
    const bool fallsShort = diagonal != Value(0) && (realPart(sum) < 0) != (realPart(diagonal) < 0);
    // Larger sums than these are more often a matter of units.
    const bool isDeficient = isModerate && fallsShort && 4 * magnitude(sum) <= magnitude(diagonal);
    nearZero += isNearZero;
    // Logarithms are dear, and few are enough.
    if (isNearZero && nearZero % 31 == 0 && diagonal != Value(0)) {
      const double log = std::log10(double(magnitude(diagonal)));
      logs += log;
      squaredLogs += log * log;
      ++logged;
    }
    least = std::min(least, magnitude(diagonal));
    greatest = std::max(greatest, magnitude(diagonal));
    shortfall = std::max(shortfall, fallsShort ? magnitude(sum) : 0);
    longest = std::max(longest, rows.end(row) - rows.begin(row));
    traits.annihilatesOnes &= magnitude(sum) <= 64 * epsilonOf<Size>() * sizes;
    diffusive += isDiffusive & (columnSum != lastColumnSum);
    lastColumnSum = columnSum;
    balanced += isDiffusive | isDeficient;
    deficient += isDeficient;
    oblique += isNearZero && 5 * sizes >= 11 * magnitude(diagonal) && rows.end(row) - rows.begin(row) <= 8;
    traits.deficit +=
        std::min(double(fallsShort ? magnitude(sum) : 0) / double(fallsShort ? magnitude(diagonal) : 1), 1.0);
    sumOfAll += double(realPart(sum));
    sizeOfAll += double(sizes);
    if (sizes <= 5 * magnitude(diagonal)) continue;
    ++weak;
    if (rows.end(row) - rows.begin(row) <= longestWeak) continue;
    longestWeak = rows.end(row) - rows.begin(row);
    traits.longestWeakRow = row;
  }
  const Size tolerance = std::sqrt(epsilonOf<Size>());
  Index unsymmetric = 0, convective = 0;
  for (const Skew& skew : skews) {
    unsymmetric += !(magnitude(skew.difference) <= tolerance * skew.size);
    convective += 50 * magnitude(realPart(skew.difference)) > skew.size;
  }
  traits.hermitian = unsymmetric == 0;
  traits.convective = convective > rows.rows / 3;
  traits.oblique = oblique > rows.rows / 2;
  traits.hasHub = double(longest) * double(rows.rows) > 5 * double(rows.entries());
  traits.contrast = std::sqrt(std::max(squaredLogs * logged - logs * logs, 0.0)) / std::max(logged, 1.0);
  traits.equilibrated =
      traits.hermitian && greatest - least <= tolerance * greatest && shortfall > tolerance * greatest;
  traits.sign = positive == rows.rows ? 1 : negative == rows.rows ? -1 : 0;
  // The sum of all entries can prove a matrix indefinite, unless a penalty on the boundary swamps it.
  const bool proven = traits.sign * sumOfAll < -double(tolerance) * sizeOfAll;
  const bool widespread = 10 * Count{deficient} >= 9 * Count{balanced} && deficient >= rows.rows / 2;
  // A small deficit is a matter of rounding, or of very few modes.
  if (!traits.hermitian || traits.deficit < 10 || !(proven || widespread)) traits.deficit = 0;
  traits.balancedShare = double(nearZero) / double(std::max<Index>(rows.rows, 1));
  traits.diffusiveShare = double(diffusive) / double(std::max<Index>(rows.rows, 1));
  traits.weakShare = double(weak) / double(std::max<Index>(rows.rows, 1));
  return traits;
}

/// `rows` are whole rows, of a matrix that may be known to be Hermitian.
template <class Rows>
Traits findTraits(const Rows& rows, bool knownHermitian) {
  Traits traits = findValueTraits(rows, knownHermitian);
  traits.symmetricPattern = knownHermitian || hasSymmetricPattern(rows);
  return traits;
}

}  // namespace iluk::detail

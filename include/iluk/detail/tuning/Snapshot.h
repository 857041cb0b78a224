// A few numbers for each line of a matrix, by which a later matrix can be compared with it.
#pragma once

#include <algorithm>
#include <cmath>

#include "../factor/input/Checks.h"
#include "../factor/parallel/Product.h"
#include "../support/ScratchPool.h"
#include "policy/Step.h"

namespace iluk::detail {

enum class Coverage {
  Sample,   ///< Enough lines to meet a barrier, which tells whether a method must be tried again.
  AllLines  ///< Any line may spoil an old factor, or hold a bad value.
};

/// A line has a size, which units change; a *blend*, a fixed signed mix of its entries, which a barrier or a moving
/// front changes; and a sum, whose distance from zero a time step or a wave number changes.
template <class Scalar>
class Snapshot {
 public:
  bool isRecorded() const { return m_rows > 0; }
  std::size_t bytes() const { return m_lines.bytes(); }

  /// With `needsRowSums`, a matrix that is stored by columns pays a product for them, and else gives its columns' sums.
  template <class View>
  ILUK_DETAIL_COLD void record(const View& matrix, Coverage coverage, bool needsRowSums,
                               const ScratchPool<Scalar>& scratch) {
    m_rows = 0;
    const auto sampled = Index(drifting::hits * std::sqrt(double(matrix.rows)));
    m_lines.reset(coverage == Coverage::AllLines ? matrix.rows : std::min(matrix.rows, sampled));
    m_multiplies = View::isHermitian || (needsRowSums && !View::hasRows);
    m_totals = measure(matrix, scratch, m_lines.data(), nullptr);
    m_rows = matrix.rows;
  }

  /// For a matrix with the recorded pattern.
  template <class View>
  ILUK_DETAIL_COLD Change changeOf(const View& matrix, const ScratchPool<Scalar>& scratch) const {
    Change change;
    const Totals totals = measure(matrix, scratch, nullptr, &change);
    change.excessRatio = excessRatio(totals, m_totals);
    // Where lines are not rows, a row can vanish and hardly change any line. It then leaves more zeros behind.
    const bool mayHaveZeroRow = !View::hasRows && m_lines.size() == m_rows && totals.zeros != m_totals.zeros;
    if (!isFinite(totals.excess) || (mayHaveZeroRow && findBadValues(matrix).failed())) change.distance = 1;
    return change;
  }

  /// From a snapshot of a matrix with another pattern, of which only the means can be compared.
  Change changeFrom(const Snapshot& earlier) const {
    Change change;
    change.excessRatio = excessRatio(m_totals, earlier.m_totals);
    change.moreContrast = contrast() - earlier.contrast();
    return change;
  }

 private:
  using Size = SizeOf<Scalar>;

  struct Line {
    Size size;
    float blend;  ///< These two are shares of the size.
    float sum;
  };
  struct Totals {
    double excess = 0;        ///< The mean of the sums' sizes. It is not finite if a value is not.
    double negative = 0;      ///< The part of that which sums with a negative real part give.
    std::uint64_t zeros = 0;  ///< The sum of the positions of the stored zeros.
  };

  /// The sums of each sign count apart, as a change of sign makes a matrix indefinite. They count from about the least
  /// eigenvalue of a plane mesh, and from a small share of those of the other sign.
  double excessRatio(const Totals& now, const Totals& earlier) const {
    const double least = 1 / double(m_rows) + drifting::shareOfOtherSign * std::min(now.excess, earlier.excess);
    const auto ratioOf = [least](double first, double second) {
      return (std::max(first, second) + least) / (std::min(first, second) + least);
    };
    return std::max(ratioOf(now.negative, earlier.negative),
                    ratioOf(now.excess - now.negative, earlier.excess - earlier.negative));
  }

  /// The deviation of the lines' sizes, in decades.
  ILUK_DETAIL_COLD double contrast() const {
    double logs = 0, squares = 0;
    for (const Line& line : m_lines) {
      const auto decades = double(std::log10(line.size));
      logs += decades;
      squares += decades * decades;
    }
    const auto count = double(m_lines.size());
    return std::sqrt(std::max(squares * count - logs * logs, 0.0)) / count;
  }

  /// Writes the lines to `recorded`, or else compares them with the recorded ones.
  template <class View>
  ILUK_DETAIL_NOINLINE Totals measure(const View& matrix, const ScratchPool<Scalar>& scratch, Line* recorded,
                                      Change* change) const {
    // Any numbers in [-1/2, 1/2] would do that differ well from their neighbours.
    static constexpr float mix[] = {0.47F, -0.36F, 0.09F, -0.5F, 0.28F, -0.13F, 0.38F, -0.24F};
    typename ScratchPool<Scalar>::Lease lease(scratch);
    Scalar* rowSums = nullptr;
    if constexpr (!View::hasRows) {
      if (m_multiplies) rowSums = sumRows(matrix, lease.take(matrix.rows));
    }
    const Index count = m_lines.size();
    const auto rounding = float(64 * epsilonOf<Size>());
    Totals totals;
    Size all = 0, distance = 0;
    Index drifted = 0, otherSums = 0;
    for (Index sample = 0; sample < count; ++sample) {
      const Index line = count == matrix.rows ? sample : sampledRow(sample, matrix.rows), first = matrix.begin(line);
      Size size = std::numeric_limits<Size>::min();
      RoughOf<Scalar> blend(0), sum(0);
      matrix.forEachInLine(line, [&](Index, Index, Index at) {
        const RoughOf<Scalar> value = rough(matrix.values[at]);
        size += magnitude(value);
        blend += value * Size(mix[std::size_t(at - first) % std::size(mix)]);
        sum += value;
        if (!View::hasRows && value == RoughOf<Scalar>(0)) totals.zeros += std::uint64_t(at) + 1;
      });
      if (rowSums != nullptr) sum = rough(rowSums[line]);
      const Size inverse = 1 / size;
      const Line now{size, float((std::real(blend) + std::imag(blend)) * inverse), float(magnitude(sum) * inverse)};
      all += size * Size(0x1p-64);
      const double excess = std::min(double(now.sum), drifting::greatestExcess);
      totals.excess += excess;
      totals.negative += std::real(sum) < 0 ? excess : 0;
      if (recorded != nullptr) {
        recorded[sample] = now;
        continue;
      }
      const Line& before = m_lines[sample];
      const float ofBlend = std::abs(now.blend - before.blend);
      distance = std::max({distance, std::abs(size - before.size) / std::max(size, before.size), Size(2 * ofBlend)});
      drifted += ofBlend > drifting::blend;
      otherSums += std::abs(now.sum - before.sum) > std::max(now.sum, before.sum) / 2 + rounding;
    }
    totals.excess = isFinite(all) ? totals.excess / double(count) : double(all);
    totals.negative /= double(count);
    if (change == nullptr) return totals;
    const double forRoot = std::sqrt(double(matrix.rows)) / double(count);
    *change = {double(distance), double(drifted) * forRoot, 1, 0, 2 * double(otherSums) * forRoot > 1};
    return totals;
  }

  template <class View>
  static ILUK_DETAIL_NOINLINE Scalar* sumRows(const View& matrix, Scalar* sums) {
    multiply(
        matrix, 1, [](Index) { return Scalar(1); }, [sums](Index row) -> Scalar& { return sums[row]; });
    return sums;
  }

  Buffer<Line> m_lines;
  Totals m_totals;
  Index m_rows = 0;
  bool m_multiplies = false;
};

}  // namespace iluk::detail

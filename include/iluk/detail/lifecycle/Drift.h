// Tells a matrix whose values have changed a little, or were scaled, from one that may need another choice.
#pragma once

#include <algorithm>
#include <cmath>

#include "../quality/Probe.h"
#include "../support/Buffer.h"

namespace iluk::detail {

/// Remembers two things of a sample of lines: how each divides its weight among its entries, which a barrier or a
/// moving front changes, and how far their sums are from zero, which a time step or a wave number changes.
class Drift {
 public:
  /// `sums` has room for a value a row.
  template <class View>
  ILUK_DETAIL_COLD void record(const View& matrix, typename View::Scalar* sums) {
    m_blends.reset(std::min(matrix.rows, Index(hits * std::sqrt(double(matrix.rows)))));
    m_excess = measure(matrix, sums, [&](Index sample, float blend) { m_blends[sample] = blend; });
  }

  /// For a matrix with the recorded pattern.
  template <class View>
  ILUK_DETAIL_COLD bool hasHappened(const View& matrix, typename View::Scalar* sums) const {
    // A quarter of this is the effect of a tenth more or less in each entry, and twice as much that of cutting one.
    constexpr float changedBlend = 1.0F / 32;
    double changed = 0;
    const double excess = measure(
        matrix, sums, [&](Index sample, float blend) { changed += std::abs(blend - m_blends[sample]) > changedBlend; });
    // A sum counts from about the least eigenvalue of a plane mesh, and three times as much doubles the iterations.
    const double floor = m_patience / double(matrix.rows), ratio = (excess + floor) / (m_excess + floor);
    return changed > m_patience * double(m_blends.size()) / std::sqrt(4 * double(matrix.rows)) || ratio > 3 ||
           3 * ratio < 1;
  }

  /// After a drift that did no harm, it takes twice as much to count.
  void bePatient() { m_patience *= 2; }
  bool isRecorded() const { return !m_blends.empty(); }
  std::size_t bytes() const { return m_blends.bytes(); }

 private:
  /// A barrier touches at least the root of the rows, and so this many of the sample.
  static constexpr double hits = 16;

  /// Calls `take(sample, blend)` with a pseudo-random mean over each line, and returns the mean excess of their sums.
  template <class View, class Take>
  double measure(const View& matrix, typename View::Scalar* sums, const Take& take) const {
    using Scalar = typename View::Scalar;
    constexpr double greatestExcess = 1.0 / 64;  // So that the rows at a boundary do not drown the others.
    // Only a line that is a whole row or column has its own sum.
    if (View::isHermitian)
      multiply(
          matrix, 1, [](Index) { return Scalar(1); }, [sums](Index row) -> Scalar& { return sums[row]; });
    double excess = 0;
    for (Index sample = 0; sample < m_blends.size(); ++sample) {
      const Index line = sampledRow(sample, matrix.rows);
      SizeOf<Scalar> sizes = std::numeric_limits<SizeOf<Scalar>>::min(), blend = 0;
      Scalar sum(0);
      matrix.forEachInLine(line, [&](Index row, Index col, Index at) {
        const auto size = magnitude(rough(matrix.values[at]));
        sum += matrix.values[at];
        sizes += size;
        blend += size * probeCoefficient<SizeOf<Scalar>>(row + col) / 2;
      });
      take(sample, float(blend / sizes));
      excess += std::min(double(magnitude(rough(View::isHermitian ? sums[line] : sum)) / sizes), greatestExcess);
    }
    return excess / double(m_blends.size());
  }

  Buffer<float> m_blends;
  double m_excess = 0;
  double m_patience = 1;
};

}  // namespace iluk::detail

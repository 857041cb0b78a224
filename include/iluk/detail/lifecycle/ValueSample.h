// Tells a matrix whose values have drifted a little, or were all scaled, from another with the same pattern.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "../input/MatrixView.h"

namespace iluk::detail {

class ValueSample {
 public:
  ValueSample() = default;

  template <class View>
  ILUK_DETAIL_COLD explicit ValueSample(const View& matrix)
      : m_count(int(std::min<Index>(2 * matrix.rows, mostEntries))) {
    using Size = SizeOf<typename View::Scalar>;
    for (int sample = 0; sample < m_count; ++sample) {
      // By turns a line's largest entry, which is mostly its diagonal, and any of them.
      const Index line = sampledRow(sample / 2, matrix.rows);
      Size size = 0;
      Index seen = 0;
      matrix.forEachInLine(line, [&](Index, Index, Index position) {
        if (++seen > longestLook) return;
        const Size own = magnitude(rough(matrix.values[position]));
        size = sample % 2 == 0                                                    ? std::max(size, own)
               : scrambled(std::uint64_t(line + seen)) % std::uint64_t(seen) == 0 ? own
                                                                                  : size;
      });
      m_logs[sample] = float(std::log2(std::max(size, std::numeric_limits<Size>::min())));
    }
  }

  /// Whether, beyond a common scale, the typical entry has changed by less than a factor of about 1.4.
  bool resembles(const ValueSample& other) const {
    double sum = 0, squares = 0;
    for (int sample = 0; sample < m_count; ++sample) {
      const double change = std::clamp(double(m_logs[sample] - other.m_logs[sample]), -64.0, 64.0);
      sum += change;
      squares += change * change;
    }
    return m_count == other.m_count && squares - sum * sum / std::max(m_count, 1) <= 0.25 * m_count;
  }

 private:
  static constexpr int mostEntries = 64, longestLook = 100;

  int m_count = 0;
  float m_logs[mostEntries] = {};
};

}  // namespace iluk::detail

// Random numbers that are the same on every platform, which those of the standard distributions are not.
#pragma once

#include <cmath>
#include <cstdint>
#include <random>

namespace problems {

/// Never draw twice among the arguments or operands of one call: compilers evaluate those in different orders.
class Random {
 public:
  explicit Random(std::uint64_t seed) : m_engine(seed) {}

  /// In [low, high).
  double between(double low, double high) { return low + (high - low) * (double(m_engine() >> 11) * 0x1p-53); }
  /// Ten to a power in [low, high).
  double decades(double low, double high) { return std::pow(10.0, between(low, high)); }
  /// In [0, count).
  int below(int count) { return int(m_engine() % std::uint64_t(count)); }

 private:
  std::mt19937_64 m_engine;
};

}  // namespace problems

// Whether new values still suit the aggregates.
#pragma once

#include <cstring>

#include "Hierarchy.h"

namespace iluk::detail {

/// Remembers what the aggregates were made for. All of it is relative, so neither a uniform scaling nor a gentle
/// change of the medium counts.
class Drift {
 public:
  template <class View, class Factor>
  void record(const View& matrix, const Hierarchy<Factor>& hierarchy) {
    m_compliance = hierarchy.compliance();
    m_diagonal.reset(matrix.rows);
    m_couplings.clear();
    m_couplings.reserve(matrix.entries());
    forEachCoupling(matrix, hierarchy, [&](Coupling coupling) { m_couplings.pushBack(coupling); });
    m_couplings.shrinkToFit();
  }

  /// As at a new barrier, or where materials have moved. `matrix` has the recorded pattern.
  template <class View, class Factor>
  bool changedCouplings(const View& matrix, const Hierarchy<Factor>& hierarchy) {
    const Coupling* before = m_couplings.data();
    bool changed = false;
    forEachCoupling(matrix, hierarchy, [&](Coupling now) {
      changed |= std::abs(now.weakness - before->weakness) > mostOctaves * perOctave && (now.holds || before->holds);
      ++before;
    });
    return changed;
  }

  /// As under a wave number or a mass, which change the slow modes and leave the couplings as they were.
  template <class Factor>
  bool changedCompliance(const Hierarchy<Factor>& hierarchy) const {
    const double octaves = std::abs(std::log2(hierarchy.compliance() / m_compliance));
    return !isFinite(octaves) || octaves > mostOctaves;
  }

  std::size_t bytes() const { return bytesIn(m_diagonal, m_couplings); }

 private:
  /// A factor of 4 can double the iterations, and those cost about as much as a new setup.
  static constexpr int mostOctaves = 2;
  static constexpr int perOctave = 4, fixed = -1;

  struct Coupling {
    std::uint8_t weakness : 7;  ///< How far it lies below the greater of its two diagonal entries.
    std::uint8_t holds : 1;     ///< Whether it matters beside the lesser. Smaller ones come and go by cancellation.
  };

  /// `perOctave` times a binary logarithm, up to a constant: the exponent and the first two binary digits.
  template <class Scalar>
  static int logarithm(const Scalar& value) {
    const auto size = double(modulus(value));
    std::uint64_t bits = 0;
    std::memcpy(&bits, &size, sizeof bits);
    return int(bits >> (std::numeric_limits<double>::digits - 3));
  }

  template <class View, class Factor, class Visit>
  void forEachCoupling(const View& matrix, const Hierarchy<Factor>& hierarchy, const Visit& visit) {
    constexpr int weakest = 127, weakestHolding = 5 * perOctave;  // A cube's corners hold each other by 1/32.
    for (Index row = 0; row < matrix.rows; ++row) {
      m_diagonal[row] = std::int16_t(hierarchy.reaches(row) ? logarithm(matrix.entryAt(row, row)) : fixed);
    }
    for (Index line = 0; line < matrix.rows; ++line) {
      matrix.forEachInLine(line, [&](Index row, Index col, Index at) {
        const int lesser = std::min(m_diagonal[row], m_diagonal[col]), size = logarithm(matrix.values[at]);
        const int weakness = std::clamp(std::max(m_diagonal[row], m_diagonal[col]) - size, 0, weakest);
        const bool holds = lesser != fixed && lesser - size <= weakestHolding;
        visit(Coupling{std::uint8_t(weakness & weakest), holds});
      });
    }
  }

  Buffer<Coupling> m_couplings;     ///< One for each entry that is read.
  Buffer<std::int16_t> m_diagonal;  ///< Room for its logarithms.
  double m_compliance = 0;
};

}  // namespace iluk::detail

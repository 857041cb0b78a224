// The pattern of the last matrix: whether it was well formed, and whether the next one has it too.
#pragma once

#include "../../Options.h"
#include "EntryLimit.h"
#include "input/Checks.h"
#include "input/Fingerprint.h"

namespace iluk::detail {

/// Why a matrix or a setting was refused, if it was.
struct Refusal {
  Outcome outcome;
  const char* optionRule = "";  ///< The rule that an invalid option breaks.
};

/// The rule that the positions of a custom order break, or null.
ILUK_DETAIL_COLD inline const char* brokenPermutationRule(const Buffer<Index>& positions, Index size) {
  if (positions.size() != size) return "Ordering::Custom needs setPermutation with a permutation of the matrix's size";
  Buffer<unsigned char> isTaken(size, 0);
  for (const Index position : positions) {
    if (position < 0 || position >= size || isTaken[position] != 0)
      return "setPermutation takes each index from 0 to n - 1 once";
    isTaken[position] = 1;
  }
  return nullptr;
}

/// The rule that the report names if the settings cannot serve a matrix of so many rows, or null. It is `ofSettings`,
/// which they break whatever the matrix, and else one that a custom permutation breaks.
inline const char* firstBrokenRule(const char* ofSettings, Ordering ordering, const Buffer<Index>& permutation,
                                   Index rows) {
  if (ofSettings != nullptr || ordering != Ordering::Custom) return ofSettings;
  return brokenPermutationRule(permutation, rows);
}

template <class Scalar, class StorageIndex>
class KnownPattern {
 public:
  /// Offsets are signed differences of indices, and shared between rows, so 16 bits would save nothing.
  using Idx = IdxFor<StorageIndex>;

  /// Whether it has the pattern that was last accepted.
  template <class View>
  bool recognises(const View& matrix) const {
    if (!m_isAccepted || matrix.rows != m_fingerprint.rows || matrix.cols != m_fingerprint.cols) return false;
    // Most changes show here, and so do starts that would lead the fingerprint out of the arrays.
    if (matrix.counts == nullptr && matrix.entries() != m_storedEntries) return false;
    return fingerprintOf(matrix) == m_fingerprint;
  }

  /// Checks the index arrays, on which every later stage relies, and remembers the pattern if all is well.
  /// `brokenRule` is what is wrong with the settings, or null.
  template <class View>
  ILUK_DETAIL_COLD Refusal accept(const View& matrix, const char* brokenRule) {
    m_isAccepted = false;
    m_fingerprint.rows = matrix.rows;
    m_fingerprint.cols = matrix.cols;
    m_shape = inspectShape(matrix);
    if (m_shape.outcome.failed()) return {m_shape.outcome};
    if (brokenRule != nullptr) return {{Status::InvalidOption}, brokenRule};
    const double entriesOfWholeRows = double(m_shape.entries) * (View::isHermitian ? 2 : 1);
    if (matrix.rows > greatestIndex || entriesOfWholeRows > double(std::numeric_limits<Idx>::max()))
      return {{Status::IndexOverflow}};

    m_fingerprint = fingerprintOf(matrix);
    m_storedEntries = matrix.counts == nullptr ? matrix.entries() : 0;
    for (Index line = 0; matrix.counts != nullptr && line < matrix.rows; ++line) m_storedEntries += matrix.counts[line];
    m_isAccepted = true;
    return {};
  }

  void forget() { m_isAccepted = false; }

  /// Those of the last matrix, good or bad.
  Index rows() const { return std::max<Index>(m_fingerprint.rows, 0); }
  Index cols() const { return std::max<Index>(m_fingerprint.cols, 0); }
  const Shape& shape() const { return m_shape; }
  Dimensions dimensions() const { return {rows(), m_shape.entries, greatestIndex, sizeof(Scalar), sizeof(Idx)}; }

 private:
  static constexpr auto greatestIndex =
      Index(std::min<std::intmax_t>(std::numeric_limits<StorageIndex>::max(), std::numeric_limits<Index>::max()));

  Fingerprint m_fingerprint;
  Shape m_shape;
  Index m_storedEntries = 0;  ///< Without gaps between the lines, and with a triangle that is not read.
  bool m_isAccepted = false;
};

}  // namespace iluk::detail

// The size of a factor, from a sample of its rows.
#pragma once

#include "../../../Options.h"
#include "../input/Symmetry.h"
#include "../layout/PatternBuilder.h"
#include "OffsetReader.h"

namespace iluk::detail {

/// Under the sum rule, U has (i, j) at level k if the shortest path from i to j through earlier rows has k + 1 edges
/// (Hysom and Pothen). So a row needs only a local search, and none of the rows before it.
template <class Rows, class Real, class Idx>
class FillSampler {
 public:
  FillSampler(const Rows& matrix, const Transform<Real, Idx>& transform)
      : m_matrix(matrix), m_transform(transform), m_reached(matrix.rows, 0) {}

  /// Starts on the row with that number in the sequence of samples.
  void start(Index sample) {
    for (const Idx position : m_found) m_reached[position] = 0;
    m_found.assign(1, Idx(sampledRow(sample, m_matrix.rows)));
    m_reached[m_found[0]] = 1;
    m_next = 0;
    m_upperSize = 0;
  }

  /// Takes in the next level, first 0, and returns the entries that the row of U then has.
  ILUK_DETAIL_NOINLINE Index nextLevel() {
    const Index root = m_found[0];
    for (const Index end = m_found.size(); m_next < end; ++m_next) {
      if (m_found[m_next] > root) continue;
      m_matrix.forEachInLine(m_transform.rows.origin(m_found[m_next]), [&](Index, Index col, Index) {
        const Index position = m_transform.columnAxis().position(col);
        if (m_reached[position] != 0) return;
        m_reached[position] = 1;
        m_found.pushBack(Idx(position));
        m_upperSize += position > root;
      });
    }
    return m_upperSize;
  }

  bool isExhausted() const { return m_next == m_found.size(); }

 private:
  const Rows& m_matrix;
  const Transform<Real, Idx>& m_transform;
  Buffer<unsigned char> m_reached;
  Buffer<Idx> m_found;
  Index m_next = 0;
  Index m_upperSize = 0;
};

/// Whether P A Q has a symmetric pattern. An ordering moves both sides alike, so only a matching changes the answer.
template <class Scalar, class IndexType, class Real, class Idx>
bool isSymmetricAfter(MatrixView<Scalar, IndexType> matrix, const Transform<Real, Idx>& transform) {
  if (!transform.isMatched()) return hasSymmetricPattern(matrix);
  Buffer<IndexType> starts(matrix.rows), counts(matrix.rows);
  for (Index col = 0; col < matrix.rows; ++col) {
    const Index matchedRow = transform.rows.origin(transform.cols.position(col));
    starts[col] = IndexType(matrix.begin(matchedRow));
    counts[col] = IndexType(matrix.end(matchedRow) - matrix.begin(matchedRow));
  }
  matrix.starts = starts.data();
  matrix.counts = counts.data();
  return hasSymmetricPattern(matrix);
}

/// Whether the factor is beyond doubt larger than the limit. That takes little time and no memory to speak of, where
/// the symbolic pass would have to reach the limit first.
template <class Rows, class Real, class Idx>
ILUK_DETAIL_COLD bool surelyPasses(const Rows& matrix, const Transform<Real, Idx>& transform, int level, LevelRule rule,
                                   const LayoutOptions& limit) {
  const auto size = double(matrix.rows), cap = double(limit.maxEntries);
  if (size * size <= cap) return false;
  // Dense rows and columns, which a sample would miss.
  if (OffsetReader(matrix, transform).leastFilledEntries() / (limit.withLower ? 1 : 2) > cap) return true;
  if (rule != LevelRule::Sum && level < matrix.rows) return false;

  // The longest rows of the sample count as empty, so that a few of them cannot mislead.
  constexpr int samples = 128, ignored = 16, firstLook = 8;
  FillSampler sampler(matrix, transform);
  Index longest[ignored] = {};
  double all = 0, counted = 0;
  for (int sample = 0; sample < samples; ++sample) {
    if (sample == firstLook && 2 * all / firstLook * size < cap) return false;
    sampler.start(sample);
    Index upperSize = sampler.nextLevel();
    for (int reached = 0; reached < level && !sampler.isExhausted(); ++reached) upperSize = sampler.nextLevel();
    all += double(upperSize);
    for (Index& known : longest) {
      if (upperSize > known) std::swap(upperSize, known);
    }
    counted += double(upperSize);
  }
  const int triangles = limit.withLower && isSymmetricAfter(matrix, transform) ? 2 : 1;
  return triangles * counted / samples * size > cap;
}

}  // namespace iluk::detail

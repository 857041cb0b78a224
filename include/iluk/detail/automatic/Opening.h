// The ladder's first guess, from the pattern alone: whether to reorder, and at which level.
#pragma once

#include <algorithm>

#include "../input/MatrixView.h"
#include "../reorder/Transform.h"

namespace iluk::detail {

template <class Rows>
bool hasWholeDiagonal(const Rows& matrix) {
  for (Index row = 0; row < matrix.rows; ++row) {
    const auto* const end = matrix.indices + matrix.end(row);
    if (std::find(matrix.indices + matrix.begin(row), end, row) == end) return false;
  }
  return true;
}

/// How many times the mean distance of an entry from the diagonal goes into n. That is about 3 in a random numbering,
/// and about twice the number of lines or planes on a grid.
template <class Rows, class Real, class Idx>
ILUK_DETAIL_NOINLINE double slenderness(const Rows& matrix, const Transform<Real, Idx>& transform) {
  double distance = 1, entries = 0;
  for (Index sample = 0; sample < std::min<Index>(matrix.rows, 256); ++sample) {
    const Index i = sampledRow(sample, matrix.rows);
    matrix.forEachInLine(transform.rows.origin(i), [&](Index, Index col, Index) {
      distance += double(std::abs(i - transform.columnAxis().position(col)));
      ++entries;
    });
  }
  return double(matrix.rows) / std::max(1.0, distance / std::max(entries, 1.0));
}

/// Whether a numbering is far from any band. Even a small 3D grid is more slender, unless it is tiny.
template <class Rows, class Real, class Idx>
bool isScattered(const Rows& matrix, const Transform<Real, Idx>& transform) {
  return matrix.rows > 20 && slenderness(matrix, transform) < 10;
}

/// The fill, in entries a row, near which time to solution is least on meshes in 2D and 3D. An iteration costs the
/// rows' length anyway, and a slender mesh takes more iterations in which to repay the factorization.
inline double affordableFill(double rowLength, double slenderness) {
  return 0.75 * rowLength + 0.4 * std::sqrt(slenderness);
}

/// Estimates the fill at each level from a sample of rows. Under the sum rule, U has (i, j) at level k if the shortest
/// path from i to j through earlier rows has k + 1 edges (Hysom and Pothen), so a row needs only a local search.
template <class Rows, class Real, class Idx>
class LevelSampler {
 public:
  static constexpr int highestLevel = 6;

  LevelSampler(const Rows& matrix, const Transform<Real, Idx>& transform)
      : m_matrix(matrix), m_transform(transform), m_lastSample(matrix.rows, 0) {}

  /// The highest level at which the mean row gains no more than `fill` entries. L is taken to gain as much as U.
  ILUK_DETAIL_NOINLINE int levelWithin(double fill) {
    const Index samples = std::min<Index>(m_matrix.rows, std::clamp<Index>(m_matrix.rows / 64, 8, 64));
    int level = highestLevel;
    for (Index sample = 1; sample <= samples; ++sample) {
      search(sampledRow(sample, m_matrix.rows), static_cast<unsigned char>(sample), level, fill * double(samples));
      // Levels that are far too dear go early, which keeps the searches small.
      const double allowed = fill * double(std::min(samples, 4 * sample));
      while (2 * double(m_fillUpTo[level]) > allowed) --level;
    }
    return level;
  }

 private:
  void search(Index root, unsigned char sample, int maxLevel, double enough) {
    m_queue.assign(1, Idx(root));
    m_lastSample[root] = sample;
    Index found = 0, next = 0;
    for (int level = 0; level <= maxLevel; ++level) {
      for (const Index end = m_queue.size(); next < end && double(found) <= enough; ++next) {
        m_matrix.forEachInLine(m_transform.rows.origin(m_queue[next]), [&](Index, Index col, Index) {
          const Index position = m_transform.columnAxis().position(col);
          if (std::exchange(m_lastSample[position], sample) == sample) return;
          if (position < root) m_queue.pushBack(Idx(position));
          found += position > root && level > 0;
        });
      }
      m_fillUpTo[level] += found;
    }
  }

  const Rows& m_matrix;
  const Transform<Real, Idx>& m_transform;
  Buffer<unsigned char> m_lastSample;  ///< The last search that reached each row.
  Buffer<Idx> m_queue;
  Index m_fillUpTo[highestLevel + 1] = {};
};

}  // namespace iluk::detail

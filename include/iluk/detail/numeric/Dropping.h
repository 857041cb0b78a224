// Removes small entries from a finished factor.
#pragma once

#include <cmath>

#include "Factor.h"

namespace iluk::detail {

/// An entry (i, j) of L D or D U is small below tolerance * sqrt(|d_i| |d_j|). That is symmetric in i and j, and does
/// not depend on the units of a symmetric problem. The full factor stays, because the next numeric pass needs it.
template <class Scalar, class Idx>
class Dropping {
  using Real = RealOf<Scalar>;

 public:
  /// Returns whether anything was small; only then is `thinned` of use.
  ILUK_DETAIL_NOINLINE bool run(Factor<Scalar, Idx>& full, Real tolerance, Factor<Scalar, Idx>& thinned) {
    const Index size = full.size();
    m_roots.reset(size);
    for (Index i = 0; i < size; ++i) m_roots[i] = std::sqrt(std::abs(full.inversePivots[i]));

    Pattern<Idx>& pattern = thinned.pattern;
    thin(full, full.lower(), full.pattern.lower, tolerance, pattern.lower, thinned.lowerValues);
    thin(full, full.upper(), full.pattern.upper, tolerance, pattern.upper, thinned.upperValues);
    pattern.ranks.assign(size, 0);
    // Rows no longer match each other. The runs keep their borders, so that the schedule fits both factors.
    pattern.runs.reset(full.pattern.runs.size());
    for (Index run = 0; run < pattern.runs.size(); ++run) {
      pattern.runs[run] = {full.pattern.runs[run].begin, RunKind::Single};
    }
    thinned.inversePivots.clear();
    thinned.inversePivots.append(full.inversePivots.data(), size);
    thinned.precision = Precision::Full;
    return pattern.entries() < full.pattern.entries();
  }

 private:
  ILUK_DETAIL_NOINLINE void thin(const Factor<Scalar, Idx>& full, const TriangleView<Scalar, Idx>& source,
                                 const Triangle<Idx>& sourcePattern, Real tolerance, Triangle<Idx>& triangle,
                                 Buffer<Scalar>& values) const {
    triangle.heads.reset(sourcePattern.heads.size());
    if (triangle.heads.empty()) return;
    // Room for everything, so that other values never make it grow. Pages that stay unused cost nothing.
    triangle.offsets.reset(sourcePattern.entries());
    values.reset(sourcePattern.entries());
    Idx kept = 0;
    for (Index i = 0; i < full.size(); ++i) {
      triangle.heads[i] = {kept, kept};
      const Row<Scalar, Idx> row = source.row(i);
      for (Index entry = 0; entry < row.size; ++entry) {
        const Index j = row.column(entry);
        triangle.offsets[kept] = Idx(j - i);
        values[kept] = row.values[entry];
        // Both triangles are stored divided by the earlier of the two pivots.
        kept += std::abs(row.values[entry]) * m_roots[std::max(i, j)] >= tolerance * m_roots[std::min(i, j)];
      }
    }
    triangle.heads[full.size()] = {kept, kept};
    triangle.offsets.truncate(kept);
    values.truncate(kept);
  }

  Buffer<Real> m_roots;  ///< 1 / sqrt(|d_i|)
};

}  // namespace iluk::detail

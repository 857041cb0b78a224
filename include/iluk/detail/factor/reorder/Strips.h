// Cuts a banded order into strips that can be eliminated side by side.
//
// In plain RCM order each front reads the one before, and moving it to another core costs more than that core saves.
// So every second strip is reversed. Two neighbours then either start at the rows where they touch, or end there, and
// neither waits for the other in between. The case of two is van der Vorst's twisted factorization.
#pragma once

#include <algorithm>

#include "Rcm.h"

namespace iluk::detail {

/// More strips than this cost too many iterations, even on a large plane mesh.
inline constexpr int mostStrips = 16;

/// Where each strip but the first starts, if all are to hold as much of the matrix, whose rows are moved by `rows`.
template <class Rows, class Real, class Idx>
ILUK_DETAIL_COLD Buffer<Index> evenSeams(const Rows& matrix, const Axis<Real, Idx>& rows, const Buffer<Idx>& order,
                                         int strips) {
  const auto workIn = [&](Idx vertex) {
    return 1 + Count{matrix.end(rows.origin(vertex))} - matrix.begin(rows.origin(vertex));
  };
  Count total = 0;
  for (Idx vertex = 0; vertex < order.size(); ++vertex) total += workIn(vertex);

  Buffer<Index> seams;
  Index position = 0;
  Count passed = 0;
  for (int strip = 1; strip < strips; ++strip) {
    for (; passed * strips < total * strip; ++position) passed += workIn(order[position]);
    seams.pushBack(position);
  }
  return seams;
}

/// The fewest fronts that start within one strip.
template <class Idx>
Index thinnestStrip(const BandOrder<Idx>& band, const Buffer<Index>& seams) {
  const Idx* first = band.fronts.begin();
  Index thinnest = band.fronts.size();
  for (const Index seam : seams) {
    const Idx* const next = std::lower_bound(first, band.fronts.end(), seam);
    thinnest = std::min<Index>(thinnest, next - first);
    first = next;
  }
  return std::min<Index>(thinnest, band.fronts.end() - first);
}

inline void joinStripsInPairs(Buffer<Index>& seams) {
  const Index kept = seams.size() / 2;
  for (Index seam = 0; seam < kept; ++seam) seams[seam] = seams[2 * seam + 1];
  seams.truncate(kept);
}

/// The seams of as many strips as suit the matrix at that level of fill. Their number is a power of two, so that the
/// usual teams share them evenly.
template <class Rows, class Real, class Idx>
Buffer<Index> suitableSeams(const Rows& matrix, const Axis<Real, Idx>& rows, const BandOrder<Idx>& band, int level) {
  // Each level reaches one front further, and a strip that is not three times as thick is tied to its neighbours.
  const Count toStandApart = 3 * (Count{level} + 1);
  Buffer<Index> seams = evenSeams(matrix, rows, band.order, mostStrips);
  for (int strips = mostStrips; strips > 2; strips /= 2) {
    // Each seam costs iterations, the more so the thinner the strips are. With so many fronts in each, meshes take
    // about a tenth more in the mean.
    const Count toConverge = Count{strips} * strips / 8;
    if (thinnestStrip(band, seams) >= std::max(toStandApart, toConverge)) break;
    joinStripsInPairs(seams);
  }
  return seams;
}

/// There is an even number of strips.
template <class Idx>
void reverseEverySecondStrip(const Buffer<Index>& seams, Buffer<Idx>& order) {
  for (Index seam = 0; seam < seams.size(); seam += 2) {
    const Index end = seam + 1 < seams.size() ? seams[seam + 1] : order.size();
    std::reverse(order.begin() + seams[seam], order.begin() + end);
  }
}

}  // namespace iluk::detail

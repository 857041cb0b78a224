// What a sample of rows tells before any work is spent: whether a matrix looks elliptic, and what its nodes are.
#pragma once

#include "Nodes.h"

namespace iluk::detail {

/// A share of them is good to about 0.03.
inline constexpr Index sampledRows = 256;

/// Whether it is an identity or a penalty row, which says nothing of the equation.
template <class Rows>
ILUK_DETAIL_COLD bool isFixed(const Rows& matrix, Index row) {
  constexpr double leastPenalty = 1e4;
  double excess = 0;
  matrix.forEachInLine(row, [&](Index, Index col, Index at) {
    excess += double(modulus(matrix.values[at])) * (col == row ? 1 : -leastPenalty);
  });
  return excess > 0;
}

/// The share of sampled rows for which `holds(row)`. Fixed rows are left out, up to three quarters of all.
template <class Rows, class Predicate>
double shareOfRows(const Rows& matrix, const Predicate& holds) {
  Index count = 0, asked = 0;
  for (Index sample = 0; sample < sampledRows; ++sample) {
    const Index row = sampledRow(sample, matrix.rows);
    if (isFixed(matrix, row)) continue;
    ++asked;
    count += holds(row) ? 1 : 0;
  }
  return double(count) / double(std::max(asked, sampledRows / 4));
}

/// Leaves room for the rows at a boundary.
inline constexpr double mostRows = 2.0 / 3;

/// False for saddle points, which lack a diagonal, and for transport that outweighs diffusion from node to node.
template <class Rows>
ILUK_DETAIL_COLD bool looksDefinite(const Rows& matrix) {
  constexpr double mostSkew = 0.15;  // Half the cell Peclet number, which each coarser level multiplies.
  const auto lacksDiagonal = [&](Index row) { return modulus(matrix.entryAt(row, row)) == 0; };
  const auto isNearlySymmetric = [&](Index row) {
    double skew = 0, size = 0;
    matrix.forEachInLine(row, [&](Index, Index col, Index at) {
      if (col == row) return;
      const auto value = rough(matrix.values[at]), mirror = conjugate(rough(matrix.entryAt(col, row)));
      skew += double(std::abs(value - mirror));
      size += double(std::abs(value + mirror));
    });
    return skew <= mostSkew * size;
  };
  return shareOfRows(matrix, lacksDiagonal) == 0 && shareOfRows(matrix, isNearlySymmetric) >= mostRows;
}

/// Whether a constant in any one unknown of the nodes costs next to no energy.
template <class Rows>
ILUK_DETAIL_COLD bool annihilatesConstants(const Rows& matrix, const Nodes& nodes) {
  // A row's sum over its diagonal. Less is a wave, and more bounds the condition number, as in a short time step.
  constexpr double leastSum = -1e-4, greatestSum = 1e-2;
  const auto isBalanced = [&](Index row) {
    RoughOf<typename Rows::Scalar> sum(0);
    matrix.forEachInLine(row, [&](Index, Index col, Index at) {
      if (nodes.unknownOf(col) == nodes.unknownOf(row)) sum += rough(matrix.values[at]);
    });
    sum /= rough(matrix.entryAt(row, row));
    return double(realPart(sum)) >= leastSum && double(std::abs(sum)) <= greatestSum;
  };
  return shareOfRows(matrix, isBalanced) >= mostRows;
}

/// Whether most rows reach another unknown's rows. A scalar problem in a banded order, cut into blocks, does not.
template <class Rows>
ILUK_DETAIL_COLD bool couplesUnknowns(const Rows& matrix, const Nodes& nodes) {
  const auto reachesAnother = [&](Index row) {
    bool found = false;
    matrix.forEachInLine(row, [&](Index, Index col, Index) { found |= nodes.unknownOf(col) != nodes.unknownOf(row); });
    return found;
  };
  return shareOfRows(matrix, reachesAnother) >= mostRows;
}

/// The largest nodes whose constants the matrix annihilates. There are none for waves and edge elements.
template <class Rows>
Nodes findNodes(const Rows& matrix) {
  constexpr Index mostUnknowns = 6;  // Those of a rigid body.
  for (const bool interleaved : {true, false}) {
    for (Index unknowns = mostUnknowns; unknowns > 1; --unknowns) {
      const Nodes nodes{matrix.rows / unknowns, unknowns, interleaved};
      if (matrix.rows % unknowns == 0 && annihilatesConstants(matrix, nodes) &&
          (interleaved || couplesUnknowns(matrix, nodes)))
        return nodes;
    }
  }
  return annihilatesConstants(matrix, {matrix.rows}) ? Nodes{matrix.rows} : Nodes{};
}

/// Whether linear triangles have large couplings of the wrong sign, as diffusion along an oblique fibre does.
/// Its slow modes are rough across the fibre, so no aggregates hold them.
template <class Rows>
ILUK_DETAIL_COLD bool looksOblique(const Rows& matrix) {
  constexpr Index mostEntries = 8;    // Fewer than a quadrilateral's.
  constexpr double leastShare = 0.2;  // Of the diagonal; obtuse triangles alone give much less.
  return mostRows <= shareOfRows(matrix, [&](Index row) {
           const auto diagonal = rough(matrix.entryAt(row, row));
           double share = -1;
           matrix.forEachInLine(row, [&](Index, Index, Index at) {
             share += std::max(0.0, double(realPart(rough(matrix.values[at]) / diagonal)));
           });
           return matrix.end(row) - matrix.begin(row) <= mostEntries && share >= leastShare;
         });
}

/// How many slices the rows fall into, each coupled only to the next. A mesher's numbering has about one.
template <class Rows>
ILUK_DETAIL_COLD Index slicesOf(const Rows& matrix) {
  Index reach = 1;
  for (Index sample = 0; sample < sampledRows; ++sample) {
    matrix.forEachInLine(sampledRow(sample, matrix.rows),
                         [&](Index row, Index col, Index) { reach = std::max(reach, std::abs(row - col)); });
  }
  return matrix.rows / reach;
}

/// Whether this is a grid of modest size in a nearly uniform medium, where a relaxed factor needs as few iterations.
template <class Rows>
ILUK_DETAIL_COLD bool looksLikeEasyGrid(const Rows& matrix) {
  constexpr Index mostSlices = 250, mostGridRows = 500'000;  // Where the two cross, in the plane and in space.
  constexpr double mostContrast = 100;
  if (matrix.rows > mostGridRows || slicesOf(matrix) > mostSlices) return false;
  double least = std::numeric_limits<double>::max(), greatest = 0;
  const double regular = shareOfRows(matrix, [&](Index row) {
    const Index next = std::min(row + 1, matrix.rows - 1), begin = matrix.begin(row), count = matrix.end(row) - begin;
    if (count < 2 || count != matrix.end(next) - matrix.begin(next)) return false;
    least = std::min(least, double(modulus(matrix.entryAt(row, row))));
    greatest = std::max(greatest, double(modulus(matrix.entryAt(row, row))));
    return std::equal(matrix.indices + begin, matrix.indices + begin + count, matrix.indices + matrix.begin(next),
                      [](Index col, Index nextCol) { return nextCol == col + 1; });
  });
  return regular >= mostRows && greatest <= mostContrast * least;
}

}  // namespace iluk::detail

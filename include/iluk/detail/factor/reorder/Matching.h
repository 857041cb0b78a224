// Maximum-product matching and its scaling, the method of Duff and Koster.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "Assignment.h"
#include "Transform.h"

namespace iluk::detail {

/// A row order that makes the product of the diagonal's sizes greatest, and scalings under which the diagonal has size
/// 1 and no entry more.
template <class Real, class Idx>
struct RowMatching {
  Transform<Real, Idx> transform;  ///< The columns keep their order.
  Index unmatchedRow = -1;         ///< If the matrix is structurally singular; such rows take the columns left over.
  std::int64_t work = 0;           ///< Entries scanned.
  bool gaveUp = false;  ///< The work passed its limit. The transform is then the identity, and no row unmatched.
};

/// The cost of an entry is -log of its size relative to its row's largest, whose log goes to `logLargest`.
template <class Idx, class Rows>
ILUK_DETAIL_NOINLINE SparseRows<double, Idx> matchingCosts(const Rows& matrix, Buffer<double>& logLargest) {
  using Scalar = typename Rows::Scalar;
  using Size = SizeOf<Scalar>;
  using Limits = std::numeric_limits<Size>;
  SparseRows<double, Idx> costs;
  costs.reserve(matrix.rows, matrix.entries());
  Buffer<PlaceSum<Scalar>> sums(matrix.ascending ? 0 : matrix.rows, {});
  Buffer<Size> sizes;  // Of one row.
  for (Index row = 0; row < matrix.rows; ++row) {
    Size largest = 0;
    sizes.clear();
    matrix.forEachSummed(row, sums.data(), [&](Index, Index col, const Scalar& value) {
      if (value == Scalar(0)) return;
      // A size may lie beyond the range that sizes have.
      const Size size = std::clamp(detail::modulus(value), Limits::denorm_min(), (Limits::max)());
      largest = (std::max)(largest, size);
      costs.indices.pushBack(Idx(col));
      sizes.pushBack(size);
    });
    for (const Size size : sizes)
      costs.values.pushBack(
          double(size / largest > 0 ? -std::log(size / largest) : std::log(largest) - std::log(size)));
    costs.endRow();
    logLargest.pushBack(largest > 0 ? double(std::log(largest)) : 0);
  }
  return costs;
}

/// A row that some largest matching leaves over, or -1; that is much cheaper to find than the best one.
/// It is -1 too if the work passes its limit. The matrix has rows.
template <class Idx, class Rows>
ILUK_DETAIL_NOINLINE Index findUnmatchedRow(const Rows& matrix, MatchingWork& work) {
  using Scalar = typename Rows::Scalar;
  Pairs<Idx> pairs(matrix.rows);
  SparseRows<double, Idx> choices;
  choices.starts.reserve(matrix.rows + 1);
  choices.indices.reserve(matrix.entries());
  Buffer<PlaceSum<Scalar>> sums(matrix.ascending ? 0 : matrix.rows, {});
  for (Index row = 0; row < matrix.rows; ++row) {
    matrix.forEachSummed(row, sums.data(), [&](Index, Index col, const Scalar& value) {
      if (value == Scalar(0)) return;
      choices.indices.pushBack(Idx(col));
      if (col == row) pairs.join(Idx(row), Idx(row));
    });
    choices.endRow();
  }
  const Buffer<Idx> left = LargestMatching<Idx>(choices, pairs, work).extend();
  return left.empty() || work.isPastLimit() ? -1 : left[0];
}

/// Gives up once it has scanned more than `workLimit` entries, which it notices within two passes over the matrix.
/// The matrix has rows, and finite values.
template <class Idx, class Rows, class Real = SizeOf<typename Rows::Scalar>>
ILUK_DETAIL_COLD RowMatching<Real, Idx> matchRows(const Rows& matrix, std::int64_t workLimit = noWorkLimit) {
  const Index size = matrix.rows;
  Buffer<double> logLargest;
  const SparseRows<double, Idx> costs = matchingCosts<Idx>(matrix, logLargest);
  MatchingWork work{workLimit, costs.entries()};
  const Assignment<Idx> assignment(costs, work);

  RowMatching<Real, Idx> matching;
  matching.work = work.done;
  matching.gaveUp = work.isPastLimit();
  if (matching.gaveUp) return matching;
  Buffer<Idx> order(size);
  for (Index row = 0, spare = 0; row < size; ++row) {
    Index column = assignment.columnOf(row);
    if (column == Assignment<Idx>::none) {
      if (matching.unmatchedRow < 0) matching.unmatchedRow = row;
      while (assignment.rowOf(spare) != Assignment<Idx>::none) ++spare;
      column = spare++;
    }
    order[column] = Idx(row);
  }
  matching.transform.rows.setOrigins(std::move(order));

  // The duals of a long chain of rows can grow without bound, and then scale the matrix out of range or hide its
  // conditioning in the vectors. Such a matrix keeps its columns as they are, and each row's largest becomes 1.
  const double range = std::log(2.0) * std::numeric_limits<Real>::max_exponent;
  bool tame = matching.unmatchedRow < 0;
  for (Index i = 0; i < size; ++i) tame = tame && std::abs(assignment.colDual(i)) < range / 3;
  Buffer<Real>& rowScales = matching.transform.rows.scales;
  Buffer<Real>& colScales = matching.transform.cols.scales;
  rowScales.reset(size);
  colScales.reset(size);
  for (Index i = 0; i < size; ++i) {
    rowScales[i] = std::exp(Real(std::clamp((tame ? assignment.rowDual(i) : 0) - logLargest[i], 2 - range, range - 2)));
    colScales[i] = tame ? std::exp(Real(assignment.colDual(i))) : 1;
  }
  return matching;
}

}  // namespace iluk::detail

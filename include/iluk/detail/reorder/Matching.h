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

/// Calls `visit(col, value)` for each column of a row that is not zero once repeated entries are added up, in the order
/// of storage. `sums` is empty or all zeros, and stays so.
template <class Rows, class Visit>
void forEachNonzero(const Rows& matrix, Index row, Buffer<typename Rows::Scalar>& sums, const Visit& visit) {
  using Scalar = typename Rows::Scalar;
  const Scalar zero(0);
  const Index begin = matrix.begin(row), end = matrix.end(row);
  bool mayRepeat = false;
  for (Index entry = begin + 1; entry < end; ++entry) mayRepeat |= matrix.indices[entry - 1] >= matrix.indices[entry];
  if (mayRepeat) {
    if (sums.empty()) sums.assign(matrix.rows, zero);
    for (Index entry = begin; entry < end; ++entry) sums[matrix.indices[entry]] += matrix.values[entry];
  }
  for (Index entry = begin; entry < end; ++entry) {
    const Index col = matrix.indices[entry];
    const Scalar& value = mayRepeat ? sums[col] : matrix.values[entry];
    if (value != zero) visit(col, value);
    if (mayRepeat) sums[col] = zero;
  }
}

/// The cost of an entry is -log of its size relative to its row's largest, whose log goes to `logLargest`.
template <class Idx, class Rows>
ILUK_DETAIL_NOINLINE Costs<Idx> matchingCosts(const Rows& matrix, Buffer<double>& logLargest) {
  using Scalar = typename Rows::Scalar;
  using Size = SizeOf<Scalar>;
  Costs<Idx> costs;
  costs.starts.assign(matrix.rows + 1, 0);
  costs.colIndices.reset(matrix.entries());
  costs.values.reset(costs.colIndices.size());
  Buffer<Scalar> sums;
  Buffer<Size> sizes(matrix.rows);  // Of one row.
  for (Index row = 0; row < matrix.rows; ++row) {
    const Index first = costs.starts[row];
    Index count = 0;
    Size largest = 0;
    forEachNonzero(matrix, row, sums, [&](Index col, const Scalar& value) {
      const Size size = detail::modulus(value);
      largest = (std::max)(largest, size);
      if (size == 0 || !isFinite(size)) return;
      costs.colIndices[first + count] = Idx(col);
      sizes[count++] = size;
    });
    for (Index i = 0; i < count; ++i) {
      const Size ratio = sizes[i] / largest;
      costs.values[first + i] = double(ratio > 0 ? -std::log(ratio) : std::log(largest) - std::log(sizes[i]));
    }
    costs.starts[row + 1] = Idx(first + count);
    logLargest[row] = largest > 0 ? double(std::log(largest)) : 0;
  }
  costs.colIndices.truncate(costs.starts.back());
  return costs;
}

/// A row that some largest matching leaves over, or -1; that is much cheaper to find than the best one.
/// It is -1 too if the work passes its limit. The matrix has rows.
template <class Idx, class Rows>
ILUK_DETAIL_NOINLINE Index findUnmatchedRow(const Rows& matrix, MatchingWork& work) {
  using Scalar = typename Rows::Scalar;
  Choices<Idx> choices{Buffer<Idx>(matrix.rows + 1), Buffer<Idx>(matrix.entries())};
  Pairs<Idx> pairs(matrix.rows);
  Buffer<Scalar> sums;
  Idx count = choices.starts[0] = 0;
  for (Idx row = 0; row < matrix.rows; ++row) {
    forEachNonzero(matrix, row, sums, [&](Index col, const Scalar&) {
      choices.colIndices[count++] = Idx(col);
      if (col == row) pairs.join(row, row);
    });
    choices.starts[row + 1] = count;
  }
  choices.colIndices.truncate(count);
  work.done += count;
  matchByEviction(choices, pairs, work);
  const Buffer<Idx> left = LargestMatching<Idx>(choices, pairs, work).extend();
  return left.empty() || work.isPastLimit() ? -1 : left[0];
}

template <class Idx, class Rows>
Index findUnmatchedRow(const Rows& matrix, std::int64_t workLimit = noWorkLimit) {
  MatchingWork work{workLimit};
  return findUnmatchedRow<Idx>(matrix, work);
}

/// Gives up once it has scanned more than `workLimit` entries, which it notices within two passes over the matrix.
/// The matrix has rows, and finite values.
template <class Idx, class Rows, class Real = SizeOf<typename Rows::Scalar>>
ILUK_DETAIL_NOINLINE RowMatching<Real, Idx> matchRows(const Rows& matrix, std::int64_t workLimit = noWorkLimit) {
  const Index size = matrix.rows;
  Buffer<double> logLargest(size);
  const Costs<Idx> costs = matchingCosts<Idx>(matrix, logLargest);
  MatchingWork work{workLimit, costs.colIndices.size()};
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

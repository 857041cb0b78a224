// Maximum-product matching and its scaling, the method of Duff and Koster.
#pragma once

#include <cmath>

#include "Assignment.h"
#include "Transform.h"

namespace iluk::detail {

/// A row order that makes the product of the diagonal's sizes greatest, and scalings under which the diagonal has size
/// 1 and no entry more.
template <class Real, class Idx>
struct RowMatching {
  Transform<Real, Idx> transform;  ///< The columns keep their order.
  Index unmatchedRow = -1;         ///< If the matrix is structurally singular; such rows take the columns left over.
};

/// The cost of an entry is -log of its size relative to its row's largest, whose log goes to `logLargest`. If that is
/// null, all entries but zeros cost nothing.
template <class Idx, class Rows>
ILUK_DETAIL_NOINLINE Costs<Idx> matchingCosts(const Rows& matrix, double* logLargest) {
  using Scalar = typename Rows::Scalar;
  using Real = RealOf<Scalar>;
  Costs<Idx> costs;
  costs.starts.assign(matrix.rows + 1, 0);
  costs.columns.reset(matrix.end(matrix.rows - 1) - matrix.begin(0));
  costs.values.assign(costs.columns.size(), 0);
  Buffer<Scalar> sums(matrix.rows, Scalar(0));  // Repeated entries add up.
  Idx count = 0;
  for (Index row = 0; row < matrix.rows; ++row) {
    Real largest = 0;
    matrix.forEachInLine(row, [&](Index, Index col, Index position) { sums[col] += matrix.values[position]; });
    matrix.forEachInLine(row, [&](Index, Index col, Index) { largest = std::max(largest, std::abs(sums[col])); });
    matrix.forEachInLine(row, [&](Index, Index col, Index) {
      const Real size = std::abs(std::exchange(sums[col], Scalar(0)));
      if (size == 0 || !isFinite(size)) return;
      if (logLargest != nullptr) {
        costs.values[count] =
            double(size / largest > 0 ? -std::log(size / largest) : std::log(largest) - std::log(size));
      }
      costs.columns[count++] = Idx(col);
    });
    costs.starts[row + 1] = count;
    if (logLargest != nullptr) logLargest[row] = largest > 0 ? double(std::log(largest)) : 0;
  }
  costs.columns.truncate(count);
  return costs;
}

/// A row that some largest matching leaves over, or -1; that is much cheaper to find than the best one.
/// The matrix has rows.
template <class Idx, class Rows>
Index findUnmatchedRow(const Rows& matrix) {
  const Costs<Idx> costs = matchingCosts<Idx>(matrix, nullptr);
  Pairs<Idx> pairs(matrix.rows);
  const Buffer<Idx> left = LargestMatching<Idx>(costs, pairs).extend();
  return left.empty() ? -1 : left[0];
}

/// The matrix has rows, and finite values.
template <class Idx, class Rows, class Real = RealOf<typename Rows::Scalar>>
ILUK_DETAIL_NOINLINE RowMatching<Real, Idx> matchRows(const Rows& matrix) {
  const Index size = matrix.rows;
  Buffer<double> logLargest(size);
  const Costs<Idx> costs = matchingCosts<Idx>(matrix, logLargest.data());
  const Assignment<Idx> assignment(costs);

  RowMatching<Real, Idx> matching;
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

// Whether a correction pays, as seen by iterating with it.
#pragma once

#include <numeric>

#include "Hierarchy.h"

namespace iluk::detail {

struct Benefit {
  double condition = 0;  ///< Of B A, as far as a few steps show it; 0 if they broke down.
  double gain = 0;       ///< A smooth load's energy under B over that under M^-1: about M^-1 A's condition number.

  /// The setup is spent by now, and the factor's own would be yet to come. So it is enough that the iterations, which
  /// go with the root of the condition number, fall by as much as the correction adds to the cost of each.
  bool pays() const { return condition > 0 && gain >= 2 * condition; }

  /// CG's bound for a reduction by 1e-8 is 9.6 roots, of a condition number of which few steps see about two thirds.
  /// An iteration of BiCGSTAB applies B twice, and nearly does the work of two.
  Index iterations(bool byCg) const { return Index(std::ceil((byCg ? 12 : 7) * std::sqrt(condition))); }
};

/// `matrix` has whole rows, in the user's numbering.
template <class Rows, class Factor, class Value>
Benefit measureBenefit(const Rows& matrix, const Factor& smoother, const Hierarchy<Factor>& hierarchy,
                       const Modes<Value>& modes, int threads) {
  using Scalar = typename Factor::Scalar;
  constexpr int steps = 3;  // The first removes the smooth error, and the others meet what is left.
  const Index size = matrix.rows;
  const auto product = [&](const Scalar* x, Scalar* y) { multiply(matrix, x, y, threads); };
  const auto inverse = [&](const Scalar* b, Scalar* x) { hierarchy.apply(smoother, b, x); };

  // A body force along the modes, on all rows that are not fixed.
  Buffer<Scalar> work(Count{Lanczos<Scalar>::vectors} * size);
  Scalar *const load = work.data(), *const response = load + size;
  const auto& prolongation = hierarchy.levels()[0].transfer.prolongation;
  for (Index row = 0; row < size; ++row) {
    const Value mode = std::accumulate(modes.row(row), modes.row(row + 1), Value(modes.count == 0 ? 1 : 0));
    Scalar diagonal(0);
    matrix.forEachInLine(row,
                         [&](Index, Index col, Index at) { diagonal += col == row ? matrix.values[at] : Scalar(0); });
    load[row] = prolongation.isEmpty(row) ? Scalar(0) : times(diagonal, fromRough<Scalar>(mode));
  }
  smooth(smoother, size, load, response);
  const double smoothedEnergy = realInnerProduct(load, response, size);
  double energy = 0;
  if (hierarchy.hasFloatingPart()) {  // Then the steps need a load in the matrix's range, which is not smooth.
    inverse(load, response);
    energy = realInnerProduct(load, response, size);
    product(response, load);
  }

  Lanczos<Scalar> lanczos(load, size);
  while (lanczos.steps() < steps) {
    if (!lanczos.step(product, inverse)) return {};
  }
  if (!hierarchy.hasFloatingPart()) energy = lanczos.firstEnergy();
  return {lanczos.ritzValue(steps - 1) / lanczos.ritzValue(0), energy / smoothedEnergy};
}

}  // namespace iluk::detail

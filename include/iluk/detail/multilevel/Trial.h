// Whether a correction pays, as seen by iterating with it.
#pragma once

#include <numeric>

#include "Hierarchy.h"

namespace iluk::detail {

struct Benefit {
  double condition = 0;  ///< Of B A, as far as the steps show it; 0 if they broke down or stalled.
  double gain = 0;       ///< A smooth load's energy under A^-1 over that under M^-1: up to M^-1 A's condition number.

  /// The setup is spent by now, and the factor's own would be yet to come. So it is enough that the iterations, which
  /// go with the root of the condition number, fall by as much as the correction adds to the cost of each.
  bool pays() const { return condition > 0 && gain >= 2 * condition; }

  /// CG's bound for a reduction by 1e-8 is 9.6 roots, of a condition number of which few steps see about two thirds.
  /// An iteration of BiCGSTAB applies B twice, and nearly does the work of two.
  Index iterations(bool byCg) const { return Index(std::ceil((byCg ? 12 : 7) * std::sqrt(condition))); }
};

/// `matrix` has whole rows, in the user's numbering. An aggregate has so many `motions`.
template <class Rows, class Factor, class Value>
Benefit measureBenefit(const Rows& matrix, const Factor& smoother, const Hierarchy<Factor>& hierarchy,
                       const Modes<Value>& modes, Index motions, int threads) {
  using Scalar = typename Factor::Scalar;
  constexpr int leastSteps = 3;  // The first removes the smooth error, and the others meet what is left.
  constexpr double mostEnergyLeft = 0.1;
  constexpr double mostCondition = 500;  // Hundreds of iterations: the coarse space lacks the slow modes.
  const Index size = matrix.rows;
  const auto product = [&](const Scalar* x, Scalar* y) {
    forEachProduct(matrix, x, threads,
                   [&](Index row, const Scalar& sum) { y[row] = hierarchy.isNegated() ? -sum : sum; });
  };
  const auto inverse = [&](const Scalar* b, Scalar* x) { hierarchy.apply(smoother, b, x); };

  // A body force along the modes, on all rows that are not fixed.
  Buffer<Scalar> work(Count{Lanczos<Scalar>::vectors} * size);
  Scalar *const load = work.data(), *const response = load + size;
  for (Index row = 0; row < size; ++row) {
    const Value mode = std::accumulate(modes.row(row), modes.row(row + 1), Value(modes.count == 0 ? 1 : 0));
    load[row] = hierarchy.reaches(row) ? times(matrix.entryAt(row, row), fromRough<Scalar>(mode)) : Scalar(0);
  }
  smooth(smoother, size, load, response);
  const double smoothedEnergy = realInnerProduct(load, response, size);
  // Half the digits, less one: the load of a free body gains a point force, which makes it harder than a user's.
  const double wantedSquare = 100 * double(epsilonOf<RoughOf<Scalar>>()) * realInnerProduct(load, load, size);
  double energy = 0;
  if (hierarchy.hasFloatingPart()) {  // Then the steps need a load in the matrix's range, which is not smooth.
    inverse(load, response);
    energy = realInnerProduct(load, response, size);
    product(response, load);
  }

  // Slow modes, such as the bending of a thin body, hold the residual up, so the steps go on until it has fallen. A
  // load in the range hides them until late, and rounding in the rigid motions spoils only the last digits. So a free
  // body is solved in full.
  const bool isFreeBody = hierarchy.hasFloatingPart() && motions > 1;
  Lanczos<Scalar> lanczos(load, size);
  const auto hasFallen = [&] {
    return isFreeBody ? realInnerProduct(load, load, size) <= wantedSquare : lanczos.energyLeft() <= mostEnergyLeft;
  };
  while (lanczos.steps() < leastSteps || !hasFallen()) {
    if (lanczos.steps() == lanczos.mostSteps || !lanczos.step(product, inverse) ||
        lanczos.condition() > mostCondition) {
      return {};
    }
  }
  if (!hierarchy.hasFloatingPart()) energy = lanczos.solvedEnergy();
  return {lanczos.condition(), energy / smoothedEnergy};
}

}  // namespace iluk::detail

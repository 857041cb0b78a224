// The numeric pass as a whole: attempts, shifts, and the cause of a failure.
#pragma once

#include "../input/Checks.h"
#include "CholeskyElimination.h"
#include "Loader.h"
#include "LuElimination.h"
#include "Source.h"

namespace iluk::detail {

struct NumericOptions {
  PivotPolicy pivotPolicy;  ///< A Hermitian factor is always shifted.
  bool keepDefinite;        ///< Whether LU, too, is shifted until each pivot has the sign of its diagonal entry.
  double relaxation;
};

struct NumericResult {
  Outcome outcome;  ///< With the row of the user's matrix.
  Index replacedPivots = 0;
  double shift = 0;
};

/// Fills a factor's values. It keeps its work space, so that a later run on the same pattern allocates none.
template <class Scalar, class Idx>
class NumericPass {
  using Real = RealOf<Scalar>;

 public:
  template <class View>
  NumericResult run(const View& matrix, const Transform<Real, Idx>& transform, const Schedule& schedule,
                    const NumericOptions& options, Factor<Scalar, Idx>& factor) {
    factor.makeRoom();
    const Index workSize = workRowSize(factor.pattern);
    NumericResult result;
    const bool definite = View::isHermitian || options.keepDefinite;
    bool scalesByRow = false;

    const auto attempt = [&](double shift) {
      if constexpr (!View::hasRows) m_loader.load(matrix, transform, schedule.threads, factor);
      m_relaxation.start(matrix, transform, Real(options.relaxation));
      m_work.assign(workSize * schedule.threads, Scalar(0));
      const PivotRule<Real> rule{options.pivotPolicy == PivotPolicy::Replace && !definite, definite,
                                 factor.pattern.complete, Real(shift)};
      Tally tally;
      const auto eliminateWith = [&](const auto& elimination) {
        runSchedule(schedule, allRows(factor.pattern), Direction::Forward,
                    [&](const Span& span, int thread) { elimination.eliminate(span, &m_work[thread * workSize]); });
      };
      if constexpr (View::isHermitian) {
        const PivotScales<Real> scales{scalesByRow ? m_scales.data() : nullptr, largestOf(factor.inversePivots)};
        eliminateWith(CholeskyElimination(scales, rule, factor, m_relaxation, tally));
      } else if constexpr (View::hasRows) {
        eliminateWith(LuElimination(MatrixRows<View, Real, Idx>{matrix, transform}, rule, factor, m_relaxation, tally));
      } else {
        const LoadedRows<Scalar, Idx> rows{factor.lower(), factor.inversePivots.data(), factor.upper()};
        eliminateWith(LuElimination(rows, rule, factor, m_relaxation, tally));
      }
      result.replacedPivots = tally.replaced();
      return tally.outcome();
    };
    const FunctionRef<Outcome(double)> attemptWithShift(attempt);

    Outcome outcome = attemptWithShift(0);
    if (!outcome.failed()) return result;
    if (const Outcome cause = findBadValues(matrix); cause.failed()) return {cause};

    if constexpr (View::isHermitian) {
      // So far the largest diagonal entry stood in for every row's scale, which needs no memory but is too strict.
      findScales(matrix, transform);
      scalesByRow = true;
      outcome = attemptWithShift(0);
    }
    if (outcome.failed() && (definite || options.pivotPolicy == PivotPolicy::Shift)) {
      // Any positive pivot serves Cholesky. In LU a pivot that is small for its row makes the entries grow.
      const int leastExponent = definite ? -std::numeric_limits<Real>::digits / 2 : -10;
      const int greatestExponent = std::min(std::numeric_limits<Real>::max_exponent, 1024) - 2;
      const ShiftSearch search = searchShift(leastExponent, greatestExponent, attemptWithShift);
      outcome = search.outcome;
      result.shift = search.shift;
    }
    if (outcome.failed()) return {{outcome.status, transform.rows.origin(outcome.row)}};
    return result;
  }

 private:
  static Real largestOf(const Buffer<Scalar>& values) {
    if (values.empty()) return 0;
    return Eigen::Map<const Eigen::Array<Scalar, Eigen::Dynamic, 1>>(values.data(), values.size())
        .real()
        .abs()
        .maxCoeff();
  }

  /// The size of the diagonal entry, so that the shift does not depend on the units of the unknowns; where that is
  /// zero, the size of the row's largest entry.
  template <class View>
  ILUK_DETAIL_COLD void findScales(const View& matrix, const Transform<Real, Idx>& transform) {
    Buffer<Real> diagonal(matrix.rows, 0);
    m_scales.assign(matrix.rows, 0);
    matrix.forEachEntry([&](Index row, Index col, const Scalar& value) {
      const Index i = transform.rows.position(row);
      if (row == col) diagonal[i] += std::real(value);
      m_scales[i] = std::max(m_scales[i], magnitude(value));
    });
    for (Index i = 0; i < matrix.rows; ++i) {
      if (diagonal[i] != 0) m_scales[i] = std::abs(diagonal[i]);
    }
  }

  Loader m_loader;
  Relaxation<Scalar, Idx> m_relaxation;
  Buffer<Scalar> m_work;
  Buffer<Real> m_scales;
};

}  // namespace iluk::detail

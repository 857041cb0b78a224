// The numeric pass as a whole: attempts, shifts, and the cause of a failure.
#pragma once

#include "../input/Checks.h"
#include "../input/Fingerprint.h"
#include "../support/ScratchPool.h"
#include "CholeskyElimination.h"
#include "Loader.h"
#include "LuElimination.h"
#include "Source.h"

namespace iluk::detail {

struct NumericOptions {
  PivotPolicy pivotPolicy = PivotPolicy::Replace;  ///< Of a factor that is not definite.
  bool definite = false;  ///< Whether each pivot must have the sign of its diagonal entry, as in any Hermitian factor.
  double relaxation = 0;
  bool mayShift = true;  ///< If not, a pass that would need a shift fails.
};

struct NumericResult {
  Outcome outcome;  ///< With the row of the user's matrix.
  Index replacedPivots = 0;
  double shift = 0;
  int attempts = 0;
};

/// Fills a factor's values. It keeps its work space, so that a later run on the same pattern allocates none.
template <class Scalar, class Idx>
class NumericPass {
  using Real = RealOf<Scalar>;
  using Size = SizeOf<Scalar>;

 public:
  template <class View>
  NumericResult run(const View& matrix, const Transform<Size, Idx>& transform, const Schedule& schedule,
                    const NumericOptions& options, const ScratchPool<Scalar>& scratch, Factor<Scalar, Idx>& factor) {
    if constexpr (isBuiltIn<Scalar>) {
      // Only a complete LU factor has enough products to repay a look at the matrix.
      const bool isFirst = factor.inversePivots.empty();
      m_mirrored = !View::isHermitian &&
                   (isFirst ? factor.pattern.complete && factor.pattern.hasNodes() : !m_updates.empty()) &&
                   !transform.isMatched() && equalsItsTranspose(matrix);
      if (isFirst && (View::isHermitian || m_mirrored)) m_updates.find(factor.pattern);
    }
    factor.makeRoom();
    typename ScratchPool<Scalar>::Lease sums(scratch);
    const Relaxation<Scalar, Idx> relaxation(transform, options.relaxation,
                                             options.relaxation != 0 ? sums.take(matrix.rows) : nullptr);
    const bool definite = View::isHermitian || options.definite;
    NumericResult result;
    const auto attempt = [&](double shift) {
      const PivotRule<Real> rule{options.pivotPolicy == PivotPolicy::Replace && !definite, definite,
                                 factor.pattern.complete, Real(Size(shift))};
      Tally tally;
      eliminate(matrix, transform, schedule, rule, relaxation, tally, factor);
      result.replacedPivots = tally.replaced();
      ++result.attempts;
      return tally.outcome();
    };
    const FunctionRef<Outcome(double)> attemptWithShift(attempt);

    Outcome outcome = attemptWithShift(0);
    if (!outcome.failed()) return result;
    if (const Outcome cause = findBadValues(matrix); cause.failed()) return {cause};
    if constexpr (View::isHermitian) {
      // So far the largest diagonal entry may have stood in for every row's scale, which is too strict.
      if (!std::exchange(m_scalesByRow, true)) outcome = attemptWithShift(0);
    }
    if (outcome.failed() && options.mayShift && (definite || options.pivotPolicy == PivotPolicy::Shift)) {
      // Any positive pivot serves Cholesky. In LU a pivot that is small for its row makes the entries grow.
      const int leastExponent = definite ? -std::numeric_limits<Size>::digits / 2 : -10;
      const int greatestExponent = std::min(std::numeric_limits<Size>::max_exponent, 1024) - 2;
      const ShiftSearch search = searchShift(leastExponent, greatestExponent, m_lastShift, attemptWithShift);
      outcome = search.outcome;
      result.shift = m_lastShift = search.shift;
    }
    result.outcome = {outcome.status, outcome.failed() ? transform.rows.origin(outcome.row) : -1};
    return result;
  }

  std::size_t bytes() const { return bytesIn(m_loader, m_updates, m_work, m_scales); }

 private:
  template <class View>
  ILUK_DETAIL_NOINLINE void eliminate(const View& matrix, const Transform<Size, Idx>& transform,
                                      const Schedule& schedule, const PivotRule<Real>& rule,
                                      const Relaxation<Scalar, Idx>& relaxation, Tally& tally,
                                      Factor<Scalar, Idx>& factor) {
    if constexpr (!View::hasRows) m_loader.load(matrix, transform, schedule.threads, factor);
    if constexpr (View::isHermitian) factor.negated = negateIfNegative(factor);
    if (relaxation.active()) relaxation.start(matrix, schedule.threads, factor.negated);
    const bool symmetric = !m_updates.empty() && (View::isHermitian || m_mirrored);
    const Count workSize = workRowSize(factor.pattern, m_updates.empty() ? 1 : maxHeight);
    m_work.assign(workSize * schedule.threads, Scalar(0));
    const auto runWith = [&](const auto& elimination) {
      runTeam(schedule.threads, [&](Member& member) {
        Scalar* const work = &m_work[Index(member.number() * workSize)];
        member.follow(schedule, allRows(factor.pattern), Direction::Forward,
                      [&](const Span& span) { elimination.eliminate(span, work); });
      });
    };

    Scalar* const diagonal = factor.inversePivots.data();
    if constexpr (View::isHermitian) {
      runWith(CholeskyElimination<Scalar, Idx>(
          {factor.pattern, factor.upper(), diagonal, scalesOf(factor), rule.shift, rule.threshold(), relaxation, tally},
          m_updates));
    } else {
      const auto entryAt = [&](Index i, Index j) {
        const Index row = transform.rows.origin(i), col = transform.columnAxis().origin(j);
        return transform.scaled(matrix.entryAt(row, col), row, col);
      };
      const LuPivots<Scalar, Idx> pivots(rule, factor, relaxation, entryAt, tally);
      const LuRows<Scalar, Idx> rows{factor.pattern, factor.lower(), factor.upper(), diagonal, pivots, tally};
      if constexpr (View::hasRows) {
        runWith(LuElimination(MatrixRows(matrix, transform), rows, symmetric ? &m_updates : nullptr));
      } else {
        runWith(LuElimination(LoadedRows<Scalar, Idx>{factor.lower(), diagonal, factor.upper()}, rows,
                              symmetric ? &m_updates : nullptr));
      }
    }
  }

  /// Of a Hermitian matrix that has just been loaded. No shift would make a good factor of a negative definite one.
  static ILUK_DETAIL_NOINLINE bool negateIfNegative(Factor<Scalar, Idx>& loaded) {
    for (const Scalar& diagonal : loaded.inversePivots) {
      if (!(realPart(diagonal) < Real(0))) return false;
    }
    for (Buffer<Scalar>* values : {&loaded.upperValues, &loaded.inversePivots}) {
      for (Scalar& value : *values) value = Scalar(-value);
    }
    return loaded.size() > 0;
  }

  /// Of a Hermitian matrix that has just been loaded. A row's scale is the size of its diagonal entry, so that a shift
  /// does not depend on the units of the unknowns; where that is zero, the size of the row's largest entry.
  ILUK_DETAIL_NOINLINE PivotScales<Real> scalesOf(Factor<Scalar, Idx>& loaded) {
    const auto diagonalSize = [&](Index i) { return magnitude(realPart(loaded.inversePivots[i])); };
    Real largest(0);
    bool hasZero = false;
    m_scales.reset(m_scalesByRow ? loaded.size() : 0);
    for (Index i = 0; i < loaded.size(); ++i) {
      largest = std::max(largest, diagonalSize(i));
      if (m_scalesByRow) hasZero |= (m_scales[i] = diagonalSize(i)) == Real(0);
    }
    for (Index i = 0; hasZero && i < loaded.size(); ++i) {
      const Row<Scalar, Idx> row = loaded.upper().row(i);
      for (Index entry = 0; entry < row.size; ++entry) {
        for (const Index end : {i, row.column(entry)}) {
          if (diagonalSize(end) == Real(0)) m_scales[end] = std::max(m_scales[end], magnitude(row.values[entry]));
        }
      }
    }
    return {m_scalesByRow ? m_scales.data() : nullptr, largest};
  }

  Loader m_loader;
  Updates<Idx> m_updates;
  bool m_mirrored = false;  ///< Whether L is the transpose of U.
  Buffer<Scalar> m_work;
  bool m_scalesByRow = false;  ///< That takes memory, so it starts with the first breakdown.
  Buffer<Real> m_scales;
  double m_lastShift = 0;
};

}  // namespace iluk::detail

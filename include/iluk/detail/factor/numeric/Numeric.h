// The numeric pass as a whole: attempts, shifts, and the cause of a failure.
#pragma once

#include "../../support/ScratchPool.h"
#include "../input/Checks.h"
#include "../input/Symmetry.h"
#include "CholeskyScripts.h"
#include "Dispatch.h"
#include "Loader.h"
#include "LuScripts.h"
#include "ScriptWriter.h"
#include "Source.h"

namespace iluk::detail {

struct NumericOptions {
  PivotPolicy pivotPolicy = PivotPolicy::Replace;  ///< Of a factor that is not definite.
  bool definite = false;  ///< Whether each pivot must have the sign of its diagonal entry, as in any Hermitian factor.
  double relaxation = 0;
  bool mayShift = true;  ///< If not, a pass that would need a shift fails.
  /// This decides how a pivot is replaced. A finite level has one rule for all matrices, also for those so small that
  /// it drops no fill.
  bool askedComplete = false;
};

struct NumericResult {
  Outcome outcome;  ///< With the row of the user's matrix.
  Index replacedPivots = 0;
  double shift = 0;
};

/// The kernels scatter the entries of the matrix without a test, so one without a place would land out of bounds.
template <class View, class Size, class Idx>
bool holdsEveryEntry(const Pattern<Idx>& pattern, const View& matrix, const Transform<Size, Idx>& transform) {
  const auto holds = [&](const Triangle<Idx>& triangle, Index i, Index j) {
    const TriangleView<const char, Idx> view(pattern, triangle, nullptr);
    Row<const char, Idx> row = view.columnsOf(i);
    row.size = view.sizeOf(i);
    return row.find(j) < row.size;
  };
  bool holdsAll = pattern.size() == matrix.rows;
  for (Index line = 0; line < matrix.rows && holdsAll; ++line) {
    matrix.forEachInLine(line, [&](Index row, Index col, Index) {
      Index i = transform.rows.position(row);
      Index j = transform.columnAxis().position(col);
      if (View::isHermitian && i > j) std::swap(i, j);
      if (i < j) holdsAll &= holds(pattern.upper, i, j);
      if (i > j) holdsAll &= holds(pattern.lower, i, j);
    });
  }
  return holdsAll;
}

/// Fills a factor's values. It keeps its work space, so that a later run on the same pattern allocates none.
template <class Scalar, class Idx>
class NumericPass {
  using Real = RealOf<Scalar>;
  using Size = SizeOf<Scalar>;

 public:
  template <class View>
  NumericResult run(const View& matrix, const Transform<Size, Idx>& transform, const Schedule& schedule,
                    const NumericOptions& options, const ScratchPool<Scalar>& scratch, Factor<Scalar, Idx>& factor) {
    [[maybe_unused]] const bool isFirst = factor.inversePivots.empty();
    // Later runs have the same pattern.
    ILUK_DETAIL_ASSERT(!isFirst || holdsEveryEntry(factor.pattern, matrix, transform));
    if constexpr (isBuiltIn<Scalar>) {
      if (isFirst && (View::isHermitian || mayMirror(matrix, transform, factor.pattern)))
        m_updates.find(factor.pattern);
      if (isFirst && takesScripts<View>()) ScriptWriter(matrix, transform, factor.pattern, m_scripts).writeShared();
    }
    factor.makeRoom();
    typename ScratchPool<Scalar>::Lease sums(scratch);
    const Relaxation<Scalar, Idx> relaxation(transform, options.relaxation,
                                             options.relaxation != 0 ? sums.take(matrix.rows) : nullptr);
    const bool definite = View::isHermitian || options.definite;
    NumericResult result;
    const auto attempt = [&](double shift) {
      const PivotRule<Real> rule{options.pivotPolicy == PivotPolicy::Replace && !definite, definite,
                                 options.askedComplete, Real(Size(shift))};
      Tally tally;
      eliminate(matrix, transform, schedule,
                {factor.pattern, factor.lower(), factor.upper(), factor.inversePivots.data(), tally, relaxation, rule},
                factor);
      // How far the other rows have come when one fails depends on the kernel and the threads.
      result.replacedPivots = tally.outcome().failed() ? 0 : tally.replaced();
      return tally.outcome();
    };

    Outcome outcome = attempt(0);
    if (!outcome.failed()) return result;
    if (const Outcome cause = findBadValues(matrix); cause.failed()) return {cause};
    if (options.mayShift && (definite || options.pivotPolicy == PivotPolicy::Shift)) {
      // Any positive pivot serves Cholesky. In LU a pivot that is small for its row makes the entries grow.
      const int leastExponent = definite ? -std::numeric_limits<Size>::digits / 2 : -10;
      const int greatestExponent = std::min(std::numeric_limits<Size>::max_exponent, 1024) - 2;
      std::tie(outcome, m_lastShift) = searchShift(leastExponent, greatestExponent, m_lastShift, attempt);
      result.shift = m_lastShift;
    }
    result.outcome = {outcome.status, outcome.failed() ? transform.rows.origin(outcome.row) : -1};
    return result;
  }

  /// After a run, lists the positions of its work, which makes later runs faster and changes none of their bits. The
  /// lists take at most twice the factor's memory. Runs do without any that cannot be allocated.
  template <class View>
  ILUK_DETAIL_COLD void listPositions(const View& matrix, const Transform<Size, Idx>& transform,
                                      const Schedule& schedule, Factor<Scalar, Idx>& factor) {
    // Where registers are wider than their type, as the x87's are, no two loops round alike.
    if constexpr (takesBatches<Scalar> && std::is_same_v<std::float_t, float>) {
      const Count most = 2 * Count(factor.bytes());
      ifMemoryAllows(2 * most, [&] {
        if constexpr (!View::hasRows) m_loader.listMoves(matrix, transform, factor, most - Count(m_scripts.bytes()));
        if (!takesScripts<View>()) return;
        ScriptWriter(matrix, transform, factor.pattern, m_scripts)
            .writeBatches(schedule, most - Count(bytesIn(m_loader, m_scripts)));
      });
    }
  }

  /// Several shifts may serve, and the search takes the last one's if that is among them.
  void forgetShift() { m_lastShift = 0; }

  Scripts<Idx>& scripts() { return m_scripts; }
  std::size_t bytes() const { return bytesIn(m_loader, m_scripts, m_updates, m_cursors, m_work, m_scales); }

 private:
  /// With updates, a Hermitian factor takes all its rows as nodes.
  template <class View>
  bool takesScripts() const {
    return !View::isHermitian || m_updates.empty();
  }

  /// Whether L will be the transpose of U for symmetric values. Only a complete factor has enough products to repay a
  /// look at those.
  template <class View>
  bool mayMirror(const View& matrix, const Transform<Size, Idx>& transform, const Pattern<Idx>& pattern) {
    if (!pattern.complete || transform.isMatched() || !matrix.ascending || !pattern.hasNodes()) return false;
    m_cursors.reset(matrix.rows);
    return allMirrorImages(matrix, m_cursors.data(), [](Index, Index) { return true; });
  }

  template <class View>
  bool mirrors(const View& matrix) {
    const auto areEqual = [values = matrix.values](Index at, Index image) { return values[at] == values[image]; };
    return !m_updates.empty() && allMirrorImages(matrix, m_cursors.data(), areEqual);
  }

  template <class View>
  ILUK_DETAIL_NOINLINE void eliminate(const View& matrix, const Transform<Size, Idx>& transform,
                                      const Schedule& schedule, const FactorRows<Scalar, Idx>& rows,
                                      Factor<Scalar, Idx>& factor) {
    if constexpr (!View::hasRows) m_loader.load(matrix, transform, schedule.threads, factor);
    if constexpr (View::isHermitian) factor.negated = negateIfNegative(factor);
    if (rows.relaxation.active()) rows.relaxation.start(matrix, schedule.threads, factor.negated);
    const Count workSize = workRowSize(factor.pattern);
    m_work.assign(workSize * schedule.threads, Scalar(0));
    const bool scatters = View::isHermitian && (m_updates.empty() || rows.relaxation.active());
    const auto runWith = [&](const auto& elimination) {
      runTeam(scatters && !schedule.allowsScatter() ? 1 : schedule.threads, [&](Member& member) {
        Scalar* const work = &m_work[Index(member.number() * workSize)];
        member.followWithGate(schedule, allRows(factor.pattern), [&](const Span& span, Gate& gate) {
          eliminateSpan(elimination, m_scripts, span, work, gate);
        });
      });
    };

    if constexpr (View::isHermitian) {
      findScales(factor);
      runWith(CholeskyElimination<Scalar, Idx>{{rows, m_scales.data()}, m_updates});
    } else {
      const auto entryAt = [&](Index i, Index j) {
        const Index row = transform.rows.origin(i), col = transform.columnAxis().origin(j);
        return transform.scaled(matrix.entryAt(row, col), row, col);
      };
      const LuPivots<Scalar, Idx> pivots{rows, entryAt};
      const Updates<Idx>* const mirrored = mirrors(matrix) ? &m_updates : nullptr;
      const auto runFrom = [&](auto source) {
        runWith(LuElimination<Scalar, Idx, decltype(source)>{source, {rows, pivots}, mirrored});
      };
      if constexpr (View::hasRows) {
        runFrom(MatrixRows<View, Size, Idx>{matrix, transform});
      } else {
        runFrom(LoadedRows<Scalar, Idx>{rows.lower, rows.diagonal, rows.upper});
      }
    }
  }

  /// Of a Hermitian matrix that has just been loaded. No shift would make a good factor of a negative definite one.
  static ILUK_DETAIL_NOINLINE bool negateIfNegative(Factor<Scalar, Idx>& loaded) {
    for (const Scalar& diagonal : loaded.inversePivots) {
      if (!(realPart(diagonal) < Real(0))) return false;
    }
    for (Buffer<Scalar>* values : {&loaded.upperValues, &loaded.inversePivots}) {
      // No zero gets a sign, which only some kernels would take from it again.
      for (Scalar& value : *values) value = Scalar(Scalar(0) - value);
    }
    return loaded.size() > 0;
  }

  /// Of a Hermitian matrix that has just been loaded. A row's scale is the size of its diagonal entry, so that a shift
  /// does not depend on the units of the unknowns; where that is zero, the size of the row's largest entry.
  ILUK_DETAIL_NOINLINE void findScales(Factor<Scalar, Idx>& loaded) {
    const auto diagonalSize = [&](Index i) { return magnitude(realPart(loaded.inversePivots[i])); };
    bool hasZero = false;
    m_scales.reset(loaded.size());
    for (Index i = 0; i < loaded.size(); ++i) {
      m_scales[i] = diagonalSize(i);
      hasZero |= m_scales[i] == Real(0);
    }
    for (Index i = 0; hasZero && i < loaded.size(); ++i) {
      const Row<Scalar, Idx> row = loaded.upper().row(i);
      for (Index entry = 0; entry < row.size; ++entry) {
        for (const Index end : {i, row.column(entry)}) {
          if (diagonalSize(end) == Real(0)) m_scales[end] = std::max(m_scales[end], magnitude(row.values[entry]));
        }
      }
    }
  }

  Loader m_loader;
  Scripts<Idx> m_scripts;
  Updates<Idx> m_updates;
  Buffer<Index> m_cursors;  ///< For the test of symmetry.
  Buffer<Scalar> m_work;
  Buffer<Real> m_scales;
  double m_lastShift = 0;
};

}  // namespace iluk::detail

// The numeric pass of ILU(k): the left-looking row-addition loop.
#pragma once

#include "../parallel/Pipeline.h"
#include "Factor.h"
#include "Pivots.h"
#include "Relaxation.h"
#include "RowAddition.h"

namespace iluk::detail {

/// Scatters the rows of a node, subtracts the earlier rows of U in ascending order, and gathers the result.
/// A row that has a recipe makes the same subtractions, in the same order, without the work row.
template <class Scalar, class Idx, class Source>
class LuElimination {
  using Real = RealOf<Scalar>;
  using FactorRow = Row<Scalar, Idx>;

 public:
  LuElimination(const Source& source, PivotRule<Real> rule, Factor<Scalar, Idx>& factor,
                Relaxation<Scalar, Idx>& relaxation, Tally& tally)
      : m_source(source),
        m_rule(rule),
        m_threshold(rule.threshold()),
        m_adjustsAll(relaxation.active() || rule.definite || rule.shift != 0),
        m_recipesEnd(factor.pattern.recipes.ofRow.empty() ? 0 : source.ascendingEnd(Recipes::maxEntries)),
        m_pattern(factor.pattern),
        m_lower(factor.lower()),
        m_upper(factor.upper()),
        m_inversePivots(factor.inversePivots.data()),
        m_relaxation(relaxation),
        m_tally(tally) {}

  void eliminate(const Span& span, Scalar* work) const {
    forEachRun<Direction::Forward>(m_pattern, span, [&](RunKind kind, Index begin, Index end) {
      if (m_tally.failedBefore(begin)) return;
      if (lanesFor(kind) == 2) return eliminateNodes<2>(begin, end, 2, work);
      if (lanesFor(kind) == 4) return eliminateNodes<4>(begin, end, heightOf(kind), work);
      const Index split = std::clamp(m_recipesEnd, begin, end);
      for (Index i = begin; i < split && (i = followRecipes(i, split, work)) < split && !m_tally.failedBefore(i); ++i) {
        eliminateNodes<1>(i, i + 1, 1, work);
      }
      if (split < end) eliminateNodes<1>(split, end, 1, work);
    });
  }

 private:
  /// A row on its way into the factor.
  struct OpenRow {
    Real scale = 0;      ///< The largest entry in A.
    Scalar diagonal{0};  ///< In A.
    Scalar checksum{0};  ///< Of all that is stored, so that one test finds any NaN or infinity.
  };

  template <int Width>
  ILUK_DETAIL_NOINLINE void eliminateNodes(Index begin, Index end, int nodeHeight, Scalar* storage) const {
    const int height = Width <= 2 ? Width : nodeHeight;
    for (Index first = begin; first < end; first += height) {
      const WorkRow<Scalar, Width> work(storage, m_pattern, first);
      const FactorRow lower = m_lower.row(first, first), upper = m_upper.row(first, first);

      const auto zero = Lanes<Scalar, Width>::all(0);
      for (Index entry = 0; entry < lower.size; ++entry) zero.store(work.atOffset(lower.offsets[entry]));
      zero.store(work.origin);
      for (Index entry = 0; entry < upper.size; ++entry) zero.store(work.atOffset(upper.offsets[entry]));
      OpenRow rows[Width];
      for (int lane = 0; lane < height; ++lane) rows[lane] = scatter(first + lane, work, lane);

      for (Index entry = 0, count = 1; entry < lower.size; entry += count) {
        const Index pivot = lower.column(entry);
        const FactorRow source = m_upper.row(pivot);
        count = 1;
        if (dwarfs(source.size, lower.size + upper.size)) {
          subtractLongRow(work, pivot, m_lower, m_upper);
        } else if constexpr (Width == 1) {
          subtractRow(work, pivot, source);
        } else {
          count = m_upper.nodeRowsAt(lower, entry);
          subtractBlock(work, pivot, int(count), m_upper);
        }
      }

      for (int lane = 0; lane < height; ++lane) {
        if (!gather(first + lane, work, lane, rows[lane])) return;
        if constexpr (Width > 1) {
          // The lanes of finished rows change too, but are not read again.
          if (lane + 1 < height) subtractBlock(work, first + lane, 1, m_upper);
        }
      }
    }
  }

  template <int Width>
  ILUK_DETAIL_INLINE OpenRow scatter(Index i, const WorkRow<Scalar, Width>& work, int lane) const {
    OpenRow row;
    m_source.forEachInRow(i, [&](Index column, const Scalar& value) {
      work.at(column)[lane] += value;
      row.scale = std::max(row.scale, magnitude(value));
    });
    row.diagonal = work.at(i)[lane];
    return row;
  }

  template <int Width>
  ILUK_DETAIL_INLINE bool gather(Index i, const WorkRow<Scalar, Width>& work, int lane, OpenRow row) const {
    const FactorRow lower = m_lower.row(i, work.node), upper = m_upper.row(i, work.node);
    const Scalar* const inversePivots = m_inversePivots + work.node;
    for (Index entry = 0; entry < lower.size; ++entry) {
      const Index offset = lower.offsets[entry];
      row.checksum += lower.values[entry] = times(work.atOffset(offset)[lane], inversePivots[offset]);
    }
    return finish(i, work.at(i)[lane], upper, row,
                  [&](Index entry) { return work.atOffset(upper.offsets[entry])[lane]; });
  }

  /// Returns the first row that needs the work row after all, or `end` when all are done or one has failed.
  ILUK_DETAIL_NOINLINE Index followRecipes(Index begin, Index end, Scalar* multipliers) const {
    const Scalar* pivotRows[Recipes::maxEntries];

    for (Index i = begin; i < end; ++i) {
      const unsigned char* step = m_pattern.recipes.of(i);
      if (step == nullptr) return i;
      const FactorRow lower = m_lower.row(i, i), upper = m_upper.row(i, i);
      auto rowOfA = m_source.ascendingRow(i);
      OpenRow row;
      const auto eliminated = [&](Scalar value) {
        row.scale = std::max(row.scale, magnitude(value));
        const unsigned char* const last = step + 1 + Index{2} * *step;
        for (step = pinned(step + 1); step != last; step += 2) {
          const Index pivot = step[0];
          value -= times(multipliers[pivot], pivotRows[pivot][step[1]]);
        }
        return value;
      };

      for (Index entry = 0; entry < lower.size; ++entry) {
        const Index column = lower.column(entry);
        const Scalar multiplier = multipliers[entry] = eliminated(rowOfA.take(column, lower.values[entry]));
        pivotRows[entry] = m_upper.valuesOf(column);
        row.checksum += lower.values[entry] = times(multiplier, m_inversePivots[column]);
      }
      const Scalar pivot = eliminated(row.diagonal = rowOfA.take(i, m_inversePivots[i]));
      for (Index entry = 0; entry < upper.size; ++entry) {
        upper.values[entry] = eliminated(rowOfA.take(upper.column(entry), upper.values[entry]));
      }
      if (!rowOfA.allTaken()) return i;
      if (!finish(i, pivot, upper, row, [&](Index entry) { return upper.values[entry]; })) break;
    }
    return end;
  }

  /// Stores the inverse pivot, and the row of U from its undivided entries. Returns whether the pass can go on.
  template <class Undivided>
  ILUK_DETAIL_INLINE bool finish(Index i, Scalar pivot, const FactorRow& upper, OpenRow row,
                                 const Undivided& undivided) const {
    if (!ILUK_DETAIL_LIKELY(!m_adjustsAll && magnitude(pivot) > m_threshold * row.scale)) {
      for (Index entry = 0; entry < upper.size; ++entry) upper.values[entry] = undivided(entry);
      if (!adjustPivot(i, pivot, row.diagonal, row.scale)) return false;
      pivot = m_inversePivots[i];
    }
    const Scalar inverse = m_inversePivots[i] = reciprocal(pivot);
    row.checksum += times(inverse, pivot);
    for (Index entry = 0; entry < upper.size; ++entry) {
      row.checksum += *pinned(upper.values + entry) = times(undivided(entry), inverse);
    }
    if (isFinite(row.checksum)) return true;
    m_tally.fail(i, Status::Overflow);
    return false;
  }

  /// Relaxes, shifts or replaces a pivot, and leaves it, not yet inverted, in its place in the factor.
  ILUK_DETAIL_NOINLINE bool adjustPivot(Index i, Scalar pivot, Scalar diagonal, Real scale) const {
    if (m_relaxation.active()) {
      const FactorRow lower = m_lower.row(i);
      for (Index entry = 0; entry < lower.size; ++entry) {
        m_relaxation.subtract(i, lower.values[entry], lower.column(entry));
      }
      pivot = m_relaxation.relax(i, pivot, m_upper.row(i));
    }
    if (m_rule.definite) scale = magnitude(diagonal);
    // The diagonal's own sign keeps a definite matrix definite; a negligible pivot's sign is noise.
    if (m_rule.shift != 0) pivot += phase(diagonal) * (m_rule.shift * scale);
    const Real size = m_rule.definite ? std::real(pivot * phase(std::real(diagonal))) : magnitude(pivot);
    if (isFinite(pivot) && (size <= m_threshold * scale || scale == 0)) {
      // A row with nothing in it has no pivot to replace, also where its repeated entries have cancelled.
      if (!m_rule.replace || (size == 0 && isZero(m_lower.row(i)) && isZero(m_upper.row(i)))) {
        m_tally.fail(i, Status::ZeroPivot);
        return false;
      }
      pivot = phase(diagonal) * (scale * m_rule.replacement(diagonal == Scalar(0)));
      m_tally.countReplaced();
    }
    if (m_relaxation.active()) m_relaxation.finish(i, pivot);
    m_inversePivots[i] = pivot;
    return true;
  }

  static bool isZero(const FactorRow& row) {
    return std::all_of(row.values, row.values + row.size, [](const Scalar& value) { return value == Scalar(0); });
  }

  Source m_source;
  PivotRule<Real> m_rule;
  Real m_threshold;
  bool m_adjustsAll;
  Index m_recipesEnd;  ///< Rows from here on do not follow their recipes.
  const Pattern<Idx>& m_pattern;
  TriangleView<Scalar, Idx> m_lower;
  TriangleView<Scalar, Idx> m_upper;
  Scalar* m_inversePivots;
  Relaxation<Scalar, Idx>& m_relaxation;
  Tally& m_tally;
};

}  // namespace iluk::detail

// The numeric pass of ILU(k): the left-looking row-addition loop.
#pragma once

#include "../parallel/Pipeline.h"
#include "Factor.h"
#include "Pivots.h"
#include "Relaxation.h"
#include "WorkRow.h"

namespace iluk::detail {

/// Scatters the rows of a node, subtracts the earlier rows of U in ascending order, and gathers the result.
/// Updates outside the pattern are made too, which saves a branch: they land in places that are not read, and that a
/// later row clears before it uses them.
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
        m_pattern(factor.pattern),
        m_lower(factor.lower()),
        m_upper(factor.upper()),
        m_inversePivots(factor.inversePivots.data()),
        m_relaxation(relaxation),
        m_tally(tally) {}

  void eliminate(const Span& span, Scalar* work) const {
    forEachRun<Direction::Forward>(m_pattern, span, [&](RunKind kind, Index begin, Index end) {
      if (m_tally.failedBefore(begin)) return;
      switch (lanesFor(kind)) {
        case 1: return eliminateNodes<1>(begin, end, 1, work);
        case 2: return eliminateNodes<2>(begin, end, 2, work);
        default: return eliminateNodes<4>(begin, end, heightOf(kind), work);
      }
    });
  }

 private:
  /// What the pivot of a row is judged by.
  struct RowOfA {
    Real scale;
    Scalar diagonal;
  };

  template <int Width>
  ILUK_DETAIL_NOINLINE void eliminateNodes(Index begin, Index end, int nodeHeight, Scalar* storage) const {
    const int height = Width <= 2 ? Width : nodeHeight;
    for (Index first = begin; first < end; first += height) {
      const WorkRow<Scalar, Width> work(storage, m_pattern, first);
      const FactorRow lower = m_lower.row(first, first), upper = m_upper.row(first, first);

      const auto zero = Lanes<Scalar, Width>::all(0);
      for (Index entry = 0; entry < lower.size; ++entry) zero.store(work.at(lower.column(entry)));
      zero.store(work.at(first));
      for (Index entry = 0; entry < upper.size; ++entry) zero.store(work.at(upper.column(entry)));
      RowOfA rowsOfA[Width];
      for (int lane = 0; lane < height; ++lane) rowsOfA[lane] = scatter(first + lane, work, lane);

      for (Index entry = 0; entry < lower.size;) {
        const Index pivot = lower.column(entry);
        int count = 1;
        if (dwarfs(m_upper.row(pivot).size, lower.size + upper.size)) {
          subtractLongRow(work, pivot, lower.from(entry + 1), upper);
        } else {
          if constexpr (Width > 1) count = m_upper.nodeRowsAt(lower, entry);
          subtractNodeRows(work, pivot, count);
        }
        entry += count;
      }

      for (int lane = 0; lane < height; ++lane) {
        if (!gather(first + lane, work, lane, rowsOfA[lane])) return;
        // The lanes of finished rows are changed too, but are not read again.
        if (lane + 1 < height) subtractNodeRows(work, first + lane, 1);
      }
    }
  }

  template <int Width>
  ILUK_DETAIL_INLINE RowOfA scatter(Index i, const WorkRow<Scalar, Width>& work, int lane) const {
    Real scale = 0;
    m_source.forEachInRow(i, [&](Index column, const Scalar& value) {
      work.at(column)[lane] += value;
      scale = std::max(scale, magnitude(value));
    });
    return {scale, work.at(i)[lane]};
  }

  template <int Width>
  ILUK_DETAIL_INLINE void subtractNodeRows(const WorkRow<Scalar, Width>& work, Index pivot, int count) const {
    if constexpr (Width == 1) {
      subtractRows<1>(work, pivot);
    } else {
      subtractBlock(work, pivot, count);
    }
  }

  template <int Width>
  ILUK_DETAIL_NOINLINE void subtractBlock(const WorkRow<Scalar, Width> work, Index pivot, int count) const {
    switch (count) {
      case 1: return subtractRows<1>(work, pivot);
      case 2: return subtractRows<2>(work, pivot);
      case 3: return subtractRows<3>(work, pivot);
      default: return subtractRows<4>(work, pivot);
    }
  }

  /// Subtracts `Count` consecutive rows of one node of U. The multipliers stay in the work row.
  template <int Count, int Width>
  ILUK_DETAIL_INLINE void subtractRows(const WorkRow<Scalar, Width>& work, Index pivot) const {
    using Column = Lanes<Scalar, Width>;
    const FactorRow shared = m_upper.row(pivot + Count - 1);
    Column multipliers[Count];
    const Scalar* values[Count];  // Each at the columns that all the rows have.
    for (int row = 0; row < Count; ++row) {
      values[row] = m_upper.row(pivot + row).values + (Count - 1 - row);
      multipliers[row] = Column::load(work.at(pivot + row));
      for (int above = 0; above < row; ++above) {
        multipliers[row] = multipliers[row] - multipliers[above] * Column::all(values[above][row - Count]);
      }
      if (row > 0) multipliers[row].store(work.at(pivot + row));
    }

    Scalar* const origin = work.at(shared.origin);
    for (Index entry = 0; entry < shared.size; ++entry) {
      Scalar* const target = origin + Index{shared.offsets[entry]} * Width;
      Column column = Column::load(target);
      for (int row = 0; row < Count; ++row) column = column - multipliers[row] * Column::all(values[row][entry]);
      column.store(target);
    }
  }

  /// Looks up, in a long row of U, the columns that the node has right of that pivot.
  template <int Width>
  ILUK_DETAIL_COLD void subtractLongRow(const WorkRow<Scalar, Width> work, Index pivot, FactorRow lower,
                                        FactorRow upper) const {
    const FactorRow source = m_upper.row(pivot);
    for (Index entry = -lower.size; entry <= upper.size; ++entry) {
      const Index column = entry < 0 ? lower.column(lower.size + entry) : entry == 0 ? upper.origin : upper.column(entry - 1);
      const Index found = source.lowerBound(column);
      if (found == source.size || source.column(found) != column) continue;
      for (int lane = 0; lane < Width; ++lane) work.at(column)[lane] -= times(work.at(pivot)[lane], source.values[found]);
    }
  }

  /// Stores row i of L, D and U. Returns whether the pass can go on.
  template <int Width>
  ILUK_DETAIL_INLINE bool gather(Index i, const WorkRow<Scalar, Width>& work, int lane, const RowOfA& rowOfA) const {
    const FactorRow lower = m_lower.row(i, i - lane), upper = m_upper.row(i, i - lane);
    Real total = 0;  // A NaN or an infinity anywhere shows here.
    for (Index entry = 0; entry < lower.size; ++entry) {
      const Index column = lower.column(entry);
      total += magnitude(lower.values[entry] = times(work.at(column)[lane], m_inversePivots[column]));
    }

    Scalar pivot = work.at(i)[lane];
    if (m_relaxation.active() || m_rule.shift != 0 || !(magnitude(pivot) > m_threshold * rowOfA.scale)) {
      if (!adjustPivot(i, work.at(i) + lane, Width, rowOfA)) return false;
      pivot = work.at(i)[lane];
    }
    const Scalar inverse = m_inversePivots[i] = reciprocal(pivot);
    total += magnitude(times(inverse, pivot));
    for (Index entry = 0; entry < upper.size; ++entry) {
      total += magnitude(upper.values[entry] = times(work.at(upper.column(entry))[lane], inverse));
    }
    if (isFinite(total)) return true;
    m_tally.fail(i, Status::Overflow);
    return false;
  }

  /// Relaxes, shifts or replaces the pivot at `diagonal`, in a work row whose columns are `stride` apart.
  ILUK_DETAIL_NOINLINE bool adjustPivot(Index i, Scalar* diagonal, Index stride, RowOfA rowOfA) const {
    Scalar pivot = *diagonal;
    if (m_relaxation.active()) {
      const FactorRow lower = m_lower.row(i), upper = m_upper.row(i);
      for (Index entry = 0; entry < lower.size; ++entry) m_relaxation.subtract(i, lower.values[entry], lower.column(entry));
      for (Index entry = 0; entry < upper.size; ++entry) upper.values[entry] = diagonal[(upper.column(entry) - i) * stride];
      pivot = m_relaxation.relax(i, pivot, upper);
    }
    // The diagonal's own sign keeps a definite matrix definite; a negligible pivot's sign is noise.
    const Scalar rowSized = phase(rowOfA.diagonal) * rowOfA.scale;
    pivot += m_rule.shift * rowSized;
    if (isFinite(pivot) && (magnitude(pivot) <= m_threshold * rowOfA.scale || rowOfA.scale == 0)) {
      if (!m_rule.replace || rowOfA.scale == 0) {
        m_tally.fail(i, Status::ZeroPivot);
        return false;
      }
      pivot = rowSized;
      m_tally.countReplaced();
    }
    if (m_relaxation.active()) m_relaxation.finish(i, pivot);
    *diagonal = pivot;
    return true;
  }

  Source m_source;
  PivotRule<Real> m_rule;
  Real m_threshold;
  const Pattern<Idx>& m_pattern;
  TriangleView<Scalar, Idx> m_lower;
  TriangleView<Scalar, Idx> m_upper;
  Scalar* m_inversePivots;
  Relaxation<Scalar, Idx>& m_relaxation;
  Tally& m_tally;
};

}  // namespace iluk::detail

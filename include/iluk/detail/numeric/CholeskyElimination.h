// The numeric pass of IC(k): a right-looking row-addition loop on the upper triangle.
#pragma once

#include "../parallel/Pipeline.h"
#include "Factor.h"
#include "Pivots.h"
#include "Relaxation.h"
#include "WorkRow.h"

namespace iluk::detail {

/// What each pivot is measured against.
template <class Real>
struct PivotScales {
  const Real* byRow;  ///< Null if `bound` stands in for every row.
  Real bound;

  Real of(Index i) const { return byRow != nullptr ? byRow[i] : bound; }
};

/// Works in place on a loaded factor. A finished row is subtracted at once from the rows that its columns name, because
/// the left-looking order would need U by columns too. The work rows are zero between nodes.
template <class Scalar, class Idx>
class CholeskyElimination {
  using Real = RealOf<Scalar>;
  using FactorRow = Row<Scalar, Idx>;
  using Pair = Lanes<Scalar, 2>;

 public:
  CholeskyElimination(PivotScales<Real> scales, PivotRule<Real> rule, Factor<Scalar, Idx>& factor,
                      Relaxation<Scalar, Idx>& relaxation, Tally& tally)
      : m_scales(scales),
        m_shift(rule.shift),
        m_threshold(rule.threshold()),
        m_pattern(factor.pattern),
        m_upper(factor.upper()),
        m_diagonal(factor.inversePivots.data()),
        m_relaxation(relaxation),
        m_tally(tally) {}

  void eliminate(const Span& span, Scalar* work) const {
    forEachRun<Direction::Forward>(m_pattern, span, [&](RunKind kind, Index begin, Index end) {
      if (m_tally.failedBefore(begin)) return;
      switch (kind) {
        case RunKind::Block2: return eliminateNodes<2>(begin, end, work);
        case RunKind::Block3: return eliminateNodes<3>(begin, end, work);
        case RunKind::Block4: return eliminateNodes<4>(begin, end, work);
        default: return eliminateNodes<1>(begin, end, work);
      }
    });
  }

 private:
  template <int Height>
  ILUK_DETAIL_NOINLINE void eliminateNodes(Index begin, Index end, Scalar* storage) const {
    for (Index first = begin; first < end; first += Height) {
      const WorkRow<Scalar, Height> work(storage, m_pattern, first);
      const FactorRow shared = m_upper.row(first + Height - 1, first);
      Real pivots[Height];
      for (int row = 0; row < Height; ++row) {
        pivots[row] = finishRow(first + row, first, Height - 1 - row, work.at(first) + row, Height);
        if (pivots[row] == 0) return;
      }

      for (Index entry = 0; entry < shared.size;) {
        const int count = Height > 1 ? m_upper.nodeRowsAt(shared, entry) : 1;
        const Index target = shared.column(entry);
        const FactorRow later = shared.from(entry += count);
        if constexpr (Height > 1) {
          if (count == 2) updateRows<2>(work, pivots, target, later);
          if (count == 3) updateRows<3>(work, pivots, target, later);
          if (count == 4) updateRows<4>(work, pivots, target, later);
        }
        if (count == 1) updateRows<1>(work, pivots, target, later);
      }

      for (Index entry = 0; entry < shared.size; ++entry) std::fill_n(work.at(shared.column(entry)), Height, Scalar(0));
    }
  }

  /// Divides row i by its pivot, subtracts it from the `rowsBelow` rows of its own node, and scatters the rest to
  /// `work`, which is at the node's first column. Returns the pivot, or 0 if the pass cannot go on.
  ILUK_DETAIL_INLINE Real finishRow(Index i, Index node, Index rowsBelow, Scalar* work, Index stride) const {
    const FactorRow row = m_upper.row(i, node);
    Real pivot = std::real(m_diagonal[i]);
    if (m_relaxation.active()) pivot = std::real(m_relaxation.relax(i, pivot, row));
    if (m_shift != 0) pivot += m_shift * m_scales.of(i);
    const Real inverse = 1 / pivot;
    Real total = inverse * pivot + std::abs(std::imag(m_diagonal[i]));
    m_diagonal[i] = inverse;
    for (Index entry = 0; entry < row.size; ++entry) {
      total += magnitude(row.values[entry] *= inverse);
      if (entry >= rowsBelow) work[row.offsets[entry] * stride] = row.values[entry];
    }
    if (!(pivot > m_threshold * m_scales.of(i)) || !isFinite(total)) {
      m_tally.fail(i, isFinite(total) || pivot == 0 ? Status::ZeroPivot : Status::Overflow);
      return 0;
    }
    if (m_relaxation.active()) passOnRowSum(i, pivot);
    if (rowsBelow > 0) updateOwnNode(i, pivot, rowsBelow);
    return pivot;
  }

  ILUK_DETAIL_NOINLINE void passOnRowSum(Index i, Real pivot) const {
    const FactorRow row = m_upper.row(i);
    m_relaxation.finish(i, pivot);
    for (Index entry = 0; entry < row.size; ++entry) m_relaxation.subtract(row.column(entry), conjugate(row.values[entry]), i);
  }

  /// Rows of one node have the same columns, so no index is needed.
  ILUK_DETAIL_NOINLINE void updateOwnNode(Index i, Real pivot, Index rowsBelow) const {
    const FactorRow source = m_upper.row(i);
    for (Index below = 1; below <= rowsBelow; ++below) {
      const FactorRow target = m_upper.row(i + below);
      const Scalar multiplier = conjugate(source.values[below - 1]) * pivot;
      m_diagonal[i + below] -= times(multiplier, source.values[below - 1]);
      for (Index entry = 0; entry < target.size; ++entry) target.values[entry] -= times(multiplier, source.values[below + entry]);
    }
  }

  /// Subtracts the node in `work` from `Count` consecutive rows of one later node. `later` has the columns that the
  /// node in `work` holds beyond those rows.
  template <int Count, int Height>
  ILUK_DETAIL_INLINE void updateRows(const WorkRow<Scalar, Height>& work, const Real (&pivots)[Height], Index target,
                                     const FactorRow& later) const {
    Scalar multipliers[Count][Height];
    Scalar* values[Count];  // Each at the columns that all the rows have.
    const auto updated = [&](Scalar value, int row, const Scalar* column) {
      for (int lane = 0; lane < Height; ++lane) value -= times(multipliers[row][lane], column[lane]);
      return value;
    };
    for (int row = 0; row < Count; ++row) {
      for (int lane = 0; lane < Height; ++lane) multipliers[row][lane] = conjugate(work.at(target + row)[lane]) * pivots[lane];
      values[row] = m_upper.row(target + row).values + (Count - 1 - row);
      m_diagonal[target + row] = updated(m_diagonal[target + row], row, work.at(target + row));
      for (int col = row + 1; col < Count; ++col) {
        values[row][col - Count] = updated(values[row][col - Count], row, work.at(target + col));
      }
    }
    if (later.size == 0) return;

    const FactorRow shared = m_upper.row(target + Count - 1);
    const auto updateColumn = [&](Index entry) {
      const Scalar* const column = work.at(shared.column(entry));
      for (int row = 0; row < Count; ++row) values[row][entry] = updated(values[row][entry], row, column);
    };
    if (dwarfs(shared.size, later.size)) return forEachCommonColumn(shared, later, updateColumn);

    const Index lastOffset = later.column(later.size - 1) - shared.origin;
    Index entry = 0;
    if constexpr (Height > 1) {
      for (; entry + 1 < shared.size && shared.offsets[entry + 1] <= lastOffset; entry += 2) {
        Pair columns[Height];
        for (int lane = 0; lane < Height; ++lane) {
          columns[lane] = Pair::generate([&](int half) { return work.at(shared.column(entry + half))[lane]; });
        }
        for (int row = 0; row < Count; ++row) {
          Pair pair = Pair::load(values[row] + entry);
          for (int lane = 0; lane < Height; ++lane) pair = pair - Pair::all(multipliers[row][lane]) * columns[lane];
          pair.store(values[row] + entry);
        }
      }
    }
    for (; entry < shared.size && shared.offsets[entry] <= lastOffset; ++entry) updateColumn(entry);
  }

  /// Calls `visit` with the entries of the long row whose columns the short row has.
  ILUK_DETAIL_COLD static void forEachCommonColumn(FactorRow longRow, FactorRow shortRow,
                                                   const FunctionRef<void(Index)>& visit) {
    for (Index entry = 0; entry < shortRow.size; ++entry) {
      const Index found = longRow.lowerBound(shortRow.column(entry));
      if (found < longRow.size && longRow.column(found) == shortRow.column(entry)) visit(found);
    }
  }

  PivotScales<Real> m_scales;
  Real m_shift;
  Real m_threshold;
  const Pattern<Idx>& m_pattern;
  TriangleView<Scalar, Idx> m_upper;
  Scalar* m_diagonal;  ///< Of the matrix that remains; the inverse pivot once a row is finished.
  Relaxation<Scalar, Idx>& m_relaxation;
  Tally& m_tally;
};

}  // namespace iluk::detail

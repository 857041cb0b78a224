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
        default: break;
      }
      if (m_pattern.recipes.ofRow.empty()) return eliminateNodes<1>(begin, end, work);
      for (Index i = begin; (i = followRecipes(i, end)) < end && !m_tally.failedBefore(i); ++i) {
        eliminateNodes<1>(i, i + 1, work);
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
      ILUK_DETAIL_UNROLL
      for (int row = 0; row < Height; ++row) {
        const FactorRow finished = m_upper.row(first + row, first);
        if ((pivots[row] = finishRow(first + row, finished, [](auto...) {})) == 0) return;
        if (row + 1 < Height) updateOwnNode(first + row, pivots[row], Height - 1 - row);
        const Scalar* const values = finished.values + (Height - 1 - row);
        for (Index entry = 0; entry < shared.size; ++entry) work.atOffset(shared.offsets[entry])[row] = values[entry];
      }

      for (Index entry = 0; entry < shared.size;) {
        const Index target = shared.column(entry);
        if (dwarfs(m_upper.sizeOf(target), shared.size)) {
          updateLongRow(work.at(first), Height, pivots, shared.from(entry++));
          continue;
        }
        const int count = Height > 1 ? m_upper.nodeRowsAt(shared, entry) : 1;
        const FactorRow later = shared.from(entry += count);
        if constexpr (Height > 1) {
          if (count == 2) updateRows<2>(work, pivots, target, later);
          if (count == 3) updateRows<3>(work, pivots, target, later);
          if (count == 4) updateRows<4>(work, pivots, target, later);
        }
        if (count == 1) updateRows<1>(work, pivots, target, later);
      }

      for (Index entry = 0; entry < shared.size; ++entry) {
        std::fill_n(work.atOffset(shared.offsets[entry]), Height, Scalar(0));
      }
    }
  }

  /// Returns the first row that has no recipe, or `end` when all are done or one has failed.
  ILUK_DETAIL_NOINLINE Index followRecipes(Index begin, Index end) const {
    for (Index i = begin; i < end; ++i) {
      const unsigned char* step = m_pattern.recipes.of(i);
      if (step == nullptr) return i;
      const FactorRow row = m_upper.row(i, i);
      const Real pivot = finishRow(i, row, [&](Index entry, const Scalar& undivided, const Scalar& divided) {
        // Here, from registers, because the next row's pivot waits for it.
        m_diagonal[row.column(entry)] -= times(conjugate(undivided), divided);
      });
      if (pivot == 0) break;
      for (Index entry = 0; entry < row.size; ++entry) {
        const Scalar multiplier = conjugate(row.values[entry]) * pivot;
        Scalar* const target = m_upper.valuesOf(row.column(entry));
        for (int count = *step++; count > 0; --count, step += 2) {
          target[step[1]] -= times(multiplier, row.values[step[0]]);
        }
      }
    }
    return end;
  }

  /// Divides row i by its pivot, showing `visit` each entry before and after. Returns that pivot, or 0 if the pass
  /// cannot go on.
  template <class Visit>
  ILUK_DETAIL_INLINE Real finishRow(Index i, const FactorRow& row, const Visit& visit) const {
    Real pivot = std::real(m_diagonal[i]);
    if (m_relaxation.active()) pivot = std::real(m_relaxation.relax(i, pivot, row));
    if (m_shift != 0) pivot += m_shift * m_scales.of(i);
    const Real inverse = 1 / pivot;
    Scalar checksum = inverse * pivot + std::imag(m_diagonal[i]);  // One test finds any NaN or infinity.
    m_diagonal[i] = inverse;
    for (Index entry = 0; entry < row.size; ++entry) {
      const Scalar undivided = row.values[entry], divided = undivided * inverse;
      checksum += row.values[entry] = divided;
      visit(entry, undivided, divided);
    }
    if (!(pivot > m_threshold * m_scales.of(i)) || !isFinite(checksum)) {
      m_tally.fail(i, isFinite(checksum) || pivot == 0 ? Status::ZeroPivot : Status::Overflow);
      return 0;
    }
    if (m_relaxation.active()) passOnRowSum(i, pivot);
    return pivot;
  }

  ILUK_DETAIL_NOINLINE void passOnRowSum(Index i, Real pivot) const {
    const FactorRow row = m_upper.row(i);
    m_relaxation.finish(i, pivot);
    for (Index entry = 0; entry < row.size; ++entry) {
      m_relaxation.subtract(row.column(entry), conjugate(row.values[entry]), i);
    }
  }

  /// Rows of one node have the same columns, so no index is needed.
  ILUK_DETAIL_NOINLINE void updateOwnNode(Index i, Real pivot, Index rowsBelow) const {
    const FactorRow source = m_upper.row(i);
    for (Index below = 1; below <= rowsBelow; ++below) {
      const FactorRow target = m_upper.row(i + below);
      const Scalar multiplier = conjugate(source.values[below - 1]) * pivot;
      m_diagonal[i + below] -= times(multiplier, source.values[below - 1]);
      for (Index entry = 0; entry < target.size; ++entry) {
        target.values[entry] -= times(multiplier, source.values[below + entry]);
      }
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
      ILUK_DETAIL_UNROLL
      for (int lane = 0; lane < Height; ++lane) value -= times(multipliers[row][lane], column[lane]);
      return value;
    };
    ILUK_DETAIL_UNROLL
    for (int row = 0; row < Count; ++row) {
      ILUK_DETAIL_UNROLL
      for (int lane = 0; lane < Height; ++lane) {
        multipliers[row][lane] = conjugate(work.at(target + row)[lane]) * pivots[lane];
      }
      values[row] = m_upper.valuesOf(target + row) + (Count - 1 - row);
      m_diagonal[target + row] = updated(m_diagonal[target + row], row, work.at(target + row));
      ILUK_DETAIL_UNROLL
      for (int col = row + 1; col < Count; ++col) {
        values[row][col - Count] = updated(values[row][col - Count], row, work.at(target + col));
      }
    }
    if (later.size == 0) return;

    const FactorRow shared = m_upper.row(target + Count - 1);
    const Scalar* const origin = pinned(work.at(shared.origin));
    const auto columnOf = [&](Index entry) { return origin + Index{shared.offsets[entry]} * Height; };
    const auto updateColumn = [&](Index entry) {
      const Scalar* const column = columnOf(entry);
      ILUK_DETAIL_UNROLL
      for (int row = 0; row < Count; ++row) values[row][entry] = updated(values[row][entry], row, column);
    };

    const Index lastOffset = later.column(later.size - 1) - shared.origin;
    Index entry = 0;
    if constexpr (Height > 1) {
      for (; entry + 1 < shared.size && shared.offsets[entry + 1] <= lastOffset; entry += 2) {
        Pair columns[Height];
        ILUK_DETAIL_UNROLL
        for (int lane = 0; lane < Height; ++lane) {
          columns[lane] = Pair::generate([&](int half) { return columnOf(entry + half)[lane]; });
        }
        ILUK_DETAIL_UNROLL
        for (int row = 0; row < Count; ++row) {
          Pair pair = Pair::load(values[row] + entry);
          ILUK_DETAIL_UNROLL
          for (int lane = 0; lane < Height; ++lane) pair = pair - Pair::all(multipliers[row][lane]) * columns[lane];
          pair.store(values[row] + entry);
        }
      }
    }
    for (; entry < shared.size && shared.offsets[entry] <= lastOffset; ++entry) updateColumn(entry);
  }

  /// Subtracts the node in `work` from the row that the first of `columns` names, which dwarfs it, by looking them up.
  ILUK_DETAIL_COLD void updateLongRow(const Scalar* work, Index height, const Real* pivots, FactorRow columns) const {
    const FactorRow target = m_upper.row(columns.column(0));
    for (Index entry = 0; entry < columns.size; ++entry) {
      const Index found = target.find(columns.column(entry));
      if (entry > 0 && found == target.size) continue;
      Scalar& value = entry == 0 ? m_diagonal[columns.column(0)] : target.values[found];
      for (Index lane = 0; lane < height; ++lane) {
        value -= times(conjugate(work[columns.offsets[0] * height + lane]) * pivots[lane],
                       work[columns.offsets[entry] * height + lane]);
      }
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

// The row-addition loop of IC(k) for the rows of a node together.
#pragma once

#include "../layout/Span.h"
#include "CholeskyRows.h"

namespace iluk::detail {

template <int Height, class Scalar, class Idx>
class CholeskyNodes {
  using Real = RealOf<Scalar>;
  using FactorRow = Row<Scalar, Idx>;
  using Pair = Lanes<Scalar, 2>;

 public:
  explicit CholeskyNodes(const CholeskyRows<Scalar, Idx>& rows) : m_rows(rows) {}

  ILUK_DETAIL_NOINLINE void eliminate(const Stretch<Idx> stretch, Scalar* storage) const {
    for (Index first = stretch.begin; first < stretch.end; first += Height) {
      if (m_rows.tally.failedBefore(first)) continue;
      const WorkRow<Scalar, Height> work(storage, m_rows.pattern, first);
      const FactorRow shared = m_rows.upper.padded(first + Height - 1, first);
      Real pivots[std::size_t{Height}];
      for (int row = 0; row < Height; ++row) {
        const FactorRow finished = m_rows.upper.padded(first + row, first);
        pivots[row] = m_rows.finish(first + row, finished, [](auto&&...) {});
        if (row + 1 < Height) updateOwnNode(first + row, pivots[row], Height - 1 - row);
        const Scalar* const values = finished.values + (Height - 1 - row);
        for (Index entry = 0; entry < shared.size; ++entry) work.atOffset(shared.offsets[entry])[row] = values[entry];
      }

      for (Index entry = 0; entry < shared.size;) {
        const Index target = shared.column(entry);
        if (dwarfs(m_rows.upper.heads[target].size, shared.size)) {
          m_rows.updateLongRow(work.at(first), Height, pivots, shared.from(entry++));
          continue;
        }
        const int count = m_rows.upper.nodeRowsAt(shared, entry);
        const FactorRow later = shared.from(entry += count);
        if (count == 1) updateRows<1>(work, pivots, target, later);
        if (count == 2) updateRows<2>(work, pivots, target, later);
        if (count == 3) updateRows<3>(work, pivots, target, later);
        if (count == 4) updateRows<4>(work, pivots, target, later);
      }

      for (Index entry = 0; entry < shared.size; ++entry) {
        std::fill_n(work.atOffset(shared.offsets[entry]), Height, Scalar(0));
      }
    }
  }

 private:
  /// Rows of one node have the same columns, so no index is needed.
  ILUK_DETAIL_NOINLINE void updateOwnNode(Index i, Real pivot, Index rowsBelow) const {
    const FactorRow source = m_rows.upper.padded(i);
    for (Index below = 1; below <= rowsBelow; ++below) {
      const FactorRow target = m_rows.upper.padded(i + below);
      const Scalar multiplier = conjugate(source.values[below - 1]) * pivot;
      m_rows.diagonal[i + below] -= times(multiplier, source.values[below - 1]);
      for (Index entry = 0; entry < target.size; ++entry) {
        target.values[entry] -= times(multiplier, source.values[below + entry]);
      }
    }
  }

  /// Subtracts the node in `work` from `Rows` consecutive rows of one later node. `later` has the columns that the
  /// node in `work` holds beyond those rows.
  template <int Rows>
  ILUK_DETAIL_INLINE void updateRows(const WorkRow<Scalar, Height>& work, const Real (&pivots)[std::size_t{Height}],
                                     Index target, const FactorRow& later) const {
    Scalar multipliers[std::size_t{Rows}][std::size_t{Height}];
    Scalar* values[std::size_t{Rows}];  // Each at the columns that all the rows have.
    const auto updated = [&](Scalar value, int row, const Scalar* column) {
      ILUK_DETAIL_UNROLL
      for (int lane = 0; lane < Height; ++lane) value -= times(multipliers[row][lane], column[lane]);
      return value;
    };
    ILUK_DETAIL_UNROLL
    for (int row = 0; row < Rows; ++row) {
      ILUK_DETAIL_UNROLL
      for (int lane = 0; lane < Height; ++lane) {
        multipliers[row][lane] = conjugate(work.at(target + row)[lane]) * pivots[lane];
      }
      values[row] = m_rows.upper.valuesOf(target + row) + (Rows - 1 - row);
      m_rows.diagonal[target + row] = updated(m_rows.diagonal[target + row], row, work.at(target + row));
      ILUK_DETAIL_UNROLL
      for (int col = row + 1; col < Rows; ++col) {
        values[row][col - Rows] = updated(values[row][col - Rows], row, work.at(target + col));
      }
    }
    if (later.size == 0) return;

    const FactorRow shared = m_rows.upper.row(target + Rows - 1);
    const Scalar* const origin = pinned(work.at(shared.origin));
    const auto columnOf = [&](Index entry) { return origin + Index{shared.offsets[entry]} * Height; };
    const auto updateColumn = [&](Index entry) {
      const Scalar* const column = columnOf(entry);
      ILUK_DETAIL_UNROLL
      for (int row = 0; row < Rows; ++row) values[row][entry] = updated(values[row][entry], row, column);
    };

    const Index lastOffset = later.column(later.size - 1) - shared.origin;
    Index entry = 0;
    for (; entry + 1 < shared.size && shared.offsets[entry + 1] <= lastOffset; entry += 2) {
      Pair sources[std::size_t{Height}];
      ILUK_DETAIL_UNROLL
      for (int lane = 0; lane < Height; ++lane) {
        sources[lane] = Pair::generate([&](int half) { return columnOf(entry + half)[lane]; });
      }
      ILUK_DETAIL_UNROLL
      for (int row = 0; row < Rows; ++row) {
        Pair pair = Pair::load(values[row] + entry);
        ILUK_DETAIL_UNROLL
        for (int lane = 0; lane < Height; ++lane) pair = pair - Pair::all(multipliers[row][lane]) * sources[lane];
        pair.store(values[row] + entry);
      }
    }
    for (; entry < shared.size && shared.offsets[entry] <= lastOffset; ++entry) updateColumn(entry);
  }

  const CholeskyRows<Scalar, Idx>& m_rows;
};

}  // namespace iluk::detail

// Substitution on `Width` right-hand sides at once. They lie interleaved by row, so that one load of an entry and its
// index serves a whole vector of them.
#pragma once

#include "../layout/Span.h"
#include "../support/Lanes.h"

namespace iluk::detail {

/// Solves in place. Each row subtracts its products with the finished rows; or with the triangle's `Adjoint`, each
/// finished row is subtracted from the rows that its columns name.
template <Direction Way, bool Adjoint, int Width, class Scalar, class Stored, class Idx>
void sweepPanel(const Pattern<Idx>& pattern, const TriangleView<const Stored, Idx> triangle, const Span& span,
                Scalar* panel) {
  using PanelRow = Lanes<Scalar, Width>;
  constexpr bool forward = Way == Direction::Forward;
  for (Index count = 0, rows = span.end - span.begin; count < rows; ++count) {
    const Index i = pattern.rowAt(forward ? span.begin + count : span.end - 1 - count);
    const Row<const Stored, Idx> row = triangle.row(i);
    prefetch(panel + i * Width, forward ? prefetchBytes : -prefetchBytes);
    PanelRow own = PanelRow::load(panel + i * Width);
    for (Index step = 0; step < row.size; ++step) {
      const Index entry = forward ? step : row.size - 1 - step;
      const auto value = Scalar(row.values[entry]);
      Scalar* const other = panel + row.column(entry) * Width;
      prefetch(row.values + entry, forward ? prefetchBytes : -prefetchBytes);
      if constexpr (Adjoint) (PanelRow::load(other) - PanelRow::all(conjugate(value)) * own).store(other);
      if constexpr (!Adjoint) own = own - PanelRow::all(value) * PanelRow::load(other);
    }
    own.store(panel + i * Width);
  }
}

}  // namespace iluk::detail

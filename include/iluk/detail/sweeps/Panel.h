// Substitution on `Width` right-hand sides at once. They lie interleaved by row, so that one load of an entry and its
// index serves a whole vector of them.
#pragma once

#include "../parallel/Pipeline.h"
#include "../support/Lanes.h"

namespace iluk::detail {

/// Each row starts from `start(i)`, subtracts its products with finished rows, and is handed to `finish(i, result)`.
template <Direction Way, int Width, class Scalar, class Stored, class Idx, class Start, class Finish>
void gatherPanel(const TriangleView<const Stored, Idx> triangle, const Span& span, Scalar* panel, const Start start,
                 const Finish finish) {
  using PanelRow = Lanes<Scalar, Width>;
  constexpr bool forward = Way == Direction::Forward;
  for (Index count = 0, rows = span.end - span.begin; count < rows; ++count) {
    const Index i = forward ? span.begin + count : span.end - 1 - count;
    const Row<const Stored, Idx> row = triangle.row(i);
    const Scalar* const origin = panel + row.origin * Width;
    PanelRow result = start(i);
    for (Index step = 0; step < row.size; ++step) {
      const Index entry = forward ? step : row.size - 1 - step;
      result = result -
               PanelRow::all(Scalar(row.values[entry])) * PanelRow::load(origin + Index{row.offsets[entry]} * Width);
    }
    result.store(panel + i * Width);
    finish(i, result);
  }
}

/// Solves in place with the triangle's adjoint: each finished row is subtracted from the rows that its columns name.
template <Direction Way, int Width, class Scalar, class Stored, class Idx>
void scatterPanel(const TriangleView<const Stored, Idx> triangle, const Span& span, Scalar* panel) {
  using PanelRow = Lanes<Scalar, Width>;
  for (Index count = 0, rows = span.end - span.begin; count < rows; ++count) {
    const Index i = Way == Direction::Forward ? span.begin + count : span.end - 1 - count;
    const Row<const Stored, Idx> row = triangle.row(i);
    const PanelRow result = PanelRow::load(panel + i * Width);
    for (Index entry = 0; entry < row.size; ++entry) {
      Scalar* const target = panel + row.column(entry) * Width;
      (PanelRow::load(target) - PanelRow::all(conjugate(Scalar(row.values[entry]))) * result).store(target);
    }
  }
}

}  // namespace iluk::detail

// Substitution on `Width` right-hand sides at once. They lie interleaved by row, so that one load of an entry and its
// index serves a whole vector of them.
#pragma once

#include "../layout/Span.h"
#include "../support/Lanes.h"

namespace iluk::detail {

/// Subtracts a row's products with the finished rows of the panel, in the order of the sweep.
template <Direction Way, int Width, class PanelRow, class Scalar, class Stored, class Idx>
ILUK_DETAIL_INLINE void subtractProducts(PanelRow& result, const Row<const Stored, Idx>& row, const Scalar* panel) {
  const Scalar* const origin = panel + row.origin * Width;
  for (Index step = 0; step < row.size; ++step) {
    const Index entry = Way == Direction::Forward ? step : row.size - 1 - step;
    prefetch(row.values + entry, Way == Direction::Forward ? prefetchBytes : -prefetchBytes);
    result =
        result - PanelRow::all(Scalar(row.values[entry])) * PanelRow::load(origin + Index{row.offsets[entry]} * Width);
  }
}

template <Direction Way, int Width, class Scalar, class Stored, class Idx>
ILUK_DETAIL_WIDE void negatedProductsWide(const Row<const Stored, Idx>& row, const Scalar* panel, Scalar* sums) {
  auto result = Lanes<Scalar, Width, wideBytes>::all(0);
  subtractProducts<Way, Width>(result, row, panel);
  result.store(sums);
}

/// Each row starts from `start(i)`, subtracts its products with finished rows, and is handed to `finish(i, result)`.
template <Direction Way, int Width, class Scalar, class Stored, class Idx, class Start, class Finish>
void gatherPanel(const Pattern<Idx>& pattern, const TriangleView<const Stored, Idx> triangle, const Span& span,
                 Scalar* panel, const Start start, const Finish finish) {
  using PanelRow = Lanes<Scalar, Width>;
  constexpr bool forward = Way == Direction::Forward;
  for (Index count = 0, rows = span.end - span.begin; count < rows; ++count) {
    const Index i = pattern.rowAt(forward ? span.begin + count : span.end - 1 - count);
    const Row<const Stored, Idx> row = triangle.row(i);
    prefetch(panel + i * Width, forward ? prefetchBytes : -prefetchBytes);
    PanelRow result = start(i);
    // A short row would not repay the call.
    if (gainsFromWide<Scalar, Width> && row.size >= 8 && hasWideRegisters()) {
      Scalar sums[std::size_t{Width}];
      if constexpr (gainsFromWide<Scalar, Width>) negatedProductsWide<Way, Width>(row, panel, sums);
      result = result + PanelRow::load(sums);
    } else {
      subtractProducts<Way, Width>(result, row, panel);
    }
    result.store(panel + i * Width);
    finish(i, result);
  }
}

/// Solves in place with the triangle's adjoint: each finished row is subtracted from the rows that its columns name.
template <Direction Way, int Width, class Scalar, class Stored, class Idx>
void scatterPanel(const Pattern<Idx>& pattern, const TriangleView<const Stored, Idx> triangle, const Span& span,
                  Scalar* panel) {
  using PanelRow = Lanes<Scalar, Width>;
  for (Index count = 0, rows = span.end - span.begin; count < rows; ++count) {
    const Index i = pattern.rowAt(Way == Direction::Forward ? span.begin + count : span.end - 1 - count);
    const Row<const Stored, Idx> row = triangle.row(i);
    const PanelRow result = PanelRow::load(panel + i * Width);
    for (Index entry = 0; entry < row.size; ++entry) {
      Scalar* const target = panel + row.column(entry) * Width;
      (PanelRow::load(target) - PanelRow::all(conjugate(Scalar(row.values[entry]))) * result).store(target);
    }
  }
}

}  // namespace iluk::detail

// Substitution with a transposed triangle: each finished row subtracts its products from the rows still to come.
#pragma once

#include "Chunks.h"

namespace iluk::detail {

/// x = U^-H x, the forward solve of a Hermitian factor.
template <class Scalar, class Stored, class Idx>
class ScatterSolve {
  using Pair = Lanes<Scalar, 2>;

 public:
  ScatterSolve(const TriangleView<const Stored, Idx>& upper, Scalar* x) : m_upper(upper), m_x(x) {}

  void solve(const Pattern<Idx>& pattern, const Span& span) const {
    forEachStretch<Direction::Forward>(pattern, span, [&](const Stretch<Idx>& stretch) {
      if constexpr (isBuiltIn<Scalar>) {
        switch (stretch.kind()) {
          case RunKind::Block2: return blockRows<2>(stretch);
          case RunKind::Block3: return blockRows<3>(stretch);
          case RunKind::Block4: return blockRows<4>(stretch);
          case RunKind::Chunked: {
            const Chunks<Stored, Idx> chunks(m_upper, stretch);
            return withConstant<narrowestChunk, widestChunk>(chunks.width,
                                                             [&](auto width) { scatterChunks<width>(chunks, m_x); });
          }
          case RunKind::Stencil:
          case RunKind::Single: break;
        }
      }
      singleRows(stretch);
    });
  }

 private:
  static ILUK_DETAIL_INLINE Scalar adjoint(const Stored& value) { return conjugate(Scalar(value)); }

  /// The next row's result stays in a register: reading it back from memory would triple the wait for it.
  ILUK_DETAIL_NOINLINE void singleRows(const Stretch<Idx> stretch) const {
    Scalar next = m_x[stretch.begin];
    for (Index i = stretch.begin; i < stretch.end; ++i) {
      const Row<const Stored, Idx> row = m_upper.padded(i, i);
      Scalar* const x = pinned(m_x + i);
      const Scalar result = next;
      prefetch(row.values, prefetchBytes);
      const bool chained = row.size > 0 && row.offsets[0] == 1;
      if (chained) {
        next = x[1] - times(adjoint(row.values[0]), result);
        x[1] = next;
      } else if (i + 1 < stretch.end) {
        next = x[1];
      }
      for (Index entry = chained; entry < row.size; ++entry)
        x[row.offsets[entry]] -= times(adjoint(row.values[entry]), result);
    }
  }

  template <int Height>
  ILUK_DETAIL_NOINLINE void blockRows(const Stretch<Idx> stretch) const {
    for (Index first = stretch.begin; first < stretch.end; first += Height) {
      const Row<const Stored, Idx> shared = m_upper.padded(first + Height - 1, first);
      Scalar* const x = m_x + first;
      const Stored* values[std::size_t{Height}];  // Each at the columns that all the rows have.
      Scalar results[std::size_t{Height}];
      ILUK_DETAIL_UNROLL
      for (int row = 0; row < Height; ++row) {
        values[row] = m_upper.valuesOf(first + row) + (Height - 1 - row);
        results[row] = x[row];
        ILUK_DETAIL_UNROLL
        for (int above = 0; above < row; ++above) {
          results[row] -= times(adjoint(values[above][row - Height]), results[above]);
        }
        x[row] = results[row];
      }
      Index entry = 0;
      if constexpr (!isComplexType<Scalar>) {
        for (; entry + 2 <= shared.size; entry += 2) {
          prefetch(shared.values + Height * entry, prefetchBytes);
          Pair pair = Pair::generate([&](int lane) { return x[shared.offsets[entry + lane]]; });
          ILUK_DETAIL_UNROLL
          for (int row = 0; row < Height; ++row) {
            pair = pair - Pair::load(values[row] + entry) * Pair::all(results[row]);
          }
          ILUK_DETAIL_UNROLL
          for (int lane = 0; lane < 2; ++lane) x[shared.offsets[entry + lane]] = pair[lane];
        }
      }
      for (; entry < shared.size; ++entry) {
        Scalar rest = x[shared.offsets[entry]];
        ILUK_DETAIL_UNROLL
        for (int row = 0; row < Height; ++row) rest -= times(adjoint(values[row][entry]), results[row]);
        x[shared.offsets[entry]] = rest;
      }
    }
  }

  TriangleView<const Stored, Idx> m_upper;
  Scalar* m_x;
};

}  // namespace iluk::detail

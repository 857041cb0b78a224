// Substitution with a transposed triangle: each finished row subtracts its products from the rows still to come.
#pragma once

#include "Chunks.h"

namespace iluk::detail {

/// x = U^-H x, the forward sweep of a Hermitian factor.
template <class Scalar, class Stored, class Idx>
class ScatterSweep {
  using Pair = Lanes<Scalar, 2>;

 public:
  ScatterSweep(const TriangleView<const Stored, Idx>& upper, Scalar* x) : m_upper(upper), m_x(x) {}

  void sweep(const Pattern<Idx>& pattern, const Span& span) const {
    forEachStretch<Direction::Forward>(pattern, span, [&](const Stretch<Idx>& stretch) {
      if constexpr (isBuiltIn<Scalar>) {
        switch (stretch.kind()) {
          case RunKind::Block2: return blockRows<2>(stretch);
          case RunKind::Block3: return blockRows<3>(stretch);
          case RunKind::Block4: return blockRows<4>(stretch);
          case RunKind::Chunked: return chunkedRows({m_upper, stretch});
          case RunKind::Stencil: return stencilRows(stretch.begin, stretch.end);
          case RunKind::Single: break;
        }
      }
      singleRows(stretch);
    });
  }

 private:
  static ILUK_DETAIL_INLINE Scalar adjoint(const Stored& value) { return conjugate(Scalar(value)); }

  void chunkedRows(const Chunks<Stored, Idx>& chunks) const {
    withChunkWidth(chunks.width, [&](auto width) { scatterChunks<width>(chunks, m_x); });
  }

  ILUK_DETAIL_NOINLINE void singleRows(const Stretch<Idx> stretch) const {
    for (Index i = stretch.begin; i < stretch.end; ++i) {
      const Row<const Stored, Idx> row = m_upper.padded(i, i);
      Scalar* const x = pinned(m_x + i);
      const Scalar result = *x;
      prefetch(row.values, prefetchBytes);
      forEachUnrolled(row.size,
                      [&](Index entry) { x[row.offsets[entry]] -= times(adjoint(row.values[entry]), result); });
    }
  }

  /// Rows with the same offsets write consecutive x, so four rows run in the lanes of vectors. Entries near the
  /// diagonal come first, a row at a time, and the next row's result stays in a register.
  ILUK_DETAIL_NOINLINE void stencilRows(Index begin, Index end) const {
    const Row<const Stored, Idx> model = m_upper.padded(begin, begin);
    const Index size = model.size, nearby = model.lowerBound(begin + Index{4} * maxHeight);
    const bool chained = size > 0 && model.offsets[0] == 1;
    const Stored* values = model.values;
    Scalar next = m_x[begin];
    for (Index i = begin; i < end; i += maxHeight, values += maxHeight * size) {
      Scalar* const x = pinned(m_x + i);
      Scalar results[maxHeight];
      ILUK_DETAIL_UNROLL
      for (int row = 0; row < maxHeight; ++row) {
        const Stored* const own = values + row * size;
        const Scalar result = results[row] = chained ? next : x[row];
        if (chained) x[row + 1] = next = x[row + 1] - times(adjoint(own[0]), result);
        for (Index entry = chained; entry < nearby; ++entry)
          (x + row)[model.offsets[entry]] -= times(adjoint(own[entry]), result);
      }
      const Pair low = Pair::generate([&](int lane) { return results[lane]; });
      const Pair high = Pair::generate([&](int lane) { return results[2 + lane]; });
      for (Index entry = nearby; entry < size; ++entry) {
        prefetch(values + maxHeight * entry, prefetchBytes);
        Scalar* const target = x + model.offsets[entry];
        const auto ofRow = [&](int row) { return adjoint(values[row * size + entry]); };
        (Pair::load(target) - Pair::generate(ofRow) * low).store(target);
        (Pair::load(target + 2) - Pair::template generate<2>(ofRow) * high).store(target + 2);
      }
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

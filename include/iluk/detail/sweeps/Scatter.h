// Substitution with a transposed triangle: each finished row subtracts its products from the rows still to come.
#pragma once

#include "../parallel/Pipeline.h"
#include "../support/Lanes.h"

namespace iluk::detail {

/// x = U^-H x, the forward sweep of a Hermitian factor.
template <class Scalar, class Stored, class Idx>
class ScatterSweep {
  using Pair = Lanes<Scalar, 2>;

 public:
  ScatterSweep(const TriangleView<const Stored, Idx>& upper, Scalar* x) : m_upper(upper), m_x(x) {}

  void sweep(const Pattern<Idx>& pattern, const Span& span) const {
    forEachRun<Direction::Forward>(pattern, span, [&](RunKind kind, Index begin, Index end) {
      switch (kind) {
        case RunKind::Block2: return blockRows<2>(begin, end);
        case RunKind::Block3: return blockRows<3>(begin, end);
        case RunKind::Block4: return blockRows<4>(begin, end);
        default: return singleRows(begin, end);
      }
    });
  }

 private:
  static ILUK_DETAIL_INLINE Scalar adjoint(const Stored& value) { return conjugate(Scalar(value)); }

  /// The next row's result stays in a register: reading it back from memory would triple the wait for it.
  ILUK_DETAIL_NOINLINE void singleRows(Index begin, Index end) const {
    Scalar next = m_x[begin];
    for (Index i = begin; i < end; ++i) {
      const Row<const Stored, Idx> row = m_upper.row(i, i);
      Scalar* const x = m_x + i;
      const Scalar result = next;
      const bool chained = row.size > 0 && row.offsets[0] == 1;
      if (chained) {
        x[1] = next = x[1] - times(adjoint(row.values[0]), result);
      } else if (i + 1 < end) {
        next = x[1];
      }
      prefetch(row.values, prefetchBytes);
      for (Index entry = chained; entry < row.size; ++entry) {
        x[row.offsets[entry]] -= times(adjoint(row.values[entry]), result);
      }
    }
  }

  template <int Height>
  ILUK_DETAIL_NOINLINE void blockRows(Index begin, Index end) const {
    for (Index first = begin; first < end; first += Height) {
      const Row<const Stored, Idx> shared = m_upper.row(first + Height - 1, first);
      Scalar* const x = m_x + first;
      const Stored* values[Height];  // Each at the columns that all the rows have.
      Scalar results[Height];
      ILUK_DETAIL_UNROLL
      for (int row = 0; row < Height; ++row) {
        values[row] = m_upper.row(first + row, first).values + (Height - 1 - row);
        results[row] = x[row];
        ILUK_DETAIL_UNROLL
        for (int above = 0; above < row; ++above) {
          results[row] -= times(adjoint(values[above][row - Height]), results[above]);
        }
        x[row] = results[row];
      }
      Index entry = 0;
      if constexpr (!isComplex<Scalar>) {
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

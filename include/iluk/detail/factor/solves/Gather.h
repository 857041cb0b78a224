// Substitution by rows: each row subtracts its products with results that are known.
#pragma once

#include "Chunks.h"

namespace iluk::detail {

/// Forward: x = L^-1 b, where `x` may be `b`. Backward: x = U^-1 D^-1 b, where it is.
///
/// One is the mirror image of the other, so the kernels count rows and entries in the order of the solve: a row's entry
/// 0 is the farthest from the diagonal. The nearest ones come last, and only they wait for the rows just before.
template <Direction Way, class Scalar, class Stored, class Idx>
class GatherSolve {
  static constexpr bool forward = Way == Direction::Forward;
  static constexpr Index step = forward ? 1 : -1;
  static constexpr Index valueLead = step * prefetchBytes, vectorLead = valueLead / 2;
  using Pair = Lanes<Scalar, 2>;

 public:
  GatherSolve(const TriangleView<const Stored, Idx>& triangle, const Scalar* inversePivots, const Scalar* b, Scalar* x)
      : m_triangle(triangle), m_inversePivots(inversePivots), m_b(b), m_x(x) {}

  void solve(const Pattern<Idx>& pattern, const Span& span) const {
    forEachStretch<Way>(pattern, span, [&](const Stretch<Idx>& stretch) {
      const Index first = forward ? stretch.begin : stretch.end - 1, stop = forward ? stretch.end : stretch.begin - 1;
      if constexpr (isBuiltIn<Scalar>) {
        switch (forward && stretch.run->ownLower ? RunKind::Single : stretch.kind()) {
          case RunKind::Single: break;
          case RunKind::Block2: return blockRows<2>(first, stop);
          case RunKind::Block3: return blockRows<3>(first, stop);
          case RunKind::Block4: return blockRows<4>(first, stop);
          case RunKind::Stencil: return stencilRows(first, stop);
          case RunKind::Chunked: return chunkedRows(stretch);
        }
      }
      singleRows(first, stop);
    });
  }

 private:
  /// An array read in the order of the solve.
  template <class T>
  struct Walk {
    const T* start;  ///< One past entry 0 when backward.

    ILUK_DETAIL_INLINE const T& operator[](Index entry) const { return start[forward ? entry : -1 - entry]; }
    /// Entries `entry` and `entry + 1`, in the order of memory.
    ILUK_DETAIL_INLINE const T* pair(Index entry) const { return start + (forward ? entry : -2 - entry); }
    ILUK_DETAIL_INLINE Walk from(Index entry) const { return {start + step * entry}; }
    ILUK_DETAIL_INLINE void prefetchAt(Index entry) const { prefetch(start + step * entry, valueLead); }
  };

  struct WalkedRow {
    Walk<Stored> values;
    Walk<Idx> offsets;
    Index size;
  };

  ILUK_DETAIL_INLINE WalkedRow rowAt(Index i) const {
    const Row<const Stored, Idx> row = m_triangle.padded(i, i);
    const Index skip = forward ? 0 : row.size;
    return {{row.values + skip}, {row.offsets + skip}, row.size};
  }

  ILUK_DETAIL_INLINE Scalar rightSide(Index i) const { return forward ? m_b[i] : times(m_b[i], m_inversePivots[i]); }

  static ILUK_DETAIL_INLINE Pair gatherPair(const Scalar* x, const Idx* offsets) {
    return Pair::generate([&](int lane) { return x[offsets[lane]]; });
  }

  ILUK_DETAIL_NOINLINE void chunkedRows(const Stretch<Idx>& stretch) const {
    if (!forward || m_b != m_x) {
      const Scalar *const b = m_b, *const inversePivots = m_inversePivots;
      Scalar* const x = m_x;
      stretch.forEachRow([=](Index i) { x[i] = forward ? b[i] : times(x[i], inversePivots[i]); });
    }
    const Chunks<Stored, Idx> chunks(m_triangle, stretch);
    withConstant<narrowestChunk, widestChunk>(
        chunks.width, [&](auto width) { gatherChunks<Way, width>(chunks, m_x, forward ? m_b : m_inversePivots); });
  }

  /// The result of the row before stays in a register: reading it back from memory would triple the wait for it.
  ILUK_DETAIL_NOINLINE void singleRows(Index first, Index stop) const {
    Scalar previous(0);
    for (Index i = first; i != stop; i += step) {
      const auto [values, offsets, size] = rowAt(i);
      const Index rank = forward ? m_triangle.ranks[i] : 0;
      const Scalar* const x = pinned(m_x + i - rank);
      Scalar result = rightSide(i);
      if (size > 0) {
        const Index last = size - 1;
        Index entry = 0;
        if (isBuiltIn<Scalar> && last >= 12) {
          Pair sum = Pair::all(0), other = sum;
          for (; entry + 4 <= last; entry += 4) {
            values.prefetchAt(entry);
            sum = sum - Pair::load(values.pair(entry)) * gatherPair(x, offsets.pair(entry));
            other = other - Pair::load(values.pair(entry + 2)) * gatherPair(x, offsets.pair(entry + 2));
          }
          sum = sum + other;
          result += sum[0] + sum[1];
        }
        for (; entry < last; ++entry) result -= times(Scalar(values[entry]), x[offsets[entry]]);
        if (offsets[last] != rank - step || i == first) previous = x[offsets[last]];
        result -= times(Scalar(values[last]), previous);
      }
      m_x[i] = result;
      previous = result;
    }
  }

  /// The rows of a node load each index and each x once for all.
  template <int Height>
  ILUK_DETAIL_NOINLINE void blockRows(Index first, Index stop) const {
    for (Index i = first; i != stop; i += step * Height) {
      const auto [firstValues, offsets, size] = rowAt(i);
      const Scalar* const x = pinned(m_x + (forward ? i : i - (Height - 1)));
      Walk<Stored> values[std::size_t{Height}];
      Pair sums[std::size_t{Height}];
      ILUK_DETAIL_UNROLL
      for (int row = 0; row < Height; ++row) {
        values[row] = row == 0 ? firstValues : values[row - 1].from(size + row - 1);
        sums[row] = Pair::all(0);
      }
      Index entry = 0;
      for (; entry + 2 <= size; entry += 2) {
        firstValues.prefetchAt(Height * entry);
        const Pair known = gatherPair(x, offsets.pair(entry));
        ILUK_DETAIL_UNROLL
        for (int row = 0; row < Height; ++row) sums[row] = sums[row] - Pair::load(values[row].pair(entry)) * known;
      }
      Scalar results[std::size_t{Height}];
      ILUK_DETAIL_UNROLL
      for (int row = 0; row < Height; ++row) results[row] = rightSide(i + step * row) + (sums[row][0] + sums[row][1]);
      if (entry < size) {
        ILUK_DETAIL_UNROLL
        for (int row = 0; row < Height; ++row) results[row] -= times(Scalar(values[row][entry]), x[offsets[entry]]);
      }
      ILUK_DETAIL_UNROLL
      for (int row = 0; row < Height; ++row) {
        ILUK_DETAIL_UNROLL
        for (int before = 0; before < row; ++before) {
          results[row] -= times(Scalar(values[row][size + before]), results[before]);
        }
        m_x[i + step * row] = results[row];
      }
    }
  }

  /// Rows with the same offsets read consecutive x, so four rows run in the lanes of vectors, with no gathering.
  /// Entries near the diagonal follow one row at a time: their x is too fresh to be loaded as a vector without a stall.
  ILUK_DETAIL_NOINLINE void stencilRows(Index first, Index stop) const {
    constexpr Index nearby = Index{4} * maxHeight;
    auto [values, offsets, size] = rowAt(first);
    Index distant = 0;
    while (distant < size && std::abs(offsets[distant]) >= nearby) ++distant;
    const bool chained = size > 0 && offsets[size - 1] == -step;
    const Index unchained = size - chained;
    Scalar previous = chained ? m_x[first - step] : Scalar(0);

    for (Index i = first; i != stop; i += step * maxHeight, values = values.from(maxHeight * size)) {
      // Lanes are in the order of memory: `low` has the first two rows of the group, whichever way the solve goes.
      const Index top = forward ? i : i - (maxHeight - 1);
      const Scalar* const x = pinned(m_x + top);
      prefetch(x, vectorLead);
      prefetch((forward ? m_b : m_inversePivots) + top, vectorLead);
      Walk<Stored> rows[maxHeight];
      ILUK_DETAIL_UNROLL
      for (int lane = 0; lane < maxHeight; ++lane) {
        rows[lane] = values.from((forward ? lane : maxHeight - 1 - lane) * size);
      }
      Pair low = Pair::generate([&](int lane) { return rightSide(top + lane); });
      Pair high = Pair::generate([&](int lane) { return rightSide(top + 2 + lane); });
      Index entry = 0;
      for (; entry + 2 <= distant; entry += 2) {
        values.prefetchAt(maxHeight * entry);
        Pair tile[maxHeight];
        ILUK_DETAIL_UNROLL
        for (int lane = 0; lane < maxHeight; ++lane) tile[lane] = Pair::load(rows[lane].pair(entry));
        ILUK_DETAIL_UNROLL
        for (int half = 0; half < 2; ++half) {
          const Scalar* const known = x + offsets.pair(entry)[half];
          low = low - Pair::generate([&](int lane) { return tile[lane][half]; }) * Pair::load(known);
          high = high - Pair::generate([&](int lane) { return tile[2 + lane][half]; }) * Pair::load(known + 2);
        }
      }
      values.prefetchAt(maxHeight * entry);
      if (entry < distant) {
        const Scalar* const known = x + offsets[entry];
        low = low - Pair::generate([&](int lane) { return rows[lane][entry]; }) * Pair::load(known);
        high = high - Pair::generate([&](int lane) { return rows[2 + lane][entry]; }) * Pair::load(known + 2);
      }
      if (chained && distant == unchained) {
        previous = finishPair(i, forward ? low : high, values.from(distant), size, previous);
        previous = finishPair(i + 2 * step, forward ? high : low, values.from(2 * size + distant), size, previous);
        continue;
      }
      ILUK_DETAIL_UNROLL
      for (int row = 0; row < maxHeight; ++row) {
        const int lane = forward ? row : maxHeight - 1 - row;
        Scalar result = lane < 2 ? low[lane] : high[lane - 2];
        for (entry = distant; entry < unchained; ++entry) {
          result -= times(Scalar(rows[lane][entry]), (x + lane)[offsets[entry]]);
        }
        if (chained) result -= times(Scalar(rows[lane][unchained]), previous);
        m_x[top + lane] = result;
        previous = result;
      }
    }
  }

  /// Row i and the next, which lack only the product with the row before. Returns the second one's result, which is
  /// written in terms of `previous` too: that halves the chain of products that wait for each other.
  ILUK_DETAIL_INLINE Scalar finishPair(Index i, const Pair& sums, Walk<Stored> links, Index size,
                                       Scalar previous) const {
    const Scalar first = sums[forward ? 0 : 1], second = sums[forward ? 1 : 0];
    const auto link = Scalar(links[0]), nextLink = Scalar(links[size]);
    m_x[i] = first - times(link, previous);
    const Scalar result = (second - times(nextLink, first)) + times(times(nextLink, link), previous);
    m_x[i + step] = result;
    return result;
  }

  TriangleView<const Stored, Idx> m_triangle;
  const Scalar* m_inversePivots;
  const Scalar* m_b;
  Scalar* m_x;
};

}  // namespace iluk::detail

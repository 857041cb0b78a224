// Substitution on short rows of irregular length.
#pragma once

#include "../../support/Lanes.h"
#include "../layout/Span.h"

namespace iluk::detail {

/// The chunks of a stretch of chunked rows. A solve over them is one loop with no branch in it: where a row ends shows
/// only in the row of the next chunk, and a row of several chunks passes its sum on through memory.
template <class Stored, class Idx>
struct Chunks {
  const Stored* values;
  const Idx* offsets;
  const std::uint16_t* rows;  ///< Counted from `firstRow`.
  Index firstRow;
  Index firstChunk;  ///< Counted from the window's first.
  Index count;
  int width;

  Chunks(const TriangleView<const Stored, Idx>& view, const Stretch<Idx>& stretch) : firstRow(stretch.run->begin) {
    const auto chunking = view.triangle->chunkings[stretch.run->chunking];
    const auto first = view.heads[stretch.order[stretch.begin]], last = view.heads[stretch.order[stretch.end - 1]];
    width = chunking.width;
    values = view.values + first.start;
    offsets = view.offsets + first.list;
    count = (last.start + last.size - first.start) / width;
    firstChunk = (first.start - view.heads[stretch.order[firstRow]].start) / width;
    rows = view.triangle->chunkRows.data() + chunking.firstChunk + firstChunk;
  }
};

/// Calls `visit(values, offsets, own)` for each chunk, where `own` points to its row's x. On the way it fetches the
/// next window of x, and of the vector that the solve will first read there.
template <Direction Way, int Width, class Scalar, class Stored, class Idx, class Visit>
ILUK_DETAIL_INLINE void forEachChunk(const Chunks<Stored, Idx>& chunks, Scalar* x, const Scalar* other,
                                     const Visit& visit) {
  constexpr Index step = Way == Direction::Forward ? 1 : -1, turn = 4,
                  toNextWindow = step * windowRows * Index{sizeof(Scalar)};
  x += chunks.firstRow;
  other += chunks.firstRow;
  const auto at = [&](Index chunk) {
    visit(chunks.values + chunk * Width, chunks.offsets + chunk * Width, pinned(x + chunks.rows[chunk]));
  };
  Index chunk = step > 0 ? 0 : chunks.count - 1, left = chunks.count;
  for (; left >= turn; left -= turn, chunk += step * turn) {
    ILUK_DETAIL_UNROLL
    for (Index byte = 0; byte < turn * Width * Index{sizeof(Stored)}; byte += 64)
      prefetch(chunks.values + chunk * Width, step * (prefetchBytes + byte));
    prefetch(chunks.offsets + chunk * Width, step * prefetchBytes / 2);
    const Index ahead = toNextWindow + ((chunks.firstChunk + chunk) & (windowRows - 1)) * Index{sizeof(Scalar)};
    prefetch(x, ahead);
    prefetch(other, ahead);
    ILUK_DETAIL_UNROLL
    for (Index count = 0; count < turn; ++count) at(chunk + step * count);
  }
  for (; left > 0; --left, chunk += step) at(chunk);
}

/// Subtracts from each x the products of its row.
template <Direction Way, int Width, class Scalar, class Stored, class Idx>
ILUK_DETAIL_NOINLINE void gatherChunks(const Chunks<Stored, Idx> chunks, Scalar* x, const Scalar* other) {
  using Pair = Lanes<Scalar, 2>;
  forEachChunk<Way, Width>(chunks, x, other, [](const Stored* values, const Idx* offsets, Scalar* own) {
    const auto known = [&](int lane) { return own[offsets[lane]]; };
    Pair sum = Pair::load(values) * Pair::generate(known);
    if constexpr (Width == 4) sum = sum + Pair::load(values + 2) * Pair::template generate<2>(known);
    const Scalar rest = Width == 3 ? *own - times(Scalar(values[2]), known(2)) : *own;
    *own = rest - (sum[0] + sum[1]);
  });
}

/// Subtracts each x, times the conjugates of its row, from the x that the row's columns name.
template <int Width, class Scalar, class Stored, class Idx>
ILUK_DETAIL_NOINLINE void scatterChunks(const Chunks<Stored, Idx> chunks, Scalar* x) {
  forEachChunk<Direction::Forward, Width>(chunks, x, x, [](const Stored* values, const Idx* offsets, Scalar* own) {
    // All loads come first, so that the lanes of padding do not wait for each other.
    const Scalar result = *own;
    Index targets[std::size_t{Width}];
    Scalar rests[std::size_t{Width}];
    ILUK_DETAIL_UNROLL
    for (int lane = 0; lane < Width; ++lane) {
      targets[lane] = offsets[lane];
      rests[lane] = own[targets[lane]] - times(conjugate(Scalar(values[lane])), result);
    }
    ILUK_DETAIL_UNROLL
    for (int lane = 0; lane < Width; ++lane) own[targets[lane]] = rests[lane];
  });
}

}  // namespace iluk::detail

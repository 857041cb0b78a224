// Substitution on short rows of irregular length.
#pragma once

#include "../layout/Span.h"
#include "../support/Lanes.h"

namespace iluk::detail {

/// The chunks of a stretch of chunked rows. A sweep over them is one loop with no branch in it: where a row ends shows
/// only in the row of the next chunk, and a row of several chunks passes its sum on through memory.
template <class Stored, class Idx>
struct Chunks {
  const Stored* values;
  const Idx* offsets;
  const std::uint16_t* rows;  ///< Counted from `firstRow`.
  Index firstRow;
  Index count;
  int width;

  Chunks(const TriangleView<const Stored, Idx>& view, const Stretch<Idx>& stretch) : firstRow(stretch.run->begin) {
    const auto chunking = view.triangle->chunkings[stretch.run->chunking];
    const auto first = view.heads[stretch.order[stretch.begin]], last = view.heads[stretch.order[stretch.end - 1]];
    width = chunking.width;
    values = view.values + first.start;
    offsets = view.offsets + first.list;
    count = (last.start + last.size - first.start) / width;
    rows = view.triangle->chunkRows.data() + chunking.firstChunk +
           (first.start - view.heads[stretch.order[firstRow]].start) / width;
  }
};

/// Subtracts from each x the products of its row.
template <Direction Way, int Width, class Scalar, class Stored, class Idx>
ILUK_DETAIL_NOINLINE void gatherChunks(const Chunks<Stored, Idx> chunks, Scalar* x) {
  using Pair = Lanes<Scalar, 2>;
  constexpr Index step = Way == Direction::Forward ? 1 : -1;
  x += chunks.firstRow;
  for (Index chunk = step > 0 ? 0 : chunks.count - 1, stop = step > 0 ? chunks.count : -1; chunk != stop; chunk += step) {
    const Stored* const values = chunks.values + chunk * Width;
    const Idx* const offsets = chunks.offsets + chunk * Width;
    Scalar* const own = pinned(x + chunks.rows[chunk]);
    prefetch(values, step * prefetchBytes);
    prefetch(offsets, step * prefetchBytes / 2);
    Pair sum = Pair::load(values) * Pair::generate([&](int lane) { return own[offsets[lane]]; });
    if constexpr (Width == 4) {
      sum = sum + Pair::load(values + 2) * Pair::generate([&](int lane) { return own[offsets[2 + lane]]; });
    }
    *own -= sum[0] + sum[1];
  }
}

/// Subtracts each x, times the conjugates of its row, from the x that the row's columns name.
template <int Width, class Scalar, class Stored, class Idx>
ILUK_DETAIL_NOINLINE void scatterChunks(const Chunks<Stored, Idx> chunks, Scalar* x) {
  x += chunks.firstRow;
  for (Index chunk = 0; chunk < chunks.count; ++chunk) {
    const Stored* const values = chunks.values + chunk * Width;
    Scalar* const own = pinned(x + chunks.rows[chunk]);
    prefetch(values, prefetchBytes);
    prefetch(chunks.offsets + chunk * Width, prefetchBytes / 2);
    // All loads come first, so that the lanes of padding do not wait for each other.
    const Scalar result = *own;
    Index offsets[Width];
    Scalar rests[Width];
    ILUK_DETAIL_UNROLL
    for (int lane = 0; lane < Width; ++lane) {
      offsets[lane] = chunks.offsets[chunk * Width + lane];
      rests[lane] = own[offsets[lane]] - times(conjugate(Scalar(values[lane])), result);
    }
    ILUK_DETAIL_UNROLL
    for (int lane = 0; lane < Width; ++lane) own[offsets[lane]] = rests[lane];
  }
}

}  // namespace iluk::detail

// Appends rows to one triangle of a pattern.
#pragma once

#include <limits>

#include "ListPool.h"
#include "Window.h"

namespace iluk::detail {

/// How much padding each width of chunk would take for some rows, and which width to use.
class ChunkCensus {
 public:
  ILUK_DETAIL_INLINE void add(Index size) {
    ++m_rows;
    m_entries += size;
    ILUK_DETAIL_UNROLL
    for (unsigned width = narrowestChunk; width <= widestChunk; ++width)
      m_chunks[width] += (unsigned(size) + width - 1) / width;
  }

  /// A chunk takes as long as its entries and 1.2 more. Its padding must fit the memory budget, which for `double`
  /// leaves 2 bytes an entry and 12 a row in each triangle.
  int width() const {
    int best = narrowestChunk;
    for (int width = best + 1; width <= widestChunk; ++width) {
      const bool fits = (12 * width + 2) * m_chunks[width] <= 14 * m_entries + 12 * m_rows;
      if (fits && (5 * width + 6) * m_chunks[width] < (5 * best + 6) * m_chunks[best]) best = width;
    }
    return best;
  }
  Index chunks() const { return Index(m_chunks[width()]); }
  Index entries() const { return Index(m_entries); }

 private:
  Count m_rows = 0;
  Count m_entries = 0;
  Count m_chunks[widestChunk + 1] = {};
};

template <class Idx>
class TriangleBuilder {
 public:
  explicit TriangleBuilder(Index size) : m_lists(size) { m_triangle.heads.reset(size); }

  /// Where a list of offsets is, which rows may share.
  Index listOf(const Idx* offsets, Index size) { return m_lists.store(m_triangle.offsets, offsets, size); }

  ILUK_DETAIL_INLINE void addRow(Index row, Index list, Index size) {
    m_triangle.heads[row] = {Idx(m_triangle.stored), Idx(list), Idx(size)};
    m_triangle.stored += size;
    m_triangle.entries += size;
  }

  /// The offsets of a row, which count from the row `shift` before it. They may be overrun as a window's may.
  struct Source {
    const Idx* offsets;
    Idx size;
    Idx shift;
  };

  /// Adds the rows of a window in the given order. `sources` are by row, from the window's first.
  ILUK_DETAIL_NOINLINE void addChunked(Index begin, Index end, const Idx* order, const Source* sources,
                                       const ChunkCensus& census) {
    const int width = census.width();
    const Index chunks = census.chunks();
    makeRoom(m_triangle.offsets, chunks * width, end);
    makeRoom(m_triangle.chunkRows, chunks, end);
    m_triangle.chunkings.pushBack({Idx(m_triangle.chunkRows.size()), width});
    m_triangle.entries += census.entries();
    withChunkWidth(width, [&](auto chosen) { addChunks<chosen>(begin, end, order, sources, chunks); });
  }

  /// Whether so many more values can be indexed.
  bool hasRoomFor(Count values) const {
    return m_triangle.stored + values <=
           std::min<Count>(std::numeric_limits<Idx>::max(), std::numeric_limits<Index>::max());
  }

  Triangle<Idx> finish() {
    m_triangle.offsets.shrinkToFit();
    m_triangle.chunkRows.shrinkToFit();
    return std::move(m_triangle);
  }

 private:
  /// Grows an array to the size that the rows so far lead one to expect, so that it is seldom copied.
  template <class T>
  void makeRoom(Buffer<T>& array, Index more, Index rowsSoFar) const {
    const double needed = double(array.size()) + double(more) + 1;
    if (needed <= double(array.capacity())) return;
    const double expected = needed * double(m_triangle.heads.size()) / double(rowsSoFar);
    array.reserve(Count(std::clamp(1.04 * expected, 1.04 * needed, 16 * needed)));
  }

  template <int Width>
  void addChunks(Index begin, Index end, const Idx* order, const Source* sources, Index chunks) {
    Idx list = Idx(m_triangle.offsets.size());
    const Idx toStart = Idx(m_triangle.stored) - list;
    m_triangle.offsets.extend(chunks * Width);
    m_triangle.stored += chunks * Width;
    std::uint16_t* chunkRow = m_triangle.chunkRows.extend(chunks);
    Idx* const offsets = m_triangle.offsets.data();
    for (Index place = begin; place < end; ++place) {
      const Index row = order[place];
      const Source source = sources[row - begin];
      Idx entry = 0;
      for (; entry < source.size; entry += Width) {
        Idx chunk[std::size_t{Width}];
        ILUK_DETAIL_UNROLL
        for (int lane = 0; lane < Width; ++lane) {
          chunk[lane] = (source.offsets[entry + lane] - source.shift) & -Idx(entry + lane < source.size);
        }
        std::copy_n(chunk, Width, offsets + list + entry);
        *chunkRow++ = static_cast<std::uint16_t>(row - begin);
      }
      m_triangle.heads[row] = {list + toStart, list, entry};
      list += entry;
    }
  }

  Triangle<Idx> m_triangle;
  ListPool<Idx> m_lists;
};

}  // namespace iluk::detail

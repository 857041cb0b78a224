// Appends rows to one triangle of a pattern.
#pragma once

#include <limits>

#include "ListPool.h"
#include "Window.h"

namespace iluk::detail {

/// How much padding each width of chunk would take for some rows, and which width to use.
class ChunkCensus {
 public:
  void add(Index size, Index rows) {
    m_rows += rows;
    m_entries += size * rows;
    m_narrowChunks += (size + 1) / 2 * rows;
    m_wideChunks += (size + 3) / 4 * rows;
  }

  /// A wide chunk takes about 1.6 times as long as a narrow one. Its padding must fit the memory budget, which for
  /// `double` leaves 2 bytes an entry and 12 a row in each triangle.
  int width() const {
    return 8 * m_wideChunks < 5 * m_narrowChunks && 50 * m_wideChunks <= 14 * m_entries + 12 * m_rows ? 4 : 2;
  }
  Index chunks() const { return width() == 4 ? m_wideChunks : m_narrowChunks; }
  Index entries() const { return m_entries; }

 private:
  Index m_rows = 0;
  Index m_entries = 0;
  Index m_narrowChunks = 0;
  Index m_wideChunks = 0;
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
    if (width == 4) return addChunks<4>(begin, end, order, sources, chunks);
    addChunks<2>(begin, end, order, sources, chunks);
  }

  /// Whether so many more values can be indexed.
  bool hasRoomFor(Count values) const {
    return m_triangle.stored + values <= std::min<Count>(std::numeric_limits<Idx>::max(), std::numeric_limits<Index>::max());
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
        Idx chunk[Width];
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

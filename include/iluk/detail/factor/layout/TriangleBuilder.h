// Appends rows to one triangle of a pattern.
#pragma once

#include <limits>

#include "ListPool.h"
#include "Window.h"

namespace iluk::detail {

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

  /// The offsets of a row, which count from the row `shift` before it. A block can be read from their end.
  struct Source {
    const Idx* offsets;
    Idx size;
    Idx shift;
  };

  /// Adds the rows of a window in the given order. `sources` are by row, from the window's first.
  ILUK_DETAIL_NOINLINE void addChunked(Index begin, Index end, const Idx* order, const Source* sources) {
    const auto [width, chunks] = chooseChunks(sources, end - begin);
    makeRoom(m_triangle.offsets, chunks * width + blockSize, end);
    makeRoom(m_triangle.chunkRows, chunks + blockSize, end);
    m_triangle.chunkings.pushBack({Idx(m_triangle.chunkRows.size()), width});
    Idx list = Idx(m_triangle.offsets.size());
    const Idx toStart = Idx(m_triangle.stored) - list;
    Idx* const offsets = m_triangle.offsets.extend(chunks * width) - list;
    std::uint16_t* chunkRow = m_triangle.chunkRows.extend(chunks);
    m_triangle.stored += chunks * width;
    const Count inverseWidth = (Count{1} << 32) / width + 1;
    for (Index place = begin; place < end; ++place) {
      const Index row = order[place];
      const Source source = sources[row - begin];
      const Idx rowChunks = Idx(Count{source.size + width - 1} * inverseWidth >> 32), padded = rowChunks * width;
      // A block has at most this many chunks. What is written past the row is overwritten by the next.
      constexpr int chunksOfBlock = blockSize / narrowestChunk;
      Idx entry = 0;
      do {
        const auto block =
            Block<Idx>::load(source.offsets + std::min(entry, source.size)) - Block<Idx>::all(source.shift);
        (block & firstLanes<Idx>(source.size - entry)).store(offsets + list + entry);
        std::fill_n(chunkRow + std::min(entry / narrowestChunk, rowChunks), chunksOfBlock, std::uint16_t(row - begin));
        entry += blockSize;
      } while (entry < padded);
      m_triangle.heads[row] = {list + toStart, list, padded};
      list += padded;
      chunkRow += rowChunks;
    }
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
    if (more < array.capacity() - array.size()) return;
    constexpr double margin = 1.04, mostGrowth = 16;
    const double needed = double(array.size()) + double(more) + 1;
    const double expected = needed * double(m_triangle.heads.size()) / double(rowsSoFar);
    array.reserve(Count(std::clamp(margin * expected, margin * needed, mostGrowth * needed)));
  }

  /// Counts the rows' entries, and returns the best width with its count of chunks. A chunk takes as long as its
  /// entries and 1.2 more. The padding must fit the memory budget, which for `double` leaves 2 bytes an entry and 12 a
  /// row in each triangle.
  std::pair<int, Index> chooseChunks(const Source* sources, Index rows) {
    Count chunks[widestChunk + 1] = {};
    for (const Source* source = sources; source != sources + rows; source = pinned(source + 1)) {
      ILUK_DETAIL_UNROLL
      for (unsigned width = 1; width <= widestChunk; ++width)
        chunks[width] += (unsigned(source->size) + width - 1) / width;
    }
    m_triangle.entries += Index(chunks[1]);
    int best = narrowestChunk;
    for (int width = best + 1; width <= widestChunk; ++width) {
      const bool fits = (12 * width + 2) * chunks[width] <= 14 * chunks[1] + 12 * rows;
      if (fits && (5 * width + 6) * chunks[width] < (5 * best + 6) * chunks[best]) best = width;
    }
    return {best, Index(chunks[best])};
  }

  Triangle<Idx> m_triangle;
  ListPool<Idx> m_lists;
};

}  // namespace iluk::detail

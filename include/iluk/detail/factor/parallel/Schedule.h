// Which thread does which rows, and what it waits for.
#pragma once

#include <array>

#include "../layout/Span.h"

namespace iluk::detail {

/// Tiles in the order of their places; the backward sweep takes them in reverse. A thread does its own in that order,
/// so a team of any size finishes.
struct Schedule {
  struct Tile {
    Span span;
    int thread = 0;
    Count work = 0;
  };
  static constexpr int none = -1;

  int threads = 1;
  double speedup = 1, sweepSpeedup = 1;  ///< Of the numeric pass and of a sweep over one thread, as modelled.
  Buffer<Tile> tiles = {};
  /// By `Direction`: for each tile and each thread, the tile of that thread which must come first, or `none`.
  std::array<Buffer<int>, 2> waits = {};

  /// A sweep has less work in a row than the numeric pass has, so it may be better off alone.
  int sweepThreads() const { return sweepSpeedup > 1 ? threads : 1; }
  std::size_t bytes() const { return bytesIn(tiles, waits[0], waits[1]); }
};

}  // namespace iluk::detail

// Which thread does which rows, and what it waits for.
#pragma once

#include <array>

#include "../layout/Span.h"

namespace iluk::detail {

/// The rows of a factor as *tiles*, each of which belongs to a thread, and as the *panels* that no tile has.
struct Schedule {
  struct Tile {
    Span span;
    int thread = 0;
    Count work = 0;
  };
  static constexpr int none = -1;

  int threads = 1;
  double speedup = 1;       ///< Of the numeric pass over one thread, as modelled.
  double solveSpeedup = 1;  ///< The same for the triangular solves.
  /// In the order of their places; the backward solve takes them in reverse. A thread does its own in that order, so a
  /// team of any size finishes.
  Buffer<Tile> tiles = {};
  /// By `Direction`: for each tile and each thread, the tile of that thread which must come first, or `none`.
  std::array<Buffer<int>, 2> waits = {};
  /// Where the tiles are the subtrees of a complete factor, these are the rows above them, in the order of their
  /// places. They come after all the tiles, or in the backward solve before.
  Buffer<Span> panels = {};

  /// Whether rows of a Hermitian factor that write to the same later row are kept apart. Subtrees share their
  /// ancestors, and leaving what they write there to one thread costs more than the others save.
  bool allowsScatter() const { return panels.empty(); }
  /// A triangular solve has less work in a row than the numeric pass has, so it may be better off alone.
  int solveThreads() const { return solveSpeedup > 1 ? threads : 1; }
  std::size_t bytes() const { return bytesIn(tiles, waits[0], waits[1], panels); }
};

}  // namespace iluk::detail

// Which thread does which rows, and what it waits for.
#pragma once

#include <array>

#include "../layout/Span.h"

namespace iluk::detail {

/// Rows that subtract themselves from later ones, as in the forward solve of a Hermitian factor, but only from those
/// that are named by a range of columns.
struct Scattering {
  Span span;
  ColumnRange targets;
};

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
  /// Of a Hermitian factor with panels: all that its rows subtract from the rows of panels, in the order of one thread.
  Buffer<Scattering> intoPanels = {};

  /// A triangular solve has less work in a row than the numeric pass has, so it may be better off alone.
  int solveThreads() const { return solveSpeedup > 1 ? threads : 1; }
  std::size_t bytes() const { return bytesIn(tiles, waits[0], waits[1], panels, intoPanels); }
};

}  // namespace iluk::detail

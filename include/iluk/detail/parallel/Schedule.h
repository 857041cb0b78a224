// Which thread does which tile, and what it waits for.
#pragma once

#include <array>

#include "../layout/Span.h"

namespace iluk::detail {

/// Steps in an order in which one thread could do them all; the backward sweep takes them in reverse. A thread does
/// its own in that order, so a team of any size finishes.
struct Schedule {
  /// For the step of another thread.
  struct Wait {
    int thread;
    int step;
  };
  struct Step {
    int thread;
    int firstSpan;
    int firstWait[2];  ///< By `Direction`.
  };

  int threads = 1;
  double speedup = 1;  ///< Over one thread, as modelled.
  Buffer<Step> steps;  ///< Ends with an empty one.
  Buffer<Span> spans;
  std::array<Buffer<Wait>, 2> waits;

  std::size_t bytes() const { return bytesIn(steps, spans, waits[0], waits[1]); }
};

/// The numeric pass has more work in a row than a sweep has, so it can use more threads.
struct Schedules {
  Schedule numeric;
  Schedule sweeps;

  std::size_t bytes() const { return bytesIn(numeric, sweeps); }
};

}  // namespace iluk::detail

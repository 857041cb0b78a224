// Which thread does which rows, and what it waits for.
#pragma once

#include <array>

#include "../layout/Span.h"

namespace iluk::detail {

/// Steps in the order of their places; the backward sweep takes them in reverse. A thread does its own in that order,
/// so a team of any size finishes.
struct Schedule {
  struct Step {
    Span span;
    int thread;
  };
  static constexpr int none = -1;

  int threads = 1;     ///< Those that have a step, and any before them.
  double speedup = 1;  ///< Over one thread, as modelled.
  Buffer<Step> steps;
  /// By `Direction`: for each step and each thread on offer, the step of that thread which must come first, or `none`.
  std::array<Buffer<int>, 2> waits;

  std::size_t bytes() const { return bytesIn(steps, waits[0], waits[1]); }
};

/// The numeric pass has more work in a row than a sweep has, so it can use more threads.
struct Schedules {
  Schedule numeric;
  Schedule sweeps;

  std::size_t bytes() const { return bytesIn(numeric, sweeps); }
};

}  // namespace iluk::detail

// What the plug-in offers its host.
#pragma once

struct Module {
  /// Whether a system is solved, under a schedule for so many threads.
  bool (*solves)(int threads);
  /// Whether 500 MB of values are refused, though they are within 1000 times the matrix.
  bool (*refusesCompleteFactor)();
  void (*withLargeBuffer)(void (*visit)());
  /// Marks two threads in a parallel region that is not iluk's, and counts those that had the mark already.
  int (*markOwnThreads)();
};

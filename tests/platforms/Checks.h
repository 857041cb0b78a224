// Assertions for programs that must build wherever the library does, and so do without a test framework.
#pragma once

#include <cstdio>
#include <string>

namespace checks {

inline int failures = 0;

inline void expect(bool holds, const std::string& subject, const char* claim) {
  if (holds) return;
  ++failures;
  std::fprintf(stderr, "%s: it is not so that %s\n", subject.c_str(), claim);
}

inline int exitCode() { return failures == 0 ? 0 : 1; }

}  // namespace checks

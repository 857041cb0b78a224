// Checks of the library's own invariants. The tests and fuzzers define ILUK_DETAIL_ASSERTIONS; users get no code.
// Bad input is reported by a status, so a failed assertion is always a fault of the library.
#pragma once

#if defined(ILUK_DETAIL_ASSERTIONS)
#include <cstdio>
#include <cstdlib>

namespace iluk::detail {

inline void failAssertion(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: iluk's invariant does not hold: %s\n", file, line, condition);
  std::abort();
}

}  // namespace iluk::detail

#define ILUK_DETAIL_ASSERT(condition) \
  ((condition) ? static_cast<void>(0) : ::iluk::detail::failAssertion(#condition, __FILE__, __LINE__))
#else
#define ILUK_DETAIL_ASSERT(condition) static_cast<void>(0)
#endif

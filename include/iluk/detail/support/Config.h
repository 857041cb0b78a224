// What differs between compilers, and the few names that every stage uses.
#pragma once

#include <Eigen/Core>
#include <cstdint>

#if defined(__GNUC__)
#define ILUK_DETAIL_INLINE __attribute__((always_inline)) inline
#define ILUK_DETAIL_NOINLINE __attribute__((noinline))
// For code that runs once per row at most: optimised for size, which keeps users' compile times down.
#define ILUK_DETAIL_COLD __attribute__((cold, noinline))
#else
#define ILUK_DETAIL_INLINE inline
#define ILUK_DETAIL_NOINLINE
#define ILUK_DETAIL_COLD
#endif

namespace iluk::detail {

/// Counts and positions in arithmetic. Arrays store the narrower `Idx` that the stages take as a template parameter.
using Index = Eigen::Index;

/// The position of the lowest set bit of a word that is not zero.
inline int lowestBit(std::uint64_t word) {
#if defined(__GNUC__)
  return __builtin_ctzll(word);
#else
  int position = 0;
  for (; (word & 1) == 0; word >>= 1) ++position;
  return position;
#endif
}

/// Asks for the cache line `bytes` away from `address`, which need not exist.
ILUK_DETAIL_INLINE void prefetch([[maybe_unused]] const void* address, [[maybe_unused]] Index bytes) {
#if defined(__GNUC__)
  // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic may not leave the array.
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::intptr_t>(address) + bytes));
#endif
}

}  // namespace iluk::detail

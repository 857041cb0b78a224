// What differs between compilers, and the few names that every stage uses.
#pragma once

#include <Eigen/Core>
#include <cstdint>

// The tests define ILUK_DETAIL_PORTABLE to build what other compilers get.
#if defined(__GNUC__) && !defined(ILUK_DETAIL_PORTABLE)
#define ILUK_DETAIL_GNU
#endif

#if defined(ILUK_DETAIL_GNU)
#define ILUK_DETAIL_INLINE __attribute__((always_inline)) inline
#define ILUK_DETAIL_INLINE_LAMBDA __attribute__((always_inline))
#define ILUK_DETAIL_NOINLINE __attribute__((noinline))
// For code that runs once per row at most: optimised for size, which keeps users' compile times down.
// A public member reaches such code only through `callOpaquely`.
#define ILUK_DETAIL_COLD __attribute__((cold, noinline))
#define ILUK_DETAIL_LIKELY(condition) __builtin_expect(bool(condition), 1)
// For loops of constant length over registers, which g++ otherwise leaves rolled at -O2.
#define ILUK_DETAIL_UNROLL _Pragma("GCC unroll 8")
#else
#define ILUK_DETAIL_LIKELY(condition) (condition)
#define ILUK_DETAIL_UNROLL
#define ILUK_DETAIL_INLINE inline
#define ILUK_DETAIL_INLINE_LAMBDA
#define ILUK_DETAIL_NOINLINE
#define ILUK_DETAIL_COLD
#endif

namespace iluk::detail {

/// Counts and positions in arithmetic. Arrays store the narrower `Idx` that the stages take as a template parameter.
using Index = Eigen::Index;

/// The `Idx` that serves a `StorageIndex`. It is never wider than `Index`, beyond which no array reaches.
template <class StorageIndex>
using IdxFor = std::conditional_t<(sizeof(StorageIndex) > 4 && sizeof(Index) > 4), std::int64_t, std::int32_t>;

/// A count that may pass the range of `Index`, as sums of work do on a 32-bit target.
using Count = std::int64_t;

/// A sequence of rows that covers [0, size) evenly. Steps of the golden ratio cannot fall in step with a grid's lines.
inline Index sampledRow(Index sample, Index size) {
  const std::uint32_t fraction = static_cast<std::uint32_t>(sample + 1) * 0x9e3779b9U;
  return Index(double(fraction) * 0x1p-32 * double(size));
}

/// Bits that look unrelated to those given.
inline std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits + 1) * 0x9e3779b97f4a7c15U;
  return (bits ^ bits >> 32) * 0xd6e8feb86659fd93U;
}

/// The position of the lowest set bit of a word that is not zero.
inline int lowestBit(std::uint64_t word) {
#if defined(ILUK_DETAIL_GNU)
  return __builtin_ctzll(word);
#else
  int position = 0;
  for (; (word & 1) == 0; word >>= 1) ++position;
  return position;
#endif
}

/// Hides how a pointer was computed, so that it stays in a register and is not recomputed inside a loop.
template <class T>
ILUK_DETAIL_INLINE T* pinned(T* pointer) {
#if defined(ILUK_DETAIL_GNU)
  asm("" : "+r"(pointer));
#endif
  return pointer;
}

/// How far ahead the triangular solves ask for values. The hardware's prefetcher loses track of rows read side by side.
inline constexpr Index prefetchBytes = 4096;

/// Asks for the cache line `bytes` away from `address`, which need not exist.
ILUK_DETAIL_INLINE void prefetch([[maybe_unused]] const void* address, [[maybe_unused]] Index bytes) {
#if defined(ILUK_DETAIL_GNU)
  // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic may not leave the array.
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::intptr_t>(address) + bytes));
#endif
}

}  // namespace iluk::detail

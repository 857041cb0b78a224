// A few scalars or indices, computed together: in vector registers where the compiler has them, else one by one.
#pragma once

#include <cstring>
#include <type_traits>

#include "Loops.h"
#include "Scalar.h"

#if defined(__SSE2__) && defined(ILUK_DETAIL_GNU)
#include <emmintrin.h>
#endif

namespace iluk::detail {

#if !defined(ILUK_DETAIL_GNU) || defined(EIGEN_DONT_VECTORIZE) || (defined(__i386__) && !defined(__SSE2__))
inline constexpr std::size_t vectorBytes = 0;
#elif defined(__AVX__)
inline constexpr std::size_t vectorBytes = 32;
#else
inline constexpr std::size_t vectorBytes = 16;
#endif

// Default flags leave half of a modern x86 register idle. The block kernels of `double` are therefore
// compiled a second time for AVX; not on Windows, where g++ does not align the stack for it.
#if defined(__x86_64__) && defined(ILUK_DETAIL_GNU) && !defined(__AVX__) && !defined(EIGEN_DONT_VECTORIZE) && \
    !defined(_WIN32)
#define ILUK_DETAIL_WIDE __attribute__((target("avx"), noinline))
#endif

template <class T, int Width, std::size_t Bytes>
inline constexpr bool fitsRegister = Width > 1 && Width * sizeof(T) <= Bytes &&
                                     (std::is_same_v<T, double> || std::is_same_v<T, float> ||
                                      std::is_same_v<T, std::int32_t>);

/// `Width` scalars, a power of two. What does not fit a register of `Bytes` is two halves, down to single scalars.
///
/// The files of a program may differ in `vectorBytes`, and share a lambda that captures or returns lanes. So for every
/// `Bytes` these have the layout of `T[Width]`, and a destructor, for which a call passes them in memory.
template <class T, int Width, std::size_t Bytes = vectorBytes, bool InRegister = fitsRegister<T, Width, Bytes>>
struct Lanes {
  using Half = Lanes<T, Width / 2, Bytes>;
  Half low, high;

  /// The lanes `lane(0)`, `lane(1)` and so on.
  template <int First = 0, class LaneAt>
  static ILUK_DETAIL_INLINE Lanes generate(const LaneAt& lane) {
    return {Half::template generate<First>(lane), Half::template generate<First + Width / 2>(lane)};
  }
  template <class Stored>
  static ILUK_DETAIL_INLINE Lanes load(const Stored* from) {
    return {Half::load(from), Half::load(from + Width / 2)};
  }
  static ILUK_DETAIL_INLINE Lanes all(const T& value) { return {Half::all(value), Half::all(value)}; }
  ILUK_DETAIL_INLINE void store(T* to) const {
    low.store(to);
    high.store(to + Width / 2);
  }
  ILUK_DETAIL_INLINE T operator[](int lane) const { return lane < Width / 2 ? low[lane] : high[lane - Width / 2]; }
  ILUK_DETAIL_INLINE Lanes operator+(const Lanes& other) const { return {low + other.low, high + other.high}; }
  ILUK_DETAIL_INLINE Lanes operator-(const Lanes& other) const { return {low - other.low, high - other.high}; }
  ILUK_DETAIL_INLINE Lanes operator*(const Lanes& other) const { return {low * other.low, high * other.high}; }

  /// These are for integers. A comparison gives a mask: -1 in the lanes where it holds, and 0 in the others.
  ILUK_DETAIL_INLINE Lanes operator<(const Lanes& other) const { return {low < other.low, high < other.high}; }
  ILUK_DETAIL_INLINE Lanes operator==(const Lanes& other) const { return {low == other.low, high == other.high}; }
  ILUK_DETAIL_INLINE Lanes operator&(const Lanes& other) const { return {low & other.low, high & other.high}; }
  ILUK_DETAIL_INLINE T sum() const { return (low + high).sum(); }
};

template <class T, std::size_t Bytes>
struct Lanes<T, 1, Bytes, false> {
  T value;

  ILUK_DETAIL_INLINE ~Lanes() {}

  template <int First = 0, class LaneAt>
  static ILUK_DETAIL_INLINE Lanes generate(const LaneAt& lane) {
    return {T(lane(First))};
  }
  template <class Stored>
  static ILUK_DETAIL_INLINE Lanes load(const Stored* from) {
    return {T(*from)};
  }
  static ILUK_DETAIL_INLINE Lanes all(const T& scalar) { return {scalar}; }
  ILUK_DETAIL_INLINE void store(T* to) const { *to = value; }
  ILUK_DETAIL_INLINE T operator[](int /*lane*/) const { return value; }
  ILUK_DETAIL_INLINE Lanes operator+(const Lanes& other) const { return {T(value + other.value)}; }
  ILUK_DETAIL_INLINE Lanes operator-(const Lanes& other) const { return {T(value - other.value)}; }
  ILUK_DETAIL_INLINE Lanes operator*(const Lanes& other) const { return {times(value, other.value)}; }
  ILUK_DETAIL_INLINE Lanes operator<(const Lanes& other) const { return {-T(value < other.value)}; }
  ILUK_DETAIL_INLINE Lanes operator==(const Lanes& other) const { return {-T(value == other.value)}; }
  ILUK_DETAIL_INLINE Lanes operator&(const Lanes& other) const { return {value & other.value}; }
  ILUK_DETAIL_INLINE T sum() const { return value; }
};

#if defined(ILUK_DETAIL_GNU)
template <class T, int Width, std::size_t Bytes>
struct Lanes<T, Width, Bytes, true> {
  using Register [[gnu::vector_size(Width * sizeof(T)), gnu::aligned(alignof(T))]] = T;
  Register values;

  ILUK_DETAIL_INLINE ~Lanes() {}

  template <int First = 0, class LaneAt>
  static ILUK_DETAIL_INLINE Lanes generate(const LaneAt& lane) {
    return generate<First>(lane, std::make_integer_sequence<int, Width>());
  }
  template <int First, class LaneAt, int... Lane>
  static ILUK_DETAIL_INLINE Lanes generate(const LaneAt& lane, std::integer_sequence<int, Lane...> /*lanes*/) {
    return {Register{T(lane(First + Lane))...}};
  }
  template <class Stored>
  static ILUK_DETAIL_INLINE Lanes load(const Stored* from) {
#if defined(__SSE2__)
    // g++ would convert the lanes one by one.
    if constexpr (Width == 2 && std::is_same_v<Stored, float> && std::is_same_v<T, double>) {
      return {_mm_cvtps_pd(_mm_castsi128_ps(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(from))))};
    }
#endif
    using StoredRegister [[gnu::vector_size(Width * sizeof(Stored))]] = Stored;
    StoredRegister stored;
    std::memcpy(&stored, from, sizeof stored);
    return {__builtin_convertvector(stored, Register)};
  }
  // Subtracting zero is the one broadcast that compilers drop for every value, -0 included.
  static ILUK_DETAIL_INLINE Lanes all(T value) { return {value - Register{}}; }
  ILUK_DETAIL_INLINE void store(T* to) const {
    // Unlike memcpy, this tells the compiler that only scalars change, so that it keeps indices in registers.
    *reinterpret_cast<Register*>(to) = values;
  }
  ILUK_DETAIL_INLINE T operator[](int lane) const { return values[lane]; }
  ILUK_DETAIL_INLINE Lanes operator+(const Lanes& other) const { return {values + other.values}; }
  ILUK_DETAIL_INLINE Lanes operator-(const Lanes& other) const { return {values - other.values}; }
  ILUK_DETAIL_INLINE Lanes operator*(const Lanes& other) const { return {values * other.values}; }
  ILUK_DETAIL_INLINE Lanes operator<(const Lanes& other) const { return {values < other.values}; }
  ILUK_DETAIL_INLINE Lanes operator==(const Lanes& other) const { return {values == other.values}; }
  ILUK_DETAIL_INLINE Lanes operator&(const Lanes& other) const { return {values & other.values}; }
  ILUK_DETAIL_INLINE T sum() const {
    T total = 0;
    ILUK_DETAIL_UNROLL
    for (int lane = 0; lane < Width; ++lane) total += values[lane];
    return total;
  }
};
#endif

}  // namespace iluk::detail

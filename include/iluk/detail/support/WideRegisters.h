// Runs a kernel in the widest registers that the processor has, whatever the flags of the build.
#pragma once

#include "Lanes.h"

namespace iluk::detail {

template <class Kernel>
ILUK_DETAIL_NOINLINE void runNarrow(const Kernel kernel) {
  kernel(std::integral_constant<std::size_t, vectorBytes>());
}

#if defined(ILUK_DETAIL_WIDE)
template <class Kernel>
ILUK_DETAIL_WIDE void runWide(const Kernel kernel) {
  kernel(std::integral_constant<std::size_t, 32>());
}
#endif

/// Calls `kernel(bytes)`, which must be inlined, with the widest registers that the processor has for these lanes.
template <class Scalar, class Kernel>
ILUK_DETAIL_INLINE void inWidestRegisters(const Kernel& kernel) {
#if defined(ILUK_DETAIL_WIDE)
  if constexpr (std::is_same_v<Scalar, double>) {
    if (__builtin_cpu_supports("avx") != 0) return runWide(kernel);
  }
#endif
  runNarrow(kernel);
}

}  // namespace iluk::detail

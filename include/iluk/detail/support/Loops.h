// Loops over short rows, whose ends cost more to mispredict than their entries cost to visit.
#pragma once

#include <algorithm>

#include "Config.h"

namespace iluk::detail {

/// Calls `use(constant)` with a value from `Least` to `Greatest` as a constant.
template <int Least, int Greatest, class Use>
ILUK_DETAIL_INLINE void withConstant(int value, const Use& use) {
  if constexpr (Least < Greatest) {
    if (value > Least) return withConstant<Least + 1, Greatest>(value, use);
  }
  use(std::integral_constant<int, Least>());
}

/// Asks for the cache lines of the range that lies `lead` elements further on, which need not exist.
template <class T>
ILUK_DETAIL_INLINE void prefetchAll(const T* begin, const T* end, Index lead = prefetchBytes / Index{sizeof(T)}) {
  for (Index byte = 0; byte < (end - begin) * Index{sizeof(T)}; byte += 64)
    prefetch(pinned(begin), lead * Index{sizeof(T)} + byte);
}

/// Calls `visit(entry)` for each entry below `count`, two to a turn.
template <class Visit>
ILUK_DETAIL_INLINE void forEachUnrolled(Index count, const Visit& visit) {
  const Index paired = count & ~Index{1};
  for (Index entry = 0; entry < paired; entry += 2) {
    visit(entry);
    visit(entry + 1);
  }
  if (paired < count) visit(paired);
}

/// Calls `visit(entry)`, which may be repeated, for each entry below `count`.
template <class Visit>
ILUK_DETAIL_INLINE void forEachInFours(Index count, const Visit& visit) {
  for (Index entry = 0, last = count - 1; entry < count; entry += 4) {
    visit(entry);
    visit(std::min(entry + 1, last));
    visit(std::min(entry + 2, last));
    visit(std::min(entry + 3, last));
  }
}

/// Calls `visit(entry)` for each entry below `count`, and for up to three after those, which must be padding.
template <class Visit>
ILUK_DETAIL_INLINE void forEachPadded(Index count, const Visit& visit) {
  for (Index entry = 0; entry < count; entry += 4) {
    visit(entry);
    visit(entry + 1);
    visit(entry + 2);
    visit(entry + 3);
  }
}

}  // namespace iluk::detail

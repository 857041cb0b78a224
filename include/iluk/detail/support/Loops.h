// Loops over short rows, whose ends cost more to mispredict than their entries cost to visit.
#pragma once

#include <algorithm>

#include "Config.h"

namespace iluk::detail {

/// Calls `visit(entry)` for each entry below `count`, two to a turn. Padded rows never take the last branch.
template <class Visit>
ILUK_DETAIL_INLINE void forEachUnrolled(Index count, const Visit& visit) {
  Index entry = 0;
  for (; entry + 2 <= count; entry += 2) {
    visit(entry);
    visit(entry + 1);
  }
  if (!ILUK_DETAIL_LIKELY(entry == count)) visit(entry);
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

/// Replaces each `values[offsets[entry]]` by `updated(entry, value)`. The loads of a turn come before its stores, so a
/// repeat neither counts twice nor waits.
template <class Value, class Idx, class Updated>
ILUK_DETAIL_INLINE void updateInFours(Index count, Value* values, const Idx* offsets, const Updated& updated) {
  const auto turn = [&](Index a, Index b, Index c, Index d) ILUK_DETAIL_INLINE_LAMBDA {
    Value *const first = values + offsets[a], *const second = values + offsets[b], *const third = values + offsets[c],
                 *const fourth = values + offsets[d];
    const Value results[] = {updated(a, *first), updated(b, *second), updated(c, *third), updated(d, *fourth)};
    *first = results[0];
    *second = results[1];
    *third = results[2];
    *fourth = results[3];
  };
  Index entry = 0;
  const Index last = count - 1;
  for (; entry + 4 < count; entry += 4) turn(entry, entry + 1, entry + 2, entry + 3);
  if (count > 0) turn(entry, std::min(entry + 1, last), std::min(entry + 2, last), last);
}

}  // namespace iluk::detail

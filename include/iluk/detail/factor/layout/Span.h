// A stretch of a factor's rows, and the walk over it that all kernels share.
#pragma once

#include <algorithm>

#include "Pattern.h"

namespace iluk::detail {

enum class Direction { Forward, Backward };

/// Consecutive places. Its ends fall between a kernel's groups of rows, so they never change its arithmetic.
struct Span {
  Index begin;
  Index end;
  Index firstRun;  ///< Of the pattern's runs, the one that holds the place `begin`.
  Index lastRun;   ///< The one that holds the place `end - 1`.
};

template <class Idx>
Span allRows(const Pattern<Idx>& pattern) {
  return {0, pattern.size(), 0, pattern.runs.size() - 2};
}

/// The part of a run that lies in a span.
template <class Idx>
struct Stretch {
  const Run<Idx>* run;
  const Idx* order;  ///< Null where places are rows.
  Index begin;
  Index end;

  RunKind kind() const { return run->kind; }
  bool isWholeRun() const { return begin == run[0].begin && end == run[1].begin; }
  ILUK_DETAIL_INLINE Index rowAt(Index place) const { return order != nullptr ? order[place] : place; }

  /// Calls `visit(row)` for each of its rows, in no particular order.
  template <class Visit>
  ILUK_DETAIL_INLINE void forEachRow(const Visit& visit) const {
    if (order == nullptr || isWholeRun()) {
      for (Index row = begin; row < end; ++row) visit(row);
    } else {
      for (Index place = begin; place < end; ++place) visit(Index{order[place]});
    }
  }
};

template <Direction Way, class Idx, class Visit>
ILUK_DETAIL_INLINE void forEachStretch(const Pattern<Idx>& pattern, const Span& span, const Visit& visit) {
  for (Index count = 0; count <= span.lastRun - span.firstRun; ++count) {
    const Run<Idx>* run = &pattern.runs[Way == Direction::Forward ? span.firstRun + count : span.lastRun - count];
    visit(Stretch<Idx>{run, run->kind == RunKind::Chunked ? pattern.order.data() : nullptr,
                       std::max<Index>(run[0].begin, span.begin), std::min<Index>(run[1].begin, span.end)});
  }
}

}  // namespace iluk::detail

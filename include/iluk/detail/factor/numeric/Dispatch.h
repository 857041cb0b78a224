// Gives each row of a span to the kernel that suits it.
#pragma once

#include "../parallel/Gate.h"
#include "Scripts.h"

namespace iluk::detail {

/// By script where there is one, and else by the row-addition loop.
template <class Elimination, class Scalar, class Idx>
ILUK_DETAIL_INLINE void eliminateSingleRows(const Elimination& elimination, const Scripts<Idx>& scripts,
                                            Stretch<Idx> rest, Scalar* work) {
  constexpr Index turn = 16;  // The rows for which the loop prefetches at a time.
  while (rest.begin < rest.end) {
    if constexpr (takesBatches<Scalar>) {
      if (rest.order != nullptr && scripts.startsBatch(rest.begin, rest.end))
        rest.begin = followBatches(elimination, scripts, rest);
    }
    if constexpr (isBuiltIn<Scalar>) {
      if (scripts.startsBatch(rest.begin, rest.end))
        rest.begin = followShared(elimination, scripts, rest.begin, rest.end);
    }
    const Index begin = rest.begin;
    while (rest.begin < std::min(begin + turn, rest.end) && !scripts.startsBatch(rest.begin, rest.end)) ++rest.begin;
    if (rest.begin > begin) elimination.eliminateRows({rest.run, rest.order, begin, rest.begin}, work);
  }
}

/// Nodes and scripts make the same subtractions as the row-addition loop, in the same order. Long runs are taken in
/// pieces, so that their values are checked while they are in the cache, and a failure soon ends the pass.
template <class Elimination, class Scalar, class Idx>
void eliminateSpan(const Elimination& elimination, const Scripts<Idx>& scripts, const Span& span, Scalar* work,
                   Gate& gate) {
  constexpr Index pieceRows = 240;  // Whole nodes of any height.
  const auto& rows = elimination.rows;
  Index checked = span.begin;
  forEachStretch<Direction::Forward>(rows.pattern, span, [&](const Stretch<Idx>& stretch) {
    for (Stretch<Idx> piece = stretch; piece.begin < stretch.end; piece.begin = piece.end) {
      if (checked == piece.begin && rows.tally.failedBefore(piece.order != nullptr ? piece.run->begin : checked)) {
        checked = stretch.end;
        return;
      }
      piece.end = piece.order != nullptr ? stretch.end : std::min(piece.begin + pieceRows, stretch.end);
      bool done = false;
      if constexpr (isBuiltIn<Scalar>) done = elimination.takeAsNodes(piece, work, gate);
      if (!done) {
        gate.awaitRowsBefore(span.begin);
        eliminateSingleRows(elimination, scripts, piece, work);
      }
      if (piece.end - checked < pieceRows && piece.end < span.end) continue;
      if (rows.pattern.hasLower()) rows.checkValues(rows.lower, checked, piece.end);
      rows.checkValues(rows.upper, std::exchange(checked, piece.end), piece.end);
    }
  });
}

}  // namespace iluk::detail

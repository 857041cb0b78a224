// The row additions of a pattern as lists of positions, which flat loops follow with no scatter and no test.
#pragma once

#include "../../support/Loops.h"
#include "../layout/Span.h"

namespace iluk::detail {

/// Pairs a slot of a batch with an entry of another row.
struct ScriptStep {
  std::uint16_t slot;
  std::uint8_t other;  ///< In a load, the batch's row whose line of A is read. In an update, the neighbour.
  std::uint8_t entry;
};

/// The work of a *batch*: rows in consecutive places that do not wait for each other. Their *neighbours* are the rows
/// of U that their elimination touches, one for each stored entry of L, or in Cholesky of U. The batch's slots number
/// these entries first, and in LU then the pivots and the entries of U. Only updates that land on the pattern are
/// listed:
/// - LU subtracts from the slot the neighbour's multiplier times the entry of the neighbour;
/// - Cholesky subtracts from the entry of the neighbour its multiplier times the slot.
///
/// No position is absolute, so the rows of a grid, each a batch of its own, can share scripts.
struct Script {
  static constexpr int mostRows = 64, mostEntries = 255;
  static constexpr int firstPivot = mostEntries, firstUpper = firstPivot + mostRows,
                       slotCount = firstUpper + mostEntries;

  Index firstStep;  ///< Its loads, and then its updates in the order of the row-addition loop.
  /// For each neighbour, and then each entry of U, the batch's row that has it. A shared script has in their place the
  /// size of each group of updates: by slot in LU, and by neighbour in Cholesky.
  Index firstOwner;
  int rows;
  int loads = 0;
  int updates = 0;
  int neighbours = 0;
  int upper = 0;  ///< In LU, the stored entries of U.
};

/// On a mesh, batches take over from the row-addition loop in mid-sequence, so they must round as it does. A compiler
/// may fuse a complex product differently in each loop.
template <class Scalar>
inline constexpr bool takesBatches = std::is_floating_point_v<Scalar>;

template <class Idx>
struct Batch : Script {
  const ScriptStep* steps;
  const std::uint8_t* owners;
  const Idx* members;  ///< Its rows.
  Index place;
};

/// Reads the shared script of a row.
struct Groups {
  const ScriptStep* step;
  const std::uint8_t* size;

  /// Calls `visit(step)` for each of the next group.
  template <class Visit>
  ILUK_DETAIL_INLINE void follow(const Visit& visit) {
    for (const ScriptStep* const end = step + *size++; step != end; step = pinned(step + 1)) visit(*step);
  }
};

/// Calls `visit(slot, other, entry)` for each.
template <class Visit>
ILUK_DETAIL_INLINE void forEachStep(const ScriptStep* step, Index count, const Visit& visit) {
  for (; count >= 4; count -= 4, step += 4) {
    prefetch(step, prefetchBytes);
    ILUK_DETAIL_UNROLL
    for (int turn = 0; turn < 4; ++turn) visit(step[turn].slot, step[turn].other, step[turn].entry);
  }
  for (; count > 0; --count, step = pinned(step + 1)) visit(step->slot, step->other, step->entry);
}

template <class Idx>
struct Scripts {
  Buffer<Idx> ofPlace;  ///< The script that starts at each place, or -1; empty if none does.
  Buffer<Script> all;
  Buffer<ScriptStep> steps;
  Buffer<std::uint8_t> owners;

  std::size_t bytes() const { return bytesIn(ofPlace, all, steps, owners); }

  Groups groupsOf(Index i) const {
    return {steps.data() + all[ofPlace[i]].firstStep, owners.data() + all[ofPlace[i]].firstOwner};
  }

  /// One that does not pass `end`.
  bool startsBatch(Index place, Index end) const {
    return place < std::min(end, ofPlace.size()) && ofPlace[place] >= 0 && place + all[ofPlace[place]].rows <= end;
  }

  /// Returns the first place of a chunked stretch at which no batch starts.
  template <class Visit>
  ILUK_DETAIL_INLINE Index forEachBatch(const Stretch<Idx>& stretch, const Visit& visit) const {
    Index place = stretch.begin;
    for (; startsBatch(place, stretch.end); place += all[ofPlace[place]].rows) {
      const Script& script = all[ofPlace[place]];
      const Batch<Idx> batch{script, steps.data() + script.firstStep, owners.data() + script.firstOwner,
                             stretch.order + place, place};
      prefetchAll(&script, &script + 1);
      prefetchAll(&ofPlace[place], &ofPlace[place] + script.rows);
      prefetchAll(batch.members, batch.members + script.rows);
      prefetchAll(batch.owners, batch.owners + script.neighbours + script.upper);
      visit(batch);
    }
    return place;
  }
};

}  // namespace iluk::detail

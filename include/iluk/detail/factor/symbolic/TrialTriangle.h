// The lines that a trial elimination has made, and which of them each later turn needs.
#pragma once

#include <utility>

#include "../../support/Buffer.h"

namespace iluk::detail {

/// A row of U, or a column of L, without the diagonal.
template <class Value, class Idx>
struct TrialLine {
  struct Entry {
    Idx index;
    int level;
    Value value;  ///< Divided by the line's pivot.
  };

  const Entry* begin;
  const Entry* due;  ///< The first entry whose index has not had its turn.
  const Entry* end;
  Idx next;  ///< Another line whose due entry has the same index.
};

/// What the turns leave behind. Each writes at its own index, so threads can share it.
template <class Value, class Idx>
struct TrialFactor {
  Buffer<TrialLine<Value, Idx>> upper;
  Buffer<TrialLine<Value, Idx>> lower;  ///< Empty for a Hermitian matrix.
  Buffer<Value> pivots;
  /// Hashes of the matrix's rows. Rows with equal ones form a node. That gets the columns of all its rows, so a false
  /// match only adds fill.
  Buffer<std::uint64_t> signatures;

  TrialFactor(Index size, bool hermitian) : upper(size), lower(hermitian ? 0 : size), pivots(size), signatures(size) {}
};

/// One thread's lines of a triangle, each in the list of the turn that needs it next.
template <class Value, class Idx>
struct TrialTriangle {
  using Line = TrialLine<Value, Idx>;
  static constexpr Idx none = -1;

  Line* byIndex;
  Buffer<Idx> firstDue;  ///< By index: a line whose due entry has it.

  explicit TrialTriangle(Buffer<Line>& shared) : byIndex(shared.data()), firstDue(shared.size(), none) {}

  /// Ends turn i.
  ILUK_DETAIL_INLINE void advance(Index i) {
    for (Idx line = firstDue[i]; line != none;) {
      const Idx next = byIndex[line].next;
      ++byIndex[line].due;
      link(line);
      line = next;
    }
    link(i);
  }

  /// Takes over the lines of later turns that are due from `turn` on. They go in front, where they would have been
  /// linked here, since the order of a list is that of the subtractions.
  void adopt(const TrialTriangle& later, Index turn) {
    for (Index index = turn; index < firstDue.size(); ++index) {
      Idx last = later.firstDue[index];
      if (last == none) continue;
      while (byIndex[last].next != none) last = byIndex[last].next;
      byIndex[last].next = std::exchange(firstDue[index], later.firstDue[index]);
    }
  }

 private:
  ILUK_DETAIL_INLINE void link(Index line) {
    Line& state = byIndex[line];
    if (state.due != state.end) state.next = std::exchange(firstDue[state.due->index], Idx(line));
  }
};

}  // namespace iluk::detail

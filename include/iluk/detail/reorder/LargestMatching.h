// A largest matching of rows to columns, without weights.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>

#include "../support/Buffer.h"

namespace iluk::detail {

inline constexpr std::int64_t noWorkLimit = (std::numeric_limits<std::int64_t>::max)();

/// Counts the entries that a matching scans. Unlike a clock, that stops it at the same point in every run.
struct MatchingWork {
  std::int64_t limit = noWorkLimit;
  std::int64_t done = 0;

  bool isPastLimit() const { return done > limit; }
};

/// The columns that each row may take.
template <class Idx>
struct Choices {
  Buffer<Idx> starts;
  Buffer<Idx> colIndices;

  Index size() const { return starts.size() - 1; }
  Index countOf(Index row) const { return starts[row + 1] - starts[row]; }
};

template <class Idx>
struct Pairs {
  static constexpr Idx none = -1;

  Buffer<Idx> columnOf;
  Buffer<Idx> rowOf;

  explicit Pairs(Index size) : columnOf(size, none), rowOf(size, none) {}

  Buffer<Idx> freeRows() const {
    Buffer<Idx> rows;
    for (Idx row = 0; row < columnOf.size(); ++row) {
      if (columnOf[row] == none) rows.pushBack(row);
    }
    return rows;
  }

  void join(Idx row, Idx column) {
    columnOf[row] = column;
    rowOf[column] = row;
  }
};

/// Works in phases of depth-first searches that share their marks, so that one look at the matrix finds many paths.
/// A search for each row on its own would cross the whole of a large mesh each time.
template <class Idx>
class LargestMatching {
  static constexpr Idx none = Pairs<Idx>::none;

 public:
  LargestMatching(const Choices<Idx>& choices, Pairs<Idx>& pairs, MatchingWork& work)
      : m_choices(choices), m_pairs(pairs), m_work(work), m_unchecked(choices.starts), m_lastPhase(choices.size(), 0) {}

  /// Adds as many pairs as possible, and returns the rows that are left. Past the work limit it adds no more.
  ILUK_DETAIL_NOINLINE Buffer<Idx> extend() {
    Buffer<Idx> roots = m_pairs.freeRows();
    const auto removeMatched = [&](const auto& match) {
      Index left = 0;
      for (const Idx root : roots) {
        if (m_work.isPastLimit() || !match(root)) roots[left++] = root;
      }
      const bool any = left < roots.size();
      roots.truncate(left);
      return any;
    };
    // The diagonal goes first, so that ties leave rows where they are.
    removeMatched([&](Idx row) { return takeDiagonal(row); });
    removeMatched([&](Idx row) { return takeFreeColumn(row); });
    while (removeMatched([&](Idx row) { return augmentFrom(row); })) ++m_phase;
    return roots;
  }

 private:
  struct Step {
    Idx row;
    Idx tried;  ///< How many of the row's columns.
  };

  bool takeDiagonal(Idx row) {
    if (m_pairs.rowOf[row] != none) return false;
    for (Index entry = m_choices.starts[row]; entry < m_choices.starts[row + 1]; ++entry) {
      ++m_work.done;
      if (m_choices.colIndices[entry] != row) continue;
      m_pairs.join(row, row);
      return true;
    }
    return false;
  }

  /// A column that is taken stays so, and so is checked only once.
  bool takeFreeColumn(Idx row) {
    for (Idx& entry = m_unchecked[row]; entry < m_choices.starts[row + 1]; ++entry) {
      ++m_work.done;
      if (m_pairs.rowOf[m_choices.colIndices[entry]] != none) continue;
      m_pairs.join(row, m_choices.colIndices[entry]);
      return true;
    }
    return false;
  }

  bool augmentFrom(Idx root) {
    m_path.clear();
    m_path.pushBack({root, 0});
    while (!m_path.empty() && !m_work.isPastLimit()) {
      Step& step = m_path.back();
      Idx released = m_pairs.columnOf[step.row];
      if (step.tried == 0 && takeFreeColumn(step.row)) {
        for (Index depth = m_path.size() - 1; depth-- > 0;) {
          const Idx row = m_path[depth].row;
          m_pairs.join(row, std::exchange(released, m_pairs.columnOf[row]));
        }
        return true;
      }
      const Idx begin = m_choices.starts[step.row], end = m_choices.starts[step.row + 1];
      if (step.tried == end - begin) {
        m_path.truncate(m_path.size() - 1);
        continue;
      }
      // Turning round in each phase keeps the searches from repeating a poor course.
      const Idx column = m_choices.colIndices[m_phase % 2 == 0 ? begin + step.tried : end - 1 - step.tried];
      ++step.tried;
      ++m_work.done;
      if (std::exchange(m_lastPhase[column], m_phase) != m_phase) m_path.pushBack({m_pairs.rowOf[column], 0});
    }
    return false;
  }

  const Choices<Idx>& m_choices;
  Pairs<Idx>& m_pairs;
  MatchingWork& m_work;
  Buffer<Idx> m_unchecked;  ///< Each row's first entry whose column may be free.
  Buffer<Idx> m_lastPhase;  ///< That reached each column.
  Buffer<Step> m_path;
  Idx m_phase = 1;
};

/// A start for `LargestMatching` where any largest matching will do, by the push-relabel method.
/// A free row takes the column that seems nearest to a free one, and its owner queues up again. On a
/// pattern without locality that is far cheaper than searches, each phase of which crosses the whole matrix.
template <class Idx>
ILUK_DETAIL_NOINLINE void matchByEviction(const Choices<Idx>& choices, Pairs<Idx>& pairs, MatchingWork& work) {
  constexpr Idx none = Pairs<Idx>::none;
  constexpr Index lookAhead = 8;
  const Idx unreachable = Idx(choices.size());
  // Rows that cannot all be matched would evict each other for quadratic time.
  const std::int64_t stop = work.done + 8 * std::int64_t{choices.colIndices.size()};
  Buffer<Idx> distances(choices.size());  // Lower bounds, in evictions.
  for (Index column = 0; column < choices.size(); ++column) distances[column] = Idx(pairs.rowOf[column] != none);
  for (Buffer<Idx> rows = pairs.freeRows(); !rows.empty() && work.done < stop;) {
    Index evicted = 0;
    for (Index next = 0; next < rows.size(); ++next) {
      if (work.isPastLimit()) return;
      if (next + 2 * lookAhead < rows.size()) {
        prefetch(&choices.starts[rows[next + 2 * lookAhead]], 0);
        prefetch(choices.colIndices.data() + choices.starts[rows[next + lookAhead]], 0);
      }
      const Idx row = rows[next];
      Idx best = none, least = unreachable, second = unreachable;
      for (Index entry = choices.starts[row]; entry < choices.starts[row + 1]; ++entry) {
        const Idx column = choices.colIndices[entry], distance = distances[column];
        second = (std::min)(second, (std::max)(least, distance));
        best = distance < least ? column : best;
        least = (std::min)(least, distance);
      }
      work.done += choices.countOf(row);
      if (best == none) continue;
      distances[best] = Idx(second + 1);
      const Idx owner = pairs.rowOf[best];
      pairs.join(row, best);
      if (owner == none) continue;
      pairs.columnOf[owner] = none;
      rows[evicted++] = owner;
    }
    rows.truncate(evicted);
  }
}

}  // namespace iluk::detail

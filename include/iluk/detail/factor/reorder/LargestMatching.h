// A largest matching of rows to columns, without weights.
#pragma once

#include <cstdint>
#include <limits>
#include <utility>

#include "../input/SparseRows.h"

namespace iluk::detail {

inline constexpr std::int64_t noWorkLimit = (std::numeric_limits<std::int64_t>::max)();

/// Counts the entries that a matching scans. Unlike a clock, that stops it at the same point in every run.
struct MatchingWork {
  std::int64_t limit = noWorkLimit;
  std::int64_t done = 0;

  bool isPastLimit() const { return done > limit; }
};

template <class Idx>
struct Pairs {
  static constexpr Idx none = -1;

  Buffer<Idx> columnOf;
  Buffer<Idx> rowOf;

  explicit Pairs(Index size) : columnOf(size, none), rowOf(size, none) {}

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
  /// `choices` has the columns that each row may take. Its values are not read.
  LargestMatching(const SparseRows<double, Idx>& choices, Pairs<Idx>& pairs, MatchingWork& work)
      : m_choices(choices), m_pairs(pairs), m_work(work), m_unchecked(choices.starts), m_lastPhase(choices.rows(), 0) {}

  /// Pairs each free row with its own column if it may, so that ties leave rows where they are.
  void takeDiagonal() {
    for (Idx row = 0; row < m_choices.rows() && !m_work.isPastLimit(); ++row) {
      if (m_pairs.columnOf[row] != none || m_pairs.rowOf[row] != none) continue;
      for (Index entry = m_choices.starts[row]; entry < m_choices.starts[row + 1]; ++entry) {
        ++m_work.done;
        if (m_choices.indices[entry] != row) continue;
        m_pairs.join(row, row);
        break;
      }
    }
  }

  /// Adds as many pairs as possible, and returns the rows that are left. Past the work limit it adds no more.
  ILUK_DETAIL_NOINLINE Buffer<Idx> extend() {
    Buffer<Idx> roots;
    for (Idx row = 0; row < m_choices.rows(); ++row) {
      if (m_pairs.columnOf[row] == none) roots.pushBack(row);
    }
    const auto removeMatched = [&](const auto& match) {
      Index left = 0;
      for (const Idx root : roots) {
        if (m_work.isPastLimit() || !match(root)) roots[left++] = root;
      }
      const bool any = left < roots.size();
      roots.truncate(left);
      return any;
    };
    removeMatched([&](Idx row) { return takeFreeColumn(row); });
    while (removeMatched([&](Idx row) { return augmentFrom(row); })) ++m_phase;
    return roots;
  }

 private:
  struct Step {
    Idx row;
    Idx tried;  ///< How many of the row's columns.
  };

  /// A column that is taken stays so, and so is checked only once.
  bool takeFreeColumn(Idx row) {
    for (Idx& entry = m_unchecked[row]; entry < m_choices.starts[row + 1]; ++entry) {
      ++m_work.done;
      if (m_pairs.rowOf[m_choices.indices[entry]] != none) continue;
      m_pairs.join(row, m_choices.indices[entry]);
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
      const Idx column = m_choices.indices[m_phase % 2 == 0 ? begin + step.tried : end - 1 - step.tried];
      ++step.tried;
      ++m_work.done;
      if (m_lastPhase[column] == m_phase) continue;
      m_lastPhase[column] = m_phase;
      m_path.pushBack({m_pairs.rowOf[column], 0});
    }
    return false;
  }

  const SparseRows<double, Idx>& m_choices;
  Pairs<Idx>& m_pairs;
  MatchingWork& m_work;
  Buffer<Idx> m_unchecked;  ///< Each row's first entry whose column may be free.
  Buffer<Idx> m_lastPhase;  ///< That reached each column.
  Buffer<Step> m_path;
  Idx m_phase = 1;
};

}  // namespace iluk::detail

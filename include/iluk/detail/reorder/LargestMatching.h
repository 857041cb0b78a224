// A largest matching of rows to columns, without weights.
#pragma once

#include <algorithm>

#include "../support/Buffer.h"

namespace iluk::detail {

/// The columns that each row may take.
template <class Idx>
struct Choices {
  Buffer<Idx> starts;
  Buffer<Idx> columns;

  Index size() const { return starts.size() - 1; }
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
  LargestMatching(const Choices<Idx>& choices, Pairs<Idx>& pairs)
      : m_choices(choices), m_pairs(pairs), m_unchecked(choices.starts), m_lastPhase(choices.size(), 0) {}

  /// Adds as many pairs as possible, and returns the rows that are left.
  ILUK_DETAIL_NOINLINE Buffer<Idx> extend() {
    Buffer<Idx> roots = m_pairs.freeRows();
    const auto removeMatched = [&](const auto& match) {
      Index left = 0;
      for (const Idx root : roots) {
        if (!match(root)) roots[left++] = root;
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
    const Idx* const end = m_choices.columns.data() + m_choices.starts[row + 1];
    if (m_pairs.rowOf[row] != none || std::find(m_choices.columns.data() + m_choices.starts[row], end, row) == end) {
      return false;
    }
    m_pairs.join(row, row);
    return true;
  }

  /// A column that is taken stays so, and so is checked only once.
  bool takeFreeColumn(Idx row) {
    for (Idx& entry = m_unchecked[row]; entry < m_choices.starts[row + 1]; ++entry) {
      if (m_pairs.rowOf[m_choices.columns[entry]] != none) continue;
      m_pairs.join(row, m_choices.columns[entry]);
      return true;
    }
    return false;
  }

  bool augmentFrom(Idx root) {
    m_path.assign(1, {root, 0});
    while (!m_path.empty()) {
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
      const Idx column = m_choices.columns[m_phase % 2 == 0 ? begin + step.tried : end - 1 - step.tried];
      ++step.tried;
      if (std::exchange(m_lastPhase[column], m_phase) != m_phase) m_path.pushBack({m_pairs.rowOf[column], 0});
    }
    return false;
  }

  const Choices<Idx>& m_choices;
  Pairs<Idx>& m_pairs;
  Buffer<Idx> m_unchecked;  ///< Each row's first entry whose column may be free.
  Buffer<Idx> m_lastPhase;  ///< That reached each column.
  Buffer<Step> m_path;
  Idx m_phase = 1;
};

}  // namespace iluk::detail

// The structure of a complete factor, in far less room than its pattern.
#pragma once

#include <algorithm>

#include "FactorSize.h"
#include "RowSorter.h"

namespace iluk::detail {

/// A *supernode* is consecutive rows of U with a full block on the diagonal and the same columns beyond it. A row of L
/// that enters a supernode has all its later columns, so that *segment* is known by its first column.
///
/// A row finds its segments by following the supernodes' columns. Once a row has inherited the columns of a supernode,
/// later rows reach those beyond it through that row, and the search stops there (Eisenstat and Liu's pruning). For a
/// symmetric pattern, what is left to follow is the elimination tree.
template <class Idx>
class Supernodes {
 public:
  /// Without `keepsLower`, the segments are only counted.
  Supernodes(Index size, bool keepsLower)
      : m_keepsLower(keepsLower),
        m_columnStates(size, {none, none, none}),
        m_pending(Count{size} + 1),
        m_found(RowSorter<Idx>::roomFor(size)),
        m_sorter(size) {
    m_nodes.reserve(size);
    m_segmentStarts.reserve(keepsLower ? Count{size} + 1 : 1);
    m_segmentStarts.pushBack(0);
  }

  /// Of the rows so far.
  FactorSize size() const { return m_size; }
  Index storedIndices() const { return m_columns.size() + m_segments.size(); }

  /// Adds the next row. `forEachColumn(visit)` gives its columns in the matrix, in any order.
  template <class ForEachColumn>
  ILUK_DETAIL_INLINE void addRow(const ForEachColumn& forEachColumn) {
    Search search{m_row, m_nodes.data(), m_columnStates.data(), m_pending.data(), m_found.data()};
    forEachColumn([&](Index column) { search.reach(Idx(column)); });
    finishRow(search);
  }

  /// Calls `visit(height, offsets, continues)` for each group of consecutive rows with equal columns, until it returns
  /// false. The offsets count from the group's first row, and `continues` tells that it is in the last group's
  /// supernode. Where L is not kept, a group is a whole supernode.
  template <class Visit>
  bool forEachGroup(const Visit& visit) const {
    Offsets<Idx> offsets;
    Index first = 0;
    for (const Node& node : m_nodes) {
      for (const Index nodeFirst = first; first <= node.last;) {
        Index end = m_keepsLower ? first + 1 : node.last + 1;
        while (end <= node.last && haveEqualSegments(first, end)) ++end;
        offsets.rewrite([&](Buffer<Idx>& list) { listOffsets(node, first, end, list); });
        if (!visit(end - first, offsets, first > nodeFirst)) return false;
        first = end;
      }
    }
    return true;
  }

 private:
  static constexpr Idx none = -1;

  struct Node {
    Index begin, prunedEnd, end;  ///< Of the columns beyond its last row.
    Idx last;
    Idx seenBy;  ///< The last row that reached it,
    Idx entry;   ///< and that row's first column in it.
  };
  struct ColumnState {
    Idx node;      ///< Once its row is finished.
    Idx seenBy;    ///< The last row that reached it.
    Idx listedBy;  ///< The last supernode that has it.
  };

  /// What a row has reached so far.
  struct Search {
    Idx row;
    Node* nodes;
    ColumnState* states;
    Idx* pending;  ///< The end of the list of supernodes,
    Idx* found;    ///< and of the columns in U.

    /// Each is written, and only a new one is kept: that cannot be predicted.
    ILUK_DETAIL_INLINE void reach(Idx column) {
      ColumnState& state = states[column];
      if (column >= row) {
        *found = column;
        found += (std::exchange(state.seenBy, row) != row) & (column > row);
        return;
      }
      *pending = state.node;
      Node& node = nodes[state.node];
      const bool isNew = std::exchange(node.seenBy, row) != row;
      pending += isNew;
      node.entry = std::min(isNew ? column : node.entry, column);
    }
  };

  ILUK_DETAIL_NOINLINE void finishRow(Search search) {
    const Idx latest = Idx(m_nodes.size() - 1);
    const Idx* const colIndices = m_columns.data();
    bool takesOver = false;
    for (const Idx* reached = m_pending.data(); reached != search.pending; ++reached) {
      Node& node = search.nodes[*reached];
      if (*reached == latest && node.begin < node.end && colIndices[node.begin] == search.row) {
        takesOver = true;
        continue;
      }
      Index pruned = node.prunedEnd;
      for (Index entry = node.begin, end = pruned; entry < end; ++entry) {
        pruned = colIndices[entry] == search.row ? entry + 1 : pruned;
        search.reach(colIndices[entry]);
      }
      node.prunedEnd = pruned;
    }
    const bool joins = takesOver && std::all_of(m_found.data(), search.found,
                                                [&](Idx column) { return m_columnStates[column].listedBy == latest; });
    countAndKeepSegments(search.pending - m_pending.data(), search.found, joins);
    if (joins) {
      ++m_nodes.back().begin;
      ++m_nodes.back().last;
    } else {
      openNode(search.found - m_found.data(), takesOver);
    }
    m_columnStates[m_row].node = Idx(m_nodes.size() - 1);
    m_size.entries += double(1 + m_nodes.back().end - m_nodes.back().begin);
    ++m_row;
  }

  /// Of the group of rows from `first` to `end` in that supernode.
  void listOffsets(const Node& node, Index first, Index end, Buffer<Idx>& offsets) const {
    const auto addRange = [&](Index from, Index to) {
      Idx* const range = offsets.extend(to - from);
      for (Index at = 0; at < to - from; ++at) range[at] = Idx(from - first + at);
    };
    offsets.clear();
    if (!m_keepsLower) addRange(first, end);
    for (Index at = segmentsOf(first); at < segmentsOf(first + 1); ++at)
      addRange(m_segments[at], m_nodes[m_columnStates[m_segments[at]].node].last + 1);
    Idx* const beyond = offsets.extend(node.end - node.begin);
    for (Index at = 0; at < node.end - node.begin; ++at) beyond[at] = Idx(m_columns[node.begin + at] - first);
  }

  Index segmentsOf(Index row) const { return m_keepsLower ? m_segmentStarts[row] : 0; }

  bool haveEqualSegments(Index row, Index other) const {
    const Idx* const segments = m_segments.data();
    return std::equal(segments + segmentsOf(row), segments + segmentsOf(row + 1), segments + segmentsOf(other),
                      segments + segmentsOf(other + 1));
  }

  /// The last segment of a row is in its own supernode, and holds the diagonal. `entered` is room for an index from
  /// each supernode that was `reached`.
  void countAndKeepSegments(Index reached, Idx* entered, bool joins) {
    Count entries = 0, products = 0;
    for (Index at = 0; at < reached; ++at) {
      const Node& node = m_nodes[m_pending[at]];
      const Count pivots = node.last + 1 - node.entry;
      entries += pivots;
      products += pivots * (node.end - node.begin) + pivots * (pivots - 1) / 2;
      entered[at] = node.entry;
    }
    m_size = {m_size.entries + double(entries), m_size.products + double(products)};
    if (!m_keepsLower) return;
    m_sorter.sort(0, entered, reached, m_sorted);
    if (!joins) m_sorted.pushBack(m_row);
    std::copy(m_sorted.begin(), m_sorted.end(), m_segments.extend(m_sorted.size()));
    m_segmentStarts.pushBack(m_segments.size());
  }

  /// With the columns that were found, and those of the latest supernode if the row takes them over.
  void openNode(Index found, bool takesOver) {
    m_sorter.sort(0, m_found.data(), found, m_sorted);
    const Index begin = m_columns.size(), inherited = takesOver ? m_nodes.back().end - m_nodes.back().begin - 1 : 0;
    Idx* const list = m_columns.extend(m_sorted.size() + inherited);
    const Idx* const end = std::set_union(list - inherited, list, m_sorted.begin(), m_sorted.end(), list);
    m_columns.truncate(end - m_columns.data());
    if (takesOver) m_nodes.back().prunedEnd = m_nodes.back().begin + 1;
    for (const Idx* column = list; column != end; ++column) m_columnStates[*column].listedBy = Idx(m_nodes.size());
    m_nodes.pushBack({begin, m_columns.size(), m_columns.size(), m_row, none, none});
  }

  bool m_keepsLower;
  Idx m_row = 0;
  FactorSize m_size;
  Buffer<Node> m_nodes;
  Buffer<ColumnState> m_columnStates;
  Buffer<Idx> m_columns;
  Buffer<Idx> m_segments;
  Buffer<Index> m_segmentStarts;  ///< By row.
  Buffer<Idx> m_pending;          ///< The supernodes that the next row has reached.
  Buffer<Idx> m_found;            ///< Its columns in U, but for those that it inherits.
  RowSorter<Idx> m_sorter;
  Buffer<Idx> m_sorted;
};

}  // namespace iluk::detail

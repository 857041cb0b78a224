// From the fill that was kept by its size to the pattern of a factor.
#pragma once

#include <optional>

#include "../layout/PatternBuilder.h"
#include "RowSorter.h"

namespace iluk::detail {

template <class Idx>
struct KeptFill {
  Buffer<Index> starts;
  Buffer<Idx> colIndices;      ///< Ascending in each row, with the diagonal.
  Buffer<bool> joinsPrevious;  ///< Whether a row has the columns of the one before in the matrix, as in a node.
  bool symmetric = false;
  int highestLevel = 0;
};

/// Gives the rows of each node all the columns that any of them has.
template <class Idx>
class NodeMerger {
 public:
  explicit NodeMerger(const KeptFill<Idx>& kept) : m_kept(kept), m_sorter(kept.joinsPrevious.size()) {
    const Buffer<bool>& joins = kept.joinsPrevious;
    if (std::find(joins.begin(), joins.end(), true) == joins.end()) return;
    const Idx size = Idx(joins.size());
    m_firsts.reset(size);
    m_lasts.reset(size);
    m_lastSeen.assign(size, -1);
    for (Idx i = 0; i < size; ++i) m_firsts[i] = joins[i] ? m_firsts[i - 1] : i;
    for (Idx i = size - 1; i >= 0; --i) m_lasts[i] = i + 1 < size && joins[i + 1] ? m_lasts[i + 1] : i;
  }

  /// The rows of the node that starts at `first`. A row that is in no node counts as a node of its own.
  Idx heightAt(Idx first) const { return hasNodes() ? m_lasts[first] + 1 - first : 1; }

  /// Sets `offsets` to the ascending columns of the node that starts at `first`, counted from there.
  void findOffsets(Idx first, Buffer<Idx>& offsets) {
    const Idx* const begin = m_kept.colIndices.data() + m_kept.starts[first];
    const Idx* const end = m_kept.colIndices.data() + m_kept.starts[first + heightAt(first)];
    const auto isInNode = [&](Idx column) { return m_firsts[column] != m_lasts[column]; };
    if (!hasNodes() || std::none_of(begin, end, isInNode)) {
      offsets.reset(end - begin);
      std::transform(begin, end, offsets.begin(), [first](Idx column) { return Idx(column - first); });
      return;
    }
    m_merged.clear();
    for (const Idx* column = begin; column != end; ++column) {
      // A symmetric pattern stays so if its columns, too, come in whole nodes.
      const Idx from = m_kept.symmetric ? m_firsts[*column] : *column;
      const Idx to = m_kept.symmetric ? m_lasts[*column] : *column;
      if (m_lastSeen[from] == first) continue;
      m_lastSeen[from] = first;
      for (Idx each = from; each <= to; ++each) m_merged.pushBack(each - first);
    }
    m_sorter.sort(first, m_merged, offsets);
  }

 private:
  bool hasNodes() const { return !m_firsts.empty(); }

  const KeptFill<Idx>& m_kept;
  RowSorter<Idx> m_sorter;
  Buffer<Idx> m_firsts, m_lasts;  ///< By row, the ends of its node. They are empty if no two rows form one.
  Buffer<Idx> m_lastSeen;         ///< By column, the first row of the last node that had it.
  Buffer<Idx> m_merged;
};

/// The pattern with the kept fill, in whole nodes, or nothing if the factor is then too large.
template <class Idx>
ILUK_DETAIL_NOINLINE std::optional<Pattern<Idx>> layOut(const KeptFill<Idx>& kept, const LayoutOptions& options) {
  const Idx size = Idx(kept.joinsPrevious.size());
  PatternBuilder<Idx> builder(size, options, Fill::Partial);
  NodeMerger<Idx> nodes(kept);
  Offsets<Idx> offsets, previous;
  Idx previousHeight = 0;
  for (Idx first = 0; first < size; first += previousHeight) {
    const Idx height = nodes.heightAt(first);
    offsets.rewrite([&](Buffer<Idx>& list) { nodes.findOffsets(first, list); });
    const bool repeats = height == previousHeight && previous.equalAfterMove(offsets, 0);
    if (!builder.append(height, offsets, repeats ? Kinship::Translate : Kinship::Unrelated)) return std::nullopt;
    previous.swap(offsets);
    previousHeight = height;
  }
  return builder.finish();
}

}  // namespace iluk::detail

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

/// The rows of each node are given all the columns that any of them has. Nothing if the factor is then too large.
template <class Idx>
ILUK_DETAIL_NOINLINE std::optional<Pattern<Idx>> layOut(const KeptFill<Idx>& kept, const LayoutOptions& options) {
  const Idx size = Idx(kept.joinsPrevious.size());
  // By row, the first and the last of its node.
  Buffer<Idx> firsts(size), lasts(size);
  for (Idx i = 0; i < size; ++i) firsts[i] = kept.joinsPrevious[i] ? firsts[i - 1] : i;
  for (Idx i = size; i-- > 0;) lasts[i] = i + 1 < size && kept.joinsPrevious[i + 1] ? lasts[i + 1] : i;

  PatternBuilder<Idx> builder(size, options, Fill::Partial);
  RowSorter<Idx> sorter(size);
  Buffer<Idx> offsets, merged, previous, lastSeen(size, -1);
  for (Idx first = 0, previousHeight = 0; first < size; first = lasts[first] + 1) {
    const Idx height = lasts[first] + 1 - first;
    const Idx *const begin = &kept.colIndices[kept.starts[first]], *const end = kept.colIndices.data() +
                                                                                kept.starts[first + height];
    if (std::any_of(begin, end, [&](Idx column) { return firsts[column] != lasts[column]; })) {
      // A symmetric pattern stays so if its columns, too, come in whole nodes.
      merged.clear();
      for (const Idx* column = begin; column != end; ++column) {
        const Idx from = kept.symmetric ? firsts[*column] : *column, to = kept.symmetric ? lasts[*column] : *column;
        if (std::exchange(lastSeen[from], first) == first) continue;
        for (Idx each = from; each <= to; ++each) merged.pushBack(each - first);
      }
      sorter.sort(first, merged.data(), merged.size(), offsets);
    } else {
      offsets.reset(end - begin);
      std::transform(begin, end, offsets.begin(), [first](Idx column) { return Idx(column - first); });
    }
    const bool repeats = std::exchange(previousHeight, height) == height && equalAfterMove(previous, offsets, 0);
    if (!builder.append(height, offsets.data(), offsets.size(), repeats ? Kinship::Translate : Kinship::Unrelated))
      return std::nullopt;
    previous.swap(offsets);
  }
  return builder.finish();
}

}  // namespace iluk::detail

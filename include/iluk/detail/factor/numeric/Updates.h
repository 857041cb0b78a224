// For a factor whose L mirrors its U: which earlier nodes reach each node.
#pragma once

#include "../layout/Pattern.h"

namespace iluk::detail {

/// The pattern of U by columns, at the grain of nodes. With it, a node can subtract just those parts of earlier rows
/// that start at its own columns, which are half the products of LU.
template <class Idx>
class Updates {
 public:
  struct Update {
    Idx source;  ///< The last row of an earlier node,
    Idx entry;   ///< and its first entry in the columns of the later node.
  };

  /// They stay empty unless the indices that nodes share have saved the memory for them.
  ILUK_DETAIL_NOINLINE void find(const Pattern<Idx>& pattern) {
    const Count indexBytes = sizeof(Idx), budget = indexBytes * (5 * Count{pattern.upper.entries} / 4 +
                                                                 4 * pattern.size() - pattern.upper.offsets.size());
    if (!pattern.hasNodes()) return;
    Buffer<Idx> starts(Count{pattern.size()} + 2, 0);
    forEachUpdate(pattern, [&](Index target, Update) { ++starts[target + 2]; });
    sumCounts(starts);
    if (starts.back() * Count{sizeof(Update)} > budget) return;
    m_updates.reset(starts.back());
    forEachUpdate(pattern, [&](Index target, Update update) { m_updates[starts[target + 1]++] = update; });
    m_starts = std::move(starts);
  }

  bool empty() const { return m_starts.empty(); }
  /// Of the node with that first row, by ascending source.
  const Update* begin(Index node) const { return m_updates.data() + m_starts[node]; }
  const Update* end(Index node) const { return begin(node + 1); }
  std::size_t bytes() const { return bytesIn(m_starts, m_updates); }

 private:
  template <class Visit>
  static ILUK_DETAIL_INLINE void forEachUpdate(const Pattern<Idx>& pattern, const Visit& visit) {
    const TriangleView<const char, Idx> upper(pattern, pattern.upper, nullptr);
    for (Index source = 0; source + 1 < pattern.size(); ++source) {
      if (upper.ranks[source + 1] > 0) continue;
      Index previous = -1;
      Idx entry = 0;
      upper.forEachColumn(source, [&](Index column) {
        const Index target = column - upper.ranks[column];
        if (std::exchange(previous, target) != target) visit(target, Update{Idx(source), entry});
        ++entry;
      });
    }
  }

  Buffer<Idx> m_starts;
  Buffer<Update> m_updates;
};

}  // namespace iluk::detail

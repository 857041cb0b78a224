// Cuts a complete factor into independent subtrees of its elimination tree, and the panels above them.
#pragma once

#include <algorithm>
#include <utility>

#include "Tiles.h"

namespace iluk::detail {

/// Clearing, loading and storing an entry take as long as so many products of a dense block.
inline constexpr double productsOfEntry = 8;

/// Of some rows, in the unit of a tile's work for the solves, and in products for the numeric pass.
struct TreeWork {
  double solves = 0;
  double numeric = 0;

  TreeWork& operator+=(const TreeWork& more) {
    solves += more.solves;
    numeric += more.numeric;
    return *this;
  }
};

struct Branch {
  Span span;
  TreeWork work;

  /// `next` starts where this ends.
  Branch joinedWith(const Branch& next) const {
    Branch both{{span.begin, next.span.end, span.firstRun, next.span.lastRun}, next.work};
    both.work += work;
    return both;
  }
};

/// Each list is in the order of places.
struct CutTree {
  Buffer<Branch> subtrees;
  Buffer<Branch> panels;
  TreeWork total;
};

/// Calls `visit(span)` for each of the least spans that can go to a thread: a kernel's group, or a shuffled window.
template <class Idx, class Visit>
ILUK_DETAIL_INLINE void forEachGroup(const Pattern<Idx>& pattern, const Visit& visit) {
  forEachStretch<Direction::Forward>(pattern, allRows(pattern), [&](const Stretch<Idx>& stretch) {
    const Index run = stretch.run - pattern.runs.data();
    const Index rows = stretch.order != nullptr ? stretch.end - stretch.begin : heightOf(stretch.kind());
    for (Index place = stretch.begin; place < stretch.end; place += rows) visit(Span{place, place + rows, run, run});
  });
}

/// What the earlier rows of a factor have to do with each row.
template <class Idx>
class Descendants {
 public:
  ILUK_DETAIL_NOINLINE explicit Descendants(const Pattern<Idx>& pattern) : m_pattern(pattern), m_rows(pattern.size()) {
    const TriangleView<const char, Idx> lower(pattern, pattern.lower, nullptr), upper(pattern, pattern.upper, nullptr);
    for (Index row = 0; row < pattern.size(); ++row) {
      const bool namesEarlier = pattern.hasLower() && lower.heads[row].size > 0;
      m_rows[row] = {Idx(namesEarlier ? lower.columnsOf(row).column(0) : row), 0, 0};
    }
    for (Index first = 0, height = 1; first < pattern.size(); first += height) {
      height = 1;
      while (first + height < pattern.size() && upper.ranks[first + height] > 0) ++height;
      // The first row of a node has all its columns. The counts are those of a symmetric pattern.
      Index rest = upper.sizeOf(first);
      upper.forEachColumn(first, [&](Index column) {
        OfRow& named = m_rows[column];
        named.earliest = std::min(named.earliest, Idx(first));
        named.pivots += Idx(height);
        named.products += float(height * rest--);
      });
    }
  }

  const Pattern<Idx>& pattern() const { return m_pattern; }

  /// The first row that a group names, or is named by.
  Index earliestFor(const Span& group) const {
    Index earliest = group.begin;
    for (Index row = group.begin; row < group.end; ++row) earliest = std::min<Index>(earliest, m_rows[row].earliest);
    return earliest;
  }

  TreeWork workOf(const Span& group) const {
    TreeWork work;
    for (Index row = group.begin; row < group.end; ++row) {
      const auto solves = double(2 * workOfRow + m_rows[row].pivots + m_pattern.upper.heads[row].size);
      work += {solves, double(m_rows[row].products) + productsOfEntry * solves};
    }
    return work;
  }

 private:
  struct OfRow {
    Idx earliest;
    Idx pivots;
    float products;
  };

  const Pattern<Idx>& m_pattern;
  Buffer<OfRow> m_rows;
};

/// A subtree is taken to be a span that is coupled to no row before it. That finds the true subtrees where they are
/// numbered without gaps, as by AMD and nested dissection, and is safe in any order. Each is as large as it can be with
/// at most `share` of the work of the solves.
template <class Idx>
ILUK_DETAIL_NOINLINE CutTree cutTree(const Descendants<Idx>& descendants, double share) {
  CutTree tree;
  tree.total = descendants.workOf(allRows(descendants.pattern()));
  Buffer<Branch>& subtrees = tree.subtrees;
  forEachGroup(descendants.pattern(), [&](const Span& group) {
    const Branch own{group, descendants.workOf(group)};
    const Index earliest = descendants.earliestFor(group);
    if (!tree.panels.empty() && earliest < tree.panels.back().span.end) return tree.panels.pushBack(own);

    Branch joined = own;
    Index others = subtrees.size();
    while (joined.span.begin > earliest) joined = subtrees[--others].joinedWith(joined);
    if (joined.work.solves > share * tree.total.solves) return tree.panels.pushBack(own);
    subtrees.truncate(others);
    subtrees.pushBack(joined);
  });
  return tree;
}

/// Makes one of neighbouring subtrees that have less than `share` of the work together. There may be one for each row.
inline void joinSmallSubtrees(CutTree& tree, double share) {
  Index kept = 0;
  for (const Branch& next : tree.subtrees) {
    Branch& last = tree.subtrees[std::max<Index>(kept - 1, 0)];
    const bool adjoins = kept > 0 && last.span.end == next.span.begin;
    if (adjoins && last.work.solves + next.work.solves < share * tree.total.solves) {
      last = last.joinedWith(next);
    } else {
      tree.subtrees[kept++] = next;
    }
  }
  tree.subtrees.truncate(kept);
}

/// Gives each subtree, from the largest down, to the thread that has least so far. Returns the work of each thread.
inline Buffer<TreeWork> dealSubtrees(const CutTree& tree, Schedule& schedule) {
  const auto weightOf = [&](const TreeWork& work) {
    return work.solves / tree.total.solves + work.numeric / tree.total.numeric;
  };
  Buffer<Index> bySize;
  for (const Branch& subtree : tree.subtrees) {
    bySize.pushBack(schedule.tiles.size());
    schedule.tiles.pushBack({subtree.span});
  }
  std::sort(bySize.begin(), bySize.end(),
            [&](Index a, Index b) { return weightOf(tree.subtrees[a].work) > weightOf(tree.subtrees[b].work); });

  Buffer<TreeWork> ofThreads(schedule.threads, TreeWork{});
  for (const Index subtree : bySize) {
    TreeWork* const least = std::min_element(ofThreads.begin(), ofThreads.end(),
                                             [&](const auto& a, const auto& b) { return weightOf(a) < weightOf(b); });
    *least += tree.subtrees[subtree].work;
    schedule.tiles[subtree].thread = int(least - ofThreads.begin());
  }
  for (Buffer<int>& waits : schedule.waits) waits.assign(Count{bySize.size()} * schedule.threads, Schedule::none);
  for (const Branch& panel : tree.panels) schedule.panels.pushBack(panel.span);
  return ofThreads;
}

}  // namespace iluk::detail

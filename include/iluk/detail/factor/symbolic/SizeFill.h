// Which fill is large enough to be kept.
#pragma once

#include <optional>

#include "../parallel/Team.h"
#include "KeptFill.h"
#include "TrialTurns.h"

namespace iluk::detail {

/// One elimination of the matrix, scaled to common units, keeps its entries and the fill that reaches the threshold.
template <class Rows, class Idx>
class SizeFill {
  using Value = RoughOf<typename Rows::Scalar>;
  using Turns = TrialTurns<Rows, Idx>;

 public:
  ILUK_DETAIL_COLD SizeFill(const Rows& matrix, const Transform<SizeOf<typename Rows::Scalar>, Idx>& transform,
                            const Traits& traits)
      : m_matrix(matrix, transform, traits), m_factor(matrix.rows, m_matrix.isHermitian()) {}

  /// Nothing if it passed a limit. Either way it tells the `products` that it took, counted as on one thread.
  ILUK_DETAIL_NOINLINE std::optional<KeptFill<Idx>> find(TrialLimits limits, bool withLower, int threads,
                                                         Count& products) {
    if (m_matrix.isHermitian() && withLower) limits.entries /= 2;
    Turns turns(m_matrix, m_factor, limits, 0);
    const std::optional<Turns> ahead = isWorthTwo(threads) ? startOnTwoThreads(turns, limits) : std::nullopt;
    if (ahead) turns.adopt(*ahead);
    turns.takeUpTo(m_matrix.size());
    products = turns.elimination().products();
    if (!turns.elimination().isWithinLimits()) return std::nullopt;
    m_matrix.freeColumns();
    KeptFill<Idx> kept = keptFill(withLower);
    kept.highestLevel = turns.elimination().highestLevel();
    return kept;
  }

 private:
  bool isWorthTwo(int threads) const {
    constexpr Index leastEntries = 20'000;  // Their turns take many times as long as starting a thread.
    return threads > 1 && !m_matrix.seams().empty() && m_matrix.entries() >= leastEntries;
  }

  /// The first two strips of an order meet only in their last rows. So while `turns` takes the first, a second thread
  /// goes ahead in the other, and its turns are returned. Those may be dropped again, so they get only half of each
  /// limit.
  std::optional<Turns> startOnTwoThreads(Turns& turns, TrialLimits limits) {
    limits.entries /= 2;
    limits.products /= 2;
    const Index seam = m_matrix.seams()[0];
    std::optional<Turns> ahead;
    runBoth([&] { turns.takeUpTo(seam); },
            [&] {
              // On this thread's stack, its counters share no cache line with the other's.
              Turns own(m_matrix, m_factor, limits, seam);
              own.takeIndependent();
              ahead.emplace(std::move(own));
            });
    return ahead;
  }

  /// Without the values, in a quarter of their room.
  KeptFill<Idx> keptFill(bool withLower) const {
    const Index size = m_matrix.size();
    const auto &byRows = m_factor.upper, &byColumns = m_matrix.isHermitian() ? m_factor.upper : m_factor.lower;
    KeptFill<Idx> kept;
    kept.symmetric = m_matrix.isHermitian();
    kept.joinsPrevious.assign(size, false);
    kept.starts.assign(size + 2, 0);
    for (Index i = 0; i < size; ++i) {
      const auto& line = byRows[i];
      kept.starts[i + 2] += 1 + (line.end - line.begin);
      if (line.begin != line.end && line.begin->index == i + 1 && line.begin->level == 0)
        kept.joinsPrevious[i + 1] = m_factor.signatures[i + 1] == m_factor.signatures[i];
      for (const auto* entry = byColumns[i].begin; withLower && entry != byColumns[i].end; ++entry)
        ++kept.starts[entry->index + 2];
    }
    sumCounts(kept.starts);
    kept.colIndices.reset(kept.starts.back());
    // A row has its part of L by the time of its own turn.
    for (Idx i = 0; i < size; ++i) {
      const auto add = [&](Index row, Idx column) { kept.colIndices[kept.starts[row + 1]++] = column; };
      add(i, i);
      for (const auto* entry = byRows[i].begin; entry != byRows[i].end; ++entry) add(i, entry->index);
      for (const auto* entry = byColumns[i].begin; withLower && entry != byColumns[i].end; ++entry)
        add(entry->index, i);
    }
    return kept;
  }

  TrialMatrix<Rows, Idx> m_matrix;
  TrialFactor<Value, Idx> m_factor;
};

}  // namespace iluk::detail

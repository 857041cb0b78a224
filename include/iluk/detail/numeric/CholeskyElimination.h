// The numeric pass of IC(k): a right-looking row-addition loop on the upper triangle.
#pragma once

#include "CholeskyNodes.h"

namespace iluk::detail {

/// Works in place on a loaded factor. A finished row is subtracted at once from the rows that its columns name, because
/// the left-looking order needs U by columns too, which only a factor with nodes has room for. The work row is zero
/// between rows.
template <class Scalar, class Idx>
class CholeskyElimination {
  using Real = RealOf<Scalar>;
  using FactorRow = Row<Scalar, Idx>;

 public:
  CholeskyElimination(const CholeskyRows<Scalar, Idx>& rows, const Updates<Idx>& updates)
      : m_rows(rows), m_updates(updates) {}

  void eliminate(const Span& span, Scalar* work) const {
    forEachStretch<Direction::Forward>(m_rows.pattern, span, [&](const Stretch<Idx>& stretch) {
      if constexpr (isBuiltIn<Scalar>) {
        if (!m_updates.empty()) return eliminateNodes(m_rows, m_updates, stretch, work);
        if (stretch.order == nullptr && !m_rows.pattern.scripts.ofRow.empty()) {
          for (Index i = stretch.begin; (i = followScripts(i, stretch.end)) < stretch.end; ++i) {
            eliminateRows({stretch.run, nullptr, i, i + 1}, work);
          }
          return;
        }
      }
      eliminateRows(stretch, work);
    });
  }

 private:
  ILUK_DETAIL_INLINE void eliminateRow(Index i, const WorkRow<Scalar, 1>& work) const {
    const FactorRow row = m_rows.upper.padded(i);
    const Real pivot = m_rows.finish(
        i, row, [&](Index entry, const Scalar&, const Scalar& divided) { *work.at(row.column(entry)) = divided; });
    for (Index entry = 0; entry < row.size && row.offsets[entry] != 0; ++entry) {
      const Index j = row.column(entry);
      const FactorRow target = m_rows.upper.padded(j);
      if (dwarfs(target.size, row.size)) {
        m_rows.updateLongRow(pivot, m_rows.upper.row(i).from(entry));
        *work.at(j) = Scalar(0);
        continue;
      }
      // Cleared now, this place gives the target's padding its zeros.
      const Scalar divided = std::exchange(*work.at(j), Scalar(0)), multiplier = scaledBy(conjugate(divided), pivot);
      m_rows.diagonal[j] -= times(multiplier, divided);
      const Scalar* const origin = pinned(work.at(target.origin));
      forEachUnrolled(target.size,
                      [&](Index at) { target.values[at] -= times(multiplier, origin[target.offsets[at]]); });
    }
  }

  ILUK_DETAIL_NOINLINE void eliminateRows(const Stretch<Idx> stretch, Scalar* storage) const {
    for (Index place = stretch.begin; place < stretch.end; ++place) {
      const Index i = stretch.rowAt(place);
      if (!m_rows.tally.failedBefore(i)) eliminateRow(i, {storage, m_rows.pattern, i});
    }
  }

  /// Returns the first row that has no script, or `end` when all are done or one has failed.
  ILUK_DETAIL_NOINLINE Index followScripts(Index begin, Index end) const {
    if (m_rows.tally.failedBefore(begin)) return end;
    for (Index i = begin; i < end; ++i) {
      const unsigned char* step = m_rows.pattern.scripts.of(i);
      if (step == nullptr) return i;
      const FactorRow row = m_rows.upper.padded(i, i);
      const Real pivot = m_rows.finish(i, row, [&](Index entry, const Scalar& undivided, const Scalar& divided) {
        // Here, from registers, because the next row's pivot waits for it.
        m_rows.diagonal[row.column(entry)] -= times(conjugate(undivided), divided);
      });
      for (Index entry = 0; entry < row.size; ++entry) {
        const Scalar multiplier = conjugate(row.values[entry]) * pivot;
        Scalar* const target = m_rows.upper.valuesOf(row.column(entry));
        for (int count = *step++; count > 0; --count, step += 2) {
          target[step[1]] -= times(multiplier, row.values[step[0]]);
        }
      }
    }
    return end;
  }

  CholeskyRows<Scalar, Idx> m_rows;
  const Updates<Idx>& m_updates;
};

}  // namespace iluk::detail

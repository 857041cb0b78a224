// The numeric pass of ILU(k): the row-addition loop.
#pragma once

#include "LuNodes.h"
#include "LuScripts.h"

namespace iluk::detail {

template <class Scalar, class Idx, class Source>
class LuElimination {
  using FactorRow = Row<Scalar, Idx>;

 public:
  /// `updates` is null unless the matrix is symmetric.
  LuElimination(const Source& source, const LuRows<Scalar, Idx>& rows, const Updates<Idx>* updates)
      : m_source(source), m_rows(rows), m_updates(updates) {}

  /// The nodes and the scripts make the same subtractions as `eliminateRow`, in the same order.
  void eliminate(const Span& span, Scalar* work) const {
    forEachStretch<Direction::Forward>(m_rows.pattern, span, [&](const Stretch<Idx>& stretch) {
      if constexpr (isBuiltIn<Scalar>) {
        const int lanes = m_updates != nullptr ? maxHeight : lanesFor(*stretch.run);
        if (lanes == 2) return eliminateNodes<2>(m_source, m_rows, m_updates, stretch, work);
        if (lanes == 4) return eliminateNodes<4>(m_source, m_rows, m_updates, stretch, work);
        if (stretch.order == nullptr && !m_rows.pattern.scripts.ofRow.empty()) {
          for (Index i = stretch.begin; (i = followScripts(m_source, m_rows, i, stretch.end, work)) < stretch.end;
               ++i) {
            eliminateRows({stretch.run, nullptr, i, i + 1}, work);
          }
          return;
        }
      }
      eliminateRows(stretch, work);
    });
  }

 private:
  /// The loop of the book. `work` is a dense row, of which only the places in the pattern are cleared and read again;
  /// so the fill that is dropped needs no test.
  ILUK_DETAIL_INLINE void eliminateRow(Index i, const WorkRow<Scalar, 1>& work) const {
    const FactorRow lower = m_rows.lower.padded(i, i), upper = m_rows.upper.padded(i, i);

    // Load the row.
    work.clear(lower);
    work.clear(upper);
    OpenRow<Scalar> row = m_source.load(i, work, 0);

    // Add multiples of earlier rows. They are stored divided by their pivots, so the multiplier is at hand.
    for (Index entry = 0; entry < lower.size && lower.offsets[entry] != 0; ++entry) {
      const Index pivot = lower.column(entry);
      const FactorRow earlier = m_rows.upper.padded(pivot);
      row.checksum += lower.values[entry] = times(*work.at(pivot), m_rows.inversePivots[pivot]);
      if (ILUK_DETAIL_LIKELY(!dwarfs(earlier.size, lower.size + upper.size))) {
        subtractRow(work, pivot, earlier);
      } else {
        subtractLongRow(work, pivot, m_rows.lower, m_rows.upper);
      }
    }

    // Store the rest of it.
    m_rows.storeUpper(i, work, 0, row);
  }

  ILUK_DETAIL_NOINLINE void eliminateRows(const Stretch<Idx> stretch, Scalar* storage) const {
    const LuElimination self = *this;  // So that its pointers need not be loaded again and again.
    for (Index place = stretch.begin; place < stretch.end; ++place) {
      m_rows.prefetchAhead(m_source, place);
      const Index i = stretch.rowAt(place);
      if (!m_rows.tally.failedBefore(i)) self.eliminateRow(i, {storage, m_rows.pattern, i});
    }
  }

  Source m_source;
  LuRows<Scalar, Idx> m_rows;
  const Updates<Idx>* m_updates;
};

}  // namespace iluk::detail

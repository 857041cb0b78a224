// The pattern of a factor whose fill is chosen by its size.
#pragma once

#include <optional>

#include "../input/Rows.h"
#include "../input/Traits.h"
#include "../layout/PatternBuilder.h"
#include "../parallel/Team.h"
#include "../reorder/Units.h"
#include "TrialElimination.h"

namespace iluk::detail {

template <class Idx>
struct SizedPattern {
  std::optional<Pattern<Idx>> pattern;  ///< Nothing if it passed a limit.
  Sizing sizing;
};

/// One elimination of the matrix, scaled to common units, keeps its entries and the fill that reaches the threshold.
/// Then the rows of each node are given all the columns that any of them has, and the values are forgotten.
template <class Rows, class Idx>
class SizeFill {
  using Scalar = typename Rows::Scalar;
  using Value = RoughOf<Scalar>;
  using Size = SizeOf<Scalar>;
  using Triangle = TrialTriangle<Value, Idx>;
  using Elimination = TrialElimination<Value, Idx>;

 public:
  SizeFill(const Rows& matrix, const Transform<Size, Idx>& transform, const Traits& traits, const TrialLimits& limits)
      : m_matrix(matrix),
        m_transform(transform),
        m_size(matrix.rows),
        m_hermitian(traits.hermitian && !transform.isMatched()),
        m_definite(m_hermitian && traits.looksDefinite()),
        m_sign(traits.sign < 0 ? -1 : 1),
        m_limits(limits),
        m_units(findUnits(matrix, transform, m_hermitian)),
        m_upper(m_size),
        m_lower(m_hermitian ? 0 : m_size),
        m_pivots(m_size),
        m_signatures(m_size) {
    if (m_hermitian) return;
    m_columns.emplace(
        MatrixView<Scalar, std::decay_t<decltype(*matrix.indices)>, false>{m_size, m_size, matrix.starts, matrix.counts,
                                                                           matrix.indices, matrix.values},
        true);
  }

  ILUK_DETAIL_NOINLINE SizedPattern<Idx> find(const LayoutOptions& layout, int threads) {
    if (m_hermitian && layout.withLower) m_limits.entries /= 2;
    // The halves of a twisted order meet only in the last rows, so until then each can have a thread.
    const Index seam = m_transform.seam, meeting = seam > 0 ? findMeeting() : 0;
    Elimination first(seam > 0 ? m_size : 0, m_limits, m_pivots.data(), seam),
        second(m_size, m_limits, m_pivots.data(), m_size);
    const Index begin = seam, look = begin + (meeting > 0 ? meeting - begin : m_size) / 16;
    // The first rows show whether there will be far more fill than was expected.
    Size shifts[2] = {};
    eliminate(second, begin, look, shifts[1]);
    const double rowLength =
        1 + double(second.entries()) * (m_hermitian ? 2 : 1) / double(std::max<Index>(look - begin, 1));
    if (look - begin >= 256 && rowLength > m_limits.patience.rowLength)
      return {std::nullopt, {0, second.products(), rowLength}};
    runJobs(seam > 0 ? threads : 1, 2, [&](int job) {
      job == 0 ? eliminate(first, 0, seam, shifts[0]) : eliminate(second, look, std::max(look, meeting), shifts[1]);
    });
    if (first.isWithinLimits()) {
      first.linkParked();
      eliminate(second, std::max(look, meeting), m_size, shifts[1]);
    }
    SizedPattern<Idx> result{
        std::nullopt, {std::max(first.highestLevel(), second.highestLevel()), first.products() + second.products()}};
    if (first.isWithinLimits() && second.isWithinLimits()) result.pattern = layOut(layout);
    return result;
  }

 private:
  /// The first position after the seam that is coupled to one before it.
  Index findMeeting() const {
    const Index seam = m_transform.seam;
    Index meeting = m_size;
    for (Index row = 0; row < m_size; ++row) {
      const Index i = m_transform.rows.position(row);
      m_matrix.forEachInLine(row, [&](Index, Index col, Index) {
        const Index j = m_transform.columnAxis().position(col);
        if ((i < seam) != (j < seam)) meeting = std::min(meeting, std::max(i, j));
      });
    }
    return meeting;
  }

  ILUK_DETAIL_NOINLINE void eliminate(Elimination& elimination, Index begin, Index end, Size& shift) {
    const Axis<Size, Idx>&rows = m_transform.rows, &cols = m_transform.columnAxis();
    const Size tiny = std::sqrt(epsilonOf<Size>());
    for (Index i = begin; i < end && elimination.isWithinLimits(); ++i) {
      m_signatures[i] = load(elimination, i, m_matrix, rows, cols, m_units.rows[i], m_units.cols);
      Value pivot = m_hermitian ? elimination.template subtractEarlier<isComplexType<Value>>(i, m_upper, m_upper)
                                : elimination.template subtractEarlier<false>(i, m_upper, m_lower);
      // A breakdown must not flood the later rows with fill. In a definite matrix no entry's square passes the pivot,
      // and each time that fails, the rest of the diagonal is shifted a little more.
      pivot += m_sign * shift;
      const Size size = m_definite ? m_sign * realPart(pivot) : magnitude(pivot);
      const bool suspect = !(size > (m_definite ? Size(0.25) : tiny)) || !isFinite(pivot);
      const auto [sum, largest] = suspect ? elimination.sizesInLine(i) : typename Elimination::LineSizes{};
      if (suspect && !(m_definite && size > std::max(tiny, largest * largest))) {
        pivot = m_sign * std::max<Size>(1, sum);
        if (m_definite) shift = std::min(shift + Size(m_limits.threshold / 4), Size(0.125));
      }
      m_pivots[i] = pivot;
      elimination.close(i, reciprocal(pivot), m_upper);
      if (!m_hermitian) {
        load(elimination, i, m_columns->view(), cols, rows, m_units.cols[i], m_units.rows);
        elimination.template subtractEarlier<false>(i, m_lower, m_upper);
        elimination.close(i, reciprocal(pivot), m_lower);
        elimination.advance(i, m_lower);
      }
      elimination.advance(i, m_upper);
    }
  }

  /// Returns a hash of the line's indices.
  template <class Lines>
  ILUK_DETAIL_NOINLINE std::uint64_t load(Elimination& elimination, Index i, const Lines& source,
                                          const Axis<Size, Idx>& along, const Axis<Size, Idx>& across, Size unit,
                                          const Buffer<Size>& unitsAcross) const {
    source.prefetchAhead(along, i);
    std::uint64_t signature = 0;
    elimination.open(i);
    source.forEachInLine(along.origin(i), [&](Index, Index original, Index position) {
      const Index index = across.position(original);
      elimination.load(i, index, rough(source.values[position]) * unit * unitsAcross[index]);
      signature += scrambled(std::uint64_t(index));
    });
    return signature;
  }

  std::optional<Pattern<Idx>> layOut(const LayoutOptions& layout) {
    // By row, the first and the last of its node.
    Buffer<Idx> firsts(m_size), lasts(m_size);
    bool hasNodes = false;
    for (Idx i = 0; i < m_size; ++i) {
      const bool joins = i > 0 && m_signatures[i] == m_signatures[i - 1] &&
                         m_upper.byIndex[i - 1].end != m_upper.byIndex[i - 1].begin &&
                         m_upper.byIndex[i - 1].begin->index == i && m_upper.byIndex[i - 1].begin->level == 0;
      firsts[i] = joins ? firsts[i - 1] : i;
      hasNodes |= joins;
    }
    for (Idx i = Idx(m_size); i-- > 0;) lasts[i] = i + 1 < m_size && firsts[i + 1] == firsts[i] ? lasts[i + 1] : i;

    Buffer<Index> starts;
    Buffer<Idx> lowerColumns;
    if (layout.withLower) transposeLower(starts, lowerColumns);
    PatternBuilder<Idx> builder(m_size, layout);
    RowSorter<Idx> sorter(m_size);
    Buffer<Idx> offsets, sorted, previous, lastSeen(hasNodes ? m_size : 0, -1);
    for (Idx first = 0, previousHeight = 0; first < m_size; first = lasts[first] + 1) {
      const Idx height = lasts[first] + 1 - first;
      offsets.clear();
      bool inNodes = height > 1;
      for (Index i = first; i < first + height; ++i) {
        const auto& line = m_upper.byIndex[i];
        const Index begin = layout.withLower ? starts[i] : 0, end = layout.withLower ? starts[i + 1] : 0;
        Idx* offset = offsets.extend(end - begin + 1 + (line.end - line.begin));
        const auto add = [&](Idx column) {
          *offset++ = column - first;
          inNodes |= hasNodes && firsts[column] != lasts[column];
        };
        for (Index at = begin; at < end; ++at) add(lowerColumns[at]);
        add(Idx(i));
        for (const auto* entry = line.begin; entry != line.end; ++entry) add(entry->index);
      }
      if (inNodes) {
        // A symmetric pattern stays so if its columns, too, come in whole nodes.
        sorted.clear();
        for (const Idx offset : offsets) {
          const Idx column = first + offset, from = m_hermitian ? firsts[column] : column,
                    to = m_hermitian ? lasts[column] : column;
          if (std::exchange(lastSeen[from], first) == first) continue;
          for (Idx each = from; each <= to; ++each) sorted.pushBack(each - first);
        }
        std::fill_n(sorted.extend(RowSorter<Idx>::overrun), RowSorter<Idx>::overrun, 0);
        sorter.sort(first, sorted.data(), sorted.size() - RowSorter<Idx>::overrun, offsets);
      }
      const bool repeats = std::exchange(previousHeight, height) == height && equalAfterMove(previous, offsets, 0);
      if (!builder.append(height, offsets.data(), offsets.size(), repeats)) return std::nullopt;
      previous.swap(offsets);
    }
    return builder.finish();
  }

  void transposeLower(Buffer<Index>& starts, Buffer<Idx>& colIndices) const {
    const Triangle& byColumns = m_hermitian ? m_upper : m_lower;
    starts.assign(m_size + 2, 0);
    for (const auto& line : byColumns.byIndex) {
      for (const auto* entry = line.begin; entry != line.end; ++entry) ++starts[entry->index + 2];
    }
    sumCounts(starts);
    colIndices.reset(starts.back());
    for (Idx column = 0; column < m_size; ++column) {
      const auto& line = byColumns.byIndex[column];
      for (const auto* entry = line.begin; entry != line.end; ++entry) colIndices[starts[entry->index + 1]++] = column;
    }
  }

  const Rows& m_matrix;
  const Transform<Size, Idx>& m_transform;
  Index m_size;
  bool m_hermitian;
  bool m_definite;
  Size m_sign;
  TrialLimits m_limits;
  Units<Size> m_units;
  std::optional<RowCopy<Scalar, Idx>> m_columns;
  Triangle m_upper;
  Triangle m_lower;
  Buffer<Value> m_pivots;
  Buffer<std::uint64_t> m_signatures;  ///< Rows with equal ones form a node.
};

}  // namespace iluk::detail

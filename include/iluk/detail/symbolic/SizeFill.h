// Which fill is large enough to be kept.
#pragma once

#include <optional>

#include "../input/Rows.h"
#include "../input/Traits.h"
#include "../parallel/Team.h"
#include "../reorder/Units.h"
#include "KeptFill.h"
#include "TrialElimination.h"

namespace iluk::detail {

/// One elimination of the matrix, scaled to common units, keeps its entries and the fill that reaches the threshold.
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
    if (m_hermitian && traits.symmetricPattern) return;
    m_columns.emplace(
        MatrixView<Scalar, std::decay_t<decltype(*matrix.indices)>, false>{m_size, m_size, matrix.starts, matrix.counts,
                                                                           matrix.indices, matrix.values},
        true);
  }

  /// Nothing if it passed a limit. Either way it tells the `products` that it took.
  ILUK_DETAIL_NOINLINE std::optional<KeptFill<Idx>> find(bool withLower, int threads, Count& products) {
    if (m_hermitian && withLower) m_limits.entries /= 2;
    // The halves of a twisted order meet only in the last rows, so until then each can have a thread.
    const Index seam = m_transform.seam, meeting = seam > 0 ? findMeeting() : 0;
    if (seam > 0) m_limits.products /= 2;
    Elimination first(seam > 0 ? m_size : 0, m_limits, m_pivots.data(), seam),
        second(m_size, m_limits, m_pivots.data(), m_size);
    Size shifts[2] = {};
    runJobs(seam > 0 ? threads : 1, 2, [&](int job) {
      job == 0 ? eliminate(first, 0, seam, shifts[0]) : eliminate(second, seam, meeting, shifts[1]);
    });
    if (first.isWithinLimits()) {
      first.linkParked();
      eliminate(second, meeting, m_size, shifts[1]);
    }
    products = first.products() + second.products();
    if (!first.isWithinLimits() || !second.isWithinLimits()) return std::nullopt;
    m_columns.reset();
    KeptFill<Idx> kept = keptFill(withLower);
    kept.highestLevel = std::max(first.highestLevel(), second.highestLevel());
    return kept;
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
      elimination.open(i);
      m_signatures[i] = load(elimination, i, m_matrix, rows, cols, m_units.rows[i], m_units.cols);
      // One triangle stands for both, so it needs a place for a stray entry of the other.
      if (m_hermitian && m_columns) load(elimination, i, m_columns->view(), cols, rows, 0, m_units.rows);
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
        elimination.open(i);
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
    source.forEachInLine(along.origin(i), [&](Index, Index original, Index position) {
      const Index index = across.position(original);
      elimination.load(i, index, rough(source.values[position]) * unit * unitsAcross[index]);
      signature += scrambled(std::uint64_t(index));
    });
    return signature;
  }

  /// Without the values, in a quarter of their room.
  KeptFill<Idx> keptFill(bool withLower) const {
    KeptFill<Idx> kept;
    kept.symmetric = m_hermitian;
    kept.joinsPrevious.assign(m_size, false);
    kept.starts.assign(m_size + 2, 0);
    const Triangle& byColumns = m_hermitian ? m_upper : m_lower;
    for (Index i = 0; i < m_size; ++i) {
      const auto& line = m_upper.byIndex[i];
      kept.starts[i + 2] += 1 + (line.end - line.begin);
      if (line.begin != line.end && line.begin->index == i + 1 && line.begin->level == 0)
        kept.joinsPrevious[i + 1] = m_signatures[i + 1] == m_signatures[i];
      for (const auto* entry = byColumns.byIndex[i].begin; withLower && entry != byColumns.byIndex[i].end; ++entry)
        ++kept.starts[entry->index + 2];
    }
    sumCounts(kept.starts);
    kept.colIndices.reset(kept.starts.back());
    // A row has its part of L by the time of its own turn.
    for (Idx i = 0; i < m_size; ++i) {
      const auto add = [&](Index row, Idx column) { kept.colIndices[kept.starts[row + 1]++] = column; };
      add(i, i);
      for (const auto* entry = m_upper.byIndex[i].begin; entry != m_upper.byIndex[i].end; ++entry) add(i, entry->index);
      for (const auto* entry = byColumns.byIndex[i].begin; withLower && entry != byColumns.byIndex[i].end; ++entry)
        add(entry->index, i);
    }
    return kept;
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

// Which fill is large enough to be kept.
#pragma once

#include <optional>

#include "../input/Rows.h"
#include "../input/Traits.h"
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

 public:
  ILUK_DETAIL_COLD SizeFill(const Rows& matrix, const Transform<Size, Idx>& transform, const Traits& traits,
                            const TrialLimits& limits)
      : m_matrix(matrix),
        m_transform(transform),
        m_size(matrix.rows),
        m_hermitian(traits.hermitian && !transform.isMatched()),
        m_definite(m_hermitian && traits.looksDefinite()),
        m_sign(traits.sign < 0 ? -1 : 1),
        m_threshold(Size(limits.threshold)),
        m_units(findUnits(matrix, transform, m_hermitian)),
        m_upper(m_size),
        m_lower(m_hermitian ? 0 : m_size),
        m_elimination(m_size, limits),
        m_signatures(m_size) {
    if (!m_hermitian || !traits.symmetricPattern) m_columns = transposed<Idx>(matrix);
  }

  /// Nothing if it passed a limit. Either way it tells the `products` that it took.
  ILUK_DETAIL_NOINLINE std::optional<KeptFill<Idx>> find(bool withLower, Count& products) {
    if (m_hermitian && withLower) m_elimination.limits.entries /= 2;
    for (Index i = 0; i < m_size && m_elimination.isWithinLimits(); ++i) eliminate(i);
    products = m_elimination.products();
    if (!m_elimination.isWithinLimits()) return std::nullopt;
    m_columns = {};
    return keptFill(withLower);
  }

 private:
  /// Makes row i of U, and column i of L.
  void eliminate(Index i) {
    const Axis<Size, Idx>&rows = m_transform.rows, &cols = m_transform.columnAxis();
    m_elimination.open(i);
    m_signatures[i] = load(i, m_matrix, rows, cols, m_units.rows[i], m_units.cols);
    // One triangle stands for both, so it needs a place for a stray entry of the other.
    if (m_hermitian && m_columns.rows() > 0) load(i, m_columns.view(), cols, rows, 0, m_units.rows);
    const Value pivot =
        mended(i, m_hermitian ? m_elimination.template subtractEarlier<isComplexType<Value>>(i, m_upper, m_upper)
                              : m_elimination.template subtractEarlier<false>(i, m_upper, m_lower));
    m_elimination.close(i, pivot, m_upper);
    if (!m_hermitian) {
      m_elimination.open(i);
      load(i, m_columns.view(), cols, rows, m_units.cols[i], m_units.rows);
      m_elimination.template subtractEarlier<false>(i, m_lower, m_upper);
      m_elimination.close(i, pivot, m_lower);
      m_lower.advance(i);
    }
    m_upper.advance(i);
  }

  /// A breakdown must not flood the later rows with fill. In a definite matrix no entry's square passes the pivot, and
  /// each time that fails, the rest of the diagonal, or of the order's strip, is shifted a little more.
  Value mended(Index i, Value pivot) {
    const Size tiny = std::sqrt(epsilonOf<Size>());
    if (std::binary_search(m_transform.seams.begin(), m_transform.seams.end(), i)) m_shift = 0;
    pivot += m_sign * m_shift;
    const Size size = m_definite ? m_sign * realPart(pivot) : magnitude(pivot);
    if (size > (m_definite ? Size(0.25) : tiny) && isFinite(pivot)) return pivot;
    const auto [sum, largest] = m_elimination.sizesInLine(i);
    if (m_definite && size > std::max(tiny, largest * largest)) return pivot;
    if (m_definite) m_shift = std::min(m_shift + m_threshold / 4, Size(0.125));
    return m_sign * std::max<Size>(1, sum);
  }

  /// Returns a hash of the line's indices.
  template <class Lines>
  ILUK_DETAIL_NOINLINE std::uint64_t load(Index i, const Lines& source, const Axis<Size, Idx>& along,
                                          const Axis<Size, Idx>& across, Size unit, const Buffer<Size>& unitsAcross) {
    source.prefetchAhead(along, i);
    std::uint64_t signature = 0;
    source.forEachInLine(along.origin(i), [&](Index, Index original, Index position) {
      const Index index = across.position(original);
      m_elimination.load(i, index, rough(source.values[position]) * unit * unitsAcross[index]);
      signature += scrambled(std::uint64_t(index));
    });
    return signature;
  }

  /// Without the values, in a quarter of their room.
  KeptFill<Idx> keptFill(bool withLower) const {
    KeptFill<Idx> kept;
    kept.symmetric = m_hermitian;
    kept.highestLevel = m_elimination.highestLevel();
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
  Size m_threshold;
  Size m_shift = 0;
  Units<Size> m_units;
  SparseRows<Scalar, Idx> m_columns;
  Triangle m_upper;
  Triangle m_lower;
  TrialElimination<Value, Idx> m_elimination;
  /// Rows with equal ones form a node. That gets the columns of all its rows, so a false match only adds fill.
  Buffer<std::uint64_t> m_signatures;
};

}  // namespace iluk::detail

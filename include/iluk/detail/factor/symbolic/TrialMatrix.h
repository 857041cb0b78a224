// The matrix as a trial elimination reads it.
#pragma once

#include "../input/Rows.h"
#include "../input/Traits.h"
#include "../reorder/Units.h"

namespace iluk::detail {

/// P A Q in common units, by rows and by columns. Its loads call `take(index, value)` for each entry of a line.
template <class Rows, class Idx>
class TrialMatrix {
  using Scalar = typename Rows::Scalar;
  using Size = SizeOf<Scalar>;

 public:
  ILUK_DETAIL_COLD TrialMatrix(const Rows& matrix, const Transform<Size, Idx>& transform, const Traits& traits)
      : m_matrix(matrix),
        m_transform(transform),
        m_isHermitian(traits.hermitian && !transform.isMatched()),
        m_isDefinite(m_isHermitian && traits.looksDefinite()),
        m_sign(traits.sign < 0 ? -1 : 1),
        m_units(findUnits(matrix, transform, m_isHermitian)) {
    if (!m_isHermitian || !traits.symmetricPattern) m_columns = transposed<Idx>(matrix);
  }

  Index size() const { return m_matrix.rows; }
  Index entries() const { return m_matrix.entries(); }
  const Buffer<Index>& seams() const { return m_transform.seams; }
  bool isHermitian() const { return m_isHermitian; }
  bool isDefinite() const { return m_isDefinite; }
  /// Of the diagonal.
  Size sign() const { return m_sign; }

  /// Returns a hash of the row's columns.
  template <class Take>
  std::uint64_t loadRow(Index i, const Take& take) const {
    const std::uint64_t signature = load(i, m_matrix, rows(), cols(), m_units.rows[i], m_units.cols, take);
    // One triangle stands for both, so it needs a place for a stray entry of the other.
    if (m_isHermitian && hasColumns()) load(i, m_columns.view(), cols(), rows(), 0, m_units.rows, take);
    return signature;
  }

  /// Of a matrix that is not Hermitian.
  template <class Take>
  void loadColumn(Index i, const Take& take) const {
    load(i, m_columns.view(), cols(), rows(), m_units.cols[i], m_units.rows, take);
  }

  /// The least index in row i and column i, or i.
  Index earliestCoupledTo(Index i) const {
    Index earliest = i;
    m_matrix.forEachInLine(rows().origin(i),
                           [&](Index, Index col, Index) { earliest = std::min(earliest, cols().position(col)); });
    if (!hasColumns()) return earliest;
    m_columns.view().forEachInLine(
        cols().origin(i), [&](Index, Index row, Index) { earliest = std::min(earliest, rows().position(row)); });
    return earliest;
  }

  /// After the last load.
  void freeColumns() { m_columns = {}; }

 private:
  const Axis<Size, Idx>& rows() const { return m_transform.rows; }
  const Axis<Size, Idx>& cols() const { return m_transform.columnAxis(); }
  bool hasColumns() const { return m_columns.rows() > 0; }

  template <class Lines, class Take>
  static ILUK_DETAIL_NOINLINE std::uint64_t load(Index i, const Lines& source, const Axis<Size, Idx>& along,
                                                 const Axis<Size, Idx>& across, Size unit,
                                                 const Buffer<Size>& unitsAcross, const Take take) {
    source.prefetchAhead(along, i);
    std::uint64_t signature = 0;
    source.forEachInLine(along.origin(i), [&](Index, Index original, Index position) {
      const Index index = across.position(original);
      take(index, rough(source.values[position]) * unit * unitsAcross[index]);
      signature += scrambled(std::uint64_t(index));
    });
    return signature;
  }

  const Rows& m_matrix;
  const Transform<Size, Idx>& m_transform;
  bool m_isHermitian;
  bool m_isDefinite;
  Size m_sign;
  Units<Size> m_units;
  SparseRows<Scalar, Idx> m_columns;  ///< Empty where the rows tell all.
};

}  // namespace iluk::detail

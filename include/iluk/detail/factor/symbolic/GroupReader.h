// Reads the pattern of P A Q in groups: consecutive rows that have the same columns.
#pragma once

#include "OffsetReader.h"

namespace iluk::detail {

template <class Rows, class Real, class Idx>
class GroupReader {
 public:
  GroupReader(const Rows& matrix, const Transform<Real, Idx>& transform)
      : m_reader(matrix, transform), m_size(matrix.rows) {}

  /// Moves to the next group, or at first to the first. False after the last.
  ILUK_DETAIL_INLINE bool advance() {
    m_first += m_height;
    if (m_first >= m_size) return false;
    // If its rows and the one after them are translates, it has the height and the offsets of the group before.
    if (m_first + m_height < m_endOfTranslates) return true;

    if (m_nextRow != m_first) m_reader.read(m_first, m_next);
    m_previous.swap(m_offsets);
    m_offsets.swap(m_next);
    for (m_nextRow = m_first + 1; m_nextRow < m_size; ++m_nextRow) {
      m_reader.read(m_nextRow, m_next);
      if (!m_offsets.equalAfterMove(m_next, m_nextRow - m_first)) break;
    }
    const bool wasTranslate = m_isTranslate;
    m_isTranslate = m_nextRow - m_first == m_height && m_previous.equalAfterMove(m_offsets, 0);
    m_height = m_nextRow - m_first;
    // In an irregular matrix a single one comes by chance.
    if (m_isTranslate && wasTranslate) m_endOfTranslates = m_reader.endOfTranslates(m_nextRow, m_height);
    return true;
  }

  Index first() const { return m_first; }
  Index height() const { return m_height; }
  /// From the group's first row.
  const Offsets<Idx>& offsets() const { return m_offsets; }
  /// Whether it is the group before, moved down the diagonal.
  bool isTranslate() const { return m_isTranslate; }

 private:
  OffsetReader<Rows, Real, Idx> m_reader;
  Index m_size;
  Index m_first = 0;
  Index m_height = 0;
  bool m_isTranslate = false;
  Index m_endOfTranslates = 0;
  Index m_nextRow = -1;  ///< The row that has been read ahead.
  Offsets<Idx> m_previous, m_offsets, m_next;
};

}  // namespace iluk::detail

// Sorts a matrix that has no rows in place into the factor's storage.
#pragma once

#include "../parallel/Team.h"
#include "../reorder/Transform.h"
#include "Factor.h"

namespace iluk::detail {

/// The diagonal goes in place of the pivots. The loader remembers one byte for each entry, where a transposed copy
/// would take twelve. It serves one pattern.
class Loader {
 public:
  template <class View, class Scalar, class Idx>
  void load(const View& matrix, const Transform<SizeOf<Scalar>, Idx>& transform, int threads,
            Factor<Scalar, Idx>& factor) {
    const Index size = matrix.rows;
    if (size == 0) return;
    if (m_lineStarts.empty()) prepare(matrix, transform, factor);
    runTeam(threads, [&](Member& member) {
      for (Buffer<Scalar>* values : {&factor.lowerValues, &factor.upperValues, &factor.inversePivots}) {
        member.share(values->size(), [&](Index begin, Index end) {
          std::fill(values->data() + begin, values->data() + end, Scalar(0));
        });
      }
      // Entries of different lines never meet.
      member.share(m_lineStarts.size(), [&](Index begin, Index end) {
        if (begin == end) return;
        const auto add =
            transform.isIdentity() ? addLines<false, View, Scalar, Idx> : addLines<true, View, Scalar, Idx>;
        add(matrix, transform, begin * linesPerStart, std::min(size, end * linesPerStart),
            m_slots.data() + m_lineStarts[begin], factor);
      });
    });
  }

  std::size_t bytes() const { return bytesIn(m_slots, m_lineStarts); }

 private:
  static constexpr Index linesPerStart = 1024;
  /// As a slot: too far along its row for a byte, so it is searched for each time.
  static constexpr unsigned char distant = 255;

  /// Where an entry off the diagonal is stored.
  struct Place {
    Index row;
    Index col;
    bool mirrored;
  };

  template <bool Transformed, class View, class Real, class Idx>
  static ILUK_DETAIL_INLINE Place placeOf(const Transform<Real, Idx>& transform, Index row, Index col) {
    if constexpr (Transformed) {
      row = transform.rows.position(row);
      col = transform.columnAxis().position(col);
    }
    return View::isHermitian && row > col ? Place{col, row, true} : Place{row, col, false};
  }

  /// Lines are taken in the factor's order. Their entries then land near each other, and only the line itself is far
  /// from the last, which can be foreseen.
  template <class View, class Real, class Idx>
  static ILUK_DETAIL_INLINE Index lineAt(const View& matrix, const Transform<Real, Idx>& transform, Index turn) {
    const Axis<Real, Idx>& axis = View::isRowMajor ? transform.rows : transform.columnAxis();
    matrix.prefetchAhead(axis, turn);
    return axis.origin(turn);
  }

  template <class View, class Scalar, class Idx>
  ILUK_DETAIL_NOINLINE void prepare(const View& matrix, const Transform<SizeOf<Scalar>, Idx>& transform,
                                    Factor<Scalar, Idx>& factor) {
    const TriangleView<Scalar, Idx> lower = factor.lower(), upper = factor.upper();
    Buffer<Index> lineStarts;
    m_slots.reset(matrix.entries());
    Index count = 0;
    for (Index turn = 0; turn < matrix.rows; ++turn) {
      if (turn % linesPerStart == 0) lineStarts.pushBack(count);
      matrix.forEachInLine(lineAt(matrix, transform, turn), [&](Index row, Index col, Index) {
        const Place place = placeOf<true, View>(transform, row, col);
        if (place.row == place.col) return;
        const Index slot = (place.row < place.col ? upper : lower).row(place.row).lowerBound(place.col);
        m_slots[count++] = static_cast<unsigned char>(std::min<Index>(slot, distant));
      });
    }
    m_slots.truncate(count);
    m_slots.shrinkToFit();
    m_lineStarts = std::move(lineStarts);
  }

  template <bool Transformed, class View, class Scalar, class Idx>
  static void addLines(const View matrix, const Transform<SizeOf<Scalar>, Idx>& transform, Index begin, Index end,
                       const unsigned char* nextSlot, Factor<Scalar, Idx>& factor) {
    const TriangleView<Scalar, Idx> lower = factor.lower(), upper = factor.upper();
    Scalar* const diagonal = factor.inversePivots.data();
    for (Index turn = begin; turn < end; ++turn) {
      const Index line = Transformed ? lineAt(matrix, transform, turn) : turn;
      matrix.forEachInLine(line, [&](Index row, Index col, Index position) {
        const Scalar value =
            Transformed ? transform.scaled(matrix.values[position], row, col) : matrix.values[position];
        const Place place = placeOf<Transformed, View>(transform, row, col);
        if (place.row == place.col) {
          diagonal[place.row] += value;
          return;
        }
        const auto addTo = [&](const TriangleView<Scalar, Idx>& triangle) {
          Index slot = *nextSlot++;
          if (!ILUK_DETAIL_LIKELY(slot != distant)) slot = triangle.row(place.row).lowerBound(place.col);
          triangle.valuesOf(place.row)[slot] += place.mirrored ? conjugate(value) : value;
        };
        if (View::isHermitian || place.row < place.col) return addTo(upper);
        addTo(lower);
      });
    }
  }

  Buffer<unsigned char> m_slots;  ///< For each entry off the diagonal, its position in its row of the factor.
  Buffer<Index> m_lineStarts;     ///< The first slot of every `linesPerStart` lines, for threads to start from.
};

}  // namespace iluk::detail

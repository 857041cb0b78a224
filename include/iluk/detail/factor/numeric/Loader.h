// Sorts a matrix that has no rows in place into the factor's storage.
#pragma once

#include "../input/Fingerprint.h"
#include "../parallel/Team.h"
#include "../reorder/Transform.h"
#include "Factor.h"

namespace iluk::detail {

/// The diagonal goes in place of the pivots. The loader remembers one byte for each entry, where a transposed copy
/// would take twelve, until it is told to list its moves, which take eight. It serves one pattern.
class Loader {
 public:
  template <class View, class Scalar, class Idx>
  void load(const View& matrix, const Transform<SizeOf<Scalar>, Idx>& transform, int threads,
            Factor<Scalar, Idx>& factor) {
    if (matrix.rows == 0) return;
    // Gaps between the lines move the entries, and leave the pattern as it was.
    Digest starts;
    if (matrix.counts != nullptr || matrix.begin(0) != 0) starts.add(matrix.starts, matrix.rows);
    if (m_slots.size() != matrix.entries() || !(starts == m_starts)) {
      m_moves = {};
      m_slots.assign(matrix.entries(), unknown);
      m_starts = starts;
    }
    Buffer<Scalar>* const parts[] = {&factor.lowerValues, &factor.upperValues, &factor.inversePivots};
    Scalar* const data[3] = {parts[Lower]->data(), parts[Upper]->data(), parts[Diagonal]->data()};
    runTeam(threads, [&](Member& member) {
      for (Buffer<Scalar>* values : parts) {
        member.share(values->size(), [&](Index begin, Index end) {
          std::fill(values->data() + begin, values->data() + end, Scalar(0));
        });
      }
      // Entries of different lines never meet.
      member.share(m_moves.empty() ? matrix.rows : m_moves.size(), [&](Index begin, Index end) {
        const auto add = [data](Index, Part part, Index to, const Scalar& value) { data[part][to] += value; };
        if (!m_moves.empty()) {
          for (const Move* move = m_moves.data() + begin; move != m_moves.data() + end; ++move)
            add(move->from, Part(move->part), move->to, matrix.values[move->from]);
        } else if (transform.isIdentity()) {
          forEachEntry<false>(matrix, transform, begin, end, factor, add);
        } else {
          forEachEntry<true>(matrix, transform, begin, end, factor, add);
        }
      });
    });
  }

  /// After a load of real values. Entries that are repeated or scaled are not listed.
  template <class View, class Scalar, class Idx>
  ILUK_DETAIL_COLD void listMoves(const View& matrix, const Transform<SizeOf<Scalar>, Idx>& transform,
                                  Factor<Scalar, Idx>& factor, Count mostBytes) {
    const Index most = std::min(matrix.entries(), factor.pattern.entries());
    if (!matrix.ascending || transform.isMatched() || most * Count{sizeof(Move)} > mostBytes ||
        std::max({matrix.begin(matrix.rows), matrix.rows, factor.lowerValues.size(), factor.upperValues.size()}) >
            Move::last)
      return;
    m_moves.reserve(most);
    forEachEntry<true>(matrix, transform, 0, matrix.rows, factor, [&](Index from, Part part, Index to, const Scalar&) {
      m_moves.pushBack({std::uint32_t(from), part & 3U, std::uint32_t(to) & Move::last});
    });
    m_moves.shrinkToFit();
  }

  std::size_t bytes() const { return bytesIn(m_slots, m_moves); }

 private:
  /// As a slot: not found yet, or too far along its row for a byte.
  static constexpr unsigned char unknown = 255;

  enum Part : unsigned { Lower, Upper, Diagonal };

  struct Move {
    static constexpr int last = (1 << 30) - 1;
    std::uint32_t from;
    std::uint32_t part : 2;
    std::uint32_t to : 30;
  };

  /// Calls `visit(from, part, to, value)` for the entries of some lines, in the factor's order. They then land near
  /// each other, and only the line itself is far from the last, which can be foreseen.
  template <bool Transformed, class View, class Scalar, class Idx, class Visit>
  ILUK_DETAIL_NOINLINE void forEachEntry(const View matrix, const Transform<SizeOf<Scalar>, Idx>& transform,
                                         Index begin, Index end, Factor<Scalar, Idx>& factor, const Visit visit) {
    const TriangleView<Scalar, Idx> lower = factor.lower(), upper = factor.upper();
    const auto& axis = View::isRowMajor ? transform.rows : transform.columnAxis();
    unsigned char* const known = m_slots.data();
    for (Index turn = begin, first = matrix.begin(0); turn < end; ++turn) {
      if constexpr (Transformed) {
        matrix.prefetchAhead(axis, turn);
        prefetch(known, matrix.begin(axis.origin(std::min(turn + 12, end - 1))) - first);
      }
      matrix.forEachInLine(
          Transformed ? axis.origin(turn) : turn, [&](Index row, Index col, Index from) ILUK_DETAIL_INLINE_LAMBDA {
            const Scalar value = Transformed ? transform.scaled(matrix.values[from], row, col) : matrix.values[from];
            const auto visitIn = [&](const TriangleView<Scalar, Idx>& triangle, Part part, Index i, Index j,
                                     const Scalar& entry) ILUK_DETAIL_INLINE_LAMBDA {
              Index slot = known[from - first];
              if (!ILUK_DETAIL_LIKELY(slot != unknown)) slot = search(triangle, i, j, known[from - first]);
              visit(from, part, triangle.heads[i].start + slot, entry);
            };
            const Index i = Transformed ? transform.rows.position(row) : row;
            const Index j = Transformed ? transform.columnAxis().position(col) : col;
            if (i == j) return visit(from, Diagonal, i, value);
            if (View::isHermitian)
              return visitIn(upper, Upper, std::min(i, j), std::max(i, j), i < j ? value : conjugate(value));
            if (i < j) return visitIn(upper, Upper, i, j, value);
            visitIn(lower, Lower, i, j, value);
          });
    }
  }

  template <class Scalar, class Idx>
  static ILUK_DETAIL_INLINE Index search(const TriangleView<Scalar, Idx>& triangle, Index i, Index j,
                                         unsigned char& known) {
    prefetch(triangle.valuesOf(i), 0);
    const Index slot = triangle.row(i).lowerBound(j);
    ILUK_DETAIL_ASSERT(slot < triangle.sizeOf(i) && triangle.row(i).column(slot) == j);
    known = static_cast<unsigned char>(std::min<Index>(slot, unknown));
    return slot;
  }

  Digest m_starts;                ///< Of a matrix with gaps.
  Buffer<unsigned char> m_slots;  ///< For each entry off the diagonal, its position in its row of the factor.
  Buffer<Move> m_moves;
};

}  // namespace iluk::detail

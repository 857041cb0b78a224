// Brings the values of P Dr A Dc Q to the numeric pass.
#pragma once

#include "../parallel/Pipeline.h"
#include "../reorder/Transform.h"
#include "Factor.h"

namespace iluk::detail {

/// Rows read straight from a row-major matrix.
template <class Rows, class Real, class Idx>
struct MatrixRows {
  Rows matrix;
  const Transform<Real, Idx>& transform;

  /// Calls `visit(column, value)`; a column may come more than once.
  template <class Visit>
  ILUK_DETAIL_INLINE void forEachInRow(Index i, const Visit& visit) const {
    if (transform.isIdentity()) {
      matrix.forEachInLine(i, [&](Index, Index col, Index position) { visit(col, matrix.values[position]); });
    } else {
      matrix.forEachInLine(transform.rows.origins[i], [&](Index row, Index col, Index position) {
        visit(transform.cols.position(col), transform.scaled(matrix.values[position], row, col));
      });
    }
  }

  /// Hands out a row's values to a caller that asks for ascending columns. To save a test for each, it may run on into
  /// the next row, which `allTaken` then shows.
  struct AscendingRow {
    decltype(Rows::indices) column;
    decltype(Rows::values) value;
    decltype(Rows::indices) end;

    template <class Scalar>
    ILUK_DETAIL_INLINE Scalar take(Index wanted, const Scalar& /*inFactor*/) {
      if (!ILUK_DETAIL_LIKELY(*column == wanted)) return 0;
      ++column;
      return *value++;
    }
    /// False if the row is unsorted or repeats a column, and so must be scattered.
    bool allTaken() const { return column == end; }
  };

  /// The rows before this one may be read as an `AscendingRow` of up to `maxEntries`.
  Index ascendingEnd(Index maxEntries) const {
    if (!transform.isIdentity() || matrix.counts != nullptr) return 0;
    Index end = matrix.rows;
    while (end > 0 && matrix.begin(end - 1) + maxEntries > matrix.begin(matrix.rows)) --end;
    return end;
  }

  AscendingRow ascendingRow(Index i) const {
    return {matrix.indices + matrix.starts[i], matrix.values + matrix.starts[i], matrix.indices + matrix.starts[i + 1]};
  }
};

/// Rows that `Loader` has put into the factor's own storage.
template <class Scalar, class Idx>
struct LoadedRows {
  TriangleView<Scalar, Idx> lower;
  const Scalar* diagonal;
  TriangleView<Scalar, Idx> upper;

  template <class Visit>
  ILUK_DETAIL_INLINE void forEachInRow(Index i, const Visit& visit) const {
    for (const auto& row : {lower.row(i), upper.row(i)}) {
      for (Index entry = 0; entry < row.size; ++entry) visit(row.column(entry), row.values[entry]);
    }
    visit(i, diagonal[i]);
  }

  struct AscendingRow {
    static Scalar take(Index /*column*/, const Scalar& inFactor) { return inFactor; }
    static bool allTaken() { return true; }
  };

  static Index ascendingEnd(Index /*maxEntries*/) { return std::numeric_limits<Index>::max(); }
  static AscendingRow ascendingRow(Index /*i*/) { return {}; }
};

/// Sorts a matrix that has no rows in place into the factor's storage, with the diagonal in place of the pivots.
/// It remembers one byte for each entry, where a transposed copy would take twelve.
class Loader {
 public:
  template <class View, class Scalar, class Idx>
  void load(const View& matrix, const Transform<RealOf<Scalar>, Idx>& transform, int threads,
            Factor<Scalar, Idx>& factor) {
    const Index size = matrix.rows;
    if (size == 0) return;
    if (m_lineStarts.empty()) prepare(matrix);
    runRanges(threads, size, [&](Index begin, Index end) {
      const auto clear = [&](const Triangle<Idx>& triangle, Scalar* values) {
        std::fill(values + triangle.heads[begin].start, values + triangle.heads[end].start, Scalar(0));
      };
      if (!View::isHermitian) clear(factor.pattern.lower, factor.lowerValues.data());
      clear(factor.pattern.upper, factor.upperValues.data());
      std::fill(&factor.inversePivots[begin], factor.inversePivots.data() + end, Scalar(0));
    });
    // Entries of different lines never meet.
    runRanges(threads, m_lineStarts.size(), [&](Index begin, Index end) {
      if (begin == end) return;
      addLines(matrix, transform, begin * linesPerStart, std::min(size, end * linesPerStart),
               m_hints.data() + m_lineStarts[begin], factor);
    });
  }

 private:
  static constexpr Index linesPerStart = 1024;

  template <class View>
  void prepare(const View& matrix) {
    Buffer<Index> lineStarts;
    Index count = 0;
    for (Index line = 0; line < matrix.rows; ++line) {
      if (line % linesPerStart == 0) lineStarts.pushBack(count);
      matrix.forEachInLine(line, [&](Index row, Index col, Index) { count += row != col; });
    }
    m_hints.assign(count, 0);
    m_lineStarts = std::move(lineStarts);
  }

  template <class View, class Scalar, class Idx>
  static void addLines(const View matrix, const Transform<RealOf<Scalar>, Idx>& transform, Index begin, Index end,
                       unsigned char* hint, Factor<Scalar, Idx>& factor) {
    const TriangleView<Scalar, Idx> lower = factor.lower(), upper = factor.upper();
    Scalar* const diagonal = factor.inversePivots.data();
    const bool transformed = !transform.isIdentity();
    for (Index line = begin; line < end; ++line) {
      matrix.forEachInLine(line, [&](Index row, Index col, Index position) {
        Scalar value = matrix.values[position];
        unsigned char unkept = 0;
        unsigned char& lastEntry = row != col ? *hint++ : unkept;
        if (transformed) {
          value = transform.scaled(value, row, col);
          row = transform.rows.position(row);
          col = transform.cols.position(col);
        }
        if (row == col) {
          diagonal[row] += value;
          return;
        }
        if (View::isHermitian && row > col) {
          std::swap(row, col);
          value = conjugate(value);
        }
        const Row<Scalar, Idx> target = View::isHermitian || row < col ? upper.row(row) : lower.row(row);
        Index entry = lastEntry;
        if (entry >= target.size || target.column(entry) != col) {
          entry = target.lowerBound(col);
          lastEntry = static_cast<unsigned char>(entry);
        }
        target.values[entry] += value;
      });
    }
  }

  Buffer<unsigned char> m_hints;  ///< For each off-diagonal entry, where in its row it went last time, modulo 256.
  Buffer<Index> m_lineStarts;     ///< The first hint of every `linesPerStart` lines, for threads to start from.
};

}  // namespace iluk::detail

// The sparse matrices that a hierarchy owns, and their product with a vector.
#pragma once

#include "../input/MatrixView.h"
#include "../parallel/RowProduct.h"
#include "../support/Buffer.h"

namespace iluk::detail {

/// Compressed rows, written one after the other.
template <class Value, class Idx>
struct SparseRows {
  Index cols = 0;
  Buffer<Idx> starts{1, 0};
  Buffer<Idx> indices;
  Buffer<Value> values;

  Index rows() const { return starts.size() - 1; }
  Index entries() const { return indices.size(); }
  bool isEmpty(Index row) const { return starts[row] == starts[row + 1]; }
  std::size_t bytes() const { return bytesIn(starts, indices, values); }
  /// If not, `starts` has wrapped around, and no row may be read.
  bool fits() const { return entries() <= std::numeric_limits<Idx>::max(); }

  MatrixView<Value, Idx> view() const { return {rows(), cols, starts.data(), nullptr, indices.data(), values.data()}; }

  void reserve(Index rowCount, Count entryCount) {
    starts.reserve(rowCount + 1);
    indices.reserve(entryCount);
    values.reserve(entryCount);
  }
  void add(Index col, const Value& value) {
    indices.pushBack(Idx(col));
    values.pushBack(value);
  }
  void endRow() { starts.pushBack(Idx(entries())); }
  void shrinkToFit() {
    starts.shrinkToFit();
    indices.shrinkToFit();
    values.shrinkToFit();
  }

  /// Calls `visit(col, value)`.
  template <class Visit>
  ILUK_DETAIL_INLINE void forEachInRow(Index row, const Visit& visit) const {
    for (Index at = starts[row], end = starts[row + 1]; at < end; ++at) visit(Index{indices[at]}, values[at]);
  }

  SparseRows adjoint() const {
    SparseRows result{rows(), Buffer<Idx>(cols + 2, 0), Buffer<Idx>(entries()), Buffer<Value>(entries())};
    for (const Idx col : indices) ++result.starts[col + 2];
    sumCounts(result.starts);
    for (Index row = 0; row < rows(); ++row) {
      forEachInRow(row, [&](Index col, const Value& value) {
        const Index at = result.starts[col + 1]++;
        result.indices[at] = Idx(row);
        result.values[at] = conjugate(value);
      });
    }
    result.starts.truncate(cols + 1);
    return result;
  }
};

/// Sums terms by their index, in time proportional to their number.
template <class Value, class Idx>
class SparseSum {
 public:
  struct Term {
    Idx index;
    Value value;
  };

  SparseSum() = default;
  explicit SparseSum(Index size) : m_places(size, absent) {}

  /// Adds `termAt(at)`, a pair of an index and a value, for each `at` from `begin` to `end`. Whether an index is new
  /// cannot be predicted, so each gets a term and only the new ones keep it.
  template <class TermAt>
  ILUK_DETAIL_INLINE void add(Index begin, Index end, const TermAt& termAt) {
    Index count = m_terms.size();
    m_terms.extend(end - begin);
    Term* const terms = m_terms.data();
    for (Index at = begin; at < end; ++at) {
      const auto [index, value] = termAt(at);
      const Index known = m_places[index], place = std::min(known, count);
      terms[count] = {Idx(index), Value(0)};
      terms[place].value += value;
      m_places[index] = Idx(place);
      count += Index(known == absent);
    }
    m_terms.truncate(count);
  }
  void add(Index index, const Value& value) {
    add(0, 1, [&](Index) { return std::pair(index, value); });
  }

  /// They may be reordered, once all are added.
  Buffer<Term>& terms() { return m_terms; }

  void clear() {
    for (const Term& term : m_terms) m_places[term.index] = absent;
    m_terms.clear();
  }

  std::size_t bytes() const { return bytesIn(m_places, m_terms); }

 private:
  static constexpr Idx absent = std::numeric_limits<Idx>::max();
  Buffer<Idx> m_places;
  Buffer<Term> m_terms;
};

template <class Rows, class Scalar>
void multiply(const Rows& matrix, const Scalar* x, Scalar* y, int threads) {
  forEachProduct(matrix, x, threads, [y](Index row, const Scalar& sum) { y[row] = sum; });
}

}  // namespace iluk::detail

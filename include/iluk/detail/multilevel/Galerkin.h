// The coarse matrix T^H A T.
#pragma once

#include "../factor/parallel/Product.h"
#include "Transfer.h"

namespace iluk::detail {

/// Forms the product a line at a time, so that neither A T nor T^H A is stored.
template <class Scalar, class Idx>
class Galerkin {
 public:
  /// Finds the pattern and the values. Returns false if the product is on its way to have more entries than A, as it
  /// does for a network that is no mesh.
  bool form(const SparseRows<Scalar, Idx>& fine, const Transfer<Scalar, Idx>& transfer) {
    const Index size = transfer.restriction.rows();
    m_matrix.cols = size;
    m_fineSum = SparseSum<Scalar, Idx>(fine.rows());
    m_coarseSum = SparseSum<Scalar, Idx>(size);
    for (Index row = 0; row < size; ++row) {
      auto& terms = lineOfProduct(fine.view(), transfer, row, nullptr);
      const Count rowsAllowedFor = std::min(size, row + 1 + size / 8);  // The first may be longer than most.
      if (m_matrix.entries() + terms.size() > fine.entries() * rowsAllowedFor / size) return false;
      std::sort(terms.begin(), terms.end(), [](const auto& a, const auto& b) { return a.index < b.index; });
      for (const auto& term : terms) m_matrix.add(term.index, term.value);
      m_matrix.endRow();
    }
    m_matrix.shrinkToFit();
    return true;
  }

  /// Finds the values alone, from any view of a matrix with the same pattern. Its rows are multiplied by
  /// `rowWeights`, unless that is null.
  template <class View>
  void update(const View& fine, const Transfer<Scalar, Idx>& transfer, const SizeOf<Scalar>* rowWeights = nullptr) {
    std::fill(m_matrix.values.begin(), m_matrix.values.end(), Scalar(0));
    for (Index line = 0; line < m_matrix.rows(); ++line) {
      for (const auto& term : lineOfProduct(fine, transfer, line, rowWeights)) {
        if (term.value == Scalar(0)) continue;  // It may come of the other triangle, and lie outside the pattern.
        const Index row = View::isRowMajor ? line : term.index, col = View::isRowMajor ? term.index : line;
        m_matrix.values[placeOf(row, col)] += term.value;
        if (View::isHermitian) m_matrix.values[placeOf(col, row)] += conjugate(term.value);
      }
    }
  }

  /// Makes it the product of -A. An unknown that stands for nothing keeps its equation.
  void negate(const Transfer<Scalar, Idx>& transfer) {
    for (Index row = 0; row < m_matrix.rows(); ++row) {
      if (transfer.restriction.isEmpty(row)) continue;
      for (Index at = m_matrix.starts[row]; at < m_matrix.starts[row + 1]; ++at)
        m_matrix.values[at] = -m_matrix.values[at];
    }
  }

  const SparseRows<Scalar, Idx>& matrix() const { return m_matrix; }
  const Scalar& diagonal(Index row) const { return m_matrix.values[placeOf(row, row)]; }
  std::size_t bytes() const { return bytesIn(m_matrix, m_fineSum, m_coarseSum); }

 private:
  /// A row or a column, as the view has them. A triangle counts with half its diagonal, so that the product's adjoint
  /// makes up the rest.
  template <class View>
  auto& lineOfProduct(const View& fine, const Transfer<Scalar, Idx>& transfer, Index line,
                      const SizeOf<Scalar>* rowWeights) {
    const auto factor = [](const auto& weight) {
      return widened<Scalar>(View::isRowMajor ? weight : conjugate(weight));
    };
    const auto &restriction = transfer.restriction, &prolongation = transfer.prolongation;
    m_fineSum.clear();
    for (Index turn = restriction.starts[line], last = restriction.entries() - 1; turn < restriction.starts[line + 1];
         ++turn) {
      // Unless they are numbered by fronts, the fine lines lie anywhere, and so does what their indices lead to.
      const Index fineLine = restriction.indices[turn], soon = restriction.indices[std::min(turn + 12, last)];
      prefetch(fine.starts + restriction.indices[std::min(turn + 24, last)], 0);
      prefetch(prolongation.starts.data() + restriction.indices[std::min(turn + 24, last)], 0);
      fine.prefetchLine(soon);
      prolongation.view().prefetchLine(soon);
      const Scalar weight = scaledBy(factor(restriction.values[turn]),
                                     View::isRowMajor && rowWeights != nullptr ? rowWeights[fineLine] : 1);
      m_fineSum.add(fine.begin(fineLine), fine.end(fineLine), [&](Index at) {
        const Index index = fine.indices[at];
        const bool isRead = View::isRowMajor ? View::reads(fineLine, index) : View::reads(index, fineLine);
        const Scalar term = isRead ? times(weight, fine.values[at]) : Scalar(0);
        return std::pair(index, View::isHermitian && index == fineLine ? scaledBy(term, 0.5) : term);
      });
    }
    for (auto& term : m_fineSum.terms()) {
      prolongation.view().prefetchLine(term.index);
      if (!View::isRowMajor && rowWeights != nullptr) term.value = scaledBy(term.value, rowWeights[term.index]);
    }
    m_coarseSum.clear();
    // An unknown that stands for nothing gets an equation of its own.
    m_coarseSum.add(line, Scalar(restriction.isEmpty(line) ? 1 : 0));
    for (const auto& term : m_fineSum.terms()) {
      m_coarseSum.add(prolongation.starts[term.index], prolongation.starts[term.index + 1], [&](Index at) {
        return std::pair(prolongation.indices[at], times(term.value, factor(prolongation.values[at])));
      });
    }
    return m_coarseSum.terms();
  }

  Index placeOf(Index row, Index col) const {
    const Idx* const first = m_matrix.indices.data();
    return std::lower_bound(first + m_matrix.starts[row], first + m_matrix.starts[row + 1], Idx(col)) - first;
  }

  SparseRows<Scalar, Idx> m_matrix;
  SparseSum<Scalar, Idx> m_fineSum, m_coarseSum;
};

}  // namespace iluk::detail

// The sum of sparse rows.
#pragma once

#include <utility>

#include "../support/Buffer.h"

namespace iluk::detail {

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

}  // namespace iluk::detail

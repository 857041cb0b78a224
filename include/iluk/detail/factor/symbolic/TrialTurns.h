// Consecutive turns of a trial elimination, which are one thread's work.
#pragma once

#include "TrialElimination.h"
#include "TrialMatrix.h"

namespace iluk::detail {

template <class Rows, class Idx>
class TrialTurns {
  using Value = RoughOf<typename Rows::Scalar>;
  using Size = SizeOf<typename Rows::Scalar>;

 public:
  /// It starts at the turn `first`, as if there were none before.
  ILUK_DETAIL_COLD TrialTurns(const TrialMatrix<Rows, Idx>& matrix, TrialFactor<Value, Idx>& factor,
                              const TrialLimits& limits, Index first)
      : m_matrix(matrix),
        m_signatures(factor.signatures),
        m_upper(factor.upper),
        m_lower(factor.lower),
        m_elimination(factor.pivots, limits),
        m_threshold(Size(limits.threshold)),
        m_turn(first) {}

  const TrialElimination<Value, Idx>& elimination() const { return m_elimination; }

  /// Takes the turns before `end`, or until it has passed a limit.
  void takeUpTo(Index end) {
    while (m_turn < end && m_elimination.isWithinLimits()) eliminate(m_turn++);
  }

  /// Takes the turns that need none of those before the present one, or until it has passed a limit.
  void takeIndependent() {
    const Index first = m_turn;
    while (m_turn < m_matrix.size() && m_elimination.isWithinLimits() && m_matrix.earliestCoupledTo(m_turn) >= first)
      eliminate(m_turn++);
  }

  /// `later` took independent turns from the present one on. Afterwards all is as if this object had taken them, unless
  /// it would then have passed a limit: in that case it stays where it is. `later` must outlive the factor's use.
  void adopt(const TrialTurns& later) {
    if (!m_elimination.adopt(later.m_elimination)) return;
    m_turn = later.m_turn;
    m_shift = later.m_shift;
    m_upper.adopt(later.m_upper, m_turn);
    m_lower.adopt(later.m_lower, m_turn);
  }

 private:
  /// Makes row i of U, and column i of L. It is compiled once, so that it rounds alike on any thread.
  ILUK_DETAIL_NOINLINE void eliminate(Index i) {
    const auto load = [&elimination = m_elimination, i](Index index, const Value& value) {
      elimination.load(i, index, value);
    };
    const bool hermitian = m_matrix.isHermitian();
    m_elimination.open(i);
    m_signatures[i] = m_matrix.loadRow(i, load);
    const Value pivot =
        mended(i, hermitian ? m_elimination.template subtractEarlier<isComplexType<Value>>(i, m_upper, m_upper)
                            : m_elimination.template subtractEarlier<false>(i, m_upper, m_lower));
    m_elimination.close(i, pivot, m_upper);
    if (!hermitian) {
      m_elimination.open(i);
      m_matrix.loadColumn(i, load);
      m_elimination.template subtractEarlier<false>(i, m_lower, m_upper);
      m_elimination.close(i, pivot, m_lower);
      m_lower.advance(i);
    }
    m_upper.advance(i);
  }

  /// A breakdown must not flood the later rows with fill. In a definite matrix no entry's square passes the pivot, and
  /// each time that fails, the rest of the diagonal, or of the order's strip, is shifted a little more.
  Value mended(Index i, Value pivot) {
    const Size tiny = std::sqrt(epsilonOf<Size>()), sign = m_matrix.sign();
    const bool definite = m_matrix.isDefinite();
    if (std::binary_search(m_matrix.seams().begin(), m_matrix.seams().end(), i)) m_shift = 0;
    pivot += sign * m_shift;
    const Size size = definite ? sign * realPart(pivot) : magnitude(pivot);
    if (size > (definite ? Size(0.25) : tiny) && isFinite(pivot)) return pivot;
    const auto [sum, largest] = m_elimination.sizesInLine(i);
    if (definite && size > std::max(tiny, largest * largest)) return pivot;
    if (definite) m_shift = std::min(m_shift + m_threshold / 4, Size(0.125));
    return sign * std::max<Size>(1, sum);
  }

  const TrialMatrix<Rows, Idx>& m_matrix;
  Buffer<std::uint64_t>& m_signatures;
  TrialTriangle<Value, Idx> m_upper;
  TrialTriangle<Value, Idx> m_lower;
  TrialElimination<Value, Idx> m_elimination;
  Size m_threshold;
  Size m_shift = 0;
  Index m_turn;  ///< The next to take.
};

}  // namespace iluk::detail

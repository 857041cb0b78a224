// Modified factorizations: the dropped fill goes to the diagonal.
#pragma once

#include "../../support/Lanes.h"
#include "../layout/Pattern.h"
#include "../parallel/Product.h"
#include "../reorder/Transform.h"

namespace iluk::detail {

/// The fill that row i drops sums to (A t - M t)_i, where t is the vector of ones in the user's unknowns. So it can be
/// had from row sums when the row is finished, and the row additions need not know what they drop. Rows may be padded.
template <class Scalar, class Idx>
class Relaxation {
  using Real = RealOf<Scalar>;

 public:
  /// `sums` has room for a value a row, unless `omega` is 0.
  Relaxation(const Transform<SizeOf<Scalar>, Idx>& transform, double omega, Scalar* sums)
      : m_transform(transform), m_omega(Real(SizeOf<Scalar>(omega))), m_sums(sums) {}

  bool active() const { return m_sums != nullptr; }

  ILUK_DETAIL_INLINE void prefetchSums(Index begin, Index end, Index lead) const {
    if (active()) prefetchAll(m_sums + begin, m_sums + end, lead);
  }

  template <class View>
  ILUK_DETAIL_NOINLINE void start(const View& matrix, int threads, bool negated) const {
    const Axis<SizeOf<Scalar>, Idx>& axis = m_transform.rows;
    multiply(
        matrix, threads, [negated](Index) { return Scalar(negated ? -1 : 1); },
        [&](Index row) -> Scalar& { return m_sums[axis.position(row)]; });
    for (Index i = 0; i < axis.scales.size(); ++i) m_sums[i] = axis.scaled(m_sums[i], axis.origin(i));
  }

  /// Row i has subtracted multiples of the finished rows that `lower` names.
  ILUK_DETAIL_INLINE void subtractRows(Index i, const Row<Scalar, Idx>& lower) const {
    Scalar sum = m_sums[i];
    forEachUnrolled(lower.size, [&](Index entry) { sum -= times(lower.values[entry], m_sums[lower.column(entry)]); });
    m_sums[i] = sum;
  }

  /// The finished row i of a Hermitian factor is subtracted from the rows that it names.
  ILUK_DETAIL_NOINLINE void passOn(Index i, const Scalar pivot, const Row<Scalar, Idx> upper) const {
    m_sums[i] += pivot;
    const Scalar sum = m_sums[i];
    forEachUnrolled(upper.size,
                    [&](Index entry) { m_sums[upper.column(entry)] -= times(conjugate(upper.values[entry]), sum); });
  }

  /// The relaxed pivot of row i, given the row's part of U before division by the pivot.
  ILUK_DETAIL_INLINE Scalar relax(Index i, const Scalar& pivot, const Row<Scalar, Idx>& upper) const {
    Scalar upperSum(0);
    if (m_transform.isMatched()) {
      for (Index entry = 0; entry < upper.size; ++entry) upperSum += weighted(upper.values[entry], upper.column(entry));
    } else {
      forEachUnrolled(upper.size, [&](Index entry) { upperSum += upper.values[entry]; });
    }
    const Scalar rest(std::exchange(m_sums[i], upperSum) - upperSum);
    return Scalar(pivot + scaledBy(Scalar(scaledBy(rest, columnScale(i)) - pivot), m_omega));
  }

  ILUK_DETAIL_INLINE void finish(Index i, const Scalar& finalPivot) const { m_sums[i] += weighted(finalPivot, i); }

 private:
  SizeOf<Scalar> columnScale(Index i) const { return m_transform.cols.scale(m_transform.cols.origin(i)); }
  /// Times t_i.
  Scalar weighted(const Scalar& value, Index i) const {
    return m_transform.isMatched() ? scaledBy(value, 1 / columnScale(i)) : value;
  }

  const Transform<SizeOf<Scalar>, Idx>& m_transform;
  Real m_omega;
  Scalar* m_sums;  ///< (D U t)_i for a finished row; else (A t)_i less what the row has subtracted.
};

}  // namespace iluk::detail

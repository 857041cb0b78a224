// Modified factorizations: the dropped fill goes to the diagonal.
#pragma once

#include "../reorder/Transform.h"
#include "../symbolic/Pattern.h"

namespace iluk::detail {

/// The fill that row i drops sums to (A t - M t)_i, where t is the vector of ones in the user's unknowns. So it can be
/// had from row sums when the row is finished, and the row additions need not know what they drop.
template <class Scalar, class Idx>
class Relaxation {
  using Real = RealOf<Scalar>;

 public:
  bool active() const { return m_omega != 0; }

  template <class View>
  void start(const View& matrix, const Transform<Real, Idx>& transform, Real omega) {
    m_omega = omega;
    if (!active()) return;
    m_sums.assign(matrix.rows, Scalar(0));
    matrix.forEachEntry([&](Index row, Index, const Scalar& value) {
      m_sums[transform.rows.position(row)] += value * transform.rows.scale(row);
    });
    m_weights.reset(transform.cols.scales.size());
    for (Index i = 0; i < m_weights.size(); ++i) m_weights[i] = 1 / transform.cols.scale(transform.cols.origin(i));
  }

  /// Row i has subtracted `multiplier` times the finished row `pivot`.
  void subtract(Index i, const Scalar& multiplier, Index pivot) { m_sums[i] -= times(multiplier, m_sums[pivot]); }

  /// The relaxed pivot of row i, given the row's part of U before division by the pivot.
  ILUK_DETAIL_NOINLINE Scalar relax(Index i, const Scalar& pivot, const Row<Scalar, Idx>& upper) {
    Scalar upperSum(0);
    for (Index entry = 0; entry < upper.size; ++entry) upperSum += upper.values[entry] * weight(upper.column(entry));
    const Scalar dropped = (m_sums[i] - upperSum) / weight(i) - pivot;
    m_sums[i] = upperSum;
    return pivot + m_omega * dropped;
  }

  void finish(Index i, const Scalar& finalPivot) { m_sums[i] += finalPivot * weight(i); }

 private:
  Real weight(Index i) const { return m_weights.empty() ? Real(1) : m_weights[i]; }

  Real m_omega = 0;
  Buffer<Scalar> m_sums;   ///< (D U t)_i for a finished row; else (A t)_i less what the row has subtracted.
  Buffer<Real> m_weights;  ///< t, unless the columns are unscaled.
};

}  // namespace iluk::detail

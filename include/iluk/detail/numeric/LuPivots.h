// What becomes of a pivot of ILU(k): it stands, or is relaxed, shifted, replaced or refused.
#pragma once

#include "Factor.h"
#include "Pivots.h"
#include "Relaxation.h"

namespace iluk::detail {

/// A row on its way into the factor.
template <class Scalar>
struct OpenRow {
  RealOf<Scalar> scale = RealOf<Scalar>(0);  ///< The largest entry in A.
  Scalar diagonal = Scalar(0);               ///< In A.
};

template <class Scalar, class Idx>
class LuPivots {
  using Real = RealOf<Scalar>;

 public:
  /// Of the matrix that is factorized.
  using EntryAt = FunctionRef<Scalar(Index, Index)>;

  LuPivots(const PivotRule<Real>& rule, Factor<Scalar, Idx>& factor, const Relaxation<Scalar, Idx>& relaxation,
           const EntryAt& entryAt, Tally& tally)
      : m_rule(rule),
        m_threshold(rule.threshold()),
        m_adjustsAll(relaxation.active() || rule.definite || rule.shift != Real(0)),
        m_lower(factor.lower()),
        m_upper(factor.upper()),
        m_inversePivots(factor.inversePivots.data()),
        m_relaxation(relaxation),
        m_entryAt(entryAt),
        m_tally(tally) {}

  ILUK_DETAIL_INLINE bool standsAsItIs(const Scalar& pivot, const OpenRow<Scalar>& row) const {
    return !m_adjustsAll && magnitude(pivot) > times(m_threshold, row.scale);
  }

  /// For a row that is stored but for its pivot, and whose part of U is not divided yet.
  ILUK_DETAIL_NOINLINE Scalar adjusted(Index i, Scalar pivot, Scalar diagonal, Real scale) const {
    if (m_relaxation.active()) {
      m_relaxation.subtractRows(i, m_lower.padded(i));
      pivot = m_relaxation.relax(i, pivot, m_upper.padded(i));
    }
    if (m_rule.definite) scale = magnitude(diagonal);
    // The diagonal's own sign keeps a definite matrix definite; a negligible pivot's sign is noise.
    if (m_rule.shift != Real(0)) pivot += scaledBy(phase(diagonal), times(m_rule.shift, scale));
    const Real size = m_rule.definite ? times(realPart(pivot), phase(realPart(diagonal))) : magnitude(pivot);
    if (!ILUK_DETAIL_LIKELY(size > times(m_threshold, scale) && scale != Real(0)))
      pivot = mended(i, pivot, size, diagonal, scale);
    if (m_relaxation.active()) m_relaxation.finish(i, pivot);
    return pivot;
  }

 private:
  /// A pivot that is small for its row.
  ILUK_DETAIL_COLD Scalar mended(Index i, const Scalar& pivot, const Real& size, const Scalar& diagonal,
                                 const Real& scale) const {
    if (!isFinite(pivot)) return pivot;
    if (!m_rule.definite && m_rule.shift == Real(0) && scale != Real(0) &&
        size > times(m_threshold, unitFreeScale(i, diagonal))) {
      return pivot;
    }
    // A row with nothing in it has no pivot to replace, also where its repeated entries have cancelled.
    if (!m_rule.replace || (size == Real(0) && isZero(m_lower.row(i)) && isZero(m_upper.row(i)))) {
      m_tally.fail(i, Status::ZeroPivot);
      return Scalar(1);
    }
    m_tally.countReplaced();
    return scaledBy(phase(diagonal), times(scale, m_rule.replacement(diagonal == Scalar(0))));
  }

  /// The row's largest entry may be large only by the units of another unknown. These terms change with units as the
  /// pivot does: those that were summed to form it, and what each later neighbour would have added had it come first.
  Real unitFreeScale(Index i, const Scalar& diagonal) const {
    Real scale = magnitude(diagonal);
    const Row<Scalar, Idx> lower = m_lower.row(i), upper = m_upper.row(i);
    for (Index entry = 0; entry < lower.size; ++entry) {
      const Row<Scalar, Idx> earlier = m_upper.row(lower.column(entry));
      const Index found = earlier.find(i);
      if (found == earlier.size) continue;
      const Scalar undivided = times(lower.values[entry], reciprocal(m_inversePivots[lower.column(entry)]));
      scale += magnitude(times(undivided, earlier.values[found]));
    }
    for (Index entry = 0; entry < upper.size; ++entry) {
      const Index j = upper.column(entry);
      const Real coupling = magnitude(m_entryAt(j, i));
      if (coupling == Real(0)) continue;
      const Real theirs = magnitude(m_entryAt(j, j));
      if (theirs != Real(0)) scale = std::max(scale, times(Real(magnitude(upper.values[entry]) / theirs), coupling));
    }
    return scale;
  }

  static bool isZero(const Row<Scalar, Idx>& row) {
    Index zeros = 0;
    while (zeros < row.size && row.values[zeros] == Scalar(0)) ++zeros;
    return zeros == row.size;
  }

  PivotRule<Real> m_rule;
  Real m_threshold;
  bool m_adjustsAll;
  TriangleView<Scalar, Idx> m_lower;
  TriangleView<Scalar, Idx> m_upper;
  const Scalar* m_inversePivots;
  const Relaxation<Scalar, Idx>& m_relaxation;
  EntryAt m_entryAt;
  Tally& m_tally;
};

}  // namespace iluk::detail

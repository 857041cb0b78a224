// What becomes of a pivot of ILU(k): it stands, or is relaxed, shifted, replaced or refused.
#pragma once

#include "FactorRows.h"

namespace iluk::detail {

/// A row on its way into the factor.
template <class Scalar>
struct OpenRow {
  RealOf<Scalar> scale = RealOf<Scalar>(0);  ///< The largest entry in A.
  Scalar diagonal = Scalar(0);               ///< In A.
};

template <class Scalar, class Idx>
struct LuPivots {
  using Real = RealOf<Scalar>;

  const FactorRows<Scalar, Idx>& rows;
  FunctionRef<Scalar(Index, Index)> entryAt;  ///< Of the matrix that is factorized.
  bool adjustsAll = rows.relaxation.active() || rows.rule.definite || rows.rule.shift != Real(0);

  ILUK_DETAIL_INLINE bool standsAsItIs(const Scalar& pivot, const OpenRow<Scalar>& row) const {
    return !adjustsAll && magnitude(pivot) > times(rows.threshold, row.scale);
  }

  /// For a row that is stored but for its pivot, and whose part of U is not divided yet.
  ILUK_DETAIL_NOINLINE Scalar adjusted(Index i, Scalar pivot, Scalar diagonal, Real scale) const {
    if (rows.relaxation.active()) {
      rows.relaxation.subtractRows(i, rows.lower.padded(i));
      pivot = rows.relaxation.relax(i, pivot, rows.upper.padded(i));
    }
    if (rows.rule.definite) scale = magnitude(diagonal);
    // The diagonal's own sign keeps a definite matrix definite; a negligible pivot's sign is noise.
    if (rows.rule.shift != Real(0)) pivot += scaledBy(phase(diagonal), times(rows.rule.shift, scale));
    const Real size = rows.rule.definite ? times(realPart(pivot), phase(realPart(diagonal))) : magnitude(pivot);
    if (!ILUK_DETAIL_LIKELY(size > times(rows.threshold, scale) && scale != Real(0)))
      pivot = mended(i, pivot, size, diagonal, scale);
    if (rows.relaxation.active()) rows.relaxation.finish(i, pivot);
    return pivot;
  }

 private:
  /// A pivot that is small for its row.
  ILUK_DETAIL_COLD Scalar mended(Index i, const Scalar& pivot, const Real& size, const Scalar& diagonal,
                                 const Real& scale) const {
    if (!isFinite(pivot)) return pivot;
    if (!rows.rule.definite && rows.rule.shift == Real(0) && scale != Real(0) &&
        size > times(rows.threshold, unitFreeScale(i, diagonal))) {
      return pivot;
    }
    // A row with nothing in it has no pivot to replace.
    if (!rows.rule.replace || scale == Real(0)) {
      rows.tally.fail(i, Status::ZeroPivot);
      return Scalar(1);
    }
    rows.tally.countReplaced();
    return scaledBy(phase(diagonal), times(scale, rows.rule.replacement()));
  }

  /// The row's largest entry may be large only by the units of another unknown. These terms change with units as the
  /// pivot does: those that were summed to form it, and what each later neighbour would have added had it come first.
  Real unitFreeScale(Index i, const Scalar& diagonal) const {
    Real scale = magnitude(diagonal);
    const Row<Scalar, Idx> lower = rows.lower.row(i), upper = rows.upper.row(i);
    for (Index entry = 0; entry < lower.size; ++entry) {
      const Row<Scalar, Idx> earlier = rows.upper.row(lower.column(entry));
      const Index found = earlier.find(i);
      if (found == earlier.size) continue;
      const Scalar undivided = times(lower.values[entry], reciprocal(rows.diagonal[lower.column(entry)]));
      scale += magnitude(times(undivided, earlier.values[found]));
    }
    for (Index entry = 0; entry < upper.size; ++entry) {
      const Index j = upper.column(entry);
      const Real coupling = magnitude(entryAt(j, i));
      if (coupling == Real(0)) continue;
      const Real theirs = magnitude(entryAt(j, j));
      if (theirs != Real(0)) scale = std::max(scale, times(Real(magnitude(upper.values[entry]) / theirs), coupling));
    }
    return scale;
  }
};

}  // namespace iluk::detail

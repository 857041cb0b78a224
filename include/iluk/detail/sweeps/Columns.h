// Right-hand sides and solutions as the user stores them, and the way to and from the factor's numbering.
#pragma once

#include <functional>

#include "../reorder/Transform.h"
#include "../support/Lanes.h"

namespace iluk::detail {

/// Dense columns with any strides.
template <class T>
struct Columns {
  T* data;
  Index count;
  Index rowStride;
  Index colStride;

  T& operator()(Index row, Index col) const { return data[row * rowStride + col * colStride]; }
  Columns part(Index first, Index size) const { return {data + first * colStride, size, rowStride, colStride}; }
};

/// Whether writing `x` could change a part of `b` other than the same coefficient.
template <class T>
bool overlapAskew(const Columns<const T>& b, const Columns<T>& x, Index rows) {
  if (b.data == x.data && b.rowStride == x.rowStride && (b.count == 1 || b.colStride == x.colStride)) return false;
  if (std::min({b.rowStride, b.colStride, x.rowStride, x.colStride}) < 0) return true;
  const std::less<const T*> before;
  return !before(&b(rows - 1, b.count - 1), x.data) && !before(&x(rows - 1, x.count - 1), b.data);
}

/// Row `position` of P Dr b. Lanes past the last column repeat it.
template <int Width, class Scalar, class Real, class Idx>
ILUK_DETAIL_INLINE Lanes<Scalar, Width> readRow(const Columns<const Scalar>& b, const Axis<Real, Idx>& axis,
                                                Index position) {
  using Row = Lanes<Scalar, Width>;
  const Index row = axis.origin(position);
  const Row values =
      Row::generate([&](int lane) { return b(row, lane == 0 ? 0 : std::min<Index>(lane, b.count - 1)); });
  return axis.scales.empty() ? values : values * Row::all(Scalar(RealOf<Scalar>(axis.scales[row])));
}

/// Writes the row of x = Dc Q y that comes from row `position` of y.
template <int Width, class Scalar, class Real, class Idx>
ILUK_DETAIL_INLINE void writeRow(const Columns<Scalar>& x, const Axis<Real, Idx>& axis, Index position,
                                 Lanes<Scalar, Width> values) {
  const Index row = axis.origin(position);
  if (!axis.scales.empty()) values = values * Lanes<Scalar, Width>::all(Scalar(RealOf<Scalar>(axis.scales[row])));
  ILUK_DETAIL_UNROLL
  for (int lane = 0; lane < Width; ++lane) {
    if (lane == 0 || lane < x.count) x(row, lane) = values[lane];
  }
}

/// Part of y = P Dr b, for one column.
template <class Scalar, class Real, class Idx>
ILUK_DETAIL_NOINLINE void readColumn(const Columns<const Scalar> b, const Axis<Real, Idx>& axis, Index begin, Index end,
                                     Scalar* y) {
  const Idx* const origins = axis.origins.data();
  const Real* const scales = axis.scales.data();
  if (origins == nullptr) {
    for (Index i = begin; i < end; ++i) y[i] = b(i, 0);
  } else if (scales == nullptr) {
    for (Index i = begin; i < end; ++i) y[i] = b(origins[i], 0);
  } else {
    for (Index i = begin; i < end; ++i) y[i] = scaledBy(b(origins[i], 0), scales[origins[i]]);
  }
}

/// Part of x = Dc Q y. Like `readColumn` it writes in order, as scattered loads cost less than scattered stores.
template <class Scalar, class Real, class Idx>
ILUK_DETAIL_NOINLINE void writeColumn(const Columns<Scalar> x, const Axis<Real, Idx>& axis, Index begin, Index end,
                                      const Scalar* y) {
  const Idx* const positions = axis.positions.data();
  const Real* const scales = axis.scales.data();
  if (positions != nullptr && scales == nullptr) {
    for (Index i = begin; i < end; ++i) x(i, 0) = y[positions[i]];
  } else {
    for (Index i = begin; i < end; ++i) x(i, 0) = scaledBy(y[axis.position(i)], axis.scale(i));
  }
}

}  // namespace iluk::detail

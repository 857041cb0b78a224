// Right-hand sides and solutions as the user stores them.
#pragma once

#include <functional>

#include "../../support/Config.h"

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

}  // namespace iluk::detail

// Turns a banded order into two that run towards each other.
#pragma once

#include <algorithm>

#include "Transform.h"

namespace iluk::detail {

/// Reverses the second half of an order of the matrix with its rows moved by `rows`, as in van der Vorst's twisted
/// factorization, and returns where that half starts. The rows where the halves touch then come last, so each half can
/// have a thread, and the factor is about as good as before.
template <class Rows, class Real, class Idx>
ILUK_DETAIL_COLD Index twist(const Rows& matrix, const Axis<Real, Idx>& rows, Buffer<Idx>& order) {
  const auto workIn = [&](Idx vertex) {
    return 1 + Count{matrix.end(rows.origin(vertex))} - matrix.begin(rows.origin(vertex));
  };
  Count balance = 0;
  for (Idx vertex = 0; vertex < order.size(); ++vertex) balance += workIn(vertex);
  Index seam = 0;
  while (balance > 0) balance -= 2 * workIn(order[seam++]);
  std::reverse(order.begin() + seam, order.end());
  return seam;
}

}  // namespace iluk::detail

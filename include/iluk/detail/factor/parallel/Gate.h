// Lets a thread begin a row before the rows that it needs last are finished.
#pragma once

#include <limits>

#include "../../support/Config.h"
#include "../../support/FunctionRef.h"

namespace iluk::detail {

/// A row takes its pivots in ascending order, and near the root of a complete factor it has thousands. So it can do
/// nearly all its work while other threads are still on the rows just before it.
class Gate {
 public:
  /// Waits until the rows before its argument are finished, and returns a row up to which they all are.
  using Wait = FunctionRef<Index(Index)>;

  /// For rows whose pivots are all finished.
  Gate() = default;
  explicit Gate(const Wait& wait) : m_wait(&wait), m_finished(0) {}

  ILUK_DETAIL_INLINE void awaitRowsBefore(Index end) {
    if (!ILUK_DETAIL_LIKELY(end <= m_finished)) m_finished = (*m_wait)(end);
  }

 private:
  const Wait* m_wait = nullptr;
  Index m_finished = std::numeric_limits<Index>::max();
};

}  // namespace iluk::detail

// What LU and Cholesky share in the treatment of pivots: the threshold, the tally of failures, and the shift.
#pragma once

#include <atomic>
#include <cmath>
#include <limits>

#include "../../support/FunctionRef.h"
#include "../../support/Outcome.h"
#include "../../support/Scalar.h"

namespace iluk::detail {

/// One attempt at the numeric pass.
template <class Real>
struct PivotRule {
  bool replace;   ///< Whether a negligible pivot is replaced, or ends the attempt.
  bool definite;  ///< Whether a pivot must have the sign of its diagonal entry, whose size is then the row's scale.
  bool askedComplete;  ///< Whether the level is that of the complete factor.
  Real shift;          ///< Times a row's scale, this is added to the size of its diagonal.

  /// Pivots up to this share of their row's scale are negligible: rounding alone can leave them where the exact one is
  /// zero. A shift must lift pivots clear of zero, not just past it, or the factor would be valid but useless.
  Real threshold() const { return std::max(times(Real(64), epsilonOf<Real>()), times(shift, Real(0.5))); }

  /// The share of its row's scale that a replaced pivot takes. A small one would make an incomplete factor unstable.
  /// In a complete one the growth cancels, so the matrix need hardly be changed.
  Real replacement() const { return askedComplete ? Real(std::sqrt(rough(epsilonOf<Real>()))) : Real(1); }
};

/// What the threads of one attempt find. A row depends only on earlier ones, and none is skipped before the first that
/// fails. So that row is the same in any order, and for any number of threads.
class Tally {
 public:
  ILUK_DETAIL_COLD void fail(Index row, Status status) {
    const Count failure = Count{row} * statuses + int(status);
    Count known = m_firstFailure.load(std::memory_order_relaxed);
    while (failure < known && !m_firstFailure.compare_exchange_weak(known, failure, std::memory_order_relaxed)) {
    }
  }
  void countReplaced() { m_replaced.fetch_add(1, std::memory_order_relaxed); }

  bool failedBefore(Index row) const { return m_firstFailure.load(std::memory_order_relaxed) < Count{row} * statuses; }
  Index replaced() const { return m_replaced; }
  Outcome outcome() const {
    const Count failure = m_firstFailure;
    return failure == none ? Outcome{} : Outcome{Status(failure % statuses), Index(failure / statuses)};
  }

 private:
  static constexpr Count statuses = 32, none = std::numeric_limits<Count>::max();
  std::atomic<Count> m_firstFailure{none};
  std::atomic<Index> m_replaced{0};
};

/// Finds a power of two, no less than 2^leastExponent, with which `attempt` succeeds while half of it fails. The last
/// call of `attempt` is with that shift. A large enough shift makes any finite matrix diagonally dominant. A
/// `guess` above 0 is tried first, as the next matrix of a sequence mostly needs the shift of the last.
inline std::pair<Outcome, double> searchShift(int leastExponent, int greatestExponent, double guess,
                                              const FunctionRef<Outcome(double)>& attempt) {
  const auto tryExponent = [&](int exponent) { return attempt(std::ldexp(1.0, exponent)); };
  if (guess > 0 && (std::ilogb(guess) == leastExponent || attempt(guess / 2).failed()) && !attempt(guess).failed())
    return {{}, guess};
  constexpr int firstExponent = -4;  // The search goes up from here in growing strides, and then bisects.
  int fails = leastExponent - 1, works = firstExponent;
  Outcome last = tryExponent(works);
  for (int stride = 2; last.failed(); stride *= 2) {
    if (works == greatestExponent) return {last, 0};
    fails = works;
    works = std::min(works + stride, greatestExponent);
    last = tryExponent(works);
  }
  while (works - fails > 1) {
    const int middle = fails + (works - fails) / 2;
    last = tryExponent(middle);
    if (last.failed()) {
      fails = middle;
    } else {
      works = middle;
    }
  }
  return {last.failed() ? tryExponent(works) : last, std::ldexp(1.0, works)};
}

}  // namespace iluk::detail

// A factorization together with what is known about it.
#pragma once

#include "Factorization.h"
#include "automatic/Verdict.h"

namespace iluk::detail {

/// How many entries a factor may have, and which limit says so.
struct EntryLimit {
  Index entries = 0;
  Status whenPassed = Status::FillCapExceeded;
};

/// What the planner leaves behind, and later numeric passes keep up to date.
template <class Scalar, class Idx, bool Hermitian>
struct Plan {
  Factorization<Scalar, Idx, Hermitian> factorization;
  Rung rung;              ///< The last one that was analysed.
  Outcome analysis;       ///< Unless it failed, `factorization` has the pattern of `rung`.
  NumericResult numeric;  ///< Of the last numeric pass.
  Probe probe;            ///< Of the last factor, if the plan depends on values.
  Index analyses = 0;

  /// The matrix has the analysed pattern.
  template <class View>
  void refactorize(const View& matrix, const NumericSettings& settings, bool probed) {
    numeric = factorization.factorize(matrix, settings, rung.keptDefinite);
    probe = probed && !numeric.outcome.failed() ? detail::probe(matrix, factorization.inverse()) : Probe{};
  }
};

}  // namespace iluk::detail

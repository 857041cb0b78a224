// A candidate factorization, and what trying it showed.
#pragma once

#include <tuple>

#include "../support/Outcome.h"
#include "Probe.h"

namespace iluk::detail {

struct Rung {
  int level = 0;
  Ordering ordering = Ordering::Natural;
  bool matched = false;
  bool keptDefinite = false;  ///< Shifted until all pivots have the diagonal's sign.

  bool hasPatternOf(const Rung& other) const {
    return level == other.level && ordering == other.ordering && matched == other.matched;
  }
  bool operator==(const Rung& other) const { return hasPatternOf(other) && keptDefinite == other.keptDefinite; }
};

struct Verdict {
  Rung rung;
  Outcome outcome;
  double residual = hopelessProbe;  ///< The least that the probe or the trial reached.
  bool good = false;                ///< A solver is likely to converge with it.
  bool indefinite = false;          ///< The matrix looks definite, and the factor is not.
  bool perturbed = false;           ///< A large shift or replaced pivots may do harm that the probe cannot see.
  bool outdone = false;             ///< It looks slower than the complete factorization, and was not judged further.

  bool settles() const { return good && !indefinite && !perturbed; }
  bool fits() const { return outcome.status != Status::FillCapExceeded && outcome.status != Status::IndexOverflow; }

  bool beats(const Verdict& other) const {
    const auto rank = [](const Verdict& verdict) {
      return std::tuple(!verdict.settles(), !verdict.good, verdict.good && verdict.indefinite, !verdict.fits(),
                        verdict.outcome.failed(), verdict.residual);
    };
    return rank(*this) < rank(other);
  }
};

}  // namespace iluk::detail

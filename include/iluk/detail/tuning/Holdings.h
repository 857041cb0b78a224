// All that the executor's steps leave for the next call.
#pragma once

#include "../factor/Factorization.h"
#include "../factor/input/Fingerprint.h"
#include "../factor/reorder/Reorderer.h"
#include "Snapshot.h"
#include "Survey.h"

namespace iluk::detail {

/// What has been found of the pattern alone. A later `compute` on that pattern gets the same results from here as it
/// would by finding them again.
template <class Idx>
struct PatternFacts {
  struct KnownSize {
    Recipe recipe;
    bool isWithinCount;
    FactorSize size;
  };

  KnownOrders<Idx> orders;
  PatternOutline outline;
  Buffer<KnownSize> sizes;

  std::size_t bytes() const { return bytesIn(orders.rcm, orders.amd, sizes); }
};

template <class Scalar, class Idx, bool Hermitian>
struct Holdings {
  Factorization<Scalar, Idx, Hermitian> factorization;
  PatternFacts<Idx> facts;
  Snapshot<Scalar> judged;      ///< Of the matrix on which the method was last tried.
  Snapshot<Scalar> factorized;  ///< Of the factor's own matrix, if the factor may be kept.
  double probeError = -1;       ///< Of the last probe.
  bool isElliptic = false;
  /// Whether this call has worked on a factor above level 0, for which a lower cap might have saved memory.
  bool hasUsedCap = false;
  Index unmatchedRow = -1;
  Digest zeros;  ///< Of the values for which `unmatchedRow` was found.

  /// What has been learnt of the values stays, as the next pattern may be the same system's.
  ILUK_DETAIL_COLD void forgetPattern() {
    factorization.clear();
    facts = {};
    factorized = {};
  }

  std::size_t bytes() const { return bytesIn(factorization, facts, judged, factorized); }
};

}  // namespace iluk::detail

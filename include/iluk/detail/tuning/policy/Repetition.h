// Tells when a user who calls `compute` at every step would gain much from `setReuse`.
#pragma once

#include "Policy.h"

namespace iluk::detail {

/// It outlives the policies, each of which `compute` begins anew.
class Repetition {
 public:
  /// The policy of the last call is about to be forgotten. The next matrix has so many rows.
  void note(const Policy& last, const Use& use, double rows) {
    const double lastRows = last.search().prices().outline().rows;
    const bool isAlike = rows < drifting::tolerance * lastRows && lastRows < drifting::tolerance * rows;
    if (!last.isChosen() || use.applications == 0 || !isAlike) {
      *this = {};
      return;
    }
    ++m_calls;
    m_setup += last.search().choice().spent;
    m_solves += use.applications * last.rates().application;
  }

  bool wouldGainFromReuse() const {
    return m_calls >= moving::callsForAdvice && m_setup > moving::setupForAdvice * m_solves;
  }

 private:
  double m_calls = 0;
  double m_setup = 0;
  double m_solves = 0;
};

}  // namespace iluk::detail

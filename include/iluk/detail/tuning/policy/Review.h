// Whether a method that depends on values still suits a later matrix.
#pragma once

#include "Step.h"

namespace iluk::detail {

/// Where the values have drifted, the factor is tried again, and a forecast that is no longer the planned one calls
/// for a new search. One rule serves a factor and a correction.
class Review {
 public:
  /// The factor's probe and pivots, at the matrix from which a drift counts.
  void setReference(double probeError, Index replacedPivots) {
    m_probeError = probeError;
    m_replacedPivots = replacedPivots;
  }

  bool isDue(const Factorized& result) const {
    if (!result.drift) return true;
    const Change& change = *result.drift;
    const double worryingError = std::max(drifting::smallProbe, drifting::probeGrowth * m_probeError);
    return change.driftedRows > m_harmlessRows || change.excessRatio > drifting::excessRatio ||
           change.moreContrast > drifting::decadesOfSpread || (m_planned.steady && result.probeError > worryingError) ||
           (m_replacedPivots == 0 && result.replacedPivots > 0);
  }

  TrialBudget budget() const { return {tolerable() / 2, tolerable()}; }
  /// A smoother that could do without its correction shows that at once.
  TrialBudget budgetWithoutCorrection() const { return {drifting::slack, tolerable()}; }

  bool isAsPlanned(const Forecast& forecast) const {
    if (forecast.onlyInRange && !forecast.steady) return m_planned.onlyInRange;
    return forecast.steady && forecast.applications <= tolerable();
  }
  bool isFarEasier(const Forecast& forecast) const {
    return drifting::tolerance * forecast.applications + drifting::slack < planned();
  }

  /// After a drift of so many rows that did no harm.
  void bePatient(double driftedRows) { m_harmlessRows = std::max(m_harmlessRows, drifting::patience * driftedRows); }
  /// After a move to another method. What has been learnt of the matrices stays.
  void replan(const Forecast& planned) { m_planned = planned; }

 private:
  /// The longest trial stands in for the forecast of a factor that did not work.
  double planned() const { return std::min(m_planned.applications, spending::longestTrial); }
  double tolerable() const { return drifting::tolerance * planned() + drifting::slack; }

  Forecast m_planned;
  double m_probeError = 0;
  Index m_replacedPivots = 0;
  double m_harmlessRows = 0.5;  ///< At first, half of the rows that a barrier touches at the least.
};

}  // namespace iluk::detail

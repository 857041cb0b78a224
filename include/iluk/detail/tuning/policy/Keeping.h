// Whether the factor of an earlier matrix should serve the next one too.
#pragma once

#include "Costs.h"

namespace iluk::detail {

/// A factor stays while its last matrix cost less than the mean since it was made, its making included. That is the
/// age at which the mean is least, if solves only get longer.
class Keeping {
 public:
  /// The matrices since the one that was factorized.
  Index age() const { return m_age; }

  /// Of the last matrix.
  void noteUse(double applications, const Rates& rates) {
    if (m_age == 0) m_fresh = applications;
    m_last = applications;
    m_sum += applications;
    if (m_age != 1) return;
    // Even the factor of the matrix before may cost more than a new one.
    if ((m_last - m_fresh) * rates.application > rates.numeric) {
      pause();
    } else {
      m_patience = 0;
    }
  }

  /// Whether the factor is likely to be cheaper for the next matrix than a new one. A look at that costs `comparison`.
  bool wouldPay(const Rates& rates, double comparison) const {
    if (!mayPay(rates, comparison)) return false;
    if (m_age == 0) return true;
    return m_last * rates.application < (rates.numeric + m_sum * rates.application) / double(m_age + 1);
  }
  /// The same, as far as it can be told before a new factor has been used.
  bool mayPay(const Rates& rates, double comparison) const {
    return m_pause == 0 && rates.numeric - comparison > keeping::leastSaving * m_fresh * rates.application;
  }

  /// The use tells only of matrices that change as they have done so far. So one that is far from the factor's, or much
  /// farther than the last was, gets a new factor.
  bool accepts(const Change& change) {
    const double distance = std::max(change.distance, 1 - 1 / change.excessRatio);
    const double expected = keeping::suddenGrowth * m_lastDistance + keeping::harmlessDistance;
    m_lastDistance = std::min(distance, expected);
    if (m_age == 0) m_stride = distance;
    if (m_age == 0 && distance > keeping::greatestDistance) pause();
    return distance <= std::min(expected, keeping::greatestDistance);
  }

  /// The distance from one matrix to the next, as it was last seen.
  double stride() const { return m_stride; }

  void keep() { ++m_age; }
  /// For a factor by another method. What has been learnt of the matrices stays.
  void restart() {
    m_age = 0;
    m_pause = 0;
    m_patience = 0;
    m_fresh = 0;
    m_sum = 0;
  }
  void renew() {
    m_age = 0;
    m_sum = 0;
    m_pause = std::max<Index>(m_pause - 1, 0);
  }

 private:
  /// No factor is kept for a while, which is twice as long each time.
  void pause() {
    m_patience = 2 * m_patience + 2;
    m_pause = m_patience;
  }

  Index m_age = 0;
  double m_fresh = 0;  ///< The applications for the factor's own matrix,
  double m_last = 0;   ///< for the last one,
  double m_sum = 0;    ///< and for all that it has served.
  Index m_pause = 0;   ///< The factors that are still to be made before one is kept again.
  Index m_patience = 0;
  double m_lastDistance = 0;
  double m_stride = 1;
};

}  // namespace iluk::detail

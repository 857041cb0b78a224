// The automatic choice: which factorizations to try, in which order, and when to stop.
#pragma once

#include <initializer_list>
#include <limits>

#include "../Settings.h"
#include "Verdict.h"

namespace iluk::detail {

/// What the ladder may ask about a matrix.
class Rungs {
 public:
  /// The rung with the level whose fill is likely to pay.
  virtual Rung withAffordableLevel(Ordering ordering, bool matched) = 0;
  /// Analyses, factorizes and judges. A rung is outdone only at its first attempt.
  virtual Verdict attempt(const Rung& rung) = 0;
  virtual bool hasZeroOnDiagonal() = 0;
  /// Hermitian up to rounding, with a diagonal of one sign: all that can be seen cheaply of a definite matrix.
  virtual bool looksDefinite() = 0;

 protected:
  ~Rungs() = default;
};

/// Climbs from cheap rungs to dear ones, and stops at the first good one. The user's ordering and matching, if set,
/// replace those of every rung.
class Ladder {
 public:
  Ladder(const Settings& settings, Rungs& rungs) : m_settings(settings), m_rungs(rungs) {}

  /// The first good rung, else the best one seen.
  ILUK_DETAIL_COLD Verdict climb(const Rung& opening) {
    if (endsAt(opening, {opening.level, std::min(opening.level, 1), 0})) return m_best;
    const int level = m_best.rung.level == completeLevel ? opening.level : m_best.rung.level;

    // ILU(0) is a gamble on an easy matrix. More fill also mends a saddle point, whose zeros on the diagonal it covers,
    // but only in the order in which the matrix was numbered.
    const bool gaps = m_rungs.hasZeroOnDiagonal();
    const Ordering banded = gaps ? Ordering::Natural : opening.ordering;
    if (banded != opening.ordering && endsAt(m_rungs.withAffordableLevel(banded, opening.matched))) return m_best;
    if ((level == 0 || (gaps && !m_best.perturbed)) && endsAt({2 * level + 1, banded, opening.matched})) return m_best;

    // CG needs a definite factor, and a matching would break its symmetry.
    Rung shifted = m_best.rung;
    shifted.keptDefinite = true;
    if (m_best.indefinite && !m_settings.numeric.pivotPolicy.isSet && endsAt(shifted)) return m_best;
    const bool matched = m_settings.matching == Matching::Auto ? !m_rungs.looksDefinite() : opening.matched;
    if (gaps && matched && endsAt(m_rungs.withAffordableLevel(opening.ordering, true))) return m_best;

    // As near to exact as the cap allows. AMD is poor at low levels, and the only affordable order at high ones.
    // A matching closes gaps, but can spoil a symmetric pattern and so multiply the fill.
    for (const bool withMatching : {gaps ? matched : opening.matched, gaps ? opening.matched : matched}) {
      if (endsAt({completeLevel, Ordering::AMD, withMatching})) return m_best;
    }
    if (endsAt({0, Ordering::AMD, matched}, {completeLevel, 8, 4})) return m_best;
    if (endsAt({0, Ordering::RCM, matched}, {2, 1, 0})) return m_best;
    // Matching and reordering can also ruin a matrix.
    endsAt({0, banded, opening.matched}, {level + 4, level + 2, level + 1});
    return m_best;
  }

 private:
  bool endsAt(const Rung& rung) { return endsAt(rung, {rung.level}); }

  /// Tries the first of the levels that fits the fill cap.
  ILUK_DETAIL_COLD bool endsAt(Rung rung, std::initializer_list<int> levels) {
    if (m_settings.ordering != Ordering::Auto) rung.ordering = m_settings.ordering;
    for (const int level : levels) {
      rung.level = level;
      if (verdictOn(rung).fits()) break;
    }
    return m_best.settles() || blamesMatrix(m_best.outcome.status);
  }

  Verdict verdictOn(const Rung& rung) {
    for (const Verdict& known : m_verdicts) {
      if (known.rung == rung) return known;
    }
    Verdict verdict = m_rungs.attempt(rung);
    if (verdict.outdone) {
      if (endsAt({completeLevel, Ordering::AMD, rung.matched})) return m_best;
      verdict = m_rungs.attempt(rung);
    }
    if (m_verdicts.empty() || verdict.beats(m_best)) m_best = verdict;
    m_verdicts.pushBack(verdict);
    return verdict;
  }

  const Settings& m_settings;
  Rungs& m_rungs;
  Buffer<Verdict> m_verdicts;
  Verdict m_best;
};

}  // namespace iluk::detail

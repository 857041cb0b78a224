// The methods that the automatic level may try, and what each is hoped to need.
#pragma once

#include <algorithm>

#include "../../support/Buffer.h"
#include "Costs.h"
#include "Wishes.h"

namespace iluk::detail {

/// How a method has fared in the user's own solves, as means for each matrix.
struct Record {
  double fresh = 0;     ///< The applications with a new factor. It is 0 for a method that has not been in use.
  double stale = 0;     ///< Those that an old factor has added.
  double renewals = 1;  ///< The numeric passes.

  bool exists() const { return fresh > 0; }
};

struct Candidate {
  Method method;
  double share = 0;  ///< Of level 0's iterations, that it is hoped to need.
  double odds = odds::likely;

  // What is known so far:
  FactorSize size = {};
  double building = 0;      ///< The cost of that, with the shortest trial.
  double application = 0;   ///< The cost of one.
  double applications = 0;  ///< The least in a solve, whatever `share` says.
  double price = 0;         ///< At the time when it was built.
  Forecast forecast = {};   ///< Of its trial.
  Record record = {};
  bool isMeasured = false;
  bool wasBuilt = false;
  bool isOnTrial = false;
  bool isOpen = true;      ///< Whether the search may still take it.
  bool hasFailed = false;  ///< Whether it is of no use to this matrix, at any price.
};

/// The one place where the user's settings narrow a method. An explicit level leaves only the correction open.
ILUK_DETAIL_COLD inline Method narrowed(Method method, const Wishes& wishes, const Outline& outline) {
  if (!wishes.automatic()) method = {{wishes.level, outline.band, false, wishes.fillThreshold.value}, method.corrected};
  if (wishes.ordering != Ordering::Auto) method.ordering = wishes.ordering;
  if (wishes.matching != Matching::Auto) method.matched = wishes.matching == Matching::On;
  if (outline.hermitianFactor) method.matched = false;
  method.relaxation = wishes.relaxation.valueOr(method.relaxation);

  const IfSet<double> wanted = wishes.wantedThreshold();
  if (!wishes.automatic() || !wanted.isSet) return method;
  if (wanted.value > 0) {
    method.level = method.corrected ? anyLevel : std::min(method.level, anyLevel);
    method.fillThreshold = std::max(method.fillThreshold, wanted.value);
  } else if (method.isSized()) {
    // Each two levels stand in for a decade.
    method.level = std::min(method.level, int(-2 * std::log10(method.fillThreshold)) - 2);
    method.fillThreshold = 0;
  }
  return method;
}

/// What the matrix's traits suggest. A sign only steers the order in which candidates are tried.
class Signs {
 public:
  explicit Signs(const Outline& outline) : m_outline(outline), m_traits(outline.traits) {}

  bool hasZerosOnDiagonal() const { return m_traits.zerosOnDiagonal > 0; }
  bool isIndefinite() const { return m_traits.deficit > 0; }
  /// No saddle point has so many zeros on its diagonal, so the rows must be out of place.
  bool isShuffled() const { return 2 * double(m_traits.zerosOnDiagonal) > m_outline.rows; }
  bool needsMatching() const {
    return isShuffled() || (hasZerosOnDiagonal() && !m_traits.symmetricPattern && !m_traits.hermitian);
  }
  /// Coupled fields are often numbered with care, so that fill covers the zeros or small entries of their diagonal.
  Ordering orderOfLowLevels() const {
    return m_traits.hasSoundDiagonal() || isShuffled() ? m_outline.first : Ordering::Natural;
  }

  /// Convection can make a relaxed factor unstable, a risk that is worth taking only on a deep mesh.
  double relaxation() const {
    return m_outline.diffusiveAsGiven && (m_traits.hermitian || m_outline.isDeep()) ? guess::relaxation : 0;
  }
  double shareByRelaxation() const { return relaxation() > 0 ? guess::relaxedShare : 1; }
  double shareByLevel() const {
    return m_traits.looksDiffusive() ? 1 + m_traits.contrast / guess::decadesForLevels : guess::levelsOnSolid;
  }
  /// It is 3 for five entries a row, 1 for seven, and 0 for 27.
  int levelOfGrid() const {
    const int level = int(guess::entriesInGridRow * m_outline.rows / m_outline.entries) - 1;
    return std::clamp(level, 0, guess::highestGridLevel);
  }

  double againstLeanFactor() const {
    if (isIndefinite() || m_outline.hasTinyFactor()) return odds::longShot;
    return hasZerosOnDiagonal() ? odds::doubtful : odds::likely;
  }
  /// A band puts constraints before the unknowns that would cover their zeros.
  double againstLeanBand() const {
    return hasZerosOnDiagonal() && !isShuffled() ? odds::longShot : againstLeanFactor();
  }
  double againstRelaxedGrid() const {
    return m_outline.band == Ordering::Natural && relaxation() > 0 ? againstLeanFactor() : odds::impossible;
  }
  double againstOtherMatching() const { return m_traits.looksDefinite() ? odds::longShot : odds::doubtful; }
  double againstCompleteBand() const { return hasZerosOnDiagonal() ? odds::longShot : odds::likely; }
  double againstCorrection() const {
    if (m_outline.modes < 0 || hasZerosOnDiagonal()) return odds::impossible;
    const bool isPlainlyElliptic =
        m_traits.isElliptic() && !m_traits.convective && !m_traits.oblique && !isIndefinite();
    return isPlainlyElliptic ? odds::likely : odds::longShot;
  }

 private:
  const Outline& m_outline;
  const Traits& m_traits;
};

/// The method that the bound measures all others by: what `setLevel(0)` gives, under the user's other settings.
inline Method baselineFor(const Wishes& wishes, const Outline& outline) { return narrowed(Recipe{}, wishes, outline); }

/// The shares are means over two dozen finite-element systems.
ILUK_DETAIL_COLD inline Buffer<Candidate> candidatesFor(const Wishes& wishes, const Outline& outline) {
  using namespace odds;
  const Signs signs(outline);
  const Ordering amd = Ordering::AMD, band = outline.band, given = signs.orderOfLowLevels();
  const bool shuffled = signs.isShuffled(), match = signs.needsMatching();
  const double omega = signs.relaxation(), relaxed = signs.shareByRelaxation(), byLevel = signs.shareByLevel();
  const double lean = signs.againstLeanFactor(), banded = signs.againstLeanBand(),
               rematched = signs.againstOtherMatching();
  const double wanted = wishes.wantedThreshold().value;
  const Recipe asWanted{anyLevel, wanted <= guess::finestBandThreshold ? amd : band, match, wanted};

  struct Row {
    Recipe recipe;
    double share;
    double against;
    bool corrected = false;
  };
  // clang-format off
  const Row table[] = {
    // level,              order, matched,  threshold, relaxation;  share;          odds
    {asWanted,                                                      0.3,            wanted > 0 ? likely : impossible},
    {{0,                   given, shuffled},                        1,              lean},
    {{0,                   band},                                   0.35,           signs.againstCorrection(), true},
    {{1,                   given, shuffled},                        0.6,            doubtful * lean},
    {{2,                   band,  shuffled},                        0.45 * byLevel, banded},
    {{signs.levelOfGrid(), band,  false,    0,     omega},          0.27 * byLevel, signs.againstRelaxedGrid()},
    {{anyLevel,            band,  shuffled, 0.02},                  0.78,           banded},
    {{anyLevel,            band,  shuffled, 0.005, omega},          0.45 * relaxed, banded},
    {{anyLevel,            band,  shuffled, 0.001, omega},          0.25 * relaxed, doubtful * banded},
    {{anyLevel,    Ordering::RCM, true,     0.01},                  0.4,            rematched * lean},
    {{completeLevel, outline.first, shuffled},                      0,              signs.againstCompleteBand()},
    {{completeLevel,       amd,   match},                           0,              likely},
    {{completeLevel,       amd,   !match},                          0,              rematched},
    {{anyLevel,            amd,   match,    1e-3},                  0.2,            doubtful * lean},
    {{anyLevel,            amd,   !match,   1e-3},                  0.2,            rematched * lean},
    {{anyLevel,            amd,   match,    1e-4},                  0.09,           likely},
    {{anyLevel,            amd,   !match,   1e-4},                  0.09,           rematched},
    {{anyLevel,            amd,   match,    1e-5},                  0.03,           likely},
    {{anyLevel,            amd,   !match,   1e-5},                  0.03,           rematched},
    {{anyLevel,            amd,   match,    3e-4},                  0.15,           lastResort},
    {{anyLevel,            amd,   match,    3e-3},                  0.4,            lastResort},
    {{anyLevel,            amd,   match,    1e-2},                  0.6,            lastResort},
    {{0,       Ordering::Natural},  /* The baseline. */             1,              lastResort},
  };
  // clang-format on

  Buffer<Candidate> candidates;
  candidates.reserve(Count{std::size(table)});
  for (const Row& row : table) {
    if (row.against == impossible) continue;
    Candidate candidate{narrowed({row.recipe, row.corrected}, wishes, outline), row.share, row.against};
    // A threshold that is set gives way only to the cap, or if its factor does not work.
    if (wanted > 0 && !candidates.empty() && !candidates[0].method.isPartOf(candidate.method) && !row.corrected)
      candidate.odds *= lastResort;
    const auto isSame = [&](const Candidate& other) { return other.method == candidate.method; };
    Candidate* const same = std::find_if(candidates.begin(), candidates.end(), isSame);
    if (same == candidates.end()) {
      candidates.pushBack(candidate);
    } else {
      same->odds = std::min(same->odds, candidate.odds);
    }
  }
  return candidates;
}

}  // namespace iluk::detail

// The recipes that the automatic level may try, and what each is hoped to need.
#pragma once

#include <algorithm>

#include "../plan/Settings.h"
#include "Costs.h"

namespace iluk::detail {

/// The odds against a candidate multiply its price, and that is all that a sign may do. A long shot wastes at most a
/// fifth of the time that is at stake. A last resort waits until no other is left.
namespace odds {
inline constexpr double impossible = 0, likely = 1, doubtful = 2, longShot = 5, lastResort = 1e9;
}

struct Candidate {
  Recipe recipe;
  double share = 0;  ///< Of level 0's iterations, that it is hoped to need.
  double odds = odds::likely;

  // What is known so far:
  double building = 0;      ///< The cost of that.
  double application = 0;   ///< The cost of one.
  double applications = 0;  ///< The least in a solve, whatever `share` says.
  bool isCounted = false;
  bool wasTried = false;
  bool isOpen = true;
};

/// The one place where the user's settings narrow a recipe. An explicit level leaves only the correction open.
ILUK_DETAIL_COLD inline Recipe narrowed(Recipe recipe, const Settings& settings, const Outline& outline) {
  if (!settings.automatic())
    recipe = {settings.level, outline.band, false, settings.fillThreshold.value, 0, recipe.corrected};
  if (settings.ordering != Ordering::Auto) recipe.ordering = settings.ordering;
  if (settings.matching != Matching::Auto) recipe.matched = settings.matching == Matching::On;
  if (outline.hermitianFactor) recipe.matched = false;
  recipe.relaxation = settings.numeric.relaxation.valueOr(recipe.relaxation);
  const IfSet<double> wanted = settings.wantedThreshold();
  if (!settings.automatic() || !wanted.isSet) return recipe;
  if (wanted.value > 0) {
    recipe.level = recipe.corrected ? anyLevel : std::min(recipe.level, anyLevel);
    recipe.fillThreshold = std::max(recipe.fillThreshold, wanted.value);
  } else if (recipe.isSized()) {
    // Each two levels stand in for a decade.
    recipe.level = std::min(recipe.level, int(-2 * std::log10(std::exchange(recipe.fillThreshold, 0))) - 2);
  }
  return recipe;
}

/// The shares are means over two dozen finite-element systems.
ILUK_DETAIL_COLD inline Buffer<Candidate> candidatesFor(const Settings& settings, const Outline& outline,
                                                        bool offersCorrection) {
  using namespace odds;
  const Traits& traits = outline.traits;
  const Ordering amd = Ordering::AMD, band = outline.band, first = outline.first;
  const bool gaps = traits.zerosOnDiagonal > 0, waves = traits.deficit > 0;
  // No saddle point has so many zeros on its diagonal: the rows are out of place.
  const bool shuffled = 2 * double(traits.zerosOnDiagonal) > outline.rows;
  const bool match = shuffled || (gaps && !traits.symmetricPattern && !traits.hermitian);
  // Saddle points are often numbered so that fill closes the gaps in their diagonal.
  const Ordering given = gaps && !shuffled ? Ordering::Natural : first;
  // At 1 the factor is nearly singular, which harms BiCGSTAB. Convection can make a relaxed factor unstable, a risk
  // that is worth taking only on a deep mesh. Where it is taken, it saves more than half of the iterations.
  const double omega = outline.diffusiveAsGiven && (traits.hermitian || outline.isDeep()) ? 0.97 : 0;
  const double relaxed = omega > 0 ? 0.45 : 1;
  // Levels are blind to contrast, but suit the long rows of a solid.
  const double byLevel = traits.looksDiffusive() ? 1 + traits.contrast / 3 : 0.8;
  // A grid's levels cost little, as its rows repeat: 3 for five entries a row, 1 for seven, and 0 for 27.
  const int ofGrid = std::clamp(int(20 * outline.rows / outline.entries) - 1, 0, 4);

  const double lean = waves || outline.hasTinyFactor() ? longShot : gaps ? doubtful : likely;
  const double onGrid = band == Ordering::Natural && omega > 0 ? lean : impossible;
  const double rematched = traits.looksDefinite() ? longShot : doubtful;
  const bool isPlainlyElliptic = traits.isElliptic() && !traits.convective && !traits.oblique && !waves;
  const double corrected = !offersCorrection || gaps ? impossible : isPlainlyElliptic ? likely : longShot;
  const double wanted = settings.wantedThreshold().value;

  // clang-format off
  const Candidate table[] = {
    // level,        order, matched,  threshold, relaxation, corrected;  share;  odds
    {{anyLevel,      wanted <= 1e-4 ? amd : band, match, wanted}, 0.3,   wanted > 0 ? likely : impossible},
    {{0,             given, shuffled},                   1,              lean},
    {{0,             band,  false,    0,     0, true},   0.35,           corrected},
    {{1,             given, shuffled},                   0.6,            doubtful * lean},
    {{2,             band,  shuffled},                   0.45 * byLevel, lean},
    {{ofGrid,        band,  false,    0,     omega},     0.27 * byLevel, onGrid},
    {{anyLevel,      band,  shuffled, 0.02},             0.78,           lean},
    {{anyLevel,      band,  shuffled, 0.005, omega},     0.45 * relaxed, lean},
    {{anyLevel,      band,  shuffled, 0.001, omega},     0.25 * relaxed, doubtful * lean},
    {{anyLevel, Ordering::RCM, true,  0.01},             0.4,            rematched * lean},
    {{completeLevel, first, shuffled},                   0,              gaps ? longShot : likely},
    {{completeLevel, amd,   match},                      0,              likely},
    {{completeLevel, amd,   !match},                     0,              rematched},
    {{anyLevel,      amd,   match,    1e-3},             0.2,            doubtful * lean},
    {{anyLevel,      amd,   !match,   1e-3},             0.2,            rematched * lean},
    {{anyLevel,      amd,   match,    1e-4},             0.09,           likely},
    {{anyLevel,      amd,   !match,   1e-4},             0.09,           rematched},
    {{anyLevel,      amd,   match,    1e-5},             0.03,           likely},
    {{anyLevel,      amd,   !match,   1e-5},             0.03,           rematched},
    {{anyLevel,      amd,   match,    3e-4},             0.15,           lastResort},
    {{anyLevel,      amd,   match,    3e-3},             0.4,            lastResort},
    {{anyLevel,      amd,   match,    1e-2},             0.6,            lastResort},
    {{0,             first, false},                      1,              lastResort},  // It fits, and needs no matching.
  };
  // clang-format on

  Buffer<Candidate> candidates;
  candidates.reserve(Count{std::size(table)});
  for (Candidate row : table) {
    row.recipe = narrowed(row.recipe, settings, outline);
    if (row.odds == impossible) continue;
    // A threshold that is set gives way only to the cap, or if its factor does not work.
    if (wanted > 0 && !candidates.empty() && !candidates[0].recipe.isPartOf(row.recipe) && !row.recipe.corrected)
      row.odds *= lastResort;
    Candidate* const same =
        std::find_if(candidates.begin(), candidates.end(), [&](const Candidate& c) { return c.recipe == row.recipe; });
    if (same == candidates.end())
      candidates.pushBack(row);
    else
      same->odds = std::min(same->odds, row.odds);
  }
  return candidates;
}

}  // namespace iluk::detail

// A factorization together with what is known about it.
#pragma once

#include "../quality/Trial.h"
#include "Factorization.h"

namespace iluk::detail {

template <class Scalar, class Idx, bool Hermitian>
struct Plan {
  using IndexType = Idx;
  using CorrectionType = Correction<Scalar, Idx, Hermitian>;

  Recipe recipe;
  Outcome analysis{Status::NotComputed};  ///< Unless it failed, `factorization` has the pattern of `recipe`.
  Factorization<Scalar, Idx, Hermitian> factorization;
  int highestLevel = 0;   ///< Of a pattern with fill by size.
  Count products = 0;     ///< That the search for it took.
  NumericResult numeric;  ///< Of the last numeric pass.

  // If the plan depends on values:
  double probeError = 0;
  Forecast forecast;
  bool isElliptic = false;

  /// Out of line, as a plan has many parts and the compiler would spell each move out.
  ILUK_DETAIL_COLD void clear() { *this = {}; }
  ILUK_DETAIL_COLD void take(Plan& other) { *this = std::exchange(other, {}); }

  Outcome outcome() const { return analysis.failed() ? analysis : numeric.outcome; }

  /// As the user's settings say, for a matrix with the analysed pattern.
  template <class View>
  void refactorize(const View& matrix, const Settings& settings) {
    recipe.relaxation = settings.numeric.relaxation.valueOr(recipe.relaxation);
    numeric = factorization.factorize(matrix, settings, recipe.relaxation, true);
    if (!numeric.outcome.failed()) factorization.narrow(settings);
  }

  /// After a numeric pass that did not fail. `matrix` may be any view of the one that was factorized.
  template <class View>
  void probe(const View& matrix) {
    probeError = detail::probeError(matrix, factorization.inverse());
  }

  /// After the probe: whether it is a complete factor that gave back the probe's vector, and so needs no trial.
  bool isExact() const {
    return factorization.factor().size() == 0 ||
           (recipe.isComplete() && probeError < std::sqrt(double(rough(epsilonOf<Scalar>()))));
  }
  void judgeExact() { forecast = {1, Convergence::solveDigits, 0, true}; }

  /// Makes the forecast. `offer` is the correction, if the recipe has one.
  template <class Planner>
  ILUK_DETAIL_COLD void judge(Planner& planner, const CorrectionType* offer, Load load, const Budgeting& budget) {
    if (isExact()) return judgeExact();
    const auto* const correction = recipe.corrected ? offer : nullptr;
    const Traits& traits = planner.naturalForm().traits;
    isElliptic = traits.isBalanced() && traits.looksDefinite();
    TrialSystem<Scalar, Idx, Hermitian> system(planner.rows(), planner.naturalForm(), factorization.inverse(),
                                               correction);
    if (load == Load::Hard && (traits.annihilatesOnes || (correction != nullptr && correction->floats)))
      load = traits.hermitian && traits.looksDiffusive() && !recipe.corrected ? Load::Balanced : Load::Consistent;

    if (!recipe.isComplete()) {
      forecast = tryRate(system, load, budget);
      if (forecast.steady && traits.hasHub && !traits.symmetricPattern && traits.longestWeakRow >= 0) {
        const double own = forecast.applications;
        forecast.add(tryRate(system, Load::Point, [&](bool) {
          return TrialBudget{own, std::max(budget(false).tolerable, 2 * own)};
        }));
      }
      return;
    }
    // A complete factor that is not exact has replaced pivots, or the matrix is ill-conditioned. A load of ones may
    // miss for the rows' units alone, but where pivots were replaced, they may be to blame.
    if (load == Load::Hard) forecast = trySolve(system, Load::Ones);
    if (load != Load::Hard || (!forecast.steady && numeric.replacedPivots == 0)) forecast = trySolve(system, load);
    if (forecast.steady) return;
    const Forecast inRange = trySolve(system, Load::Consistent);
    // A factor that nothing has changed is as good as any. What it misses is lost to rounding in the matrix.
    // Of two that solve neither load, the one that does more for the easier is the better.
    if (!inRange.steady || (numeric.replacedPivots == 0 && numeric.shift == 0)) forecast = inRange;
    forecast.onlyInRange = inRange.steady;
  }
};

}  // namespace iluk::detail

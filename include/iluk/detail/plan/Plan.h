// A factorization together with what is known about it.
#pragma once

#include "../quality/Trial.h"
#include "Factorization.h"

namespace iluk::detail {

template <class Scalar, class Idx, bool Hermitian>
struct Plan {
  Recipe recipe;
  Outcome analysis{Status::NotComputed};  ///< Unless it failed, `factorization` has the pattern of `recipe`.
  Factorization<Scalar, Idx, Hermitian> factorization;
  int highestLevel = 0;   ///< Of a pattern with fill by size.
  NumericResult numeric;  ///< Of the last numeric pass.

  // If the plan depends on values:
  double probeError = 0;
  Forecast forecast;
  bool largeMesh = false;

  Outcome outcome() const { return analysis.failed() ? analysis : numeric.outcome; }

  /// As the user's settings say, for a matrix with the analysed pattern.
  template <class View>
  void refactorize(const View& matrix, const Settings& settings) {
    recipe.relaxation = settings.numeric.relaxation.valueOr(recipe.relaxation);
    numeric = factorization.factorize(matrix, {settings.numeric, recipe.relaxation, settings.finishingDroptol()});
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
  void judgeExact() { forecast = {1, 8, 0, true, false}; }

  /// Makes the forecast.
  template <class Rows>
  ILUK_DETAIL_COLD void judge(const Rows& rows, const Traits& traits, Load load, TrialBudget budget) {
    if (isExact()) return judgeExact();
    const Trial<Scalar, Idx, Hermitian> trial(rows, traits, factorization.inverse(), largeMesh);
    // A complete factor that needs more applications is spoilt, unless the matrix is singular.
    if (recipe.isComplete()) budget = {20, 0};
    if (traits.annihilatesOnes && load == Load::Hard) load = traits.hermitian ? Load::Balanced : Load::Consistent;
    forecast = trial.run(load, budget);
    if (recipe.isComplete()) {
      if (!forecast.steady && load != Load::Consistent) forecast = trial.run(Load::Consistent, budget);
    } else if (forecast.steady && needsPointLoad(rows, traits, load)) {
      forecast.add(
          trial.run(Load::Point, {forecast.applications, std::max(budget.tolerable, 2 * forecast.applications)}));
    }
  }

 private:
  /// It has no solution if the matrix is singular. A dense row is there to make the matrix regular.
  template <class Rows>
  static bool needsPointLoad(const Rows& rows, const Traits& traits, Load load) {
    const Index row = traits.longestWeakRow;
    if (traits.symmetricPattern || row < 0) return false;
    return load == Load::Hard || std::pow(double(rows.end(row) - rows.begin(row)), 2) >= double(rows.rows);
  }
};

}  // namespace iluk::detail

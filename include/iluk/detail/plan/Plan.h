// A factorization together with what is known about it.
#pragma once

#include "../quality/Judgement.h"
#include "../symbolic/Sizing.h"
#include "Factorization.h"

namespace iluk::detail {

template <class Scalar, class Idx, bool Hermitian>
struct Plan {
  Recipe recipe;
  Outcome analysis{Status::NotComputed};  ///< Unless it failed, `factorization` has the pattern of `recipe`.
  Factorization<Scalar, Idx, Hermitian> factorization;
  Sizing sizing;          ///< Of a pattern with fill by size.
  Suspicions suspicions;  ///< Of the matrix for which it was made, if that was looked at.
  NumericResult numeric;  ///< Of the last numeric pass.
  Forecast forecast;      ///< If the plan depends on values.

  Outcome outcome() const { return analysis.failed() ? analysis : numeric.outcome; }

  /// As the user's settings say, for a matrix with the analysed pattern.
  template <class View>
  void refactorize(const View& matrix, const Settings& settings) {
    recipe.relaxation = settings.numeric.relaxation.valueOr(recipe.relaxation);
    numeric = factorization.factorize(matrix, {settings.numeric, recipe.relaxation, settings.finishingDroptol()});
  }

  /// After a numeric pass that did not fail. `matrix` may be any view of the one that was factorized.
  template <class View>
  void makeForecast(const View& matrix) {
    suspicions.relaxed = recipe.relaxation > 0;
    suspicions.complete = recipe.isComplete();
    forecast = forecastOf(matrix, factorization.inverse(), suspicions);
  }
};

}  // namespace iluk::detail

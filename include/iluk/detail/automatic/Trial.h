// A candidate that was tried, and what that showed.
#pragma once

#include "../quality/Forecast.h"
#include "../support/Outcome.h"
#include "Survey.h"

namespace iluk::detail {

struct Trial {
  Recipe recipe;
  Outcome outcome;
  FactorSize size;
  Forecast forecast;
  int numericPasses = 0;
  double shareAnalysed = 1;
  bool abandoned = false;  ///< As far larger than expected; `size` is what it was on its way to.

  bool fits() const { return outcome.status != Status::FillCapExceeded && outcome.status != Status::IndexOverflow; }
  bool works() const { return !outcome.failed() && !forecast.diverges; }
};

}  // namespace iluk::detail

// What the library's own models say. Only this reaches into iluk::detail.
#pragma once

#include <iluk/Report.h>

#include "problems/Grids.h"

namespace bench {

struct ModelledSpeedup {
  double factorize;
  double apply;
};

/// For the LU factor of `matrix` that `report` describes.
ModelledSpeedup modelSpeedup(const problems::Matrix& matrix, const iluk::Report& report, int cores);

/// What the automatic choice takes each step to cost, in its nanoseconds.
struct ModelledCosts {
  double application;  ///< Of level 0, with the solver's work.
  double amd;          ///< With the count.
  double matching;
  double complete;   ///< Once it is counted.
  double threshold;  ///< 0.01, in RCM order.
  double finer;      ///< 0.001, in AMD order.
  double finest;     ///< 0.00001, in AMD order.
  double byLevel;    ///< Level 2, in RCM order.
};

ModelledCosts modelCosts(const problems::Matrix& matrix);
/// These two steps have no public member of their own.
void orderAndCount(const problems::Matrix& matrix);
void matchRows(const problems::Matrix& matrix);

}  // namespace bench

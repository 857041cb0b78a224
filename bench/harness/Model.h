// The schedule played through for more cores than the machine may have. Only this reaches into iluk::detail.
#pragma once

#include <iluk/Report.h>

#include "problems/Grids.h"

namespace bench {

struct ModelledSpeedup {
  double factorize;
  double apply;
};

/// For the LU factor of `matrix` that `report` describes.
ModelledSpeedup modelSixteenCores(const problems::Matrix& matrix, const iluk::Report& report);

}  // namespace bench

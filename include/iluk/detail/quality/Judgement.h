// Puts a matrix and its factor through the forecast's trials.
#pragma once

#include "../reorder/Units.h"
#include "Forecast.h"

namespace iluk::detail {

template <class View, class Scalar, class Idx, bool Hermitian>
ILUK_DETAIL_COLD Forecast forecastOf(const View& matrix, const Inverse<Scalar, Idx, Hermitian>& inverse,
                                     const Suspicions& suspicions) {
  using Size = SizeOf<Scalar>;
  const Index size = matrix.rows;
  if (size == 0) return {};
  const auto &rows = inverse.transform.rows, &cols = inverse.transform.columnAxis();
  Units<Size> units;
  Buffer<Scalar> scaled;
  const auto rescale = [&](const Scalar* x, const Axis<Size, Idx>& axis, const Buffer<Size>& factors, bool divides,
                           Scalar* y) {
    for (Index i = 0; i < factors.size(); ++i)
      y[i] = scaledBy(x[i], divides ? 1 / factors[axis.position(i)] : factors[axis.position(i)]);
    return factors.empty() ? x : y;
  };
  const auto product = [&](const Scalar* x, Scalar* y) {
    multiplyInto(matrix, inverse.schedule.threads, rescale(x, cols, units.cols, false, scaled.data()), y);
    rescale(y, rows, units.rows, false, y);
  };
  const auto apply = [&](const Scalar* x, Scalar* y) {
    inverse.solve({rescale(x, rows, units.rows, true, y), 1, 1, size}, {y, 1, 1, size});
    rescale(y, cols, units.cols, true, y);
  };

  Forecaster<Scalar> forecaster(size, product, apply, suspicions);
  const bool judged = forecaster.tryRandomSolution(suspicions.complete || suspicions.relaxed ? hopelessError : 2);
  const double errorInUsersUnits = forecaster.forecast().probeError;
  if (!judged) {
    // The error may be large only because some unknowns are in far smaller units than others.
    units = findUnits(matrix, inverse.transform, suspicions.definite);
    scaled.reset(size);
    forecaster.tryRandomSolution(hopelessError);
  }
  const auto isInDoubt = [&] {
    return !forecaster.forecast().diverges && !suspicions.complete && forecaster.forecast().probeError > 1e-6;
  };
  if (isInDoubt() && (suspicions.erratic || suspicions.waves)) {
    forecaster.tryPointLoad();
  } else if (isInDoubt()) {
    // Each row's share is its pivot, so that the load has the row's sign and size.
    Buffer<Scalar> load(size);
    for (Index row = 0; row < size; ++row) {
      load[row] = reciprocal(scaledBy(inverse.factor.inversePivots[rows.position(row)], rows.scale(row)));
      if (!judged) load[row] = phase(load[row]);
    }
    forecaster.trySmoothLoad(std::move(load));
  }
  Forecast forecast = forecaster.forecast();
  forecast.iterations = std::clamp(forecast.iterations, 1.0, 1e6);
  forecast.probeError = errorInUsersUnits;
  return forecast;
}

}  // namespace iluk::detail

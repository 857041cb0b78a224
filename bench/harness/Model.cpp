#include "Model.h"

#include <iluk/IncompleteLUK.h>

#include <limits>

namespace bench {

ModelledSpeedup modelSixteenCores(const problems::Matrix& matrix, const iluk::Report& report) {
  namespace detail = iluk::detail;
  const detail::Settings settings;
  detail::KnownOrders<int> orders;
  detail::Plan<double, int, false> plan;
  detail::withView<double, detail::wholeMatrix>(matrix, [&](const auto& rows) {
    detail::Workshop<std::decay_t<decltype(rows)>, int, false>(rows, settings, {std::numeric_limits<int>::max()},
                                                               orders)
        .analyze({report.level, report.ordering, report.matched, report.fillThreshold}, plan);
  });
  const detail::Schedules schedules = detail::planSchedules(plan.factorization.factor().pattern, 16);
  return {schedules.numeric.speedup, schedules.sweeps.speedup};
}

}  // namespace bench

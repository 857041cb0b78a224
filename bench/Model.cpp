#include "Model.h"

#include <iluk/IncompleteLUK.h>

#include <limits>

#include "Renumber.h"

namespace bench {

ModelledSpeedup modelSixteenCores(const problems::Matrix& matrix, const iluk::Report& report) {
  namespace detail = iluk::detail;
  detail::Schedules schedules;
  detail::withView<double, detail::wholeMatrix>(renumbered(matrix, report.ordering), [&](const auto& rows) {
    const detail::FillOptions options{report.level, iluk::LevelRule::Sum, std::numeric_limits<int>::max(), true};
    schedules = detail::planSchedules(*detail::findPattern(rows, detail::Transform<double, int>(), options), 16);
  });
  return {schedules.numeric.speedup, schedules.sweeps.speedup};
}

}  // namespace bench

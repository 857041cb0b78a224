#include "Model.h"

#include <iluk/IncompleteLUK.h>

#include <limits>

namespace bench {

namespace {

namespace detail = iluk::detail;

template <class Use>
void withAnalyzer(const problems::Matrix& matrix, const Use& use) {
  const detail::Buffer<Eigen::Index> noPermutation;
  detail::withView<double, detail::wholeMatrix>(matrix, [&](const auto& rows) {
    detail::Analyzer<std::decay_t<decltype(rows)>, int, false> analyzer(rows, noPermutation, iluk::LevelRule::Sum,
                                                                        {std::numeric_limits<int>::max()}, 0);
    use(analyzer);
  });
}

constexpr detail::Recipe completeRecipe{detail::completeLevel, iluk::Ordering::AMD};

}  // namespace

ModelledSpeedup modelSpeedup(const problems::Matrix& matrix, const iluk::Report& report, int cores) {
  detail::Factorization<double, int, false> factorization;
  withAnalyzer(matrix, [&](auto& analyzer) {
    analyzer.analyze({report.level, report.ordering, report.matched, report.fillThreshold}, factorization);
  });
  const detail::Schedule schedule = detail::planSchedule(factorization.factor().pattern, cores);
  return {schedule.speedup, schedule.solveSpeedup};
}

ModelledCosts modelCosts(const problems::Matrix& matrix) {
  ModelledCosts modelled{};
  withAnalyzer(matrix, [&](auto& analyzer) {
    detail::PatternOutline nothingKnown;
    const detail::Outline outline = detail::outlineOf<int, false>(analyzer, iluk::Ordering::Auto, nothingKnown);
    const detail::CostModel costs(outline);
    const auto ofThreshold = [&](const detail::Recipe& recipe) {
      return costs.order(recipe) + costs.factor(recipe, costs.likelySize(recipe));
    };
    const double complete = costs.factor(completeRecipe, analyzer.count(completeRecipe).value_or(detail::FactorSize()));
    const detail::Recipe finer{detail::anyLevel, iluk::Ordering::AMD, false, 1e-3};
    const detail::Recipe finest{detail::anyLevel, iluk::Ordering::AMD, false, 1e-5}, byLevel{2, iluk::Ordering::RCM};
    modelled = {
        costs.application(outline.entries),
        costs.order(completeRecipe),
        costs.order({detail::completeLevel, iluk::Ordering::Natural, true}),
        complete,
        ofThreshold({detail::anyLevel, iluk::Ordering::RCM, false, 1e-2}),
        ofThreshold(finer),
        std::max(ofThreshold(finest), costs.order(finest) + detail::CostModel::nearlyComplete(finest, complete)),
        costs.order(byLevel) + costs.factor(byLevel, analyzer.sample(byLevel))};
  });
  return modelled;
}

void orderAndCount(const problems::Matrix& matrix) {
  withAnalyzer(matrix, [](auto& analyzer) { analyzer.count(completeRecipe); });
}

void matchRows(const problems::Matrix& matrix) {
  withAnalyzer(matrix, [](auto& analyzer) { analyzer.reorderer().match(detail::noWorkLimit); });
}

}  // namespace bench

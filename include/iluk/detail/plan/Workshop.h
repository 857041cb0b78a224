// Takes a recipe through the stages that come before the numeric pass.
#pragma once

#include <optional>

#include "../reorder/Reorderer.h"
#include "../symbolic/SizeFill.h"
#include "../symbolic/Symbolic.h"
#include "EntryLimit.h"
#include "Plan.h"

namespace iluk::detail {

/// Lives for one call. `rows` are the whole rows of the matrix. Their values are read only for the traits, a matching
/// and fill by size.
template <class Rows, class Idx, bool Hermitian>
class Workshop {
 public:
  using Scalar = typename Rows::Scalar;
  using PlanType = Plan<Scalar, Idx, Hermitian>;

  Workshop(const Rows& rows, const Settings& settings, EntryLimit limit, KnownOrders<Idx>& orders)
      : m_rows(rows), m_settings(settings), m_limit(limit), m_reorderer(rows, settings.permutation, orders) {}

  const Rows& rows() const { return m_rows; }
  const Settings& settings() const { return m_settings; }
  EntryLimit limit() const { return m_limit; }
  Reorderer<Rows, Idx, !Hermitian>& reorderer() { return m_reorderer; }

  const Traits& traits() {
    if (!std::exchange(m_hasTraits, true)) m_traits = findTraits(m_rows, Hermitian);
    return m_traits;
  }

  /// Makes `plan` anew. The search for fill by size may give up, as if it had passed the cap.
  ILUK_DETAIL_COLD void analyze(const Recipe& recipe, PlanType& plan, Patience patience = {}) {
    plan = {};
    plan.recipe = recipe;
    if (!m_reorderer.canOrder(recipe.ordering)) {
      plan.analysis = {Status::IndexOverflow};
      return;
    }
    Transform<SizeOf<Scalar>, Idx> transform = m_reorderer.transform(recipe.matched, recipe.ordering);
    const LayoutOptions layout{m_limit.entries, !Hermitian, isBuiltIn<Scalar>, transform.seam};
    std::optional<Pattern<Idx>> pattern;
    if (recipe.isSized() && m_rows.rows > 0) {
      const TrialLimits limits{recipe.level, m_settings.levelRule, recipe.fillThreshold, m_limit.entries, patience};
      SizedPattern<Idx> sized = SizeFill<Rows, Idx>(m_rows, transform, traits(), limits)
                                    .find(layout, usableThreads(m_settings.numeric.threads));
      pattern = std::move(sized.pattern);
      plan.sizing = sized.sizing;
    } else {
      pattern = findPattern(m_rows, transform, recipe.level, m_settings.levelRule, layout);
    }
    if (m_hasTraits && !recipe.matched)
      plan.suspicions = {Hermitian || m_traits.looksDefinite(), m_traits.dominant && m_traits.isTame()};
    plan.suspicions.indefinite = m_traits.deficit > 0 || !m_traits.hasSoundDiagonal();
    plan.suspicions.erratic = m_traits.looksErratic();
    plan.suspicions.waves = m_traits.deficit > 0;
    if (pattern)
      plan.factorization = {std::move(transform), std::move(*pattern), recipe.isSized() && plan.suspicions.definite};
    plan.analysis = {pattern ? Status::Success : m_limit.whenPassed};
  }

  /// A row for which no row order gives a pivot, or -1. The values are finite.
  ILUK_DETAIL_COLD Index unmatchedRow() {
    if (Hermitian || m_settings.matching == Matching::Off || traits().zerosOnDiagonal == 0) return -1;
    // Twenty times what a random pattern needs, so that the time stays in step with the matrix.
    return m_reorderer.unmatchedRow(200 * Count{m_rows.end(m_rows.rows - 1) - m_rows.begin(0)});
  }

 private:
  const Rows& m_rows;
  const Settings& m_settings;
  EntryLimit m_limit;
  Reorderer<Rows, Idx, !Hermitian> m_reorderer;
  bool m_hasTraits = false;
  Traits m_traits;
};

}  // namespace iluk::detail

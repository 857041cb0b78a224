// Takes a recipe through the stages that come before the numeric pass.
#pragma once

#include <optional>

#include "../factor/input/Rows.h"
#include "../factor/reorder/Reorderer.h"
#include "../factor/symbolic/SizeFill.h"
#include "../factor/symbolic/Symbolic.h"
#include "EntryLimit.h"
#include "Plan.h"

namespace iluk::detail {

/// Lives for one call. `rows` are the whole rows of the matrix. Their values are read only for the traits, a matching
/// and fill by size.
template <class Rows, class Idx, bool Hermitian>
class Planner {
 public:
  using Scalar = typename Rows::Scalar;
  using PlanType = Plan<Scalar, Idx, Hermitian>;
  static constexpr bool isHermitian = Hermitian;

  Planner(const Rows& rows, const Settings& settings, EntryLimit limit)
      : m_rows(rows), m_settings(settings), m_limit(limit), m_reorderer(rows, settings.permutation) {}

  const Rows& rows() const { return m_rows; }
  const Settings& settings() const { return m_settings; }
  EntryLimit limit() const { return m_limit; }
  void takeLeanLimit() { m_limit.entries = m_limit.lean; }
  Reorderer<Rows, Idx, !Hermitian>& reorderer() { return m_reorderer; }

  /// Of the matrix as it is given.
  const Traits& traits() {
    if (!m_traits) m_traits = findTraits(m_rows, Hermitian);
    return *m_traits;
  }
  const NaturalForm<SizeOf<Scalar>, Idx>& naturalForm() {
    if (!m_form) m_form = findNaturalForm<Idx>(m_rows, traits());
    return *m_form;
  }

  /// The size of a factor by level, from a sample of its rows.
  ILUK_DETAIL_COLD FactorSize sample(const Recipe& recipe) {
    constexpr Index samples = 24;  // Their mean is good to about a fifth.
    const auto transform = m_reorderer.transform(recipe.matched, recipe.ordering);
    FillSampler sampler(m_rows, transform);
    const double weight = double(m_rows.rows) / samples;
    FactorSize size;
    for (Index row = 0; row < samples; ++row) {
      sampler.start(row);
      double upper = 0;
      for (int level = 0; level <= recipe.level && !sampler.isExhausted(); ++level) upper = double(sampler.nextLevel());
      size = {size.entries + weight * (2 * upper + 1), size.products + weight * upper * upper};
    }
    return size;
  }

  /// The size of a complete factor, or nothing if it passes so many times the limit. If its analysis comes next, that
  /// has less to do.
  ILUK_DETAIL_COLD std::optional<FactorSize> count(const Recipe& recipe, double limits = 1) {
    m_counted.reset();
    LayoutOptions layout = layoutFor(0);
    layout.maxEntries =
        Index(std::min(limits * double(m_limit.entries), double(std::numeric_limits<Index>::max()) / 2));
    m_counted = findSupernodes(m_rows, m_reorderer.transform(recipe.matched, recipe.ordering), layout);
    m_countedRecipe = recipe;
    return m_counted ? std::optional(m_counted->size()) : std::nullopt;
  }

  /// Makes `plan` anew. The search for fill by size gives up after so many products, as if it had passed the cap.
  ILUK_DETAIL_COLD void analyze(const Recipe& recipe, PlanType& plan, Count mostProducts = noWorkLimit) {
    plan.clear();
    plan.recipe = recipe;
    if (!recipe.hasFactorOf(m_countedRecipe)) m_counted.reset();
    if (!m_reorderer.canOrder(recipe.ordering)) {
      plan.analysis = {Status::IndexOverflow};
      return;
    }
    Transform<SizeOf<Scalar>, Idx> transform = m_reorderer.transform(recipe.matched, recipe.ordering);
    const LayoutOptions layout = layoutFor(transform.seam);
    std::optional<Pattern<Idx>> pattern;
    if (m_counted) {
      pattern = layOut(*m_counted, m_rows.rows, layout);
      m_counted.reset();
    } else if (recipe.isSized() && recipe.level > 0 && m_rows.rows > 0) {
      const TrialLimits limits{recipe.level, m_settings.levelRule, recipe.fillThreshold, m_limit.entries, mostProducts};
      const std::optional<KeptFill<Idx>> kept =
          SizeFill<Rows, Idx>(m_rows, transform, traits(), limits).find(layout.withLower, plan.products);
      if (kept) pattern = layOut(*kept, layout);
      if (kept) plan.highestLevel = kept->highestLevel;
    } else {
      pattern = findPattern(m_rows, transform, recipe.level, m_settings.levelRule, layout);
    }
    const bool definite = recipe.isSized() && !recipe.matched &&
                          (Hermitian || (recipe.level > 0 ? traits() : naturalForm().traits).looksDefinite());
    if (pattern) plan.factorization = {std::move(transform), std::move(*pattern), definite};
    plan.analysis = {pattern ? Status::Success : m_limit.whenPassed};
  }

  /// A row for which no row order gives a pivot, or -1. The values are finite.
  ILUK_DETAIL_COLD Index unmatchedRow() {
    if (Hermitian || m_settings.matching == Matching::Off || traits().zerosOnDiagonal == 0) return -1;
    // Over ten times what a random pattern needs, so that the time stays in step with the matrix.
    return m_reorderer.unmatchedRow(200 * Count{m_rows.entries()});
  }

 private:
  LayoutOptions layoutFor(Index seam) const {
    // A smaller factor is applied in less time than choosing its kernels would take.
    constexpr Index fewestTunedRows = 24;
    return {m_limit.entries, !Hermitian, isBuiltIn<Scalar> && m_rows.rows >= fewestTunedRows, seam};
  }

  const Rows& m_rows;
  const Settings& m_settings;
  EntryLimit m_limit;
  Reorderer<Rows, Idx, !Hermitian> m_reorderer;
  std::optional<Traits> m_traits;
  std::optional<NaturalForm<SizeOf<Scalar>, Idx>> m_form;
  std::optional<Supernodes<Idx>> m_counted;
  Recipe m_countedRecipe;
};

}  // namespace iluk::detail

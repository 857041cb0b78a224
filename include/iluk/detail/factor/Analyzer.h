// The symbolic pass of any recipe, also of one with a matching or with fill by size, and the size of its factor.
#pragma once

#include <optional>

#include "LevelAnalysis.h"
#include "reorder/NaturalForm.h"
#include "symbolic/SizeFill.h"

namespace iluk::detail {

/// Serves one matrix, and finds each of its orders and traits at most once. The values of its whole rows are read only
/// for the traits, a matching and fill by size.
template <class Rows, class Idx, bool Hermitian>
class Analyzer {
 public:
  using Scalar = typename Rows::Scalar;
  using FactorizationType = Factorization<Scalar, Idx, Hermitian>;

  /// `customPositions` has the new position of each unknown under `Ordering::Custom`. `threads` is as in `setThreads`.
  Analyzer(const Rows& rows, const Buffer<Index>& customPositions, LevelRule rule, EntryLimit limit, int threads)
      : m_rows(rows), m_rule(rule), m_limit(limit), m_threads(threads), m_reorderer(rows, customPositions) {}

  const Rows& rows() const { return m_rows; }
  EntryLimit limit() const { return m_limit; }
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
    const auto transform = m_reorderer.transform(recipe);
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

  /// The size of a complete factor, or nothing if it would store more than both the limit and `worthCounting`. If its
  /// analysis comes next, that has less to do.
  ILUK_DETAIL_COLD std::optional<FactorSize> count(const Recipe& recipe, double worthCounting = 0) {
    m_counted.reset();
    const double mostEntries =
        std::max(double(m_limit.entries), std::min(worthCounting, double(std::numeric_limits<Index>::max()) / 2));
    m_counted = findSupernodes(m_rows, m_reorderer.transform(recipe),
                               layoutFor<Scalar, Hermitian>(m_rows.rows, Index(mostEntries)));
    m_countedRecipe = recipe;
    if (!m_counted) return std::nullopt;
    return m_counted->size();
  }

  /// Makes `result` anew, and returns the products that a search for fill by size took. That search gives up after
  /// `mostProducts`, as if it had passed the limit.
  ILUK_DETAIL_COLD Count analyze(const Recipe& recipe, FactorizationType& result, Count mostProducts = noWorkLimit) {
    result.clear();
    result.recipe = recipe;
    if (!recipe.hasPatternOf(m_countedRecipe)) m_counted.reset();
    if (recipe.isSized() && !recipe.matched)
      result.staysDefinite = Hermitian || (recipe.level > 0 ? traits() : naturalForm().traits).looksDefinite();

    const bool findsFillBySize = recipe.isSized() && recipe.level > 0 && m_rows.rows > 0;
    if (!m_counted && !(findsFillBySize && m_reorderer.canOrder(recipe.ordering))) {
      analyzeByLevel(m_rows, m_reorderer, m_rule, m_limit, result);
      return 0;
    }
    auto transform = m_reorderer.transform(recipe);
    const LayoutOptions layout = layoutFor<Scalar, Hermitian>(m_rows.rows, m_limit.entries, transform.seams);
    std::optional<Pattern<Idx>> pattern;
    Count products = 0;
    if (m_counted) {
      pattern = layOut(*m_counted, m_rows.rows, layout);
      m_counted.reset();
    } else {
      const TrialLimits limits{recipe.level, m_rule, recipe.fillThreshold, m_limit.entries, mostProducts};
      const auto kept = SizeFill<Rows, Idx>(m_rows, transform, traits())
                            .find(limits, layout.withLower, usableThreads(m_threads), products);
      if (kept) {
        pattern = layOut(*kept, layout);
        result.highestLevel = kept->highestLevel;
      }
    }
    result.setPattern(std::move(transform), std::move(pattern), m_limit.whenPassed);
    return products;
  }

  /// A row for which no row order gives a pivot, or -1. The values are finite.
  ILUK_DETAIL_COLD Index unmatchedRow() {
    // This is over ten times what a random pattern needs, and keeps the time in step with the matrix.
    constexpr Count visitsOfAnEntry = 200;
    if (Hermitian || traits().zerosOnDiagonal == 0) return -1;
    return m_reorderer.unmatchedRow(visitsOfAnEntry * m_rows.entries());
  }

 private:
  const Rows& m_rows;
  LevelRule m_rule;
  EntryLimit m_limit;
  int m_threads;
  Reorderer<Rows, Idx, !Hermitian> m_reorderer;
  std::optional<Traits> m_traits;
  std::optional<NaturalForm<SizeOf<Scalar>, Idx>> m_form;
  std::optional<Supernodes<Idx>> m_counted;
  Recipe m_countedRecipe;
};

}  // namespace iluk::detail

// The symbolic pass of a recipe whose fill goes by levels: the order first, and then the pattern in that order.
#pragma once

#include "EntryLimit.h"
#include "Factorization.h"
#include "reorder/Reorderer.h"
#include "symbolic/Symbolic.h"

namespace iluk::detail {

template <class Scalar, bool Hermitian>
LayoutOptions layoutFor(Index rows, Index mostEntries, const Buffer<Index>& seams = {}) {
  // A smaller factor is applied in less time than choosing its kernels would take.
  constexpr Index fewestTunedRows = 24;
  return {mostEntries, !Hermitian, isBuiltIn<Scalar> && rows >= fewestTunedRows, seams};
}

/// Gives `result`, which has only its recipe, the pattern of that. `rows` are the whole rows of the matrix.
template <class Rows, class Orders, class Scalar, class Idx, bool Hermitian>
ILUK_DETAIL_COLD void analyzeByLevel(const Rows& rows, Orders& reorderer, LevelRule rule, EntryLimit limit,
                                     Factorization<Scalar, Idx, Hermitian>& result) {
  const Recipe& recipe = result.recipe;
  if (!reorderer.canOrder(recipe.ordering)) {
    result.analysis = {Status::IndexOverflow};
    return;
  }
  auto transform = reorderer.transform(recipe);
  const LayoutOptions layout = layoutFor<Scalar, Hermitian>(rows.rows, limit.entries, transform.seams);
  std::optional<Pattern<Idx>> pattern = findPattern(rows, transform, recipe.level, rule, layout);
  result.setPattern(std::move(transform), std::move(pattern), limit.whenPassed);
}

}  // namespace iluk::detail

// Finds the facts of a survey, most of them from a sample of rows.
#pragma once

#include <algorithm>
#include <cmath>

#include "../symbolic/FillSampler.h"
#include "Survey.h"

namespace iluk::detail {

inline Index samplesOf(Index rows) { return std::min<Index>(rows, std::clamp<Index>(rows / 32, 32, 128)); }

/// The distance from a row to its farthest column: the median of a sample, or the mean.
template <class Rows, class Real, class Idx>
ILUK_DETAIL_COLD double typicalReach(const Rows& matrix, const Transform<Real, Idx>& transform, bool median) {
  const Index samples = std::min<Index>(matrix.rows, 63);
  Index reaches[63] = {};  // Ascending.
  double sum = 0;
  for (Index sample = 0; sample < samples; ++sample) {
    const Index i = sampledRow(sample, matrix.rows);
    Index reach = 0, slot = sample;
    matrix.forEachInLine(transform.rows.origin(i), [&](Index, Index col, Index) {
      reach = std::max(reach, std::abs(i - transform.columnAxis().position(col)));
    });
    for (; slot > 0 && reaches[slot - 1] > reach; --slot) reaches[slot] = reaches[slot - 1];
    sum += double(reaches[slot] = reach);
  }
  const Index middle = reaches[samples / 2];
  return median ? double(middle) : sum / double(std::max<Index>(samples, 1));
}

/// Even a small 3D grid has a narrower band, unless it is tiny. It reads no value.
template <class Idx, class Rows>
bool isScattered(const Rows& matrix) {
  return matrix.rows > 20 &&
         6 * typicalReach(matrix, Transform<SizeOf<typename Rows::Scalar>, Idx>(), false) > double(matrix.rows);
}

template <class Idx, class Rows>
ILUK_DETAIL_COLD void sampleRows(const Rows& matrix, Survey& survey) {
  const auto matches = [&](Index row, Index other, Index shift) {
    const Index size = matrix.end(row) - matrix.begin(row);
    if (other < 0 || other >= matrix.rows || matrix.end(other) - matrix.begin(other) != size) return false;
    Index same = 0;
    while (same < size &&
           matrix.indices[matrix.begin(row) + same] + shift == matrix.indices[matrix.begin(other) + same])
      ++same;
    return same == size;
  };
  const Index samples = samplesOf(matrix.rows);
  double evenness = 0, logs = 0, squares = 0, coupled = 0;
  for (Index sample = 0; sample < samples; ++sample) {
    const Index row = sampledRow(sample, matrix.rows);
    bool regular = false;
    for (Index period = 1; period <= 4; ++period) regular = regular || matches(row, row + period, period);
    survey.regularShare += double(regular) / double(samples);
    survey.nodeShare += double(matches(row, row + 1, 0) || matches(row, row - 1, 0)) / double(samples);

    double diagonal = 0, sum = 0, largest = 0, count = 0;
    matrix.forEachInLine(row, [&](Index, Index col, Index position) {
      const auto size = double(magnitude(rough(matrix.values[position])));
      (col == row ? diagonal : sum) += size;
      if (col != row) largest = std::max(largest, size);
      count += col != row;
    });
    evenness += largest > 0 && isFinite(sum) ? sum / largest / count : 1;
    if (diagonal > 0 && sum > 0 && isFinite(diagonal)) {
      logs += std::log10(diagonal);
      squares += std::pow(std::log10(diagonal), 2);
      ++coupled;
    }
    if (diagonal > sum) survey.dominance += (1 - sum / diagonal) / double(samples);
  }
  survey.evenness = evenness / double(samples);
  if (coupled > 0) survey.decades = 3.5 * std::sqrt(std::max(0.0, squares / coupled - std::pow(logs / coupled, 2)));
  survey.scattered = survey.regularShare < 0.4 && isScattered<Idx>(matrix);
  const double reach = typicalReach(matrix, Transform<SizeOf<typename Rows::Scalar>, Idx>(), false);
  survey.front = survey.scattered ? std::sqrt(survey.entries / 7) : reach;
}

/// L is taken to gain as much as U.
template <class Rows, class Real, class Idx>
ILUK_DETAIL_COLD void sampleLevels(const Rows& matrix, const Transform<Real, Idx>& transform, const Survey& survey,
                                   OrderFacts& facts) {
  const Index samples = std::min<Index>(matrix.rows, std::clamp<Index>(matrix.rows / 256, 8, 48));
  FillSampler sampler(matrix, transform);
  double fill[OrderFacts::highestLevel + 1] = {};
  // Levels that are far too dear go early, which keeps the searches small.
  const double allowed = 2.5 * survey.entries / survey.rows + 4;
  int highest = OrderFacts::highestLevel;
  for (Index sample = 0; sample < samples; ++sample) {
    sampler.start(sample);
    const Index ofMatrix = sampler.nextLevel();
    for (int level = 1; level <= highest; ++level) {
      fill[level] += double(sampler.nextLevel() - ofMatrix);
      if (fill[level] > allowed * double(std::min(samples, 2 * sample + 2))) highest = level - 1;
    }
  }
  for (int level = 0; level <= highest; ++level)
    facts.levelEntries[level] = survey.entries + 2 * survey.rows * fill[level] / double(samples);
}

/// A row of L is the paths up the elimination tree from the row's entries in A. That is exact for a symmetric pattern,
/// and an estimate for others. The count stops as soon as it has passed `mostEntries`.
template <class Rows, class Real, class Idx>
ILUK_DETAIL_NOINLINE FactorSize countComplete(const Rows& matrix, const Transform<Real, Idx>& transform,
                                              double mostEntries) {
  struct Column {
    Idx parent;
    Idx lastRow;
    Idx entries;
  };
  Buffer<Column> tree(matrix.rows);
  FactorSize size{double(matrix.rows), 0};
  for (Idx row = 0; row < matrix.rows && size.entries <= mostEntries; ++row) {
    tree[row] = {row, row, 0};
    Count entries = 0, products = 0;
    matrix.forEachInLine(transform.rows.origin(row), [&](Index, Index col, Index) {
      for (Index at = transform.columnAxis().position(col); at < row && tree[at].lastRow != row; at = tree[at].parent) {
        Column& column = tree[at];
        if (column.entries == 0) column.parent = row;
        column.lastRow = row;
        products += 2 * Count{column.entries++} + 1;  // A column of c entries takes c^2.
        ++entries;
      }
    });
    size = {size.entries + 2 * double(entries), size.products + double(products)};
  }
  return size;
}

template <class Rows, class Real, class Idx>
ILUK_DETAIL_COLD Index countStrandedZeros(const Rows& matrix, const Transform<Real, Idx>& transform) {
  Index count = 0;
  for (Index row = 0; row < matrix.rows; ++row) {
    bool covered = false;
    for (Index at = matrix.begin(row); at < matrix.end(row) && !covered; ++at) {
      covered = transform.columnAxis().position(matrix.indices[at]) <= transform.rows.position(row) &&
                matrix.values[at] != typename Rows::Scalar(0);
    }
    count += !covered;
  }
  return count;
}

}  // namespace iluk::detail

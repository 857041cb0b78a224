// Counts what the policy needs to know of a matrix before anything is factorized.
#pragma once

#include <algorithm>
#include <optional>

#include "../factor/reorder/Graph.h"
#include "../factor/reorder/NaturalForm.h"
#include "policy/Outline.h"
#include "policy/Wishes.h"

namespace iluk::detail {

/// The part of a survey that depends on the pattern alone, and so serves the next matrix too.
struct PatternOutline {
  std::optional<Reach> reach;
  std::optional<Reach> reachForAmd;
  bool isGrid = false;
  Ordering envelopeOrder = Ordering::Auto;
  FactorSize envelope;
};

/// Whether a row of a grid shows that it is numbered along its length, so that its fronts are far wider than need be.
template <class Rows>
bool runsLengthwise(const Rows& matrix, Index row, Index unknowns) {
  Index toPlane = 1, toLine = 1;
  matrix.forEachInLine(row, [&](Index, Index col, Index) { toPlane = std::max(toPlane, std::abs(col - row)); });
  matrix.forEachInLine(row, [&](Index, Index col, Index) {
    if (2 * std::abs(col - row) <= toPlane) toLine = std::max(toLine, std::abs(col - row));
  });
  return std::max(toLine / unknowns, toPlane / toLine) / 5 > matrix.rows / toPlane;
}

/// Whether most rows of a sample are translates of a near one, in a numbering that suits the grid.
template <class Rows>
ILUK_DETAIL_COLD bool isGrid(const Rows& matrix) {
  constexpr Index samples = 32, mostUnknowns = 6;
  Index regular = 0;
  for (Index sample = 0; sample < samples; ++sample) {
    const Index row = sampledRow(sample, matrix.rows);
    for (Index other = row + 1; other <= row + mostUnknowns && other < matrix.rows; ++other) {
      if (!std::equal(matrix.indices + matrix.begin(row), matrix.indices + matrix.end(row),
                      matrix.indices + matrix.begin(other), matrix.indices + matrix.end(other),
                      [&](Index own, Index theirs) { return own - row == theirs - other; }))
        continue;
      regular += !runsLengthwise(matrix, row, other - row);
      break;
    }
  }
  return 2 * regular > samples;
}

/// The size of the envelope of A + A^T, which holds all fill.
template <class Rows, class Real, class Idx>
ILUK_DETAIL_NOINLINE FactorSize envelopeOf(const Rows& matrix, const Axis<Real, Idx>& order) {
  Buffer<Idx> firsts(matrix.rows), opened(matrix.rows, 0);
  for (Idx i = 0; i < matrix.rows; ++i) firsts[i] = i;
  for (Index row = 0; row < matrix.rows; ++row) {
    const auto i = Idx(order.position(row));
    Idx first = i;
    matrix.forEachInLine(row, [&](Index, Index col, Index) {
      const auto j = Idx(order.position(col));
      first = std::min(first, j);
      firsts[j] = std::min(firsts[j], i);
    });
    firsts[i] = std::min(firsts[i], first);
  }
  for (const Idx first : firsts) ++opened[first];
  FactorSize size;
  double front = 0;
  for (const Idx count : opened) {
    front += double(count) - 1;
    size = {size.entries + 2 * front + 1, size.products + front * front};
  }
  return size;
}

/// By a breadth-first search along the rows. It starts at the last ones, which lead to all others in a graph whose
/// later vertices point to earlier ones. It does not pass through a row with more than `hubLength` entries.
template <class Idx, class Rows>
ILUK_DETAIL_NOINLINE Reach reachOf(const Rows& matrix, Index hubLength) {
  constexpr Index lookAhead = 8;
  const auto denseLength = Index(kinds::denseRow * std::sqrt(double(matrix.rows)));
  Buffer<Idx> queue(matrix.rows + 1);
  Buffer<unsigned char> isReached(matrix.rows, 0);
  Reach reach;
  Index end = 0;
  for (Index root = matrix.rows - 1; root >= 0; --root) {
    if (isReached[root] != 0) continue;
    isReached[root] = 1;
    Index next = end;
    queue[end++] = Idx(root);
    for (double depth = 1; next < end; ++depth) {
      reach.depth = std::max(reach.depth, depth);
      reach.widestFront = std::max(reach.widestFront, double(end - next));
      for (const Index endOfFront = end; next < endOfFront; ++next) {
        prefetch(matrix.indices + matrix.begin(queue[std::min(next + lookAhead, end - 1)]), 0);
        const Index length = matrix.end(queue[next]) - matrix.begin(queue[next]);
        if (length > denseLength) continue;
        if (length > hubLength) {
          reach.pairsAtHubs += double(length) * double(length);
          continue;
        }
        // Whether a column is new cannot be predicted, so each is written and only the new ones are kept.
        matrix.forEachInLine(queue[next], [&](Index, Index col, Index) {
          queue[end] = Idx(col);
          end += 1 - isReached[col];
          isReached[col] = 1;
        });
      }
    }
  }
  return reach;
}

/// Of the graph of A + A^T. A hub puts all its neighbours into one front, which is as harmless to AMD in a circuit as
/// it is harmful in a random graph. Only the fronts without hubs tell the two apart.
template <class Idx, class Rows>
ILUK_DETAIL_COLD Reach reachForAmd(const Rows& matrix, const Traits& traits, PatternOutline& known) {
  using Scalar = typename Rows::Scalar;
  if (known.reachForAmd) return *known.reachForAmd;
  if (traits.symmetricPattern && !traits.hasHub) return known.reach.value_or(Reach());
  const Graph<Idx> graph(matrix, Axis<SizeOf<Scalar>, Idx>());
  const MatrixView<Scalar, Idx> edges{matrix.rows, matrix.rows, graph.starts(), nullptr, graph.indices(), nullptr};
  const double meanLength = double(edges.entries()) / double(edges.rows);
  const Reach reach = reachOf<Idx>(edges, Index(kinds::hubRow * meanLength));
  known.reachForAmd = reach;
  return reach;
}

/// Of one row with a diagonal entry. `isInRow` has a zero for each column, and keeps it.
template <class Rows, class Form>
TypicalRow measureRow(const Rows& matrix, const Form& form, Index row, Buffer<unsigned char>& isInRow) {
  using Scalar = typename Rows::Scalar;
  const auto diagonal = double(modulus(matrix.entryAt(row, row)));
  double dropped = 0;
  RoughOf<Scalar> sum(0);
  matrix.forEachInLine(row, [&](Index, Index col, Index) { isInRow[col] = 1; });
  matrix.forEachInLine(row, [&](Index, Index pivot, Index at) {
    const auto size = modulus(matrix.values[at]);
    if (size == 0) return;
    const auto ofMirror = form.traits.hermitian && form.rows.empty() ? size : modulus(matrix.entryAt(pivot, row));
    sum += rough(matrix.values[at]) * std::sqrt(ofMirror / size);
    if (pivot >= row) return;
    double outside = 0, ofPivot = 0;
    matrix.forEachInLine(pivot, [&](Index, Index col, Index other) {
      const auto entry = double(magnitude(rough(matrix.values[other])));
      if (col == pivot) ofPivot += entry;
      if (col > pivot && isInRow[col] == 0) outside += entry * double(form.ofCol(col) / form.ofCol(row));
    });
    if (ofPivot > 0) dropped += double(size) / diagonal * (outside / ofPivot);
  });
  matrix.forEachInLine(row, [&](Index, Index col, Index) { isInRow[col] = 0; });
  return {dropped, dropped, double(magnitude(sum)) / diagonal};
}

/// How far the first and last columns of a row lie from those of a row of the next node.
template <class Rows>
double jumpAfter(const Rows& matrix, Index row) {
  constexpr Index toNextNode = 6;
  const Index next = std::min(row + toNextNode, matrix.rows - 1);
  if (matrix.begin(row) == matrix.end(row) || matrix.begin(next) == matrix.end(next)) return 0;
  const auto distance = [&](Index at, Index other) {
    return std::abs(double(matrix.indices[at]) - double(matrix.indices[other]));
  };
  return std::max(distance(matrix.begin(row), matrix.begin(next)), distance(matrix.end(row) - 1, matrix.end(next) - 1));
}

template <class Rows, class Form>
ILUK_DETAIL_COLD TypicalRow typicalRowOf(const Rows& matrix, const Form& form) {
  constexpr Index samples = 9;  // A median of so few is enough for a bound, and costs a small matrix little.
  Buffer<unsigned char> isInRow(matrix.rows, 0);
  double dropped[samples] = {}, excess[samples] = {}, jump[samples] = {};
  for (Index sample = 0; sample < samples; ++sample) {
    const Index row = sampledRow(sample, matrix.rows);
    TypicalRow own{1, 1, 1};
    if (modulus(matrix.entryAt(row, row)) > 0) own = measureRow(matrix, form, row, isInRow);
    if (!isFinite(own.dropped + own.excess)) own = {1, 1, 1};
    jump[sample] = jumpAfter(matrix, row);
    // Each is sorted in, as the standard sort would cost the compiler more than all of this.
    dropped[sample] = own.dropped;
    excess[sample] = own.excess;
    for (double* const values : {dropped, excess, jump}) {
      for (Index at = sample; at > 0 && values[at - 1] > values[at]; --at) std::swap(values[at - 1], values[at]);
    }
  }
  return {dropped[samples / 2], dropped[samples - 1], excess[samples / 2], jump[samples / 2]};
}

/// The order for incomplete factors. A grid keeps its own, which its kernels need. The twist pays only where threads
/// can, and is taken for any number of them.
inline Ordering bandFor(Ordering wanted, bool isGrid, Index entries) {
  if (wanted != Ordering::Auto) return wanted;
  if (isGrid) return Ordering::Natural;
  return entries < kinds::fewestTwistedEntries ? Ordering::RCM : Ordering::TwistedRCM;
}

/// Whether the band is worth finding before any factor is built. A random graph has none. A matrix with zeros on its
/// diagonal will go to AMD, and needs its front only if that could make AMD slow.
inline bool needsBandAtOnce(const Outline& outline) {
  const double manyRows = double(kinds::manyRows) * (outline.traits.zerosOnDiagonal == 0 ? 1 : 2);
  return outline.rows >= manyRows && (outline.hasNarrowFronts() || outline.band == Ordering::Natural);
}

/// `known` holds what an earlier survey of this pattern has found, and takes what this one finds.
template <class Idx, bool Hermitian, class Analyzer>
ILUK_DETAIL_COLD Outline outlineOf(Analyzer& analyzer, Ordering wanted, PatternOutline& known) {
  const auto& rows = analyzer.rows();
  const auto& form = analyzer.naturalForm();
  if (!known.reach) {
    known.isGrid = isGrid(rows);
    known.reach = reachOf<Idx>(rows, rows.rows);
  }
  Outline outline{double(rows.rows), double(analyzer.traits().entries), Hermitian, form.traits};
  outline.diffusiveAsGiven = outline.traits.looksDiffusive() && form.keepsUnknowns;
  outline.reach = *known.reach;
  outline.typicalRow = typicalRowOf(rows, form);
  outline.mostEntries = outline.bothTriangles(analyzer.limit().entries);
  outline.fitsOrderings = analyzer.reorderer().canOrder(Ordering::AMD);

  outline.band = bandFor(wanted, known.isGrid, rows.entries());
  if (!analyzer.reorderer().canOrder(outline.band)) outline.band = Ordering::Natural;
  if (wanted != Ordering::Auto || needsBandAtOnce(outline)) outline.first = outline.band;
  if (known.envelopeOrder != outline.first) {
    known.envelope = envelopeOf(rows, analyzer.reorderer().transform({0, outline.first}).rows);
    known.envelopeOrder = outline.first;
  }
  outline.envelope = known.envelope;
  return outline;
}

}  // namespace iluk::detail

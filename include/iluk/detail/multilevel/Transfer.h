// The way between a level and the next coarser one.
#pragma once

#include "Aggregation.h"

namespace iluk::detail {

/// A matrix of so many rows, in which row i of `given` is row `targets[i]`. An empty row needs no target.
template <class Value, class Idx>
SparseRows<Value, Idx> withRowsMoved(const SparseRows<Value, Idx>& given, const Buffer<Idx>& targets, Index rows) {
  SparseRows<Value, Idx> moved{given.cols, {rows + 1, 0}, Buffer<Idx>(given.entries()), Buffer<Value>(given.entries())};
  for (Index row = 0; row < given.rows(); ++row) {
    if (!given.isEmpty(row)) moved.starts[targets[row] + 1] = given.starts[row + 1] - given.starts[row];
  }
  sumCounts(moved.starts);
  for (Index row = 0; row < given.rows(); ++row) {
    if (given.isEmpty(row)) continue;
    Index at = moved.starts[targets[row]];
    given.forEachInRow(row, [&](Index col, const Value& value) {
      moved.indices[at] = Idx(col);
      moved.values[at] = value;
      ++at;
    });
  }
  return moved;
}

/// The prolongation T and its adjoint. Any T gives a sound correction, so single precision will do.
template <class Scalar, class Idx>
struct Transfer {
  using Weight = SingleOf<RoughOf<Scalar>>;
  SparseRows<Weight, Idx> prolongation, restriction;

  /// From the numbering and the scaling of a `Band` to those of the user's matrix, which has so many rows: fine row i
  /// becomes row `origins[i]`. Moving the rows of the prolongation costs less than a second transposition.
  void renumber(const Buffer<Idx>& origins, Index rows, const Buffer<SizeOf<Scalar>>& units) {
    restriction.cols = rows;
    for (Idx& index : restriction.indices) index = origins[index];
    prolongation = withRowsMoved(prolongation, origins, rows);
    if (units.empty()) return;
    for (Index at = 0; at < restriction.entries(); ++at)
      restriction.values[at] *= float(units[restriction.indices[at]]);
    for (Index row = 0; row < rows; ++row) {
      for (Index at = prolongation.starts[row]; at < prolongation.starts[row + 1]; ++at)
        prolongation.values[at] *= float(units[row]);
    }
  }

  /// Makes the prolongation from the restriction.
  void mirror() {
    prolongation = transposed<Idx>(restriction.view());
    for (Weight& weight : prolongation.values) weight = conjugate(weight);
  }

  std::size_t bytes() const { return bytesIn(prolongation, restriction); }
};

/// 4/3 over the greatest eigenvalue of a Jacobi step, which is about 5/3 on a mesh.
inline constexpr float jacobiDamping = 0.8F;

/// Small weights would only fill the coarse matrix, so they go to the others.
template <class Terms, class Idx>
void addTruncatedRow(const Terms& terms, SparseRows<float, Idx>& weights) {
  constexpr float leastShare = 0.1F;  // Of the largest.
  float all = 0, least = leastShare * (1 - jacobiDamping), kept = 0;
  for (const auto& term : terms) {
    all += term.value;
    least = std::max(least, leastShare * term.value);
  }
  for (const auto& term : terms) kept += term.value >= least ? term.value : 0;
  for (const auto& term : terms) {
    if (term.value >= least) weights.add(term.index, term.value * (all / kept));
  }
  weights.endRow();
}

/// Each aggregate's weight at each node: its indicator after one step of damped Jacobi (Vanek, Mandel and Brezina).
/// A node's weights sum to 1, away from the ground.
template <class Idx>
SparseRows<float, Idx> smoothedIndicators(const Couplings<Idx>& couplings, const Aggregates<Idx>& aggregates) {
  const Index size = aggregates.ofNode.size();
  SparseRows<float, Idx> weights;
  weights.cols = aggregates.count;
  weights.reserve(size, 3 * Count{size});
  const SparseRows<float, Idx>& shares = couplings.shares;
  const Index ground = aggregates.count;
  const auto ownerOf = [&](Index node) { return std::min<Index>(aggregates.ofNode[node], ground); };
  SparseSum<float, Idx> sum(ground + 1);
  for (Index node = 0; node < size; ++node) {
    // Weak couplings are left out, so that an aggregate does not spread across the layers of a stretched mesh.
    const auto weak = float(strongShare * couplings.strongest[node] / couplings.totals[node]);
    const auto strongPart = [weak](float share) { return share >= weak ? share : 0; };
    float held = 0;
    shares.forEachInRow(node, [&](Index, float share) { held += strongPart(share); });
    const float scale = held > 0 ? jacobiDamping * (1 - couplings.leaks[node]) / held : 0;
    sum.add(ground, 0);
    sum.add(ownerOf(node), 1 - jacobiDamping);
    sum.add(shares.starts[node], shares.starts[node + 1],
            [&](Index at) { return std::pair(ownerOf(shares.indices[at]), scale * strongPart(shares.values[at])); });
    sum.terms()[0].value = 0;  // The ground has no coarse unknown.
    addTruncatedRow(sum.terms(), weights);
    sum.clear();
  }
  return weights;
}

/// Gives each aggregate an orthonormal basis of the modes times its weights, so that the coarse space holds the modes.
/// Then `unknowns` and `modes` become those of the coarse level. A dependent mode leaves its column of T empty.
template <class Scalar, class Idx>
Transfer<Scalar, Idx> makeTransfer(const SparseRows<float, Idx>& nodesOfAggregates, Index& unknowns,
                                   Modes<RoughOf<Scalar>>& modes) {
  using Value = RoughOf<Scalar>;
  const Index aggregates = nodesOfAggregates.rows(), width = modes.count;
  Modes<Value> coarse{width, Buffer<Value>(Count{aggregates} * width * width, Value(0))}, local{width, {}};
  Buffer<Index> rows;
  Transfer<Scalar, Idx> transfer;
  auto& restriction = transfer.restriction;
  restriction.cols = modes.rows();
  restriction.reserve(aggregates * width, Count{nodesOfAggregates.entries()} * width);
  for (Index aggregate = 0; aggregate < aggregates; ++aggregate) {
    rows.clear();
    local.values.clear();
    nodesOfAggregates.forEachInRow(aggregate, [&](Index node, float weight) {
      for (Index unknown = 0; unknown < unknowns; ++unknown) {
        rows.pushBack(node * unknowns + unknown);
        for (Index m = 0; m < width; ++m) local.values.pushBack(scaledBy(modes.row(rows.back())[m], weight));
      }
    });
    local.orthonormalize(coarse.row(aggregate * width));
    for (Index m = 0; m < width; ++m) {
      for (Index i = 0; i < rows.size(); ++i) {
        const Value value = conjugate(local.row(i)[m]);
        if (value != Value(0)) restriction.add(rows[i], typename Transfer<Scalar, Idx>::Weight(value));
      }
      restriction.endRow();
    }
  }
  restriction.shrinkToFit();
  if (restriction.fits()) transfer.mirror();
  unknowns = width;
  modes = std::move(coarse);
  return transfer;
}

}  // namespace iluk::detail

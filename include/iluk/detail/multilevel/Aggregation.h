// Gathers strongly coupled nodes into aggregates.
#pragma once

#include "../factor/input/Rows.h"
#include "Modes.h"
#include "SparseSum.h"

namespace iluk::detail {

/// A coupling is strong from this share of a node's strongest. It must pass 1/4, the share of a thin brick's diagonals.
inline constexpr double strongShare = 1.0 / 3;

/// How the nodes hold each other: the energy that a difference between two of them costs in the modes.
template <class Idx>
struct Couplings {
  SparseRows<float, Idx> shares;  ///< Of all that holds a node, so a row sums to 1 less its `leaks`.
  Buffer<float> leaks;            ///< The share that goes to the ground: to a boundary value or a mass.
  Buffer<double> totals;          ///< What the shares are of.
  Buffer<double> strongest;       ///< The largest share, times the total.
};

/// A node is so many consecutive `unknowns`.
template <class Scalar, class Idx, class Value>
Couplings<Idx> findCouplings(const SparseRows<Scalar, Idx>& matrix, Index unknowns, const Modes<Value>& modes) {
  const Index nodes = matrix.rows() / unknowns;
  Couplings<Idx> result;
  result.leaks.reset(nodes);
  result.totals.reset(nodes);
  result.strongest.reset(nodes);
  result.shares.reserve(nodes, matrix.entries() / (unknowns * unknowns));
  SparseSum<Value, Idx> energies(nodes);
  for (Index node = 0; node < nodes; ++node) {
    energies.add(node, 0);
    for (Index row = node * unknowns; row < (node + 1) * unknowns; ++row) {
      energies.add(matrix.starts[row], matrix.starts[row + 1], [&](Index at) {
        const Idx col = matrix.indices[at];
        const Value *const here = modes.row(row), *const there = modes.row(col);
        Value overlap = times(conjugate(here[0]), there[0]);
        for (Index m = 1; m < modes.count; ++m) overlap += times(conjugate(here[m]), there[m]);
        return std::pair(unknowns == 1 ? col : col / Idx(unknowns), times(overlap, rough(matrix.values[at])));
      });
    }
    // A coupling in phase with the diagonal pushes rather than holds, and counts as part of the diagonal.
    const Value own = std::exchange(energies.terms()[0].value, 0), turn = -conjugate(phase(own));
    const auto holdOf = [&](const auto& term) { return double(realPart(times(term.value, turn))); };
    double sum = double(modulus(own)), held = 0, strongest = 0;
    for (const auto& term : energies.terms()) {
      sum -= holdOf(term);
      held += std::max(holdOf(term), 0.0);
      strongest = std::max(strongest, holdOf(term));
    }
    const double total = held + std::max(sum, 0.0), scale = 1 / total;
    for (const auto& term : energies.terms()) {
      if (holdOf(term) > 0) result.shares.add(term.index, float(holdOf(term) * scale));
    }
    result.shares.endRow();
    result.leaks[node] = held > 0 ? float(1 - held * scale) : 1;
    result.totals[node] = total;
    result.strongest[node] = strongest;
    energies.clear();
  }
  return result;
}

template <class Idx>
struct Aggregates {
  static constexpr Idx none = std::numeric_limits<Idx>::max();
  Buffer<Idx> ofNode;
  Index count = 0;
  bool hasFloatingPart = false;  ///< Then the matrix is singular.
};

/// Grows one aggregate after the other along an advancing front, so that they are compact and numbered in a band.
template <class Idx>
class Aggregation {
 public:
  Aggregation(const Couplings<Idx>& couplings, Index wantedSize)
      : m_couplings(couplings), m_shares(couplings.shares), m_wanted(wantedSize) {}

  /// Call it once.
  Aggregates<Idx> run() {
    const Index size = m_shares.rows();
    m_result.ofNode.reset(size);
    for (Index node = 0; node < size; ++node) {
      m_result.ofNode[node] = m_couplings.leaks[node] < fixedLeak ? unseen : none;
    }
    m_front.reserve(size);
    for (Index node = 0; node < size; ++node) {
      if (m_result.ofNode[node] == unseen) coverPart(node);
    }
    return std::move(m_result);
  }

 private:
  static constexpr Idx none = Aggregates<Idx>::none, unseen = -1, waiting = -2;
  /// A node with so much is all but fixed, as by an identity row or a penalty, and the smoother alone serves it.
  static constexpr float fixedLeak = 0.9F;
  /// Less may be the rounding of a row's sum, in `float` or in a file.
  static constexpr float leastLeak = 1e-5F;

  /// Aggregates all that is connected with `start`.
  void coverPart(Index start) {
    const Index countBefore = m_result.count;
    m_isGrounded = false;
    m_front.clear();
    m_front.pushBack(Idx(start));
    m_result.ofNode[start] = waiting;
    for (Index next = 0; next < m_front.size(); ++next) {
      if (m_result.ofNode[m_front[next]] == waiting) grow(m_front[next]);
    }
    if (m_isGrounded || m_result.count == countBefore) return;
    // The part floats. Without one aggregate its coarse matrix is regular, and loses only the null space.
    // One at its far corner would hold it so loosely that rounding in the null space would swamp the last digits.
    m_result.hasFloatingPart = true;
    const Idx middle = m_result.ofNode[m_front[m_front.size() / 2]];
    --m_result.count;
    for (const Idx node : m_front) {
      Idx& owner = m_result.ofNode[node];
      if (owner >= middle) owner = owner == middle ? none : owner - 1;
    }
  }

  /// Breadth first, by couplings that are strong for the newcomer: no stiff region is entered from a soft one.
  void grow(Idx seed) {
    const auto self = Idx(m_result.count);
    Idx host = none;  // The earlier aggregate with the strongest coupling to this one.
    double toHost = 0, strongest = 0;
    m_members.assign(1, seed);
    m_result.ofNode[seed] = self;
    for (Index next = 0; next < m_members.size(); ++next) {
      const Index member = m_members[next];
      const bool hasRoom = m_members.size() < m_wanted;
      const double total = m_couplings.totals[member];
      strongest = std::max(strongest, m_couplings.strongest[member]);
      m_isGrounded = m_isGrounded || m_couplings.leaks[member] > leastLeak;
      m_shares.forEachInRow(member, [&](Index node, float share) {
        const double coupling = double(share) * total;
        Idx& owner = m_result.ofNode[node];
        m_isGrounded = m_isGrounded || owner == none;
        if (owner == unseen) {
          owner = waiting;
          m_front.pushBack(Idx(node));
        }
        if (owner == waiting) {
          if (!hasRoom || coupling < strongShare * m_couplings.strongest[node]) return;
          owner = self;
          m_members.pushBack(Idx(node));
        } else if (owner != none && owner != self && coupling > toHost) {
          host = owner;
          toHost = coupling;
        }
      });
    }
    // What is left between aggregates joins one of them.
    if (2 * m_members.size() < m_wanted && host != none && toHost >= strongShare * strongest) {
      for (const Idx member : m_members) m_result.ofNode[member] = host;
    } else {
      ++m_result.count;
    }
  }

  const Couplings<Idx>& m_couplings;
  const SparseRows<float, Idx>& m_shares;
  Aggregates<Idx> m_result;
  Buffer<Idx> m_front, m_members;
  Index m_wanted;
  bool m_isGrounded = false;
};

}  // namespace iluk::detail

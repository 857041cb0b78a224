// The symmetrizing scaling, which undoes the units in which the user wrote a symmetric system down.
#pragma once

#include <cmath>

#include "../input/Traits.h"

namespace iluk::detail {

/// Weights w for the rows, such that w_i a_ij = w_j a_ji. If there are any, one walk along a spanning tree gives them.
template <class Size, class Idx>
class RowWeights {
 public:
  /// Empty if the matrix needs none, or has none.
  const Buffer<Size>& values() const { return m_values; }
  std::size_t bytes() const { return bytesIn(m_values, m_tree); }

  /// `rows` are whole rows, with finite values and no zero on the diagonal.
  template <class Rows>
  ILUK_DETAIL_COLD void find(const Rows& rows) {
    if (!growTree(rows) || !hold(rows, 0, rows.rows, Scope::AllCouplings) || !couldBeUnits()) *this = {};
  }

  /// For new values on the same pattern, in any view.
  template <class View>
  ILUK_DETAIL_COLD void renew(const View& matrix) {
    for (const Branch& branch : m_tree) m_values[branch.row] = weightOf(matrix, branch);
  }

 private:
  struct Branch {
    Idx row;
    Idx parent;  ///< A root is its own.
  };

  /// What a check looks at. A coupling to an identity row has no mirror image, so no weights can fit it.
  enum class Scope { AllCouplings, MutualCouplings };

  /// A matrix that has no weights mostly shows it in so many rows.
  static constexpr Index samples = 32;
  /// The tree is checked as it grows, so that a matrix without weights does not pay for all of it: first at a size at
  /// which most rows have their neighbours in it, and then so seldom that the checks cost little.
  static constexpr Index firstCheck = 8 * samples, growthBetweenChecks = 4;

  template <class View>
  Size weightOf(const View& matrix, Branch branch) const {
    if (branch.row == branch.parent) return 1;
    const Size ratio =
        modulus(matrix.entryAt(branch.parent, branch.row)) / modulus(matrix.entryAt(branch.row, branch.parent));
    return m_values[branch.parent] * (ratio > 0 && isFinite(ratio) ? ratio : 1);
  }

  /// The product of a coupling and its mirror image over that of their diagonal entries, which no scaling changes.
  template <class Rows>
  Size strength(const Rows& rows, Index i, Index j) const {
    const auto share = [&](Index row, Index col) {
      return modulus(rows.entryAt(row, col)) / modulus(rows.entryAt(row, row));
    };
    return share(i, j) * share(j, i);
  }

  /// Breadth first. A weak coupling may be what cancellation has left, so it is taken only where no other leads on.
  template <class Rows>
  bool growTree(const Rows& rows) {
    constexpr Index lookAhead = 8;
    const Size sound = std::sqrt(epsilonOf<Size>());
    m_values.assign(rows.rows, 0);
    m_tree.reserve(rows.rows);
    Buffer<Branch> weak;
    const auto reach = [&](Branch branch) {
      if (m_values[branch.row] != 0) return;
      m_values[branch.row] = std::max(weightOf(rows, branch), std::numeric_limits<Size>::min());
      m_tree.pushBack(branch);
    };
    Index nextWeak = 0, nextRoot = 0, lastRootAt = 0, nextCheck = firstCheck;
    bool hasCheckedPart = false;
    for (Index next = 0; next < rows.rows; ++next) {
      for (; next == m_tree.size() && nextWeak < weak.size(); ++nextWeak) reach(weak[nextWeak]);
      if (next == m_tree.size()) {
        while (m_values[nextRoot] != 0) ++nextRoot;
        reach({Idx(nextRoot), Idx(nextRoot)});
        lastRootAt = next;
      }
      rows.prefetchLine(m_tree[std::min(next + lookAhead, m_tree.size() - 1)].row);
      rows.forEachInLine(m_tree[next].row, [&](Index row, Index col, Index at) {
        if (m_values[col] != 0 || rows.values[at] == typename Rows::Scalar(0)) return;
        const Size own = strength(rows, row, col);
        if (own > sound) reach({Idx(col), Idx(row)});
        if (own <= sound && own > 0) weak.pushBack({Idx(col), Idx(row)});
      });
      if (next == nextCheck) {
        if (!hold(rows, 0, next, Scope::AllCouplings)) return false;
        nextCheck *= growthBetweenChecks;
      }
      // Meshers number the boundary first, and its identity rows pass every check. So the first large connected part
      // gets one of its own.
      if (!hasCheckedPart && next == lastRootAt + firstCheck) {
        if (lastRootAt > 0 && !hold(rows, lastRootAt, next, Scope::MutualCouplings)) return false;
        hasCheckedPart = true;
      }
    }
    return true;
  }

  /// Whether the weights fit most of a sample of the tree's rows from `begin` to `end`, also in the couplings that are
  /// no branches. Identity rows may spoil those beside them.
  template <class Rows>
  bool hold(const Rows& rows, Index begin, Index end, Scope scope) const {
    constexpr double tolerance = 1e-4;  // Files often keep only seven digits.
    Index spoilt = 0;
    for (Index sample = 0; sample < samples; ++sample) {
      Size skew = 0;
      const Index i = m_tree[begin + sampledRow(sample, end - begin)].row;
      rows.forEachInLine(i, [&](Index, Index j, Index) {
        if (m_values[j] == 0) return;
        const Size own = modulus(rows.entryAt(i, j)), mirrored = modulus(rows.entryAt(j, i));
        if (scope == Scope::MutualCouplings && (own == 0 || mirrored == 0)) return;
        const Size difference = m_values[i] * own - m_values[j] * mirrored;
        skew = std::max(skew, std::abs(difference) / std::sqrt(m_values[j] * modulus(rows.entryAt(j, j))));
      });
      spoilt += !(skew <= Size(tolerance) * std::sqrt(m_values[i] * modulus(rows.entryAt(i, i))));
      if (3 * spoilt > samples) return false;
    }
    return true;
  }

  /// A uniform flow has weights too. They grow from row to row without end, where units jump to and fro.
  bool couldBeUnits() const {
    double jump = 1;
    for (const Branch& branch : m_tree) {
      const auto ratio = double(m_values[branch.row] / m_values[branch.parent]);
      jump = std::max({jump, ratio, 1 / ratio});
    }
    const auto [least, greatest] = std::minmax_element(m_values.begin(), m_values.end());
    const auto range = double(*greatest / *least);
    return isFinite(range) && range > 1.001 && range / jump / jump < 1 / double(epsilonOf<Size>());
  }

  Buffer<Size> m_values;
  Buffer<Branch> m_tree;  ///< Each row comes after its parent.
};

/// The matrix diag(rows) A diag(cols) is symmetric if a scaling can make it so, and then has the constants for its
/// slow modes if scaling only its rows, or only its columns, can do that. The signs, the trials and the aggregates all
/// see that matrix. The factor is that of A, as a scaling does not change ILU(k).
template <class Size, class Idx>
struct NaturalForm {
  Traits traits;
  RowWeights<Size, Idx> weights = {};  ///< `rows` over `cols`.
  Buffer<Size> rows = {};              ///< Empty if A is in that form as it stands,
  Buffer<Size> cols = {};              ///< and so is this.
  bool keepsUnknowns = true;           ///< Whether `cols` are all 1.

  Size ofRow(Index i) const { return rows.empty() ? 1 : rows[i]; }
  Size ofCol(Index j) const { return cols.empty() ? 1 : cols[j]; }
};

/// `given` are the traits of these whole rows.
template <class Idx, class Rows, class Size = SizeOf<typename Rows::Scalar>>
ILUK_DETAIL_COLD NaturalForm<Size, Idx> findNaturalForm(const Rows& rows, const Traits& given) {
  NaturalForm<Size, Idx> form{given};
  if (given.hermitian || given.zerosOnDiagonal > 0 || given.hasBadRow) return form;
  form.weights.find(rows);
  const Buffer<Size>& weights = form.weights.values();
  if (weights.empty()) return form;

  const auto traitsUnder = [&](const Buffer<Size>& ofRows, const Buffer<Size>& ofCols) {
    Traits scaled = findValueTraits(rows, false, ofRows.data(), ofCols.data());
    scaled.symmetricPattern = given.symmetricPattern;
    return scaled;
  };
  // Rows that sum to zero go on doing so when they are scaled, but not when the columns are.
  form.rows = weights;
  form.cols.assign(rows.rows, 1);
  form.traits = traitsUnder(form.rows, form.cols);
  if (given.balancedShare > 0.99) return form;
  Buffer<Size> inverses(rows.rows);
  for (Index i = 0; i < rows.rows; ++i) inverses[i] = 1 / weights[i];
  const Traits byColumns = traitsUnder(form.cols, inverses);
  if (byColumns.balancedShare <= form.traits.balancedShare) return form;
  return {byColumns, std::move(form.weights), std::move(form.cols), std::move(inverses), false};
}

}  // namespace iluk::detail

// The system that a trial iterates on, and its right-hand sides.
#pragma once

#include "../../factor/parallel/Product.h"
#include "../../factor/reorder/Transformed.h"
#include "../../factor/reorder/Units.h"
#include "../policy/Forecast.h"
#include "Correction.h"
#include "Islands.h"
#include "Krylov.h"
#include "Probe.h"

namespace iluk::detail {

/// Works under the symmetrizing scaling, and in each row's own units, so it does not depend on how the system is
/// scaled. Without a correction it takes the factor's numbering, where the matrix is banded and nothing is permuted.
/// A trial can miss slow modes that hold less than a tenth of a smooth right-hand side's energy. And every ILU(k) has a
/// dense row exactly, so a residual in that row alone breaks BiCGSTAB down.
template <class Scalar, class Idx, bool Hermitian>
class TrialSystem {
  using Size = SizeOf<Scalar>;
  using Vector = Buffer<Scalar>;

 public:
  /// `rows` are the whole rows of the matrix, which is not empty. `correction` may be null.
  template <class Rows>
  TrialSystem(const Rows& rows, const NaturalForm<Size, Idx>& form, const Inverse<Scalar, Idx, Hermitian>& inverse,
              const Correction<Scalar, Idx, Hermitian>* correction)
      : m_form(form),
        m_traits(form.traits),
        m_inverse(inverse),
        m_correction(correction),
        m_transform(correction != nullptr ? m_identity : inverse.transform),
        m_rows(transformed(rows, m_transform, m_copy)) {
    // An LU factor is tried in BiCGSTAB, which may stall where CG would not. On a definite mesh it seldom does, and CG
    // shows the rate much sooner.
    const bool isMesh = correction != nullptr || (m_traits.isBalanced() && !inverse.factor.pattern.complete);
    m_byCg = Hermitian ||
             (isMesh && m_traits.looksDefinite() && !inverse.transform.isMatched() && inverse.factor.isDefinite());
    findWeights();
  }
  TrialSystem(const TrialSystem&) = delete;
  TrialSystem& operator=(const TrialSystem&) = delete;

  const Traits& traits() const { return m_traits; }
  bool isCorrected() const { return m_correction != nullptr; }
  bool isForCg() const { return m_byCg; }

  /// The true residual over the right-hand side, squared, of the solution that `solve` gives for that.
  ILUK_DETAIL_COLD double trueSquareAfter(RightHandSide kind, const FunctionRef<Vector(const Vector&)>& solve) {
    Buffer<Size> weights = m_weights;
    if (kind == RightHandSide::Ones) m_weights.reset(m_transform.isMatched() ? m_rows.rows : 0);
    for (Index i = 0; kind == RightHandSide::Ones && i < m_weights.size(); ++i)
      m_weights[i] = 1 / m_transform.rows.scale(m_transform.rows.origin(i));
    Vector b = rightHandSide(kind), residual = productWith(solve(b));
    combine<Scalar>(1, b, -1, residual);
    for (Index i = 0; m_byCg && kind != RightHandSide::Ones && i < b.size(); ++i) {
      const Size unit = 1 / rootOfDiagonal(i);
      residual[i] = scaledBy(residual[i], unit);
      b[i] = scaledBy(b[i], unit);
    }
    m_weights.swap(weights);
    return double(std::abs(innerProduct(residual, residual)) / std::abs(innerProduct(b, b)));
  }

  ILUK_DETAIL_COLD double digitsForItsIslands() const {
    const auto entryAt = [&](Index i, Index at) {
      return double(realPart(rough(m_rows.values[at])) * ofRow(i) * ofCol(m_rows.indices[at]));
    };
    return digitsForIslands(m_rows, entryAt, [&] {
      Vector x(m_rows.rows);
      for (Index i = 0; i < x.size(); ++i) {
        const Size root = rootOfDiagonal(i);
        x[i] = fromRough<Scalar>(root * root * ofCol(i));
      }
      precondition(x, x);
      Buffer<double> sizes(x.size());
      for (Index i = 0; i < x.size(); ++i) sizes[i] = double(modulus(x[i]) / ofCol(i));
      return sizes;
    });
  }

  /// Of any kind but `Known`, which is the product with `knownSolution()`.
  ILUK_DETAIL_COLD Vector rightHandSide(RightHandSide kind) const {
    if (kind == RightHandSide::Hard) return hardRightHandSide();
    if (kind == RightHandSide::Balanced) return balancedRightHandSide();
    if (kind == RightHandSide::Consistent) return productWith(smoothVector());
    Vector vector(m_rows.rows, Scalar(kind == RightHandSide::Ones ? 1 : 0));
    if (kind == RightHandSide::Point) vector[m_transform.rows.position(m_traits.longestWeakRow)] = Scalar(1);
    return vector;
  }

  /// It is rough and of one sign, so it has a share of every mode, and a large one of the smoothest.
  ILUK_DETAIL_COLD Vector knownSolution() {
    m_inverseUnits.reset(m_rows.rows);
    Vector solution(m_rows.rows);
    for (Index i = 0; i < solution.size(); ++i) {
      const Size ofDiagonal = m_byCg ? rootOfDiagonal(i) : 0;
      if (ofDiagonal > 0) {
        m_inverseUnits[i] = ofDiagonal;
      } else {
        m_inverseUnits[i] = 1 / (m_balanced.empty() ? ofCol(i) : m_balanced[i]);
      }
      solution[i] = fromRough<Scalar>((1 + probeCoefficient<Size>(i)) / m_inverseUnits[i]);
    }
    return solution;
  }

  /// In the units of `knownSolution()`.
  ILUK_DETAIL_NOINLINE double squareOfError(const Vector& error) const {
    const auto squareAt = [&](Index i) {
      const auto size = double(magnitude(rough(error[i])) * m_inverseUnits[i]);
      return size * size;
    };
    // Four to a turn, so that each addition need not wait for the last.
    double sum = 0;
    Index i = 0;
    for (; i + 4 <= error.size(); i += 4) sum += (squareAt(i) + squareAt(i + 1)) + (squareAt(i + 2) + squareAt(i + 3));
    for (; i < error.size(); ++i) sum += squareAt(i);
    return sum;
  }

  Vector productWith(const Vector& x) const {
    Vector product(x.size());
    multiply(x, product);
    return product;
  }

  ILUK_DETAIL_NOINLINE void multiply(const Vector& x, Vector& y) const {
    forEachProduct(m_rows, x.data(), m_inverse.schedule.solveThreads(),
                   [&](Index row, const Scalar& sum) { y[row] = scaledBy(sum, weight(row)); });
  }

  /// `x` may be `b`.
  ILUK_DETAIL_NOINLINE void precondition(const Vector& b, Vector& x) const {
    const bool copies = Hermitian || !m_weights.empty();
    for (Index i = 0; copies && i < b.size(); ++i) x[i] = m_weights.empty() ? b[i] : scaledBy(b[i], 1 / m_weights[i]);
    const Scalar* const source = copies ? x.data() : b.data();
    if (m_correction != nullptr) {
      m_correction->apply(m_inverse, source, x.data());
      return;
    }
    runTeam(m_inverse.schedule.solveThreads(),
            [&](Member& member) { m_inverse.solveTriangles(member, source, x.data()); });
  }

 private:
  /// Along the factor's order, which is mostly along the body.
  Index positionOf(Index i) const { return m_correction != nullptr ? m_inverse.transform.rows.position(i) : i; }
  double ramp(Index i) const { return double(positionOf(i)) / double(m_rows.rows) + probeCoefficient<double>(i) / 16; }
  Size unitOfRow(Index i) const { return m_byCg ? rootOfDiagonal(i) : 1; }

  ILUK_DETAIL_COLD Vector hardRightHandSide() const {
    Vector vector(m_rows.rows);
    for (Index i = 0; i < vector.size(); ++i) {
      const Size size = 1 + probeCoefficient<Size>(i);
      const Scalar& inversePivot = m_inverse.factor.inversePivots[positionOf(i)];
      vector[i] = m_byCg ? fromRough<Scalar>(size * unitOfRow(i)) : scaledBy(phase(conjugate(inversePivot)), size);
    }
    return vector;
  }

  ILUK_DETAIL_COLD Vector balancedRightHandSide() const {
    double mean = 0, masses = 0;
    for (Index i = 0; i < m_rows.rows; ++i) {
      const auto mass = double(unitOfRow(i) * ofRow(i) / weight(i));
      masses += mass;
      mean += (ramp(i) - mean) * mass / masses;
    }
    Vector vector(m_rows.rows);
    for (Index i = 0; i < vector.size(); ++i) vector[i] = fromRough<Scalar>(Size(ramp(i) - mean) * unitOfRow(i));
    return vector;
  }

  /// Only a correction gives a response that has the slow modes. A factor takes a ramp in its place.
  ILUK_DETAIL_COLD Vector smoothVector() const {
    if (m_correction != nullptr) {
      Vector response = hardRightHandSide();
      precondition(response, response);
      return response;
    }
    const Size first = unitOfRow(0) > 0 ? unitOfRow(0) * ofCol(0) : 1;
    Vector vector(m_rows.rows);
    for (Index i = 0; i < vector.size(); ++i) vector[i] = fromRough<Scalar>(Size(ramp(i)) * ofCol(i) / first);
    return vector;
  }

  /// The factors of the symmetrizing scaling, by position. A matching has its own.
  Size ofRow(Index i) const { return m_transform.isMatched() ? 1 : m_form.ofRow(m_transform.rows.origin(i)); }
  Size ofCol(Index j) const { return m_transform.isMatched() ? 1 : m_form.ofCol(m_transform.rows.origin(j)); }
  Size weight(Index i) const { return m_weights.empty() ? 1 : m_weights[i]; }

  Size rootOfDiagonal(Index i) const {
    Scalar diagonal(0);
    m_rows.forEachInLine(i, [&](Index, Index j, Index at) { diagonal += j == i ? m_rows.values[at] : Scalar(0); });
    return std::sqrt(modulus(diagonal) * weight(i));
  }

  /// For CG they make the matrix symmetric. Else each row gets a sum of 1, with the unknowns in the units of that
  /// scaling.
  ILUK_DETAIL_NOINLINE void findWeights() {
    if (m_byCg) {
      m_weights.reset(m_form.rows.size());
      for (Index i = 0; i < m_weights.size(); ++i) m_weights[i] = ofRow(i) / ofCol(i);
      return;
    }
    // A diagonal that looks weak may be so only by the units of other unknowns.
    const bool needsBalancing = !m_traits.hasSoundDiagonal() && !m_transform.isMatched() && m_form.rows.empty();
    if (needsBalancing) m_balanced = findUnits(m_rows, m_identity, m_traits.hermitian).cols;
    m_weights.reset(m_rows.rows);
    for (Index i = 0; i < m_rows.rows; ++i) {
      Size sum = 0;
      m_rows.forEachInLine(i, [&](Index, Index j, Index at) {
        sum += magnitude(rough(m_rows.values[at])) * (needsBalancing ? m_balanced[j] : ofCol(j));
      });
      m_weights[i] = 1 / sum;
    }
  }

  const NaturalForm<Size, Idx>& m_form;
  const Traits& m_traits;
  Inverse<Scalar, Idx, Hermitian> m_inverse;
  const Correction<Scalar, Idx, Hermitian>* m_correction;
  Transform<Size, Idx> m_identity;
  const Transform<Size, Idx>& m_transform;
  SparseRows<Scalar, Idx> m_copy;
  MatrixView<Scalar, Idx> m_rows;
  bool m_byCg = false;
  Buffer<Size> m_weights;       ///< Of the rows; empty for ones.
  Buffer<Size> m_balanced;      ///< The units of the unknowns, where a weak diagonal does not give them.
  Buffer<Size> m_inverseUnits;  ///< Of the known solution.
};

}  // namespace iluk::detail

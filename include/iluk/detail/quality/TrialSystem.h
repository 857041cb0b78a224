// The system that a trial iterates on, and its loads.
#pragma once

#include "../factor/parallel/Product.h"
#include "../factor/reorder/Transformed.h"
#include "../factor/reorder/Units.h"
#include "Correction.h"
#include "Islands.h"
#include "Krylov.h"
#include "Probe.h"

namespace iluk::detail {

enum class Load {
  /// Of one sign, and rough. It excites all modes, the slowest most, as a physical load does.
  Hard,
  /// In the user's own units, as most who try a solver take it.
  Ones,
  /// Smooth, and with a sum of zero. It is the hard load for a diffusion without boundary values.
  Balanced,
  /// On the longest row with a weak diagonal, which is often a constraint such as a normalisation. BiCGSTAB can
  /// break down on such a load with a factor that serves others.
  Point,
  /// The product of the matrix and a vector. It flatters a weak factor, but has a solution if the matrix is singular.
  Consistent
};

/// Works in the natural form, and in each row's own units, so it does not depend on how the system is scaled. Without
/// a correction it takes the factor's numbering, where the matrix is banded and nothing is permuted.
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

  const Traits& traits() const { return m_traits; }
  bool isCorrected() const { return m_correction != nullptr; }
  bool isForCg() const { return m_byCg; }

  /// For as long as `goesOn`. Returns the solution, if it is given zeros to start from.
  Vector iterate(const Vector& load, const FunctionRef<bool(Progress)>& goesOn, Vector solution) const {
    const auto matrix = [&](const Vector& x, Vector& y) { multiply(x, y); };
    const auto inverse = [&](const Vector& b, Vector& x) { precondition(b, x); };
    if (m_byCg) runCg<Scalar>(load, {matrix, inverse, goesOn, solution});
    if (!Hermitian && !m_byCg) runBicgstab<Scalar>(load, {matrix, inverse, goesOn, solution});
    return solution;
  }

  /// The true residual over the load, squared, of a solve that lasts as long as `goesOn`.
  ILUK_DETAIL_COLD double solve(Load kind, const FunctionRef<bool(Progress)>& goesOn) {
    Buffer<Size> weights = m_weights;
    if (kind == Load::Ones) m_weights.reset(m_transform.isMatched() ? m_rows.rows : 0);
    for (Index i = 0; kind == Load::Ones && i < m_weights.size(); ++i)
      m_weights[i] = 1 / m_transform.rows.scale(m_transform.rows.origin(i));
    Vector b = load(kind), residual(b.size());
    multiply(iterate(b, goesOn, Vector(b.size(), Scalar(0))), residual);
    combine<Scalar>(1, b, -1, residual);
    for (Index i = 0; m_byCg && kind != Load::Ones && i < b.size(); ++i) {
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

  ILUK_DETAIL_COLD Vector load(Load kind) const {
    const Index rows = m_rows.rows;
    Vector vector(rows, Scalar(kind == Load::Ones ? 1 : 0)), product(rows);
    if (kind == Load::Ones) return vector;
    if (kind == Load::Point) {
      vector[m_transform.rows.position(m_traits.longestWeakRow)] = Scalar(1);
      return vector;
    }
    // Along the factor's order, which is mostly along the body.
    const auto positionOf = [&](Index i) { return m_correction != nullptr ? m_inverse.transform.rows.position(i) : i; };
    const auto ramp = [&](Index i) { return double(positionOf(i)) / double(rows) + probeCoefficient<double>(i) / 16; };
    const auto unitOf = [&](Index i) { return m_byCg ? rootOfDiagonal(i) : 1; };
    double mean = 0, masses = 0;
    for (Index i = 0; kind == Load::Balanced && i < rows; ++i) {
      const auto mass = double(unitOf(i) * ofRow(i) / weight(i));
      masses += mass;
      mean += (ramp(i) - mean) * mass / masses;
    }
    // Only a correction gives a response that has the slow modes. A factor takes the ramp in its place.
    const bool takesRamp = kind == Load::Consistent && m_correction == nullptr;
    const Size first = unitOf(0) > 0 ? unitOf(0) * ofCol(0) : 1;
    for (Index i = 0; i < rows; ++i) {
      const Size size = 1 + probeCoefficient<Size>(i);
      vector[i] = takesRamp                ? fromRough<Scalar>(Size(ramp(i)) * ofCol(i) / first)
                  : kind == Load::Balanced ? fromRough<Scalar>(Size(ramp(i) - mean) * unitOf(i))
                  : m_byCg                 ? fromRough<Scalar>(size * unitOf(i))
                           : scaledBy(phase(conjugate(m_inverse.factor.inversePivots[positionOf(i)])), size);
    }
    if (kind != Load::Consistent) return vector;
    if (!takesRamp) precondition(vector, vector);
    multiply(vector, product);
    return product;
  }

 private:
  /// The scales of the natural form, by position. A matching has its own.
  Size ofRow(Index i) const { return m_transform.isMatched() ? 1 : m_form.ofRow(m_transform.rows.origin(i)); }
  Size ofCol(Index j) const { return m_transform.isMatched() ? 1 : m_form.ofCol(m_transform.rows.origin(j)); }
  Size weight(Index i) const { return m_weights.empty() ? 1 : m_weights[i]; }

  Size rootOfDiagonal(Index i) const {
    Scalar diagonal(0);
    m_rows.forEachInLine(i, [&](Index, Index j, Index at) { diagonal += j == i ? m_rows.values[at] : Scalar(0); });
    return std::sqrt(modulus(diagonal) * weight(i));
  }

  /// For CG they make the matrix symmetric. Else each row gets a sum of 1, with the unknowns in their natural units.
  ILUK_DETAIL_NOINLINE void findWeights() {
    if (m_byCg) {
      m_weights.reset(m_form.rows.size());
      for (Index i = 0; i < m_weights.size(); ++i) m_weights[i] = ofRow(i) / ofCol(i);
      return;
    }
    // A diagonal that looks weak may be so only by the units of other unknowns.
    const bool needsBalancing = !m_traits.hasSoundDiagonal() && !m_transform.isMatched() && m_form.rows.empty();
    const Buffer<Size> balanced =
        needsBalancing ? findUnits(m_rows, m_identity, m_traits.hermitian).cols : Buffer<Size>();
    m_weights.reset(m_rows.rows);
    for (Index i = 0; i < m_rows.rows; ++i) {
      Size sum = 0;
      m_rows.forEachInLine(i, [&](Index, Index j, Index at) {
        sum += magnitude(rough(m_rows.values[at])) * (needsBalancing ? balanced[j] : ofCol(j));
      });
      m_weights[i] = 1 / sum;
    }
  }

  ILUK_DETAIL_NOINLINE void multiply(const Vector& x, Vector& y) const {
    forEachProduct(m_rows, x.data(), m_inverse.schedule.sweepThreads(),
                   [&](Index row, const Scalar& sum) { y[row] = scaledBy(sum, weight(row)); });
  }

  /// `x` may be `b`.
  ILUK_DETAIL_NOINLINE void precondition(const Vector& b, Vector& x) const {
    const bool copies = Hermitian || !m_weights.empty();
    for (Index i = 0; copies && i < b.size(); ++i) x[i] = m_weights.empty() ? b[i] : scaledBy(b[i], 1 / m_weights[i]);
    const Scalar* const source = copies ? x.data() : b.data();
    if (m_correction != nullptr) return m_correction->apply(m_inverse, source, x.data());
    runTeam(m_inverse.schedule.sweepThreads(), [&](Member& member) { m_inverse.sweep(member, source, x.data()); });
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
  Buffer<Size> m_weights;  ///< Of the rows; empty for ones.
};

}  // namespace iluk::detail

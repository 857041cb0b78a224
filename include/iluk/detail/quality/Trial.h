// Judges a factor by iterating with it.
#pragma once

#include "../input/Rows.h"
#include "../input/Traits.h"
#include "Forecast.h"
#include "Krylov.h"
#include "Probe.h"

namespace iluk::detail {

enum class Load {
  /// Of one sign, and rough. It excites all modes, the slowest most, as a physical load does.
  Hard,
  /// Smooth, and with a sum of zero. It is the hard load for a Hermitian matrix whose rows sum to zero.
  Balanced,
  /// On the longest row with a weak diagonal, which is often a constraint such as a normalisation. BiCGSTAB can
  /// break down on such a load with a factor that serves others.
  Point,
  /// The product of the matrix and a vector. It flatters a weak factor, but has a solution if the matrix is singular.
  Consistent
};

/// Works in the factor's own numbering, where the matrix is banded and nothing is permuted, and in each row's own
/// units. So it is cheaper than the user's iteration, and does not depend on how the rows are scaled.
template <class Scalar, class Idx, bool Hermitian>
class Trial {
  using Size = SizeOf<Scalar>;
  using Vector = Buffer<Scalar>;

 public:
  /// `rows` are the whole rows of the matrix, which is not empty. An LU factor is tried in BiCGSTAB, which may stall
  /// where CG would not; but on a large definite mesh it does not, and CG shows the rate much sooner.
  template <class Rows>
  Trial(const Rows& rows, const Traits& traits, const Inverse<Scalar, Idx, Hermitian>& inverse, bool largeMesh)
      : m_inverse(inverse),
        m_rows(transformed(rows)),
        m_byCg(Hermitian ||
               (largeMesh && traits.looksDefinite() && !inverse.transform.isMatched() && inverse.factor.isDefinite())),
        m_erratic(!traits.hasSoundDiagonal() || traits.deficit > 0),
        m_pointRow(traits.longestWeakRow),
        m_units(rows.rows) {
    // A diagonal that looks weak may be so only by the units of other unknowns.
    findUnits(traits.weakShare > 0 && !inverse.transform.isMatched() && !m_byCg ? 2 : 0);
  }

  ILUK_DETAIL_COLD Forecast run(Load kind, TrialBudget budget) const {
    // CG's residual falls evenly once it has begun to. BiCGSTAB's does not, least of all without a strong diagonal.
    const double leastDigits = (m_byCg      ? 1
                                : m_erratic ? 3
                                            : 2) +
                               (kind == Load::Point        ? 3
                                : kind == Load::Consistent ? 1
                                                           : 0);
    const double reachable = -0.6 * std::log10(double(rough(epsilonOf<Scalar>())));
    // BiCGSTAB takes more applications than CG for the same digits.
    const double toUsual = m_byCg && !Hermitian ? 1.3 : 1;
    Convergence convergence({budget.granted, budget.tolerable / toUsual}, leastDigits, std::min(reachable, 6.0));
    const auto goesOn = [&](Progress progress) { return convergence.goesOn(progress); };
    if (m_byCg) {
      const auto matrix = [&](const Vector& x, Vector& y) { multiply(x, y); };
      const auto inverse = [&](const Vector& x, Vector& y) {
        if (Hermitian) std::copy(x.begin(), x.end(), y.begin());
        sweep(Hermitian ? y : x, y);
      };
      runCg<Scalar>(load(kind), matrix, inverse, goesOn);
    } else if constexpr (!Hermitian) {
      Vector between(m_units.size());
      const auto preconditioned = [&](const Vector& x, Vector& y) {
        for (Index i = 0; i < x.size(); ++i) between[i] = scaledBy(x[i], m_units[i]);
        sweep(between, between);
        multiply(between, y);
      };
      runBicgstab<Scalar>(load(kind), preconditioned, goesOn);
    }
    Forecast forecast = convergence.forecast();
    forecast.applications *= toUsual;
    return forecast;
  }

 private:
  /// For CG, the roots of the diagonal. Else the rows' sums, after the columns were brought to equal sums so often.
  ILUK_DETAIL_NOINLINE void findUnits(int balancings) {
    Buffer<Size> ofColumns(balancings > 0 ? m_units.size() : 0, 1), sums;
    for (int pass = 0; pass <= balancings; ++pass) {
      sums.assign(pass < balancings ? m_units.size() : 0, std::numeric_limits<Size>::min());
      for (Index i = 0; i < m_units.size(); ++i) {
        const auto sizeAt = [&](Index at) { return magnitude(rough(m_rows.values[at])); };
        Size sum = 0;
        m_rows.forEachInLine(i, [&](Index, Index col, Index at) {
          sum += m_byCg ? sizeAt(at) * Size(col == i) : pass > 0 ? sizeAt(at) * ofColumns[col] : sizeAt(at);
        });
        m_units[i] = m_byCg ? std::sqrt(sum) : sum;
        if (pass < balancings)
          m_rows.forEachInLine(i, [&](Index, Index col, Index at) { sums[col] += sizeAt(at) / sum; });
      }
      for (Index col = 0; col < sums.size(); ++col) ofColumns[col] = 1 / sums[col];
    }
  }

  Vector load(Load kind) const {
    const Index size = m_units.size();
    Vector vector(size, Scalar(0));
    if (kind == Load::Point) {
      vector[m_inverse.transform.rows.position(m_pointRow)] = Scalar(1);
      return vector;
    }
    if (kind == Load::Balanced) return balancedLoad();
    for (Index i = 0; i < size; ++i) {
      const Size noise = probeCoefficient<Size>(i), ramp = Size(i) / Size(size) + noise / 64;
      vector[i] = kind == Load::Consistent ? fromRough<Scalar>(m_byCg && m_units[0] > 0 ? ramp / m_units[0] : ramp)
                  : m_byCg                 ? fromRough<Scalar>((1 + noise) * m_units[i])
                                           : scaledBy(phase(conjugate(m_inverse.factor.inversePivots[i])), 1 + noise);
    }
    if (kind == Load::Hard) return vector;
    Vector product(size);
    multiply(vector, product);
    return product;
  }

  /// A ramp along the factor's order, less its mean.
  Vector balancedLoad() const {
    const auto rampAt = [&](Index i) { return double(i) / double(m_units.size()) + probeCoefficient<double>(i) / 8; };
    double sum = 0, weights = 0;
    for (Index i = 0; i < m_units.size(); ++i) {
      sum += rampAt(i) * double(m_units[i]);
      weights += double(m_units[i]);
    }
    Vector vector(m_units.size());
    for (Index i = 0; i < vector.size(); ++i)
      vector[i] = fromRough<Scalar>(Size(rampAt(i) - sum / weights) * (m_byCg ? m_units[i] : 1));
    return vector;
  }

  /// For BiCGSTAB, in the rows' units.
  ILUK_DETAIL_NOINLINE void multiply(const Vector& x, Vector& y) const {
    runRanges(m_inverse.schedule.threads, x.size(), [&](Index begin, Index end) {
      for (Index row = begin; row < end; ++row) {
        // Two sums, as each addition would wait for the last.
        Scalar even(0), odd(0);
        const auto term = [&](Index at) { return times(m_rows.values[at], x[m_rows.indices[at]]); };
        Index at = m_rows.begin(row);
        const Index last = m_rows.end(row) - 1;
        for (; at < last; at += 2) {
          even += term(at);
          odd += term(at + 1);
        }
        if (at == last) even += term(at);
        y[row] = scaledBy(Scalar(even + odd), m_byCg ? 1 : 1 / m_units[row]);
      }
    });
  }

  void sweep(const Vector& b, Vector& x) const {
    runTeam(m_inverse.schedule.threads, [&](Member& member) { m_inverse.sweep(member, b.data(), x.data()); });
  }

  template <class Rows>
  MatrixView<Scalar, Idx> transformed(const Rows& rows) {
    if constexpr (std::is_same_v<Rows, MatrixView<Scalar, Idx>>) {
      if (m_inverse.transform.isIdentity()) return rows;
    }
    return (m_copy = RowCopy<Scalar, Idx>(rows, m_inverse.transform)).view();
  }

  Inverse<Scalar, Idx, Hermitian> m_inverse;
  RowCopy<Scalar, Idx> m_copy;
  MatrixView<Scalar, Idx> m_rows;
  bool m_byCg;
  bool m_erratic;
  Index m_pointRow;
  Buffer<Size> m_units;  ///< Of each row's residual.
};

}  // namespace iluk::detail

// Judges a preconditioner by iterating with it.
#pragma once

#include "../../factor/numeric/Numeric.h"
#include "Convergence.h"
#include "TrialSystem.h"

namespace iluk::detail {

/// It refers to the matrix and the factor, and goes on where it has stopped for as long as those stay in place.
template <class Scalar, class Idx, bool Hermitian>
class Trial {
 public:
  /// `rows` are the whole rows of the matrix, which is not empty. `correction` may be null.
  template <class Rows>
  Trial(const Rows& rows, const NaturalForm<SizeOf<Scalar>, Idx>& form, const Inverse<Scalar, Idx, Hermitian>& inverse,
        const Correction<Scalar, Idx, Hermitian>* correction, RightHandSide kind)
      : m_system(rows, form, inverse, correction),
        m_asked(kind),
        m_kind(kind),
        m_hasConstraint(hasConstraint(rows, form.traits)) {
    const Traits& traits = form.traits;
    const bool isSingular = traits.annihilatesOnes || (correction != nullptr && correction->floats);
    if (kind == RightHandSide::Hard && isSingular)
      m_kind = traits.hermitian && traits.looksDiffusive() && correction == nullptr ? RightHandSide::Balanced
                                                                                    : RightHandSide::Consistent;
  }

  bool isFor(RightHandSide kind, bool corrected) const {
    return kind == m_asked && corrected == m_system.isCorrected();
  }
  /// The applications so far.
  double spent() const { return m_spent; }

  /// For an incomplete factor: iterates until the rate is steady, or the budget is spent.
  ILUK_DETAIL_COLD Forecast resume(TrialBudget budget) {
    if (m_spent == 0) begin(m_kind);
    do {
      step();
      if (m_forecast.steady && needsPointRightHandSide()) {
        m_beforePoint = m_forecast;
        m_forecast.steady = false;
        budget.granted = std::max(budget.granted, m_spent + m_forecast.applications);
        budget.tolerable = std::max(budget.tolerable, 2 * m_forecast.applications);
        begin(RightHandSide::Point);
      }
    } while (!m_forecast.steady && !m_forecast.diverges && budget.covers(m_forecast) && m_spent < budget.pauseAt);
    return m_forecast;
  }

  /// For a complete factor that is not exact, as its pivots were replaced or the matrix is ill-conditioned.
  ILUK_DETAIL_COLD Forecast judgeComplete(const NumericResult& numeric) {
    const RightHandSide wanted = m_kind;
    Forecast forecast = solveInFull(wanted == RightHandSide::Hard ? RightHandSide::Ones : wanted);
    // Ones may miss for the rows' units alone. But where pivots were replaced, those may be to blame.
    if (wanted == RightHandSide::Hard && !forecast.steady && numeric.replacedPivots == 0)
      forecast = solveInFull(wanted);
    if (forecast.steady) return forecast;
    const Forecast inRange = solveInFull(RightHandSide::Consistent);
    // A factor that nothing has changed is as good as any, and what it misses is lost to rounding in the matrix. Of two
    // that solve neither right-hand side, the one that does more for the easier is the better.
    if (!inRange.steady || (numeric.replacedPivots == 0 && numeric.shift == 0)) forecast = inRange;
    forecast.onlyInRange = inRange.steady;
    return forecast;
  }

 private:
  static double digitsOfScalar() { return -std::log10(double(rough(epsilonOf<Scalar>()))); }
  static double reachableDigits() {
    return std::min(evidence::reachableShare * digitsOfScalar(), evidence::solveDigits);
  }

  bool needsPointRightHandSide() const { return m_kind != RightHandSide::Point && m_hasConstraint; }

  /// Whether the longest row with a weak diagonal is an equation of another kind, such as a normalisation.
  template <class Rows>
  static bool hasConstraint(const Rows& rows, const Traits& traits) {
    if (!traits.hasHub || traits.symmetricPattern || traits.longestWeakRow < 0) return false;
    const Index row = traits.longestWeakRow;
    SizeOf<Scalar> sizes = 0;
    rows.forEachInLine(row, [&](Index, Index, Index at) { sizes += modulus(rows.values[at]); });
    const auto length = double(rows.end(row) - rows.begin(row));
    return double(modulus(rows.entryAt(row, row))) * length <= evidence::diagonalOfConstraint * double(sizes);
  }

  ILUK_DETAIL_COLD void begin(RightHandSide kind) {
    m_kind = kind;
    m_residual = Convergence(evidenceFor(kind));
    m_solution = {};
    if (kind != RightHandSide::Known) {
      start(m_system.rightHandSide(kind));
      return;
    }
    // From the negative of the solution as a start, the iterate is the error.
    m_error = m_residual;
    m_solution = m_system.knownSolution();
    start(m_system.productWith(m_solution));
    combine<Scalar>(-1, m_solution, 0, m_solution);
    m_firstError = m_system.squareOfError(m_solution);
  }

  ILUK_DETAIL_COLD void start(Buffer<Scalar> residual) {
    if (m_system.isForCg()) {
      m_cg = Cg<Scalar>(std::move(residual));
    } else if constexpr (!Hermitian) {
      // A product of the matrix has too little of the slow modes to serve as the shadow residual.
      Buffer<Scalar> shadow = m_kind == RightHandSide::Known ? m_system.rightHandSide(RightHandSide::Hard) : residual;
      m_bicgstab = Bicgstab<Scalar>(std::move(residual), std::move(shadow));
    }
  }

  ILUK_DETAIL_COLD Progress iterate() {
    const auto matrix = [&](const Buffer<Scalar>& x, Buffer<Scalar>& y) { m_system.multiply(x, y); };
    const auto inverse = [&](const Buffer<Scalar>& b, Buffer<Scalar>& x) { m_system.precondition(b, x); };
    ++m_spent;
    if constexpr (!Hermitian) {
      if (!m_system.isForCg()) return m_bicgstab.step({matrix, inverse, m_solution});
    }
    return m_cg.step({matrix, inverse, m_solution});
  }

  ILUK_DETAIL_COLD void step() {
    m_residual.note(iterate());
    m_forecast = m_residual.forecast();
    if (m_kind == RightHandSide::Known && !m_forecast.diverges) watchError();
    // A matrix that LU's class tries in CG will be solved in BiCGSTAB.
    if (m_system.isForCg() && !Hermitian) {
      const double decades = m_system.isCorrected() ? 0 : m_system.traits().contrast;
      m_forecast.applications *= evidence::bicgstabOverCg + decades / evidence::decadesForBicgstab;
    }
    if (m_kind != RightHandSide::Point) return;
    m_forecast.applications *= evidence::erraticPoint;
    m_forecast = m_beforePoint.with(m_forecast);
  }

  /// The residual hides slow modes, and the error shows them. So the rate is steady once the error's is. But an error
  /// that stays while the residual falls to rounding lies in a null space, and does no harm.
  void watchError() {
    m_error.note({m_system.squareOfError(m_solution) / m_firstError});
    const Forecast& ofError = m_error.forecast();
    m_forecast.onlyInRange =
        ofError.digits < 1 && m_forecast.digits >= std::min(evidence::singularDigits, reachableDigits());
    m_forecast.steady = ofError.steady || m_forecast.onlyInRange || m_forecast.digits >= reachableDigits() + 1;
    if (ofError.steady) m_forecast.applications = ofError.applications;
  }

  ILUK_DETAIL_COLD Evidence evidenceFor(RightHandSide kind) const {
    const Traits& traits = m_system.traits();
    // A product of the matrix hides a free body's slow modes until late, and rounding spoils only its last digits.
    if (kind == RightHandSide::Consistent && m_system.isCorrected() && !traits.looksDiffusive())
      return {reachableDigits() - 1, reachableDigits() - 1};

    const double converged = m_system.isCorrected() ? evidence::correctedDigits : evidence::convergedDigits;
    Evidence wanted{evidence::inCg, std::min(reachableDigits(), converged)};
    if (!m_system.isForCg())
      wanted.leastDigits =
          traits.hasSoundDiagonal() && traits.deficit == 0 ? evidence::inBicgstab : evidence::inBicgstabIfWeak;
    if (kind == RightHandSide::Point) wanted.leastDigits += evidence::moreForPoint;
    if (kind == RightHandSide::Consistent) wanted.leastDigits += evidence::moreForProduct;
    wanted.leastDigits = std::min(wanted.leastDigits, wanted.mostDigits);

    // The slow modes of a shell turn up in bursts, between which CG's coefficients look steady.
    if (!traits.isElliptic() || !m_system.isForCg() || kind == RightHandSide::Known) return wanted;
    wanted.stepsForRoot = traits.looksDiffusive() ? evidence::stepsOfDiffusion : evidence::stepsOfSolid;
    // A correction gives each island an unknown.
    if (!m_system.isCorrected()) wanted.hiddenDigits = m_system.digitsForItsIslands();
    return wanted;
  }

  /// Judges by the true residual, from which the solver's own may have parted.
  ILUK_DETAIL_COLD Forecast solveInFull(RightHandSide kind) {
    const double reachable = reachableDigits();
    Convergence convergence({reachable, reachable});
    const Forecast& soFar = convergence.forecast();
    const double square = m_system.trueSquareAfter(kind, [&](const Buffer<Scalar>& b) {
      m_solution.assign(b.size(), Scalar(0));
      start(b);
      while (!soFar.steady && !soFar.diverges && soFar.spent < evidence::nearlyExactSolve) convergence.note(iterate());
      return std::move(m_solution);
    });
    Forecast forecast = soFar;
    forecast.digits = isFinite(square) ? std::clamp(digitsOf(square), 0.0, reachable) : 0;
    forecast.steady = forecast.digits >= reachable * evidence::convergedDigits / evidence::solveDigits;
    forecast.applications = forecast.steady ? forecast.spent : Forecast::never;
    return forecast;
  }

  TrialSystem<Scalar, Idx, Hermitian> m_system;
  RightHandSide m_asked;
  RightHandSide m_kind;  ///< The one that it iterates on.
  bool m_hasConstraint;
  Cg<Scalar> m_cg;
  Bicgstab<Scalar> m_bicgstab;
  Buffer<Scalar> m_solution;  ///< It is empty where only the residual matters.
  Convergence m_residual, m_error;
  double m_firstError = 1;  ///< Its square.
  double m_spent = 0;
  Forecast m_forecast;
  Forecast m_beforePoint;
};

}  // namespace iluk::detail

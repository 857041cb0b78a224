// The life cycle of the textbook factor: a symbolic pass for each pattern, and a numeric one for each matrix.
#pragma once

#include "../support/QuietArithmetic.h"
#include "Call.h"
#include "LevelAnalysis.h"
#include "Reporting.h"
#include "input/Rows.h"

namespace iluk::detail {

/// What `FixedLUK` and `FixedCholeskyK` hold. From `factorize` below, the way to the book's loop is
/// `Factorization::factorize`, `NumericPass::run`, `eliminateSpan` in numeric/Dispatch.h, and `eliminateRow` in
/// numeric/LuElimination.h. Rows that repeat or come in nodes take faster kernels there, which do the same additions.
template <class ScalarType, class StorageIndex, bool Hermitian>
class FixedFactor {
 public:
  using Scalar = ScalarType;
  using Idx = IdxFor<StorageIndex>;

  Settings settings;
  Buffer<Index> permutation;  ///< With `Ordering::Custom`, the new position of each unknown.

  void settingChanged(Affects what) {
    if (what == Affects::Pattern) m_pattern.forget();
  }

  template <class View>
  ILUK_DETAIL_COLD void run(Call call, View matrix) {
    const QuietArithmetic quiet;
    // This is what an exception leaves.
    m_report.status = Status::NotComputed;
    const bool isAnalysed = call == Call::Factorize && m_factorization.hasPattern() && brokenRule() == nullptr &&
                            m_pattern.recognises(matrix);
    if (!isAnalysed && !accept(matrix)) return;
    matrix.ascending = m_pattern.shape().ascending;
    if (!isAnalysed) analyzePattern(matrix);
    if (call == Call::Analyze) {
      startReport(m_factorization.hasPattern() ? Outcome{Status::Analyzed} : outcome());
      return;
    }
    if (m_factorization.hasPattern()) factorize(matrix);
    startReport(outcome());
    addFactorization(m_factorization, settings, m_pattern.shape().entries, m_report);
  }

  template <bool Adjoint, bool OneColumn>
  void solve(const Columns<const Scalar>& b, const Columns<Scalar>& x) const {
    m_factorization.template solve<Adjoint, OneColumn>(b, x);
  }

  bool hasFactor() const { return tellsOfFactor(m_report); }
  const Factorization<Scalar, Idx, Hermitian>& factorization() const { return m_factorization; }
  const ScratchPool<Scalar>& scratch() const { return m_factorization.scratch(); }
  const Report& report() const { return m_report; }
  Index rows() const { return m_pattern.rows(); }
  Index cols() const { return m_pattern.cols(); }
  static std::string explanation() { return nothingToChoose; }

 private:
  /// The symbolic pass. It reads no value.
  template <class View>
  void analyzePattern(const View& matrix) {
    ++m_analyses;
    m_factorization.recipe = settings.recipe();
    const WholeRows<View, Idx> whole(matrix, Reading::Pattern);
    Reorderer<typename WholeRows<View, Idx>::Rows, Idx, false> reorderer(whole.rows(), permutation);
    analyzeByLevel(whole.rows(), reorderer, settings.levelRule, limit(), m_factorization);
  }

  /// The numeric pass.
  template <class View>
  void factorize(const View& matrix) {
    m_factorization.recipe = settings.recipe();
    m_factorization.factorize(matrix, settings, Shifting::Allowed);
    m_factorization.finish(settings.droptol, settings.precision);
  }

  /// Forgets the last matrix, and checks the settings and this one's pattern.
  template <class View>
  bool accept(const View& matrix) {
    m_factorization.clear();
    const char* const rule = firstBrokenRule(brokenRule(), settings.ordering, permutation, matrix.rows);
    const Refusal refusal = m_pattern.accept(matrix, rule);
    if (!refusal.outcome.failed()) return true;
    startReport(refusal.outcome);
    RemarksAccess::of(m_report).optionRule = refusal.optionRule;
    return false;
  }

  const char* brokenRule() const {
    if (settings.level == AutoLevel)
      return "setLevel takes 0 or more on a fixed factor; IncompleteLUK and IncompleteCholeskyK choose a level";
    return settings.level < 0 ? "setLevel takes 0 or more" : settings.brokenRule();
  }

  Outcome outcome() const { return m_factorization.outcome(); }
  EntryLimit limit() const { return explicitLimit(settings, m_pattern.dimensions()); }

  /// Replaces the report by one that tells of this outcome, and not yet of a factor.
  ILUK_DETAIL_COLD void startReport(Outcome result) {
    m_report = reportOf(result, settings, m_pattern, limit());
    m_report.analyses = m_analyses;
    m_report.bytes = sizeof(*this) + bytesIn(m_factorization, permutation);
    RemarksAccess::of(m_report).fixed = true;
  }

  KnownPattern<Scalar, StorageIndex> m_pattern;
  Factorization<Scalar, Idx, Hermitian> m_factorization;
  Index m_analyses = 0;
  Report m_report;
};

}  // namespace iluk::detail

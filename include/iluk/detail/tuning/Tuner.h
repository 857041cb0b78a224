// The life cycle of a class that chooses: what each call forgets, and what it hands to the policy and its executor.
#pragma once

#include "../factor/Call.h"
#include "../factor/Reporting.h"
#include "../support/QuietArithmetic.h"
#include "Executor.h"
#include "UseCounter.h"
#include "policy/Explanation.h"
#include "policy/Repetition.h"

namespace iluk::detail {

/// What `IncompleteLUK` and `IncompleteCholeskyK` hold.
template <class ScalarType, class StorageIndex, bool Hermitian>
class Tuner {
 public:
  using Scalar = ScalarType;
  using Idx = IdxFor<StorageIndex>;
  using CorrectionType = Correction<Scalar, Idx, Hermitian>;

  Wishes settings;
  Buffer<Index> permutation;  ///< With `Ordering::Custom`, the new position of each unknown.

  void settingChanged(Affects what) {
    if (what == Affects::Pattern) m_pattern.forget();
    if (what == Affects::Pattern || (what == Affects::Choice && settings.automatic())) forgetChoice();
    if (what == Affects::Choice || what == Affects::Values) m_hasNewSettings = true;
  }
  /// The next call then chooses as a new object would.
  void forgetChoice() { m_mustForget = true; }

  /// `offer` is a coarse correction that the choice may take, or null.
  template <class View>
  ILUK_DETAIL_COLD void run(Call call, View matrix, CorrectionType* offer = nullptr) {
    const QuietArithmetic quiet;
    // This is what an exception leaves, and nothing that was under way is trusted afterwards.
    m_report.status = Status::NotComputed;
    if (m_isUnderWay) {
      m_pattern.forget();
      m_mustForget = true;
    }
    m_isUnderWay = true;
    const bool isKnown = settings.brokenWish() == nullptr && m_pattern.recognises(matrix);
    if (m_mustForget || (!settings.reuse && (call != Call::Factorize || !isKnown))) forget(matrix.rows);

    if (isKnown || accept(matrix)) {
      matrix.ascending = m_pattern.shape().ascending;
      if (call == Call::Analyze) {
        analyze(matrix);
      } else {
        serveWithinMemory(matrix, mayCorrect() ? offer : nullptr);
      }
    }
    m_isUnderWay = false;
  }

  /// The user's solves, which are counted.
  template <bool Adjoint, bool OneColumn>
  void solve(const Columns<const Scalar>& b, const Columns<Scalar>& x) const {
    m_uses.add(b.count);
    factorization().template solve<Adjoint, OneColumn>(b, x);
  }
  const UseCounter& uses() const { return m_uses; }
  UseCounter& uses() { return m_uses; }

  bool hasFactor() const { return tellsOfFactor(m_report); }
  bool isCorrected() const { return m_policy.hasMethod() && m_policy.method().corrected; }
  const Factorization<Scalar, Idx, Hermitian>& factorization() const { return m_held.factorization; }
  const ScratchPool<Scalar>& scratch() const { return factorization().scratch(); }
  const Report& report() const { return m_report; }
  Index rows() const { return m_pattern.rows(); }
  Index cols() const { return m_pattern.cols(); }
  std::string explanation() const { return explanationOf(m_policy, settings, applicationsInIteration); }

 private:
  static constexpr double applicationsInIteration = Hermitian ? 1 : 2;

  /// Forgets all that depends on values or on use. What depends on the pattern alone stays, as it changes no result.
  ILUK_DETAIL_COLD void forget(Index nextRows) {
    const Use use = m_uses.take();
    if (m_policy.hasMethod()) m_repetition.note(m_policy, use, double(nextRows));
    m_policy = {};
    if (m_memory == Memory::Lean) m_held.forgetPattern();
    m_memory = Memory::Roomy;
    m_mustForget = false;
  }

  /// Forgets the last pattern, and checks the settings and this one.
  template <class View>
  ILUK_DETAIL_COLD bool accept(const View& matrix) {
    m_held.forgetPattern();
    m_isNewPattern = true;
    m_isOpened = false;
    const char* const rule = firstBrokenRule(settings.brokenWish(), settings.ordering, permutation, matrix.rows);
    const Refusal refusal = m_pattern.accept(matrix, rule);
    if (!refusal.outcome.failed()) return true;
    startReport(refusal.outcome);
    RemarksAccess::of(m_report).optionRule = refusal.optionRule;
    return false;
  }

  /// The whole symbolic pass if that needs no values. It counts as one even if it must wait for them, unless a matching
  /// comes before everything, or a run goes on with the pattern that it has.
  template <class View>
  void analyze(const View& matrix) {
    m_isOpened = settings.matching != Matching::On && (m_isNewPattern || !m_policy.hasMethod());
    m_analyses += m_isOpened;
    const Recipe recipe = settings.explicitRecipe();
    const bool needsValues = settings.automatic() || recipe.needsValues() || isCorrected();
    if (!needsValues) {
      const Job<View, Idx, Hermitian> job{matrix, settings, permutation, limit(), nullptr, m_held};
      Executor(job, m_isNewPattern).analyze(recipe);
    }
    const bool hasFailed = !needsValues && !factorization().hasPattern();
    startReport(hasFailed ? factorization().analysis : Outcome{Status::Analyzed});
    RemarksAccess::of(m_report).onlyChecked = needsValues;
  }

  /// An exact factor leaves nothing to correct, and a hierarchy needs room in its indices.
  bool mayCorrect() const {
    const bool isSmall = settings.automatic() ? rows() <= kinds::fewRows : rows() < kinds::manyRows;
    return !isSmall && !settings.explicitRecipe().isComplete() &&
           m_pattern.shape().entries <= std::numeric_limits<Idx>::max() / 2;
  }

  /// If memory runs out under the roomy default cap, all is freed, and the choice starts again under the lean one.
  template <class View>
  ILUK_DETAIL_COLD void serveWithinMemory(const View& matrix, CorrectionType* offer) {
    const auto size = double(rows()), stored = double(m_pattern.shape().entries);
    // A triangle need not store its whole diagonal.
    const double entries = std::max(entriesInBothTriangles(stored, size, Hermitian), stored);
    const Arrival arrival{size, entries, Hermitian, m_isNewPattern, offer != nullptr, m_hasNewSettings, m_uses.take()};
    const Index lean = entryLimit(settings, m_pattern.dimensions(), Memory::Lean).entries;
    const auto mayGoLean = [&] { return m_held.hasUsedCap && rows() > kinds::fewRows && limit().entries > lean; };
    m_held.hasUsedCap = false;
    if (unlessMemoryRunsOut([&] { serve(matrix, offer, arrival); }, mayGoLean)) return;
    m_memory = Memory::Lean;
    m_policy = {};
    m_held.forgetPattern();
    if (offer != nullptr) offer->discard();
    serve(matrix, offer, arrival);
  }

  template <class View>
  ILUK_DETAIL_COLD void serve(const View& matrix, CorrectionType* offer, const Arrival& arrival) {
    const Job<View, Idx, Hermitian> job{matrix, settings, permutation, limit(), offer, m_held};
    Executor executor(job, m_isNewPattern);
    m_policy.begin(settings, arrival);
    executor.serve(m_policy);
    if (executor.badValues().failed()) {
      startReport(executor.badValues());
      return;
    }

    // The first pattern completes the analysis that `analyzePattern` began.
    m_analyses += std::max<Index>(executor.analyses() - m_isOpened, 0);
    m_isOpened = false;
    if (factorization().hasPattern()) m_isNewPattern = false;
    if (!factorization().outcome().failed()) m_hasNewSettings = false;
    startReport(factorization().outcome());
    addFactorization(factorization(), settings, m_pattern.shape().entries, m_report);
    // A limit that nothing reached would say less, and gives the same pattern.
    if (settings.automatic() && factorization().recipe.isSized()) m_report.level = factorization().highestLevel;
    if (hasFactor()) addJudgement();
  }

  EntryLimit limit() const { return entryLimit(settings, m_pattern.dimensions(), m_memory); }

  /// Replaces the report by one that tells of this outcome, and not yet of a factor.
  ILUK_DETAIL_COLD void startReport(Outcome result) {
    m_report = reportOf(result, settings, m_pattern, limit());
    m_report.analyses = m_analyses;
    m_report.bytes = sizeof(*this) + bytesIn(m_held, m_policy, permutation);
    RemarksAccess::of(m_report).automatic = settings.automatic();
  }

  /// Adds to the report what the policy knows of the factor.
  ILUK_DETAIL_COLD void addJudgement() {
    m_report.age = m_policy.age();
    if (!settings.recipeDependsOnValues() && !isCorrected()) return;
    const Forecast& forecast = m_policy.forecast();
    m_report.probeError = m_held.probeError;
    if (forecast.steady)
      m_report.expectedIterations = Index(std::ceil(forecast.applications / applicationsInIteration));
    if (!forecast.steady) m_report.status = Status::Unstable;
    if (m_held.unmatchedRow >= 0) m_report.status = Status::StructurallySingular;
    m_report.row = m_held.unmatchedRow;

    Remarks& remarks = RemarksAccess::of(m_report);
    remarks.largeAndElliptic = m_held.isElliptic && rows() >= kinds::manyRows;
    remarks.onlyInRange = forecast.onlyInRange;
    remarks.wouldGainFromReuse = !settings.reuse && m_repetition.wouldGainFromReuse();
    if (const double entries = m_policy.search().choice().excludedWorthNaming(); entries > 0) {
      remarks.excludedFillRatio = entries / double(m_pattern.shape().entries);
      remarks.excludedBytes = entries * double(sizeof(Scalar) + sizeof(Idx));
    }
  }

  KnownPattern<Scalar, StorageIndex> m_pattern;
  Holdings<Scalar, Idx, Hermitian> m_held;
  Policy m_policy;
  Repetition m_repetition;
  UseCounter m_uses;
  Report m_report;
  Index m_analyses = 0;
  Memory m_memory = Memory::Roomy;
  bool m_isNewPattern = true;     ///< Whether no `factorize` has served this pattern yet.
  bool m_isOpened = false;        ///< Whether `analyzePattern` has counted an analysis that is still to be completed.
  bool m_hasNewSettings = false;  ///< Whether the factor was made with other numeric settings.
  bool m_mustForget = false;
  bool m_isUnderWay = false;
};

}  // namespace iluk::detail

// What each call of a preconditioner does, given those before it.
#pragma once

#include "../automatic/Search.h"
#include "../factor/input/Fingerprint.h"
#include "../support/QuietArithmetic.h"
#include "Reporting.h"
#include "Reuse.h"

namespace iluk::detail {

enum class Call { Analyze, Factorize, Compute };

template <class ScalarType, class StorageIndex, bool Hermitian>
class StateMachine {
 public:
  using Scalar = ScalarType;
  /// Offsets are signed differences of indices, and shared between rows, so 16 bits would save nothing.
  using Idx = IdxFor<StorageIndex>;
  using InverseType = Inverse<Scalar, Idx, Hermitian>;
  using CorrectionType = Correction<Scalar, Idx, Hermitian>;

  template <class Value>
  void set(Value Settings::*setting, Value value) {
    if (change(m_settings.*setting, std::move(value))) m_stage = Stage::Empty;
  }
  template <class Value>
  void set(Value Wishes::*setting, Value value) {
    if (change(m_settings.wishes.*setting, value) && m_settings.automatic())
      m_stage = std::min(m_stage, Stage::Checked);
  }
  template <class Value>
  void set(Value NumericSettings::*setting, Value value) {
    // The number of threads changes no bit, so it must not change a choice either.
    if (change(m_settings.numeric.*setting, value) && !std::is_same_v<Value, int>) m_reuse.distrust();
  }

  /// `offer` is a coarse correction that the choice may take, or null.
  template <class View>
  ILUK_DETAIL_COLD void run(Call call, View matrix, CorrectionType* offer) {
    const QuietArithmetic quiet;
    const Count applications = m_uses.take();
    m_report.status = Status::NotComputed;
    // Through a pointer, so that only a file that factorizes has to compile the sweeps.
    m_solve = [](const InverseType& inverse, Columns<const Scalar> b, Columns<Scalar> x) { inverse.solve(b, x); };
    const bool known = call == Call::Factorize && m_stage != Stage::Empty &&
                       m_settings.brokenRule(matrix.rows) == nullptr && fingerprintOf(matrix) == m_fingerprint;
    if (!known && !accept(matrix)) return;
    matrix.ascending = m_shape.ascending;
    if (call == Call::Analyze) return analyze(matrix);
    // An exact factor leaves nothing to correct, and a hierarchy needs room in its indices.
    const bool isExact = m_settings.level == completeLevel && !m_settings.explicitRecipe().isSized();
    const bool isSmall = m_settings.automatic() ? matrix.rows <= fewRows : matrix.rows < manyRows;
    if (isExact || isSmall || m_shape.entries > std::numeric_limits<Idx>::max() / 2) offer = nullptr;
    const bool offeredAsBefore = std::exchange(m_isOffered, offer != nullptr) == (offer != nullptr);
    if (m_stage == Stage::Planned && offeredAsBefore && reusePlan(matrix, offer, applications)) return;
    makePlan(matrix, offer);
  }

  bool hasFactor() const {
    return computationInfo(m_report.status) == Eigen::Success && m_report.status != Status::Analyzed;
  }
  const Factorization<Scalar, Idx, Hermitian>& factorization() const { return m_plan.factorization; }
  const ScratchPool<Scalar>& scratch() const { return m_plan.factorization.inverse().scratch; }

  /// The user's solves, which are counted.
  template <bool Adjoint, bool OneColumn>
  void solve(const Columns<const Scalar>& b, const Columns<Scalar>& x) const {
    constexpr Index breakEven = 4;  // A panel costs about as much as this many single columns.
    const InverseType inverse = m_plan.factorization.inverse();
    m_uses.add(b.count);
    Index first = 0;
    if constexpr (!OneColumn) {
      for (; b.count - first >= breakEven; first += panelWidth) {
        const Index count = std::min<Index>(b.count - first, panelWidth);
        inverse.template solvePanel<panelWidth, Adjoint && !Hermitian>(b.part(first, count), x.part(first, count));
      }
    }
    for (; first < b.count; ++first) {
      if constexpr (Adjoint && !Hermitian) inverse.template solvePanel<1, true>(b.part(first, 1), x.part(first, 1));
      if constexpr (!Adjoint || Hermitian) m_solve(inverse, b.part(first, 1), x.part(first, 1));
    }
  }

  bool isCorrected() const { return hasFactor() && m_plan.recipe.corrected; }
  const Settings& settings() const { return m_settings; }
  const Report& report() const { return m_report; }
  int level() const { return hasFactor() ? m_report.level : m_settings.level; }
  /// Those of the last matrix, good or bad.
  Index rows() const { return std::max<Index>(m_fingerprint.rows, 0); }
  Index cols() const { return std::max<Index>(m_fingerprint.cols, 0); }

  std::string explanation() const {
    if (!m_choice.attempts.empty()) return explanationOf(m_choice, Hermitian ? 1 : 2);
    return m_settings.automatic() ? "No choice has been made.\n" : "The level is set, so there is nothing to choose.\n";
  }

 private:
  /// A stage is entered only when its work is done, so that an exception leaves an earlier one.
  enum class Stage {
    Empty,    ///< Nothing can be reused.
    Checked,  ///< The pattern with `m_fingerprint` is well formed.
    Opened,   ///< And `analyzePattern` has done its part.
    Planned   ///< And the plan is whole.
  };

  template <class Value>
  static bool change(Value& setting, Value value) {
    if (setting == value) return false;
    setting = std::move(value);
    return true;
  }

  /// Forgets the last matrix, and checks the settings and this one's pattern.
  template <class View>
  ILUK_DETAIL_COLD bool accept(const View& matrix) {
    m_stage = Stage::Empty;
    m_plan.clear();
    m_choice = Choice();
    m_fingerprint.rows = matrix.rows;
    m_fingerprint.cols = matrix.cols;
    m_shape = inspectShape(matrix);
    const char* rule = m_settings.brokenRule(matrix.rows);
    if (rule == nullptr) rule = m_settings.brokenPermutationRule();

    Outcome outcome = m_shape.outcome;
    if (!outcome.failed() && rule != nullptr) outcome = {Status::InvalidOption};
    const auto copiedEntries = double(m_shape.entries) * (Hermitian ? 2 : 1);
    if (!outcome.failed() && (matrix.rows > maxIndex || copiedEntries > double(std::numeric_limits<Idx>::max()))) {
      outcome = {Status::IndexOverflow};
    }
    if (outcome.failed()) {
      announce(outcome);
      RemarksAccess::of(m_report).optionRule = rule != nullptr ? rule : "";
      return false;
    }
    m_fingerprint = fingerprintOf(matrix);
    m_stage = Stage::Checked;
    return true;
  }

  bool patternNeedsValues() const { return m_settings.planDependsOnValues() || m_settings.explicitRecipe().isSized(); }

  template <class View, class Use>
  void withPlanner(const View& matrix, bool withValues, const Use& use) {
    withRows<Idx>(matrix, withValues, [&](const auto& wholeRows) {
      Planner<std::decay_t<decltype(wholeRows)>, Idx, Hermitian> planner(wholeRows, m_settings, limit());
      use(planner);
    });
  }

  /// The whole symbolic pass if that needs no values. A matching comes before everything.
  template <class View>
  void analyze(const View& matrix) {
    if (m_settings.matching != Matching::On) {
      ++m_analyses;
      if (!patternNeedsValues())
        withPlanner(matrix, false, [&](auto& planner) { planner.analyze(m_settings.explicitRecipe(), m_plan); });
      m_stage = Stage::Opened;
    }
    const bool failed = !patternNeedsValues() && m_plan.analysis.failed();
    announce(failed ? m_plan.analysis : Outcome{Status::Analyzed});
  }

  /// Whether other values can spoil the plan, so that each factor is probed.
  bool isWatched() const { return m_settings.planDependsOnValues() || m_isOffered; }

  template <class View>
  ILUK_DETAIL_COLD void makePlan(const View& matrix, CorrectionType* offer) {
    const Stage before = std::exchange(m_stage, Stage::Checked);
    const bool chooses = m_settings.automatic() ? matrix.rows > 0 : offer != nullptr;
    m_choice = {before == Stage::Planned ? m_reuse.solves() : double(m_settings.wishes.expectedSolves.valueOr(1))};
    m_unmatchedRow = -1;
    m_reuse = {};
    const bool isAnalysed = before == Stage::Opened && !patternNeedsValues() && !chooses;
    if (const Outcome badValues = chooses ? search(matrix, offer) : follow(matrix, isAnalysed); badValues.failed()) {
      m_stage = patternNeedsValues() ? std::min(before, Stage::Opened) : Stage::Checked;
      return announce(badValues);
    }
    // The first pattern completes the analysis that `analyzePattern` began.
    m_analyses += m_choice.analyses - (before == Stage::Opened && !isAnalysed);
    if (isWatched()) {
      const bool couldGain = chooses && !m_plan.recipe.isComplete() && m_choice.applicationCost > 0;
      m_reuse = Reuse(matrix, m_plan, m_choice.solves, couldGain ? m_choice.searchCost / m_choice.applicationCost : 0);
    }
    if (m_unmatchedRow >= 0) m_zeros = digestOfZeros(matrix);
    if (!(isWatched() ? m_plan.outcome() : m_plan.analysis).failed()) m_stage = Stage::Planned;
    announcePlan();
  }

  /// The automatic way. Like the next, it returns what is wrong with the values if that keeps it from planning.
  template <class View>
  ILUK_DETAIL_COLD Outcome search(const View& matrix, CorrectionType* offer) {
    Outcome badValues;
    m_plan.clear();
    withPlanner(matrix, true, [&](auto& planner) {
      if (takeCompleteIfSmall(matrix, planner, m_plan, m_choice)) return;
      if (planner.traits().hasBadRow && (badValues = findBadValues(matrix)).failed()) return;
      Search(matrix, planner, offer, m_plan, m_choice).run();
      if (m_settings.planDependsOnValues() && !blamesMatrix(m_plan.outcome().status))
        m_unmatchedRow = planner.unmatchedRow();
    });
    // At an explicit level only the correction was open, and without it the factor is the plain class's.
    return m_settings.automatic() || m_plan.recipe.corrected || badValues.failed() ? badValues : follow(matrix, false);
  }

  /// The explicit way.
  template <class View>
  Outcome follow(const View& matrix, bool isAnalysed) {
    if (!isAnalysed) {
      Outcome badValues;
      m_plan.clear();
      withPlanner(matrix, patternNeedsValues(), [&](auto& planner) {
        if (patternNeedsValues() && planner.traits().hasBadRow && (badValues = findBadValues(matrix)).failed()) return;
        planner.analyze(m_settings.automatic() ? Recipe{} : m_settings.explicitRecipe(), m_plan);
        ++m_choice.analyses;
        if (m_settings.planDependsOnValues()) m_unmatchedRow = planner.unmatchedRow();
      });
      if (badValues.failed()) return badValues;
    }
    // Outside the planner, so that a copy of the rows is gone before the factor's values take their memory.
    if (!m_plan.analysis.failed()) m_plan.refactorize(matrix, m_settings);
    if (isWatched() && !m_plan.outcome().failed()) {
      m_plan.probe(matrix);
      judge(matrix, nullptr, explicitTrial);
    }
    return {};
  }

  /// The numeric pass alone. Returns false if the values, or the use, call for another plan.
  template <class View>
  bool reusePlan(const View& matrix, CorrectionType* offer, Count applications) {
    m_plan.refactorize(matrix, m_settings);
    if (isWatched() && !blamesMatrix(m_plan.outcome().status)) {
      if (m_plan.recipe.corrected && (m_plan.outcome().failed() || !offer->renew(m_plan.factorization.inverse())))
        return false;
      const auto judgeAnew = [&](TrialBudget budget) { judge(matrix, offer, budget); };
      // A singular matrix gets no better factor than the complete one.
      const bool isBestEffort = m_unmatchedRow >= 0 && m_plan.recipe.isComplete() && !m_plan.outcome().failed();
      if (!m_reuse.review(matrix, m_plan, applications, judgeAnew) && !isBestEffort) return false;
      if (m_unmatchedRow >= 0 && !isStillSingular(matrix)) return false;
    }
    announcePlan();
    return true;
  }

  /// A matching at an explicit level has no rival, so its trial need only show that it works.
  template <class View>
  ILUK_DETAIL_COLD void judge(const View& matrix, const CorrectionType* offer, TrialBudget budget) {
    if (m_plan.isExact()) return m_plan.judgeExact();
    const Load load = m_settings.automatic() || m_isOffered ? Load::Hard : Load::Consistent;
    withPlanner(matrix, true, [&](auto& planner) { m_plan.judge(planner, offer, load, [&](bool) { return budget; }); });
  }

  /// Only a change in which entries are zero can end a structural singularity.
  template <class View>
  bool isStillSingular(const View& matrix) {
    const Digest zeros = digestOfZeros(matrix);
    if (zeros == m_zeros) return true;
    withPlanner(matrix, true, [&](auto& planner) { m_unmatchedRow = planner.unmatchedRow(); });
    m_zeros = zeros;
    return m_unmatchedRow >= 0;
  }

  EntryLimit limit() const {
    return entryLimit(m_settings, rows(), m_shape.entries, maxIndex, sizeof(Scalar), sizeof(Idx));
  }

  ILUK_DETAIL_COLD void announce(const Outcome& outcome) {
    m_report = {};
    m_report.status = outcome.status;
    m_report.row = outcome.row;
    m_report.analyses = m_analyses;
    m_report.level = m_settings.level;
    m_report.bytes = sizeof(*this) + bytesIn(m_plan.factorization, m_choice.attempts, m_reuse, m_settings.permutation);
    const bool weakened = m_settings.numeric.relaxation.value > 0 || m_settings.wishes.droptol > 0 ||
                          m_settings.numeric.precision != Precision::Full;
    RemarksAccess::of(m_report) = {limit().entries,    8 * int{sizeof(StorageIndex)}, m_settings.automatic(), weakened,
                                   m_shape.triangular, m_shape.wrongTriangle};
  }

  void announcePlan() {
    announce(m_plan.outcome());
    addPlan(m_plan, m_settings, m_shape.entries, m_unmatchedRow, m_report);
  }

  static constexpr TrialBudget explicitTrial{200, 4000};
  static constexpr auto maxIndex =
      Index(std::min<std::intmax_t>(std::numeric_limits<StorageIndex>::max(), std::numeric_limits<Index>::max()));

  Settings m_settings;
  Stage m_stage = Stage::Empty;
  bool m_isOffered = false;  ///< Whether the last call came with a correction.
  Fingerprint m_fingerprint;
  Shape m_shape;
  Plan<Scalar, Idx, Hermitian> m_plan;
  Choice m_choice;
  Reuse m_reuse;
  UseCounter m_uses;
  Index m_analyses = 0;
  Index m_unmatchedRow = -1;
  Digest m_zeros;  ///< Of the values for which `m_unmatchedRow` was found.
  Report m_report;
  void (*m_solve)(const InverseType&, Columns<const Scalar>, Columns<Scalar>) = nullptr;
};

}  // namespace iluk::detail

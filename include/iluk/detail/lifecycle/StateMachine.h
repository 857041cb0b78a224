// What each call of a preconditioner does, given those before it.
#pragma once

#include "../automatic/Laboratory.h"
#include "../input/Fingerprint.h"
#include "../support/QuietArithmetic.h"
#include "Reporting.h"
#include "Reuse.h"

namespace iluk::detail {

enum class Call { Analyze, Factorize, Compute };

template <class Scalar, class StorageIndex, bool Hermitian>
class StateMachine {
 public:
  /// Offsets are signed differences of indices, and shared between rows, so 16 bits would save nothing.
  using Idx = std::conditional_t<sizeof(StorageIndex) <= sizeof(std::int32_t), std::int32_t, std::int64_t>;
  using InverseType = Inverse<Scalar, Idx, Hermitian>;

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

  template <class View>
  ILUK_DETAIL_COLD void run(Call call, View matrix) {
    const QuietArithmetic quiet;
    const Count applications = m_uses.take();
    m_report.status = Status::NotComputed;
    m_solve = [](const InverseType& inverse, Columns<const Scalar> b, Columns<Scalar> x) { inverse.solve(b, x); };
    const bool known = call == Call::Factorize && m_stage != Stage::Empty &&
                       m_settings.brokenRule(matrix.rows) == nullptr && fingerprintOf(matrix) == m_fingerprint;
    if (!known && !accept(matrix)) return;
    matrix.ascending = m_shape.ascending;
    if (call == Call::Analyze) return analyze(matrix);
    if (m_stage != Stage::Planned || !reusePlan(matrix, applications)) makePlan(matrix);
  }

  bool hasFactor() const {
    return computationInfo(m_report.status) == Eigen::Success && m_report.status != Status::Analyzed;
  }
  const Factorization<Scalar, Idx, Hermitian>& factorization() const { return m_plan.factorization; }
  /// For the user's solves of so many columns, which are counted.
  InverseType inverseFor(Index count) const {
    m_uses.add(count);
    return m_plan.factorization.inverse();
  }
  /// Reached through a pointer, so that only a file that factorizes has to compile the sweeps.
  auto columnSolver() const { return m_solve; }

  Settings& settings() { return m_settings; }
  const Report& report() const { return m_report; }
  int level() const { return hasFactor() ? m_report.level : m_settings.level; }
  /// Those of the last matrix, good or bad.
  Index rows() const { return std::max<Index>(m_fingerprint.rows, 0); }
  Index cols() const { return std::max<Index>(m_fingerprint.cols, 0); }

  std::string explanation() const {
    if (m_choice.noted > 0) return explanationOf(m_choice, usualIterations(Hermitian));
    return m_settings.automatic() ? "No choice has been made.\n" : "The level is set, so there is nothing to choose.\n";
  }

 private:
  /// A stage is entered only when its work is done, so that an exception leaves an earlier one.
  enum class Stage {
    Empty,    ///< Nothing can be reused.
    Checked,  ///< The pattern with `m_fingerprint` is well formed.
    Opened,   ///< And all that needs no values is analysed.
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
  bool accept(const View& matrix) {
    m_stage = Stage::Empty;
    m_plan = {};
    m_orders = {};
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
      m_report = reportOf(outcome, circumstances());
      RemarksAccess::of(m_report).optionRule = rule != nullptr ? rule : "";
      return false;
    }
    m_fingerprint = fingerprintOf(matrix);
    m_stage = Stage::Checked;
    return true;
  }

  bool patternNeedsValues() const { return m_settings.planDependsOnValues() || m_settings.explicitRecipe().isSized(); }

  template <class View, class Use>
  void withWorkshop(const View& matrix, bool withValues, const Use& use) {
    withRows<Idx>(matrix, withValues, [&](const auto& wholeRows) {
      Workshop<std::decay_t<decltype(wholeRows)>, Idx, Hermitian> workshop(wholeRows, m_settings, limit(), m_orders);
      use(workshop);
    });
  }

  /// The whole symbolic pass if that needs no values, else the ordering. A matching comes before everything.
  template <class View>
  void analyze(const View& matrix) {
    if (m_settings.matching != Matching::On) {
      ++m_analyses;
      withWorkshop(matrix, false, [&](auto& workshop) {
        if (!patternNeedsValues()) return workshop.analyze(m_settings.explicitRecipe(), m_plan);
        const bool reorders =
            m_settings.automatic() && m_settings.ordering == Ordering::Auto && isScattered<Idx>(workshop.rows());
        const Ordering ordering = reorders ? Ordering::RCM : m_settings.explicitRecipe().ordering;
        if (workshop.reorderer().canOrder(ordering)) workshop.reorderer().transform(false, ordering);
      });
      m_stage = Stage::Opened;
    }
    const bool failed = !patternNeedsValues() && m_plan.analysis.failed();
    m_report = reportOf(failed ? m_plan.analysis : Outcome{Status::Analyzed}, circumstances());
  }

  template <class View>
  void makePlan(const View& matrix) {
    const Stage before = std::exchange(m_stage, Stage::Checked);
    const bool probed = m_settings.planDependsOnValues(), chooses = m_settings.automatic() && matrix.rows > 0;
    const bool analysed = before == Stage::Opened && !patternNeedsValues();
    const Demand demand =
        before == Stage::Planned ? m_reuse.demand() : Demand{double(m_settings.wishes.expectedSolves.valueOr(1))};
    // A plan that is being renewed competes with the new candidates, unless its pattern stands for earlier values.
    if (!analysed && !(chooses && before == Stage::Planned && !m_plan.recipe.isSized())) m_plan = {};
    Outcome badValues;
    m_unmatchedRow = -1;
    if (!analysed) {
      withWorkshop(matrix, patternNeedsValues(), [&](auto& workshop) {
        if (patternNeedsValues() && workshop.traits().hasBadRow) badValues = findBadValues(matrix);
        if (badValues.failed()) return;
        // The first pattern completes the analysis that `analyzePattern` began.
        Index analyses = before == Stage::Opened ? -1 : 0;
        if (chooses) {
          m_choice = Laboratory<View, std::decay_t<decltype(workshop.rows())>, Idx>(matrix, workshop, m_plan, analyses)
                         .makeChoice(demand);
        } else {
          ++analyses;
          workshop.analyze(m_settings.automatic() ? Recipe{} : m_settings.explicitRecipe(), m_plan);
        }
        m_analyses += analyses;
        if (probed && !blamesMatrix(m_plan.outcome().status)) m_unmatchedRow = workshop.unmatchedRow();
      });
    }
    if (badValues.failed()) {
      m_stage = std::min(before, Stage::Opened);
      m_report = reportOf(badValues, circumstances());
      return;
    }
    m_orders = {};
    // Outside the workshop, so that a copy of the rows is gone before the factor's values take their memory.
    if (!chooses && !m_plan.analysis.failed()) {
      m_plan.refactorize(matrix, m_settings);
      if (probed && !m_plan.outcome().failed()) m_plan.makeForecast(matrix);
    }
    if (probed) {
      const bool couldGain = chooses && !m_plan.recipe.isComplete();
      m_reuse = Reuse(matrix, m_plan.forecast, demand, couldGain ? m_choice.searchCost / m_choice.applicationCost : 0);
    }
    if (m_unmatchedRow >= 0) m_zeros = digestOfZeros(matrix);
    if (!(probed ? m_plan.outcome() : m_plan.analysis).failed()) m_stage = Stage::Planned;
    m_report = reportOf(m_plan, m_unmatchedRow, circumstances());
  }

  /// The numeric pass alone. Returns false if the values, or the use, call for another plan.
  template <class View>
  bool reusePlan(const View& matrix, Count applications) {
    m_plan.refactorize(matrix, m_settings);
    if (m_settings.planDependsOnValues() && !blamesMatrix(m_plan.outcome().status)) {
      if (!m_reuse.review(matrix, m_plan, applications) || (m_unmatchedRow >= 0 && !isStillSingular(matrix)))
        return false;
    }
    m_report = reportOf(m_plan, m_unmatchedRow, circumstances());
    return true;
  }

  /// Only a change in which entries are zero can end a structural singularity.
  template <class View>
  bool isStillSingular(const View& matrix) {
    const Digest zeros = digestOfZeros(matrix);
    if (zeros == m_zeros) return true;
    withWorkshop(matrix, true, [&](auto& workshop) { m_unmatchedRow = workshop.unmatchedRow(); });
    m_zeros = zeros;
    return m_unmatchedRow >= 0;
  }

  EntryLimit limit() const { return entryLimit(m_settings, rows(), m_shape.entries, maxIndex, sizeof(Scalar)); }

  Circumstances circumstances() const {
    return {m_settings, m_shape,
            limit(),    8 * int{sizeof(StorageIndex)},
            m_analyses, sizeof(*this) + bytesIn(m_plan.factorization, m_orders, m_settings.permutation)};
  }

  static constexpr auto maxIndex =
      Index(std::min<std::intmax_t>(std::numeric_limits<StorageIndex>::max(), std::numeric_limits<Index>::max()));

  Settings m_settings;
  Stage m_stage = Stage::Empty;
  Fingerprint m_fingerprint;
  Shape m_shape;
  KnownOrders<Idx> m_orders;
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

// The life cycle of a preconditioner: when to analyse, when to reuse a plan, and what to report.
#pragma once

#include <optional>

#include "automatic/Planner.h"
#include "input/Checks.h"
#include "input/Fingerprint.h"
#include "input/Rows.h"

namespace iluk::detail {

template <class Scalar, class StorageIndex, bool Hermitian>
class Lifecycle {
 public:
  /// Offsets are signed differences of indices, and shared between rows, so 16 bits would save nothing.
  using Idx = std::conditional_t<sizeof(StorageIndex) <= sizeof(std::int32_t), std::int32_t, std::int64_t>;

  /// For a setting on which the pattern of the factor depends.
  template <class Value>
  void set(Value Settings::*setting, Value value) {
    if (m_settings.*setting == value) return;
    m_settings.*setting = std::move(value);
    m_stage = Stage::Empty;
  }

  template <class Value>
  void set(Value NumericSettings::*setting, Value value) {
    if (m_settings.numeric.*setting == value) return;
    m_settings.numeric.*setting = value;
    m_baseline.reset();
  }

  template <class View>
  void analyze(const View& matrix) {
    if (!accept(matrix)) return;
    // A matching needs values, and all else follows from it.
    if (m_settings.matching != Matching::On) {
      withPlanner(matrix, false, [&](auto& planner) { planner.open(); });
      m_stage = Stage::Opened;
      if (!m_settings.automatic() && m_plan.analysis.failed()) return report(m_plan.analysis);
    }
    report({Status::Analyzed});
  }

  template <class View>
  void compute(View matrix) {
    if (accept(matrix)) matrix.ascending=m_shape.ascending,plan(matrix);
  }

  template <class View>
  void factorize(View matrix) {matrix.ascending=m_shape.ascending;
    if (m_stage == Stage::Empty || m_settings.brokenRule(matrix.rows) || !(fingerprintOf(matrix) == m_fingerprint)) {
      return compute(matrix);
    }
    m_report.status = Status::NotComputed;
    if (m_stage != Stage::Planned || !reusePlan(matrix)) plan(matrix);
  }

  bool hasFactor() const {
    return computationInfo(m_report.status) == Eigen::Success && m_report.status != Status::Analyzed;
  }
  const Factorization<Scalar, Idx, Hermitian>& factorization() const { return m_plan.factorization; }
  const Report& report() const { return m_report; }
  int level() const { return hasFactor() ? m_report.level : m_settings.level; }
  /// Those of the last matrix, good or bad.
  Index rows() const { return std::max<Index>(m_fingerprint.rows, 0); }
  Index cols() const { return std::max<Index>(m_fingerprint.cols, 0); }

 private:
  /// A stage is entered only when its work is done, so that an exception leaves an earlier one.
  enum class Stage {
    Empty,    ///< Nothing can be reused.
    Checked,  ///< The pattern with `m_fingerprint` is well formed.
    Opened,   ///< And the first rung is analysed.
    Planned   ///< And a rung is chosen.
  };

  /// Forgets the last matrix, and checks the settings and this one's pattern.
  template <class View>
  ILUK_DETAIL_NOINLINE bool accept(const View& matrix) {
    m_stage = Stage::Empty;
    m_report.status = Status::NotComputed;
    m_plan.factorization = {};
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
      report(outcome);
      RemarksAccess::of(m_report).optionRule = rule != nullptr ? rule : "";
      return false;
    }
    m_fingerprint = fingerprintOf(matrix);
    m_stage = Stage::Checked;
    return true;
  }

  EntryLimit entryLimit() const {
    const double cap = double(m_settings.fillfactorInUse()) * double(m_shape.entries) + double(rows());
    if (cap >= double(maxIndex)) return {maxIndex, Status::IndexOverflow};
    return {Index(cap), Status::FillCapExceeded};
  }

  template <class View, class Use>
  void withPlanner(const View& matrix, bool withValues, const Use& use) {
    withRows<Idx>(matrix, withValues, [&](const auto& wholeRows) {
      Planner<View, std::decay_t<decltype(wholeRows)>, Idx> planner(matrix, wholeRows, m_settings, entryLimit(),
                                                                    m_plan);
      use(planner);
    });
  }

  template <class View>
  ILUK_DETAIL_NOINLINE void plan(const View& matrix) {
    const bool opened = std::exchange(m_stage, Stage::Checked) == Stage::Opened;
    const bool probed = m_settings.planDependsOnValues();
    const bool mayMatch = !Hermitian && probed && m_settings.matching != Matching::Off;
    if (m_settings.matching == Matching::On) {
      if (const Outcome cause = findBadValues(matrix); cause.failed()) return report(cause);
    }
    m_good = true;
    m_unmatchedRow = -1;
    if (!opened || probed) {
      withPlanner(matrix, mayMatch, [&](auto& planner) {
        if (!opened) planner.open();
        if (m_settings.automatic()) m_good = planner.choose();
        if (mayMatch && !(m_settings.automatic() && outcome().failed())) m_unmatchedRow = planner.unmatchedRow();
      });
    }
    // Outside the planner, so that a copy of the rows is gone before the factor's values take their memory.
    if (!m_settings.automatic() && !m_plan.analysis.failed()) m_plan.refactorize(matrix, m_settings.numeric, probed);

    // A bad matrix ends the climb at its first rung, which is then as good as just opened.
    const bool climbed = !m_settings.automatic() || !blamesMatrix(outcome().status);
    if (!m_plan.analysis.failed()) m_stage = climbed ? Stage::Planned : Stage::Opened;
    m_good = m_good && (!probed || !m_plan.probe.isClearlyBad());
    if (!m_good) m_sketch = ValueSketch(matrix);
    if (m_unmatchedRow >= 0) m_zeros = digestOfZeros(matrix);
    m_baseline = m_plan.probe;
    reportFactor();
  }

  /// The numeric pass alone. Returns false if the values call for another plan.
  template <class View>
  bool reusePlan(const View& matrix) {
    const bool probed = m_settings.planDependsOnValues();
    m_plan.refactorize(matrix, m_settings.numeric, probed);
    if (probed && !blamesMatrix(outcome().status)) {
      const Probe& probe = m_plan.probe;
      if (m_unmatchedRow >= 0 && !isStillSingular(matrix)) return false;
      if (m_good) {
        if (!m_baseline) m_baseline = probe;
        if (probe.hasMuchMoreResidualThan(*m_baseline)) return false;
        // The error of a singular matrix lies in its null space, and says nothing of the factor.
        if (m_unmatchedRow < 0 && probe.hasMuchMoreErrorThan(*m_baseline)) return false;
      } else if (probe.isClearlyGood()) {
        m_good = true;
        m_baseline = probe;
      } else if (!m_baseline || !m_sketch.resembles(ValueSketch(matrix))) {
        return false;  // A poor factor's probe swings widely, so only other values or settings justify another climb.
      }
    }
    reportFactor();
    return true;
  }

  /// Only a change in which entries are zero can end a structural singularity.
  template <class View>
  ILUK_DETAIL_COLD bool isStillSingular(const View& matrix) {
    const Digest zeros = digestOfZeros(matrix);
    if (zeros == m_zeros) return true;
    withPlanner(matrix, true, [&](auto& planner) { m_unmatchedRow = planner.unmatchedRow(); });
    m_zeros = zeros;
    return m_unmatchedRow >= 0;
  }

  Outcome outcome() const { return m_plan.analysis.failed() ? m_plan.analysis : m_plan.numeric.outcome; }

  /// Starts the report anew.
  ILUK_DETAIL_COLD void report(const Outcome& outcome) {
    m_report = {};
    m_report.status = outcome.status;
    m_report.row = outcome.row;
    m_report.analyses = m_plan.analyses;
    m_report.level = m_settings.level;
    Remarks& remarks = RemarksAccess::of(m_report);
    remarks.indexBits = 8 * sizeof(StorageIndex);
    remarks.entryCap = entryLimit().entries;
    remarks.automatic = m_settings.automatic();
    remarks.weakened = !m_settings.numeric.isPlain();
    remarks.triangular = m_shape.triangular;
    remarks.wrongTriangle = m_shape.wrongTriangle;
  }

  ILUK_DETAIL_COLD void reportFactor() {
    report(outcome());
    m_report.level = m_plan.rung.level;
    m_report.ordering = m_plan.rung.ordering;
    m_report.matched = m_plan.rung.matched;
    if (outcome().failed()) return;

    const Factor<Scalar, Idx>& factor = m_plan.factorization.factor();
    m_report.fillRatio = double(factor.pattern.entries()) / double(std::max<Index>(m_shape.entries, 1));
    m_report.replacedPivots = m_plan.numeric.replacedPivots;
    m_report.shift = m_plan.numeric.shift;
    m_report.precision = factor.precision;
    m_report.threads = m_plan.factorization.threads();
    RemarksAccess::of(m_report).singleOutOfRange = factor.precision != m_settings.numeric.precision;
    if (!m_settings.planDependsOnValues()) return;

    m_report.probeError = m_plan.probe.error;
    if (!m_good || m_plan.probe.isClearlyBad()) m_report.status = Status::Unstable;
    if (m_unmatchedRow >= 0) m_report.status = Status::StructurallySingular;
    m_report.row = m_unmatchedRow;
  }

  static constexpr auto maxIndex =
      Index(std::min<std::intmax_t>(std::numeric_limits<StorageIndex>::max(), std::numeric_limits<Index>::max()));

  Settings m_settings;
  Stage m_stage = Stage::Empty;
  Fingerprint m_fingerprint;
  Shape m_shape;
  Plan<Scalar, Idx, Hermitian> m_plan;
  bool m_good = true;  ///< Whether the plan was found good; if not, `m_sketch` has the values it was made for.
  std::optional<Probe> m_baseline;  ///< Of the plan's first factor under the present numeric settings.
  ValueSketch m_sketch;
  Index m_unmatchedRow = -1;
  Digest m_zeros;  ///< Of the values for which `m_unmatchedRow` was found.
  Report m_report;
};

}  // namespace iluk::detail

// What each call of Multilevel does: it keeps a correction, renews it, or leaves the factor to itself.
#pragma once

#include <sstream>

#include "../input/Checks.h"
#include "../input/Fingerprint.h"
#include "../input/Rows.h"
#include "Drift.h"
#include "Screening.h"
#include "Smoother.h"
#include "Trial.h"

namespace iluk::detail {

template <class Derived, class Scalar, class StorageIndex, int Part>
std::integral_constant<int, Part> partReadBy(const IncompleteFactorization<Derived, Scalar, StorageIndex, Part>&);

template <class Factor>
class Control {
 public:
  using Scalar = typename Factor::Scalar;

  Factor& factor() { return m_factor; }
  const Factor& factor() const { return m_factor; }
  const Hierarchy<Factor>& hierarchy() const { return m_correction.hierarchy; }
  const ScratchPool<Scalar>& columnScratch() const { return m_correction.columnScratch; }
  const Report& report() const { return m_report; }
  Index rows() const { return m_factor.rows(); }
  Index cols() const { return m_factor.cols(); }
  bool succeeded() const { return computationInfo(m_report.status) == Eigen::Success; }
  /// The sizes differ if the user has replaced the factor.
  bool corrects() const {
    return succeeded() && m_correction.benefit.pays() && hierarchy().levels()[0].transfer.restriction.cols == rows();
  }

  void setModes(Modes<RoughOf<Scalar>> modes) {
    m_modes = std::move(modes);
    m_modesAreFinite = std::all_of(m_modes.values.begin(), m_modes.values.end(), isFinite<RoughOf<Scalar>>);
    // So that neither the couplings nor the trial's load depend on the modes' units or on the origin of a rotation.
    const QuietArithmetic quiet;
    m_modes.orthonormalize(Buffer<RoughOf<Scalar>>(Count{m_modes.count} * m_modes.count).data());
    m_pattern = {};
  }

  template <class Matrix>
  void analyze(const Matrix& matrix) {
    m_report.status = Status::NotComputed;
    m_pattern = {};
    decline("There are no values yet");
    m_factor.analyzePattern(matrix);
    m_factorIsSmoother = false;
    makeReport();
  }

  /// With `anew`, nothing that was decided before holds.
  template <class Matrix>
  void factorize(const Matrix& matrix, bool anew) {
    if (!modesSuit(matrix.rows())) return analyze(matrix);
    const QuietArithmetic quiet;
    m_report.status = Status::NotComputed;
    const Fingerprint before = std::exchange(m_pattern, {});
    Fingerprint pattern;
    const auto runFactor = [&](bool afresh) { afresh ? void(m_factor.compute(matrix)) : m_factor.factorize(matrix); };
    if (matrix.rows() < leastRows) {
      decline("The system is small");
    } else if (settings().level == completeLevel && !settings().wantedThreshold().isSet) {
      decline("The factor is exact");
    } else {
      withView<Scalar, part>(matrix, [&](const auto& view) {
        pattern = fingerprintOf(view);
        const bool isKnown = !anew && pattern == before;
        if (!isKnown || (m_correction.benefit.pays() && !renew(view, runFactor))) attempt(view, runFactor);
      });
    }
    if (!m_correction.benefit.pays()) {
      runFactor(anew || m_factorIsSmoother);
      m_factorIsSmoother = false;
    }
    if (m_factor.info() == Eigen::Success) m_pattern = pattern;
    makeReport();
  }

  std::string explanation() const {
    const QuietArithmetic quiet;
    if (!succeeded()) return m_report.message() + '\n' + m_factor.explain();
    if (!corrects()) return std::string(m_reason) + ", so there is no coarse correction.\n" + m_factor.explain();
    std::ostringstream text;
    text << "Level 0: " << rows() << " rows. " << m_report << '\n';
    int number = 0;
    for (const auto& level : hierarchy().levels()) {
      text << "Level " << ++number << ": " << level.rows() << " rows, " << level.matrix().entries() << " entries, ";
      text << (level.isExact() ? "solved directly" : "Chebyshev degree " + std::to_string(level.steps)) << ".\n";
    }
    text << "In a trial the condition number was about " << std::lround(m_correction.benefit.condition) << ", against "
         << std::lround(m_correction.benefit.gain) << " or more without the correction.\n";
    return text.str();
  }

 private:
  using Idx = typename Hierarchy<Factor>::Idx;
  using RunFactor = FunctionRef<void(bool afresh)>;
  static constexpr int part = decltype(partReadBy(std::declval<Factor>()))::value;
  /// Below this, the factor alone solves a mesh in about the time that a hierarchy takes to build and try.
  static constexpr Index leastRows = 20'000;
  /// With so many, the given order is a band already, and the smoother reads the matrix in place.
  static constexpr Index leastSlices = 20;

  struct Correction {
    Hierarchy<Factor> hierarchy;
    Buffer<Index> order;  ///< The smoother's.
    Benefit benefit;
    Drift drift;
    ScratchPool<Scalar> columnScratch;  ///< For right-hand sides that are not plain vectors.
  };

  Settings& settings() { return SettingsAccess::of(m_factor); }
  int threads() { return usableThreads(settings().numeric.threads); }
  bool modesSuit(Index size) const { return m_modes.count == 0 || (m_modes.rows() == size && m_modesAreFinite); }

  void decline(const char* reason) {
    m_correction = {};
    m_reason = reason;
  }

  /// The cheap tests come first, so that a system of another kind loses little.
  template <class View>
  void attempt(View view, const RunFactor& runFactor) {
    decline("The matrix does not look elliptic");
    const Shape shape = inspectShape(view);
    if (shape.outcome.failed() || shape.entries > std::numeric_limits<Idx>::max() / 2) return;
    view.ascending = shape.ascending;
    withRows<Idx>(view, true, [&](const auto& matrix) {
      if (!looksDefinite(matrix)) return;
      Nodes nodes = findNodes(matrix);
      if (nodes.count == 0 && m_modes.count > 0) nodes = {matrix.rows};
      if (nodes.count == 0) return;
      if (nodes.unknowns == 1 && m_modes.count == 0) {
        if (looksOblique(matrix)) return decline("The diffusion seems to follow an oblique fibre");
        if (looksLikeEasyGrid(matrix)) return decline("A relaxed factor suits this grid");
      }
      if (build({matrix, nodes}, slicesOf(matrix) >= leastSlices, runFactor)) {
        m_correction.benefit =
            measureBenefit(matrix, m_factor, hierarchy(), m_modes, std::max(nodes.unknowns, m_modes.count), threads());
      }
      if (!m_correction.benefit.pays()) return decline("A hierarchy was tried and did not pay");
      m_correction.drift.record(view, hierarchy());
    });
  }

  bool build(const Band<Scalar, Idx>& band, bool isBanded, const RunFactor& runFactor) {
    if (!isBanded) m_correction.order = band.twistedOrder();
    return factorizeLevels([&] { runFactor(true); },
                           [&] { m_correction.hierarchy.coarsen(band, band.modesFrom(m_modes)); });
  }

  /// The numbers alone. Returns false if the trial no longer speaks for them, or for the smoother.
  template <class View>
  bool renew(const View& view, const RunFactor& runFactor) {
    const Index analyses = m_factor.report().analyses;
    return !m_correction.drift.changedCouplings(view, hierarchy()) &&
           factorizeLevels([&] { runFactor(false); }, [&] { m_correction.hierarchy.update(view); }) &&
           m_factor.report().analyses == analyses && !m_correction.drift.changedCompliance(hierarchy());
  }

  /// The smoother and the coarse matrices do not depend on each other, and so can take a thread each.
  bool factorizeLevels(const FunctionRef<void()>& makeSmoother, const FunctionRef<void()>& makeCoarseMatrices) {
    m_factorIsSmoother = true;
    const AsSmoother pinned(settings(), m_correction.order);
    runJobs(threads(), 2, [&](int job) { job == 0 ? makeSmoother() : makeCoarseMatrices(); });
    Report smoother = m_factor.report();
    return smoother.status == Status::Success &&
           m_correction.hierarchy.factorize(threads(), RemarksAccess::of(smoother).negated);
  }

  void makeReport() {
    m_report = m_factor.report();
    RemarksAccess::of(m_report).largeAndElliptic = false;  // Else it would recommend this class.
    m_report.bytes += bytesIn(hierarchy(), m_correction.drift, columnScratch(), m_modes.values);
    if (corrects()) m_report.expectedIterations = m_correction.benefit.iterations(part != wholeMatrix);
    if (succeeded() && !modesSuit(rows())) {
      m_report.status = Status::InvalidOption;
      RemarksAccess::of(m_report).optionRule = "setNearNullSpace takes finite columns with as many rows as the matrix";
    }
  }

  Factor m_factor;
  Modes<RoughOf<Scalar>> m_modes;  ///< The user's, made orthonormal.
  Correction m_correction;
  Fingerprint m_pattern;  ///< That for which it was decided whether to correct.
  Report m_report;
  const char* m_reason = "";  ///< For having no correction.
  bool m_modesAreFinite = true;
  bool m_factorIsSmoother = false;
};

}  // namespace iluk::detail

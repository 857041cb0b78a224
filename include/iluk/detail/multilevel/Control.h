// What Multilevel holds. Each call goes to its factor, with the offer of a correction.
#pragma once

#include <sstream>

#include "../../IncompleteFactorization.h"
#include "Offer.h"

namespace iluk::detail {

template <class Factor>
class Control {
 public:
  using Scalar = typename Factor::Scalar;
  static constexpr int part = Factor::part;

  Factor& factor() { return m_factor; }
  const Factor& factor() const { return m_factor; }
  const Hierarchy<Factor>& hierarchy() const { return m_hierarchy; }
  const ScratchPool<Scalar>& scratch() const { return m_factor.m_state.scratch(); }
  UseCounter& uses() { return m_factor.m_state.uses(); }
  const Report& report() const { return m_report; }
  Index rows() const { return m_factor.rows(); }
  Index cols() const { return m_factor.cols(); }
  bool succeeded() const { return computationInfo(m_report.status) == Eigen::Success; }
  /// The user may have replaced the factor.
  bool hasFactor() const { return succeeded() && m_factor.m_state.hasFactor(); }
  bool corrects() const { return hasFactor() && isCorrected() && hierarchy().rows() == rows(); }

  template <bool Adjoint, bool OneColumn>
  void solve(const Columns<const Scalar>& b, const Columns<Scalar>& x) const {
    if (!corrects()) {
      m_factor.m_state.template solve<Adjoint, OneColumn>(b, x);
      return;
    }
    m_factor.m_state.uses().add(b.count);
    const bool inPlace = b.rowStride == 1 && x.rowStride == 1;
    typename ScratchPool<Scalar>::Lease lease(scratch());
    Scalar* const copy = inPlace ? nullptr : lease.take(rows());
    for (Index col = 0; col < b.count; ++col) {
      for (Index row = 0; !inPlace && row < rows(); ++row) copy[row] = b(row, col);
      m_apply(*this, inPlace ? &b(0, col) : copy, inPlace ? &x(0, col) : copy);
      for (Index row = 0; !inPlace && row < rows(); ++row) x(row, col) = copy[row];
    }
  }

  void setModes(Modes<RoughOf<Scalar>> modes) {
    const QuietArithmetic quiet;
    m_modes = std::move(modes);
    m_modesAreFinite = std::all_of(m_modes.values.begin(), m_modes.values.end(), isFinite<RoughOf<Scalar>>);
    m_hasNewModes = true;
  }

  template <class View>
  void run(Call call, const View& matrix) {
    m_report.status = Status::NotComputed;
    // Through a pointer, so that only a file that factorizes has to compile the cycle.
    m_apply = [](const Control& self, const Scalar* b, Scalar* x) {
      const auto smooth = [&](const Scalar* residual, Scalar* result) {
        self.m_factor.m_state.factorization().template solve<false, true>({residual, 1, 1, 0}, {result, 1, 1, 0});
      };
      self.hierarchy().apply(smooth, b, x);
    };
    const bool modesSuit = m_modes.count == 0 || (m_modes.rows() == matrix.rows && m_modesAreFinite);
    // The user may have replaced the factor.
    const bool hasOtherFactor = isCorrected() && hierarchy().rows() != rows() && m_factor.m_state.hasFactor();
    if (m_hasNewModes || hasOtherFactor || !modesSuit) m_factor.m_state.forgetChoice();
    if (!modesSuit) call = Call::Analyze;
    if (call != Call::Factorize && !m_factor.m_state.settings.reuse) m_hierarchy = {};
    const auto update = [&] { m_hierarchy.update(matrix); };
    const int threads = usableThreads(m_factor.m_state.settings.threads);
    Offer<Factor, part != wholeMatrix> offer(m_hierarchy, m_modes, threads, update);
    m_factor.runOn(call, matrix, &offer);
    m_hasNewModes = false;
    if (offer.unknowns > 0 || (call != Call::Factorize && !isCorrected())) m_unknownsOfNode = offer.unknowns;
    if (!isCorrected()) m_hierarchy = {};

    m_report = m_factor.report();
    m_report.bytes += bytesIn(hierarchy(), m_modes.values);
    Remarks& remarks = RemarksAccess::of(m_report);
    remarks.corrected = isCorrected();
    remarks.largeAndElliptic = false;  // Else it would recommend this class.
    if (!succeeded() || modesSuit) return;
    m_report.status = Status::InvalidOption;
    remarks.optionRule = "setNearNullSpace takes finite columns with as many rows as the matrix";
    if (m_modesAreFinite)
      std::tie(remarks.rows, remarks.modeRows, remarks.modeCols) = std::tuple(rows(), m_modes.rows(), m_modes.count);
  }

  std::string explanation() const {
    // With its rigid motions, a body takes about a third of this.
    constexpr Index manyIterations = part != wholeMatrix ? 70 : 45;
    if (!succeeded()) return m_report.message() + '\n' + m_factor.explain();
    std::ostringstream text;
    text << m_factor.explain();
    for (std::size_t i = 0; corrects() && i < hierarchy().levels().size(); ++i) {
      const auto& level = hierarchy().levels()[i];
      text << "Coarse level " << i + 1 << ": " << level.rows() << " rows, " << level.matrix().entries() << " entries, ";
      text << (level.isExact() ? "solved directly" : "Chebyshev degree " + std::to_string(level.steps)) << ".\n";
    }
    const bool isSlow = m_report.expectedIterations >= manyIterations || m_report.status == Status::Unstable;
    if (isSlow && m_unknownsOfNode > 1 && m_modes.count == 0)
      text << "If this is a structure, give its rigid motions to setNearNullSpace: a thin one needs them.\n";
    return text.str();
  }

 private:
  bool isCorrected() const { return m_factor.m_state.isCorrected(); }

  Factor m_factor;
  Modes<RoughOf<Scalar>> m_modes;  ///< The user's.
  Hierarchy<Factor> m_hierarchy;
  Index m_unknownsOfNode = 0;  ///< As the last attempt at the levels has found them, for the advice in `explanation`.
  Report m_report;
  void (*m_apply)(const Control&, const Scalar*, Scalar*) = nullptr;
  bool m_modesAreFinite = true;
  bool m_hasNewModes = false;
};

}  // namespace iluk::detail

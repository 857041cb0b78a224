// One recipe's factorization: its order, its pattern, its values, and the solves with it.
#pragma once

#include <optional>

#include "Settings.h"
#include "numeric/Dropping.h"
#include "numeric/Narrowing.h"
#include "numeric/Numeric.h"
#include "parallel/Planning.h"
#include "solves/Inverse.h"

namespace iluk::detail {

/// Listing the positions of the work costs a few numeric passes. After so many, that is a small loss to a user who
/// stops there, and a sign that more will follow. The attempts at a shift count as one pass.
inline constexpr int passesBeforeListing = 16;

/// Whether the numeric pass may start again with a shifted diagonal, or fails where it would have to.
enum class Shifting { Allowed, Forbidden };

template <class Scalar, class Idx, bool Hermitian>
class Factorization {
 public:
  using TransformType = Transform<SizeOf<Scalar>, Idx>;
  using InverseType = Inverse<Scalar, Idx, Hermitian>;

  Recipe recipe;
  Outcome analysis{Status::NotComputed};         ///< Unless it failed, the factor has the pattern of `recipe`.
  NumericResult numeric{{Status::NotComputed}};  ///< Of the last numeric pass.
  int highestLevel = 0;                          ///< That fill by size has kept.
  /// Whether LU too is shifted until each pivot has the sign of its diagonal entry, unless a policy is set.
  bool staysDefinite = false;

  /// These two are out of line, as there are many parts and the compiler would spell each move out.
  ILUK_DETAIL_COLD void clear() { *this = {}; }
  ILUK_DETAIL_COLD void take(Factorization& other) { *this = std::exchange(other, {}); }

  /// Ends the analysis. There is no pattern if it has passed a limit, which `whenMissing` names.
  void setPattern(TransformType transform, std::optional<Pattern<Idx>> pattern, Status whenMissing) {
    if (!pattern) {
      analysis = {whenMissing};
      return;
    }
    m_transform = std::move(transform);
    m_factor.pattern = std::move(*pattern);
    analysis = {};
  }

  /// The numeric pass, for a matrix with the analysed pattern. It leaves the factor in full precision.
  template <class View>
  ILUK_DETAIL_COLD void factorize(const View& matrix, const Settings& settings, Shifting shifting) {
    // Through a pointer, so that only a file that factorizes has to compile the triangular solves.
    m_solve = [](const InverseType& self, Columns<const Scalar> b, Columns<Scalar> x) { self.solve(b, x); };
    const int threads = usableThreads(settings.threads);
    if (threads != m_scheduledFor) m_schedule = planSchedule(m_factor.pattern, threads);
    m_scheduledFor = threads;
    m_isThinned = false;

    NumericOptions options{settings.pivotPolicy.valueOr(PivotPolicy::Replace),
                           staysDefinite && !settings.pivotPolicy.isSet, recipe.relaxation,
                           shifting == Shifting::Allowed, recipe.isComplete()};
    const auto runPass = [&] { numeric = m_pass.run(matrix, m_transform, m_schedule, options, m_scratch, m_factor); };
    runPass();
    // A later matrix with this pattern may have a zero on its diagonal, which no shift relative to it can mend.
    if (!Hermitian && options.definite && options.mayShift && brokeDown()) {
      options.definite = false;
      runPass();
    }
    if (numeric.outcome.failed()) return;

    m_passes = std::min(m_passes + 1, passesBeforeListing + 1);
    if (m_passes == passesBeforeListing) m_pass.listPositions(matrix, m_transform, m_schedule, m_factor);
    // The first solve then does not have to allocate.
    if (!m_transform.isIdentity()) typename ScratchPool<Scalar>::Lease(m_scratch).take(m_factor.size());
  }

  /// After a numeric pass, makes the solves cheaper: it drops the entries below `droptol`, and narrows the others.
  void finish(double droptol, Precision precision) {
    if (outcome().failed()) return;
    if (droptol > 0) m_isThinned = dropSmall(m_factor, droptol, m_thinned);
    if (precision == Precision::Single) narrowToSingle(m_isThinned ? m_thinned : m_factor);
  }

  /// The next numeric pass then gives the bits that the first one on this pattern would.
  void forgetValues() {
    numeric = {{Status::NotComputed}};
    m_pass.forgetShift();
  }

  /// x = M^-1 b, or the same with the adjoint of M.
  template <bool Adjoint, bool OneColumn>
  void solve(const Columns<const Scalar>& b, const Columns<Scalar>& x) const {
    constexpr Index breakEven = 4;  // One pass for several columns costs about as much as this many single columns.
    constexpr bool readsByColumns = Adjoint && !Hermitian;
    const InverseType self = inverse();
    Index first = 0;
    if constexpr (!OneColumn) {
      for (; b.count - first >= breakEven; first += columnsAtOnce) {
        const Index count = std::min<Index>(b.count - first, columnsAtOnce);
        if constexpr (readsByColumns) {
          self.template solveAdjoint<columnsAtOnce>(b.part(first, count), x.part(first, count));
        } else {
          self.solveSeveral(b.part(first, count), x.part(first, count));
        }
      }
    }
    for (; first < b.count; ++first) {
      if constexpr (readsByColumns) {
        self.template solveAdjoint<1>(b.part(first, 1), x.part(first, 1));
      } else {
        m_solve(self, b.part(first, 1), x.part(first, 1));
      }
    }
  }

  bool hasPattern() const { return !analysis.failed(); }
  Outcome outcome() const { return hasPattern() ? numeric.outcome : analysis; }
  /// The factor that solves use.
  const Factor<Scalar, Idx>& factor() const { return m_isThinned ? m_thinned : m_factor; }
  const TransformType& transform() const { return m_transform; }
  const ScratchPool<Scalar>& scratch() const { return m_scratch; }
  int threads() const { return m_schedule.threads; }
  InverseType inverse() const { return {factor(), m_transform, m_schedule, m_scratch}; }
  std::size_t bytes() const { return bytesIn(m_transform, m_factor, m_thinned, m_schedule, m_pass, m_scratch); }

 private:
  /// Whether the last pass failed on values that another way of factorizing might serve.
  bool brokeDown() const { return numeric.outcome.failed() && !blamesMatrix(numeric.outcome.status); }

  TransformType m_transform;
  Factor<Scalar, Idx> m_factor;
  Factor<Scalar, Idx> m_thinned;
  bool m_isThinned = false;
  Schedule m_schedule;
  int m_scheduledFor = 1;
  int m_passes = 0;  ///< That gave a factor, counted until the positions have been listed.
  NumericPass<Scalar, Idx> m_pass;
  ScratchPool<Scalar> m_scratch;
  void (*m_solve)(const InverseType&, Columns<const Scalar>, Columns<Scalar>) = nullptr;
};

}  // namespace iluk::detail

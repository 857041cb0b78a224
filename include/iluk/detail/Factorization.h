// One factorization: the stages' results, from the transform to the factor that is applied.
#pragma once

#include "Settings.h"
#include "numeric/Dropping.h"
#include "numeric/Narrowing.h"
#include "numeric/Numeric.h"
#include "parallel/Planning.h"
#include "sweeps/Inverse.h"
#include "symbolic/Symbolic.h"

namespace iluk::detail {

template <class Scalar, class Idx, bool Hermitian>
class Factorization {
 public:
  using Real = RealOf<Scalar>;

  /// The symbolic pass, on an empty object. Returns false if the factor would pass `maxEntries`.
  template <class Rows>
  bool analyze(const Rows& rows, Transform<Real, Idx> transform, int level, LevelRule rule, Index maxEntries) {
    m_transform = std::move(transform);
    std::optional<Pattern<Idx>> pattern = findPattern(rows, m_transform, level, rule, {maxEntries, !Hermitian, isBuiltIn<Scalar>, m_transform.seam});
    if (pattern) m_factor.pattern = std::move(*pattern);
    return pattern.has_value();
  }

  /// The numeric pass and all that follows it, for a matrix with the analysed pattern.
  template <class View>
  ILUK_DETAIL_NOINLINE NumericResult factorize(const View& matrix, const NumericSettings& settings, bool keepDefinite) {
    if constexpr (hasThreads) {
      const int threads = usableThreads(settings.threads);
      if (threads != m_scheduledFor) m_schedules = planSchedules(m_factor.pattern, threads);
      m_scheduledFor = threads;
    }
    m_isThinned = false;
    const NumericOptions options{settings.pivotPolicy.valueOr(PivotPolicy::Replace), keepDefinite, settings.relaxation};
    const NumericResult result = m_numeric.run(matrix, m_transform, m_schedules.numeric, options, m_scratch, m_factor);
    if (result.outcome.failed()) return result;

    m_isThinned = settings.droptol > 0 && m_dropping.run(m_factor, Real(settings.droptol), m_thinned);
    if (settings.precision == Precision::Single) narrowToSingle(m_isThinned ? m_thinned : m_factor);
    // So that the first solve does not have to allocate.
    if (!m_transform.isIdentity()) typename ScratchPool<Scalar>::Lease(m_scratch).take(m_factor.size());
    return result;
  }

  /// The factor that solves use.
  const Factor<Scalar, Idx>& factor() const { return m_isThinned ? m_thinned : m_factor; }
  const Transform<Real, Idx>& transform() const { return m_transform; }
  int threads() const { return m_schedules.numeric.threads; }
  Inverse<Scalar, Idx, Hermitian> inverse() const { return {factor(), m_transform, m_schedules.sweeps, m_scratch}; }

 private:
  Transform<Real, Idx> m_transform;
  Factor<Scalar, Idx> m_factor;
  Factor<Scalar, Idx> m_thinned;
  bool m_isThinned = false;
  Schedules m_schedules;
  int m_scheduledFor = 1;
  NumericPass<Scalar, Idx> m_numeric;
  Dropping<Scalar, Idx> m_dropping;
  ScratchPool<Scalar> m_scratch;
};

}  // namespace iluk::detail

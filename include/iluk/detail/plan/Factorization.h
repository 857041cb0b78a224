// One factorization: the stages' results, from the transform to the factor that is applied.
#pragma once

#include "../factor/numeric/Dropping.h"
#include "../factor/numeric/Narrowing.h"
#include "../factor/numeric/Numeric.h"
#include "../factor/parallel/Planning.h"
#include "../factor/sweeps/Inverse.h"
#include "Settings.h"

namespace iluk::detail {

/// Listing the positions of the work costs a few numeric passes. After so many, that is a small loss to a user who
/// stops there, and a sign that more will follow.
inline constexpr int passesBeforeListing = 16;

template <class Scalar, class Idx, bool Hermitian>
class Factorization {
 public:
  using TransformType = Transform<SizeOf<Scalar>, Idx>;

  Factorization() = default;
  /// With `definite`, LU too is shifted until each pivot has the sign of its diagonal entry, unless a policy is set.
  Factorization(TransformType transform, Pattern<Idx> pattern, bool definite)
      : m_transform(std::move(transform)), m_definite(definite) {
    m_factor.pattern = std::move(pattern);
  }

  /// The numeric pass and the dropping, for a matrix with the analysed pattern.
  template <class View>
  ILUK_DETAIL_COLD NumericResult factorize(const View& matrix, const Settings& settings, double relaxation,
                                           bool mayShift) {
    const int threads = usableThreads(settings.numeric.threads);
    if (threads != m_scheduledFor) m_schedule = planSchedule(m_factor.pattern, threads);
    m_scheduledFor = threads;
    m_isThinned = false;
    NumericOptions options{settings.numeric.pivotPolicy.valueOr(PivotPolicy::Replace),
                           m_definite && !settings.numeric.pivotPolicy.isSet, relaxation, mayShift};
    NumericResult result;
    // A later matrix with this pattern may have a zero on its diagonal, which no shift relative to it can mend.
    do {
      result = m_numeric.run(matrix, m_transform, m_schedule, options, m_scratch, m_factor);
    } while (result.outcome.failed() && mayShift && !Hermitian && !blamesMatrix(result.outcome.status) &&
             std::exchange(options.definite, false));
    if (result.outcome.failed()) return result;
    if (m_passes < passesBeforeListing && ++m_passes == passesBeforeListing)
      m_numeric.listPositions(matrix, m_transform, m_schedule, m_factor);

    m_isThinned = settings.finishingDroptol() > 0 && dropSmall(m_factor, settings.finishingDroptol(), m_thinned);
    // So that the first solve does not have to allocate.
    if (!m_transform.isIdentity()) typename ScratchPool<Scalar>::Lease(m_scratch).take(m_factor.size());
    return result;
  }

  void narrow(const Settings& settings) {
    if (settings.numeric.precision == Precision::Single) narrowToSingle(m_isThinned ? m_thinned : m_factor);
  }

  /// The factor that solves use.
  const Factor<Scalar, Idx>& factor() const { return m_isThinned ? m_thinned : m_factor; }
  const TransformType& transform() const { return m_transform; }
  int threads() const { return m_schedule.threads; }
  Inverse<Scalar, Idx, Hermitian> inverse() const { return {factor(), m_transform, m_schedule, m_scratch}; }
  std::size_t bytes() const { return bytesIn(m_transform, m_factor, m_thinned, m_schedule, m_numeric, m_scratch); }

 private:
  TransformType m_transform;
  bool m_definite = false;
  Factor<Scalar, Idx> m_factor;
  Factor<Scalar, Idx> m_thinned;
  bool m_isThinned = false;
  Schedule m_schedule;
  int m_scheduledFor = 1;
  int m_passes = 0;  ///< That gave a factor.
  NumericPass<Scalar, Idx> m_numeric;
  ScratchPool<Scalar> m_scratch;
};

}  // namespace iluk::detail

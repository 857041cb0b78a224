// What the search and the trial need of a coarse correction. Only `Multilevel` offers one, for the length of a call.
#pragma once

#include "../../factor/reorder/NaturalForm.h"
#include "../../factor/solves/Inverse.h"

namespace iluk::detail {

/// All is in the user's numbering and units.
template <class Scalar, class Idx, bool Hermitian>
class Correction {
 public:
  using Smoother = Inverse<Scalar, Idx, Hermitian>;

  Index givenModes = 0;
  // Once it is built:
  double rowsVisited = 0, entriesVisited = 0;  ///< By an application, beyond the smoother's.
  bool floats = false;                         ///< It has met a part that nothing holds, so the matrix is singular.

  /// Both return false if the matrix has no coarse levels that can be solved. `renew` keeps the aggregates.
  virtual bool build(const MatrixView<Scalar, Idx>& rows, const NaturalForm<SizeOf<Scalar>, Idx>& form,
                     const Smoother& smoother) = 0;
  virtual bool renew(const Smoother& smoother) = 0;
  /// Whether the levels were built for unknowns in the units of this form, up to a common factor.
  virtual bool hasUnitsOf(const NaturalForm<SizeOf<Scalar>, Idx>& form) const = 0;
  /// Frees the levels, after which it is not built.
  virtual void discard() = 0;
  virtual bool isBuilt() const = 0;
  /// The smoother and the correction together.
  virtual void apply(const Smoother& smoother, const Scalar* b, Scalar* x) const = 0;

 protected:
  ~Correction() = default;
};

}  // namespace iluk::detail

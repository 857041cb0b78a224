// What a preconditioner did, or why it could not.
#pragma once

#include "detail/support/MacrosAside.h"

#include <Eigen/Core>
#include <ostream>
#include <string>

#include "Options.h"
#include "detail/Wording.h"
#include "detail/support/Status.h"

namespace iluk {

namespace detail {
struct RemarksAccess;
}  // namespace detail

/// What `report()` returns.
class Report {
 public:
  Status status = Status::NotComputed;
  Eigen::Index row = -1;                  ///< The row of the user's matrix that `status` is about, or -1.
  int level = AutoLevel;                  ///< The level in use.
  Ordering ordering = Ordering::Natural;  ///< The ordering in use.
  bool matched = false;                   ///< Whether rows were matched.
  double fillRatio = 0;                   ///< Entries of the factor over entries read from the matrix.
  Eigen::Index replacedPivots = 0;        ///< Negligible pivots that were replaced.
  double shift = 0;                       ///< The relative shift that was added to the diagonal.
  double probeError = -1;                 ///< |M^-1 A e - e| / |e| for a fixed e, or -1 if nothing was probed.
  Eigen::Index analyses = 0;              ///< Symbolic passes so far.
  Precision precision = Precision::Full;  ///< How the factor is stored.
  int threads = 1;                        ///< The threads of the numeric pass; solves may use fewer.
  double fillThreshold = 0;               ///< The least size of fill that was kept; 0 if sizes played no part.
  double relaxation = 0;                  ///< The share of the dropped fill that went to the diagonal.
  /// To a relative residual of 1e-8: BiCGSTAB's for LU, and CG's for Cholesky. -1 if there is no forecast.
  Eigen::Index expectedIterations = -1;
  std::size_t bytes = 0;  ///< The memory that the object holds.
  /// How many matrices ago the factor was made. It is 0 unless `setReuse` has let an old one stay.
  Eigen::Index age = 0;

  /// The cause, the row and the remedy in words, or a summary of the factor. The wording may change.
  std::string message() const { return detail::messageOf(*this, m_remarks); }

  friend std::ostream& operator<<(std::ostream& stream, const Report& report) { return stream << report.message(); }

 private:
  friend struct detail::RemarksAccess;

  detail::Remarks m_remarks;
};

namespace detail {

struct RemarksAccess {
  static Remarks& of(Report& report) { return report.m_remarks; }
};

}  // namespace detail
}  // namespace iluk

#include "detail/support/MacrosBack.h"

// What a preconditioner did, or why it could not.
#pragma once

#include "detail/support/MacrosAside.h"

#include <Eigen/Core>
#include <ostream>
#include <string>

#include "Options.h"

namespace iluk {

/// The outcome of the last call, by cause. The comments group the values by what `info()` returns for them.
enum class Status {
  // Eigen::Success
  Success,               ///< The factor is ready.
  Analyzed,              ///< The pattern is analysed; `factorize` comes next.
  Unstable,              ///< The factor is ready, but a solver does not seem to converge with it.
  StructurallySingular,  ///< The factor is a best effort: no row order gives a diagonal without zeros.
  // Eigen::InvalidInput
  NotComputed,      ///< No matrix was given yet, or the last call ended in an exception.
  NotSquare,        ///< Rows and columns differ in number.
  MalformedMatrix,  ///< An index is out of range, or the rows' starts do not ascend.
  InvalidOption,    ///< A setter was given a value outside its range.
  IndexOverflow,    ///< The factor does not fit `StorageIndex`.
  FillCapExceeded,  ///< The level asked for needs more entries than the fill factor allows.
  // Eigen::NumericalIssue
  NonFiniteEntry,  ///< The matrix holds a NaN or an infinity.
  ZeroRow,         ///< A row is empty or holds only zeros.
  ZeroPivot,       ///< A pivot is negligible, and the pivot policy did not mend it.
  Overflow         ///< The elimination left the range of `Scalar`.
};

namespace detail {

/// Facts that only the message needs.
struct Remarks {
  const char* optionRule = "";  ///< The rule that an invalid option breaks.
  long long entryCap = 0;
  int indexBits = 0;
  bool automatic = false;
  bool weakened = false;  ///< By a setting, on purpose.
  bool triangular = false;
  bool wrongTriangle = false;
  bool singleOutOfRange = false;
};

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

  /// The cause, the row and the remedy in words, or a summary of the factor. The wording may change.
  inline std::string message() const;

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

#include "detail/Wording.h"

#include "detail/support/MacrosBack.h"

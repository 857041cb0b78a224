// The public `Status`, which Report.h brings in. It stands here because every stage ends with one.
#pragma once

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

}  // namespace iluk

// What a preconditioner did, or why it could not.
#pragma once

#include <Eigen/Core>
#include <ostream>
#include <sstream>
#include <string>

#include "Options.h"

namespace iluk {

/// The outcome of the last call, by cause. The comments group the values by what `info()` returns for them.
enum class Status {
  // Eigen::Success
  Success,               ///< The factor is ready.
  Analyzed,              ///< The pattern is analysed; `factorize` comes next.
  Unstable,              ///< The factor is ready, but its probe looks unstable, on every rung if it was chosen.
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

inline const char* nameOf(Ordering ordering) {
  switch (ordering) {
    case Ordering::Auto: return "automatic";
    case Ordering::Natural: return "natural";
    case Ordering::RCM: return "RCM";
    case Ordering::AMD: return "AMD";
    case Ordering::Custom: return "custom";
  }
  return "unknown";
}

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

  /// The cause, the row and the remedy in words, or a summary of the factor. The wording may change.
  std::string message() const {
    std::ostringstream text;
    text.precision(3);
    describeStatus(text);
    if (m_remarks.triangular) {
      text << " The matrix is triangular: if it is one half of a symmetric matrix, use IncompleteCholeskyK.";
    }
    if (m_remarks.wrongTriangle) {
      text << " Only the diagonal was read, as all other entries lie in the other triangle: set UpLo to that one.";
    }
    if (m_remarks.singleOutOfRange) {
      text << " The factor has values outside the range of single precision, so it stays in full precision.";
    }
    return text.str();
  }

  friend std::ostream& operator<<(std::ostream& stream, const Report& report) { return stream << report.message(); }

 private:
  friend struct detail::RemarksAccess;

  void describeFactor(std::ostream& text) const {
    if (level == detail::completeLevel) {
      text << "Complete factorization";
    } else {
      text << "Level " << level;
    }
    text << ", " << detail::nameOf(ordering) << " order";
    if (matched) text << ", rows matched";
    text << ", fill ratio " << fillRatio;
    if (replacedPivots > 0) {
      text << ", " << replacedPivots << (replacedPivots == 1 ? " pivot" : " pivots") << " replaced";
    }
    if (shift > 0) text << ", diagonal shift " << shift;
    if (precision == Precision::Single) text << ", single precision";
    if (threads > 1) text << ", " << threads << " threads";
    if (probeError >= 0) text << ", probe error " << probeError;
    text << '.';
  }

  void describeStatus(std::ostream& text) const {
    switch (status) {
      case Status::Success: describeFactor(text); break;
      case Status::Analyzed: text << "The pattern is analysed; call factorize next."; break;
      case Status::Unstable:
        describeFactor(text);
        text << (m_remarks.automatic ? " Even this, the best choice," : " This factor")
             << " looks unstable, and the solver may not converge. Try ";
        if (m_remarks.weakened) text << "no drop tolerance, relaxation or single precision, ";
        if (level != detail::completeLevel) {
          text << (m_remarks.automatic ? "a larger setFillfactor, " : "a higher level, ");
        }
        text << "GMRES, or a direct solver that pivots.";
        break;
      case Status::StructurallySingular:
        describeFactor(text);
        text << " The matrix is structurally singular: no pivot can be found for row " << row
             << ", so this factor is a best effort. Look for a missing equation or an unused unknown.";
        break;
      case Status::NotComputed: text << "There is no factor yet; call compute."; break;
      case Status::NotSquare: text << "The matrix is not square; pass one with as many rows as columns."; break;
      case Status::MalformedMatrix:
        text << "The matrix's index arrays are malformed";
        if (row >= 0) text << " at row " << row;
        text << ": indices must lie in [0, n), and starts must ascend. Check the arrays given to Map.";
        break;
      case Status::InvalidOption: text << "Invalid option: " << m_remarks.optionRule << '.'; break;
      case Status::IndexOverflow:
        text << "The factor does not fit the " << m_remarks.indexBits
             << "-bit index type. Use a wider StorageIndex, or a lower level.";
        break;
      case Status::FillCapExceeded:
        text << "Level " << level << " needs more than the fill cap of " << m_remarks.entryCap
             << " entries. Lower the level, try Ordering::AMD, or raise the cap with setFillfactor.";
        break;
      case Status::NonFiniteEntry:
        text << "Row " << row << " of the matrix holds a NaN or an infinity. Check how it was assembled.";
        break;
      case Status::ZeroRow:
        text << "Row " << row << " of the matrix is empty or all zero, so the matrix is singular."
             << " Give it an equation, such as a 1 on the diagonal.";
        break;
      case Status::ZeroPivot:
        text << "The pivot of row " << row << " is zero or negligible."
             << " Try Matching::On, a higher level, or PivotPolicy::Replace.";
        break;
      case Status::Overflow:
        text << "The factorization overflowed in row " << row
             << ". Scale the matrix, or try Matching::On or another ordering.";
        break;
    }
  }

  detail::Remarks m_remarks;
};

namespace detail {

struct RemarksAccess {
  static Remarks& of(Report& report) { return report.m_remarks; }
};

}  // namespace detail
}  // namespace iluk

// The report in words. `Report` is a template parameter here, because its header includes this one.
#pragma once

#include <cmath>
#include <ostream>
#include <sstream>
#include <string>

#include "../Options.h"
#include "support/QuietArithmetic.h"
#include "support/Status.h"

namespace iluk::detail {

/// Facts that only the message needs.
struct Remarks {
  long long entryCap = 0;
  int indexBits = 0;
  bool automatic = false;
  bool fixed = false;        ///< Whether the class is one that has no matching and no threshold.
  bool onlyChecked = false;  ///< Whether `analyzePattern` has had to leave the analysis to `factorize`.
  bool corrected = false;
  bool wouldGainFromReuse = false;
  double excludedFillRatio = 0, excludedBytes = 0;  ///< Of a much cheaper complete factor that the cap keeps out.
  bool weakened = false;                            ///< By a setting, on purpose.
  bool triangular = false;
  bool wrongTriangle = false;
  bool negated = false;
  bool largeAndElliptic = false;
  bool onlyInRange = false;
  bool singleOutOfRange = false;
  const char* optionRule = "";                      ///< The rule that an invalid option breaks.
  long long modeRows = 0, modeCols = 0, rows = -1;  ///< Of a near-null space, and of a matrix that it does not fit.
};

/// What `explain` says at an explicit level.
inline constexpr const char* nothingToChoose = "The level is set, so there is nothing to choose.\n";

inline const char* nameOf(Ordering ordering) {
  switch (ordering) {
    case Ordering::Auto: return "automatic";
    case Ordering::Natural: return "natural";
    case Ordering::RCM: return "RCM";
    case Ordering::TwistedRCM: return "twisted RCM";
    case Ordering::StripedRCM: return "striped RCM";
    case Ordering::AMD: return "AMD";
    case Ordering::Custom: return "custom";
  }
  return "unknown";
}

/// `AutoLevel` stands for no limit on the level.
inline void describeRecipe(std::ostream& text, int level, double fillThreshold, Ordering ordering, bool matched,
                           double relaxation) {
  const bool limited = level != AutoLevel && level != completeLevel;
  if (fillThreshold > 0 && level != 0) {
    text << "Fill threshold " << fillThreshold;
    if (limited) text << " up to level " << level;
  } else if (limited) {
    text << "Level " << level;
  } else {
    text << "Complete factorization";
  }
  text << ", " << nameOf(ordering) << " order";
  if (matched) text << ", rows matched";
  if (relaxation > 0) text << ", relaxation " << relaxation;
}

template <class Report>
void describeFactor(std::ostream& text, const Report& report, const Remarks& remarks) {
  describeRecipe(text, report.level, report.fillThreshold, report.ordering, report.matched, report.relaxation);
  if (remarks.corrected) text << ", with a coarse correction";
  text << ", fill ratio " << report.fillRatio;
  if (report.replacedPivots > 0) {
    text << ", " << report.replacedPivots << (report.replacedPivots == 1 ? " pivot" : " pivots") << " replaced";
  }
  if (report.shift > 0) text << ", diagonal shift " << report.shift;
  if (report.precision == Precision::Single) text << ", single precision";
  if (report.threads > 1) text << ", " << report.threads << " threads";
  if (report.age > 0) text << ", made " << report.age << (report.age == 1 ? " matrix" : " matrices") << " ago";
  if (report.probeError >= 0) text << ", probe error " << report.probeError;
  if (report.expectedIterations > 0) {
    text << ", about " << report.expectedIterations << (report.expectedIterations == 1 ? " iteration" : " iterations")
         << " expected";
  }
  text << '.';
}

template <class Report>
void describeStatus(std::ostream& text, const Report& report, const Remarks& remarks) {
  switch (report.status) {
    case Status::Success: describeFactor(text, report, remarks); break;
    case Status::Analyzed:
      text << (remarks.onlyChecked ? "The pattern is checked, and the factor's depends on the values"
                                   : "The pattern is analysed")
           << "; call factorize next.";
      break;
    case Status::Unstable:
      describeFactor(text, report, remarks);
      if (remarks.onlyInRange) break;
      text << (remarks.automatic ? " Even this, the best choice," : " This factor")
           << " looks unstable, and the solver may not converge. Try ";
      if (remarks.weakened) text << "no drop tolerance, relaxation or single precision, ";
      if (report.level != completeLevel || report.fillThreshold > 0) {
        text << (remarks.automatic ? "a larger setFillfactor, " : "a higher level, ");
      }
      text << "GMRES, or a direct solver that pivots.";
      break;
    case Status::StructurallySingular:
      describeFactor(text, report, remarks);
      text << " The matrix is structurally singular: no pivot can be found for row " << report.row
           << ", so this factor is a best effort. Look for a missing equation or an unused unknown.";
      break;
    case Status::NotComputed: text << "There is no factor yet; call compute."; break;
    case Status::NotSquare: text << "The matrix is not square; pass one with as many rows as columns."; break;
    case Status::MalformedMatrix:
      text << "The matrix's index arrays are malformed";
      if (report.row >= 0) text << " at row " << report.row;
      text << ": indices must lie in [0, n), and starts must ascend. Check the arrays given to Map.";
      break;
    case Status::InvalidOption:
      text << "Invalid option: " << remarks.optionRule;
      if (remarks.rows >= 0)
        text << ", which has " << remarks.rows << ", but was given " << remarks.modeRows << " x " << remarks.modeCols;
      text << '.';
      break;
    case Status::IndexOverflow:
      text << "The factor does not fit the " << remarks.indexBits
           << "-bit index type. Use a wider StorageIndex, or a lower level.";
      break;
    case Status::FillCapExceeded:
      text << "The factor needs more than the fill cap of " << remarks.entryCap << " entries. Lower the level, "
           << (remarks.fixed ? "" : "raise the fill threshold, ")
           << "try Ordering::AMD, or raise the cap with setFillfactor.";
      break;
    case Status::NonFiniteEntry:
      text << "Row " << report.row << " of the matrix holds a NaN or an infinity. Check how it was assembled.";
      break;
    case Status::ZeroRow:
      text << "Row " << report.row << " of the matrix is empty or all zero, so the matrix is singular."
           << " Give it an equation, such as a 1 on the diagonal.";
      break;
    case Status::ZeroPivot:
      text << "The pivot of row " << report.row << " is zero or negligible."
           << " Try " << (remarks.fixed ? "IncompleteLUK with " : "")
           << "Matching::On, a higher level, or PivotPolicy::Replace.";
      break;
    case Status::Overflow:
      text << "The factorization overflowed in row " << report.row << ". Scale the matrix, or try "
           << (remarks.fixed ? "" : "Matching::On or ") << "another ordering.";
      break;
  }
}

template <class Report>
std::string messageOf(const Report& report, const Remarks& remarks) {
  // With fewer, the setup of a coarse correction is not repaid.
  constexpr int manyIterations = 40;
  const QuietArithmetic quiet;
  std::ostringstream text;
  text.precision(3);
  describeStatus(text, report, remarks);
  if (remarks.largeAndElliptic && report.expectedIterations >= manyIterations) {
    text << " On a large elliptic system such as this, iluk::Multilevel may need far fewer.";
  }
  if (remarks.onlyInRange) {
    text << " The matrix is singular or nearly so: the factor solves a right-hand side that is a product of the"
            " matrix, and the true residual depends on yours.";
  }
  if (remarks.excludedFillRatio > 0) {
    text << " The complete factor would be much cheaper, but passes the fill cap: it has a fill ratio of "
         << remarks.excludedFillRatio << " and takes up to " << std::llround(std::ceil(remarks.excludedBytes / 1e6))
         << " MB. setFillfactor(" << std::llround(std::ceil(remarks.excludedFillRatio)) << ") admits it.";
  }
  if (remarks.wouldGainFromReuse) {
    text << " Choosing anew at each compute has cost more than the solves. If these matrices belong to one run,"
            " call setReuse(true).";
  }
  if (remarks.negated) text << " The diagonal is negative, so this is the factor of -A.";
  if (remarks.triangular) {
    text << " The matrix is triangular: if it is one half of a symmetric matrix, use IncompleteCholeskyK.";
  }
  if (remarks.wrongTriangle) {
    text << " Only the diagonal was read, as all other entries lie in the other triangle: set UpLo to that one.";
  }
  if (remarks.singleOutOfRange) {
    text << " The factor has values outside the range of single precision, so it stays in full precision.";
  }
  return text.str();
}

}  // namespace iluk::detail

// The values that the preconditioners' setters take.
#pragma once

#include "detail/support/MacrosAside.h"

#include <limits>

namespace iluk {

/// For `setLevel`: choose the level from the matrix. It lies far from -1, so that a slip in arithmetic is an error.
inline constexpr int AutoLevel = std::numeric_limits<int>::min();

namespace detail {
/// No fill can pass this level, so the factorization is complete.
inline constexpr int completeLevel = std::numeric_limits<int>::max();
}  // namespace detail

/// The level of the fill that pivot p causes at (i, j).
enum class LevelRule {
  Sum,  ///< The least lev(i,p) + lev(p,j) + 1 over all p, as in PETSc, hypre and Ifpack2.
  Max   ///< max(lev(i,p), lev(p,j)) + 1 for the first p that admits the entry.
};

/// The symmetric reordering of rows and columns.
enum class Ordering {
  Auto,        ///< Chosen with the automatic level; `Natural` with an explicit one.
  Natural,     ///< As given.
  RCM,         ///< Reverse Cuthill-McKee: a narrow band, good at low levels.
  AMD,         ///< Approximate minimum degree: little fill at high levels.
  Custom,      ///< The permutation given to `setPermutation`.
  TwistedRCM,  ///< RCM with its second half reversed: about as good, and the halves can run side by side.
  StripedRCM   ///< RCM in up to 16 strips, with every second one reversed: a few more iterations, on many more cores.
};

/// Whether rows are permuted and scaled to put large entries on the diagonal.
enum class Matching {
  Auto,  ///< Chosen with the automatic level; `Off` with an explicit one.
  Off,   ///< Never.
  On     ///< Always.
};

/// What happens to a pivot that is negligible, both for its row and for the terms that formed it.
enum class PivotPolicy {
  Replace,  ///< It takes the size of the row's largest entry, and is counted.
  Shift,    ///< The factorization starts again with a shifted diagonal.
  Fail      ///< The factorization stops and reports the row.
};

/// How the triangles of the finished factor are stored.
enum class Precision {
  Full,   ///< As `Scalar`.
  Single  ///< As `float` or `std::complex<float>`; pivots and vectors stay `Scalar`.
};

}  // namespace iluk

#include "detail/support/MacrosBack.h"

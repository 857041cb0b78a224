// The language between the policy and its executor: the steps that one asks for, and what the other saw.
#pragma once

#include <optional>

#include "../../support/Outcome.h"
#include "Forecast.h"
#include "Outline.h"

namespace iluk::detail {

/// A recipe, and whether its factor is the smoother under a coarse correction.
struct Method : Recipe {
  bool corrected = false;

  Method() = default;
  Method(const Recipe& recipe, bool isCorrected = false) : Recipe(recipe), corrected(isCorrected) {}
  bool operator==(const Method& other) const { return hasFactorOf(other) && corrected == other.corrected; }
};

/// Each action names the type of its result, which is `Ended` for the last three.
/// The *held* factor is the one that the object has between calls.
enum class Action {
  Survey,     ///< Look at the matrix: `Surveyed`.
  Match,      ///< Find the matching of the rows: `Matched`.
  Gauge,      ///< Count the fronts and hubs of the graph that AMD would order: `Gauged`.
  Measure,    ///< Count a complete factor, or sample one by level: `Measured`.
  Build,      ///< Make a candidate's factor, unless it is at hand: `Built`.
  Try,        ///< Begin or resume the trial of a candidate that is built: `Tried`.
  Compare,    ///< See how far the matrix is from that of the held factor: `Compared`.
  Factorize,  ///< Give the held factor this matrix's values, and its pattern if need be: `Factorized`.
  Review,     ///< Make a trial of the held factor: `Tried`.
  Adopt,      ///< End the call, with a candidate that is built as the held factor.
  Finish,     ///< End the call with the held factor, which is this matrix's unless that has failed.
  Keep        ///< End the call with the held factor of an earlier matrix.
};

struct Step {
  Action action = Action::Finish;
  Method method = {};

  // For `Match` and `Build`:
  double mostWork = spending::unlimited;  ///< In entries scanned, or in products of a search for fill by size.
  bool mayShift = true;
  bool mustBeDefinite = false;  ///< If the factor is not, a correction need not be built on it.
  bool isBaseline = false;      ///< Whether it is level 0 of the bound,
  bool keepsBaseline = true;    ///< and else whether that should stay at hand with its trial, if it is small.
  /// For `Measure` and `Build`: the best so far, which stays at hand if it is small.
  std::optional<Method> best = {};

  // For `Try` and `Review`:
  RightHandSide rightHandSide = RightHandSide::Hard;
  TrialBudget budget = {};

  // For `Factorize`:
  bool startsOver = false;  ///< Whether to make the factor that a new object would, whatever is held.
  bool watches = false;     ///< Whether to look for a drift of the values,
  bool probes = false;      ///< and whether to probe the factor.

  // For `Adopt` and `Finish`:
  bool wasJudged = false;  ///< Whether a later drift counts from this matrix.
  bool mayBeKept = false;  ///< Whether the next matrix will be compared with this one.
};

/// What the user did with the factor since the last call.
struct Use {
  double applications = 0;
  double matrices = 1;       ///< That it served, which are several under `Frozen`.
  double ofFirstMatrix = 0;  ///< The applications for the first of them.
};

/// A call of `factorize` or `compute`.
struct Arrival {
  double rows = 0;
  double entries = 0;  ///< Of both triangles.
  bool hermitianFactor = false;
  bool isNewPattern = false;
  bool offersCorrection = false;
  bool hasNewSettings = false;  ///< Whether a setting that changes the factor's values has changed.
  Use use = {};
};

struct Surveyed {
  std::optional<Outline> outline;  ///< There is none if the values are bad.
};

struct Matched {
  bool isFound = false;
};

struct Gauged {
  Reach reach;
};

struct Measured {
  std::optional<FactorSize> size;  ///< There is none if the count was cut off, far beyond the cap.
};

struct Built {
  Outcome outcome;
  bool hasPattern = true;
  double entries = 0;      ///< Of both triangles.
  bool isNew = true;       ///< If not, it was at hand and has cost nothing.
  double products = 0;     ///< That a search for fill by size took.
  bool isDefinite = true;  ///< This is looked at only if the step asks for it.
  bool hasCorrection = false;
  double coarseRows = 0, coarseEntries = 0;  ///< That an application goes through.
};

struct Tried {
  Forecast forecast;
  double applications = 0;  ///< That this step took.
};

/// How a matrix differs from an earlier one.
struct Change {
  double distance = 0;        ///< The greatest share by which a row differs. It is 1 or more if a value is bad.
  double driftedRows = 0;     ///< Those whose entries have other proportions, for each root of the number of rows.
  double excessRatio = 1;     ///< The mean row sum over the earlier one, or the reciprocal if that is greater.
  double moreContrast = 0;    ///< In decades. It is measured only where the patterns differ.
  bool hasOtherSums = false;  ///< Whether many rows have other sums, however small those are.
};

struct Compared {
  Change change;
};

struct Factorized {
  Outcome outcome;
  double entries = 0;      ///< Of both triangles.
  double probeError = -1;  ///< It is -1 if nothing was probed.
  bool isExact = false;    ///< Whether it is a complete factor that gave back the probe's vector.
  Index replacedPivots = 0;
  bool hasCorrection = false;  ///< Whether the coarse levels fit this matrix.
  bool wasSingular = false;    ///< Whether the last matrix was structurally singular,
  bool isSingular = false;     ///< and whether this one is.
  /// Since the last trial, if the step watches. There is none if that matrix was not recorded.
  std::optional<Change> drift = {};
};

/// Of the factor with which a call has ended.
struct Ended {
  double probeError = -1;
  Index replacedPivots = 0;
  bool hasFactor = false;
};

}  // namespace iluk::detail

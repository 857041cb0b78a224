// Every number by which the policy decides, with its reason. The table in Candidates.h adds the recipes' shares.
//
// Work is in nanoseconds of one core, as `bench/run costs` measures them, but only ratios matter and no clock is read.
// An *application* is one use of the preconditioner: CG has one an iteration, and BiCGSTAB two. A *solve*, unless it
// is the user's, starts from zero and reaches a relative residual of 1e-8.
#pragma once

#include "../../support/Config.h"

namespace iluk::detail {

struct UnitCost {
  double row;
  double entry;
};

/// What the stages cost for a row, and for an entry of the matrix unless the factor is named.
namespace unitCost {
inline constexpr UnitCost triangularSolves{6, 0.35};  ///< By entry of the factor.
inline constexpr UnitCost product{16, 0.45};          ///< With the solver's vector operations.
inline constexpr UnitCost band{100, 5};               ///< Of RCM.
inline constexpr UnitCost amd{700, 12};               ///< With the count, on a graph that has small separators.
inline constexpr UnitCost matching{50, 20};           ///< If it goes well.
inline constexpr UnitCost level{60, 9};               ///< Of both passes, by entry of the factor, without products.
inline constexpr UnitCost irregularLevel{60, 30};     ///< The same, where rows neither repeat nor come in nodes.
inline constexpr UnitCost complete{250, 9};           ///< The same for a complete factor.
inline constexpr UnitCost completeBand{250, 22};      ///< The same in a band, which has no supernodes, with its count.
inline constexpr UnitCost threshold{400, 50};         ///< Of both passes, at `usualThreshold`.
inline constexpr UnitCost numeric{10, 3};             ///< Of the numeric pass alone, by entry of the factor.
inline constexpr UnitCost comparison{6, 1};           ///< Of the look at a matrix that lets an old factor stay.
inline constexpr UnitCost hierarchy{350, 22};         ///< Of the coarse levels, with `usualModes`.
/// An application takes this share of its cost if the matrix has few entries and stays in the cache, and all with many.
inline constexpr double shareInCache = 0.65, fewEntries = 4e5, manyEntries = 1.2e6;
inline constexpr double scattered = 1.7;      ///< Rows in no band miss the cache, and take so many times as long.
inline constexpr double matchingScan = 10;    ///< Of an entry, in a search for a path.
inline constexpr double blockProduct = 0.15;  ///< In a supernode.
inline constexpr double rowProduct = 0.5;     ///< In a plain row addition.
inline constexpr double scalarProduct = 2;    ///< In the search for fill by size, with the pass that follows.
inline constexpr double amdInFront = 4;       ///< AMD's worst, for each pair of rows in the widest front,
inline constexpr double amdAtHub = 1;         ///< and for each pair of a hub's neighbours.
inline constexpr double usualThreshold = 0.01;
inline constexpr double thresholdDecade = 2.5;    ///< A tenth of the threshold costs so many times as much.
inline constexpr double thresholdAtPar = 1e-3;    ///< In AMD order, it costs as much as the complete factor.
inline constexpr double bothTriangles = 1.5;      ///< An unsymmetric matrix costs so many times as much.
inline constexpr double usualModes = 3;           ///< The constants of a solid's nodes.
inline constexpr double hierarchyRenewal = 0.5;   ///< The share of its cost that new values on old aggregates take.
inline constexpr double cycleOverSmoother = 1.5;  ///< An application with coarse levels, before they are counted.
inline constexpr double shiftPasses = 3;          ///< The search for a shift builds a factor about so many times.
}  // namespace unitCost

/// The default cap of the automatic level, as a multiple of the matrix's entries.
namespace fillCap {
inline constexpr double leanFillfactor = 10;     ///< That of IncompleteLUT.
inline constexpr double roomyFillfactor = 30;    ///< The complete factors of plane meshes and shells need up to this.
inline constexpr double spareBytes = 256 << 20;  ///< Any machine can spare this much,
inline constexpr double spareShare = 1.0 / 8;    ///< and a process this share, as the search and solver need room too.
inline constexpr double bytesOfRow = 64;         ///< What a factor holds for a row, beside its entries.
/// A count goes on to this fill ratio, but to no more than so many times the cap. It then prices the thresholds in its
/// order, and names the cap that would serve.
inline constexpr double countedFillRatio = 60, countedCaps = 5;
/// A factor stays in memory during a count, or another build, if it takes no more than this share of the cap.
inline constexpr double besideCount = 1.0 / 3, besideBuild = 1.0 / 6;
/// The report names a complete factor beyond the cap if the choice costs so many times as much.
inline constexpr double worthNaming = 1.5;
}  // namespace fillCap

/// Where the kinds of matrices part.
namespace kinds {
inline constexpr Index fewRows = 64;       ///< Up to here even a dense factor costs less than the search would.
inline constexpr Index manyRows = 20'000;  ///< From here a mesh's vectors leave the cache, so a band repays its cost.
inline constexpr Index fewestTwistedEntries = 200'000;  ///< With fewer, a second thread gains nothing.
inline constexpr double tinyEntries = 2000;  ///< Up to here level 0 and its trial cost as much as the complete factor.
inline constexpr double treeEntriesInRow = 3.5;  ///< A mesh of triangles has four or more. Fewer cause little fill.
inline constexpr double nodeEntriesInRow = 30;   ///< Longer rows mostly come in nodes.
inline constexpr double deepFronts = 100;        ///< On so deep a mesh, diffusion outweighs convection.
/// A mesh's widest front holds less than this share of its rows, and a random graph's more.
inline constexpr double shareInMeshFront = 1.0 / 8, shareInSolidFront = 1.0 / 3;
/// A search from any row finds at least half of the graph's depth, and a guess may be twice the truth.
inline constexpr double depthOverCounted = 4;
/// AMD sets a row aside as dense if it has so many entries for the root of the number of rows.
inline constexpr double denseRow = 10;
/// Rows are scattered if the columns of near ones lie so far apart that they share no cache lines.
inline constexpr double scatteredJump = 2000;
inline constexpr double hubRow = 10;           ///< A hub has so many times the entries of the mean row.
inline constexpr double fewRowsForAmd = 1000;  ///< With no more, AMD's worst is within a few times its usual cost.
}  // namespace kinds

/// The guesses that serve until something is counted or tried.
namespace guess {
/// Level 0 solves most systems without slow modes in so many applications. With zeros on the diagonal, or an
/// indefinite matrix, it seldom does, and a matrix that needs a shift is harder still.
inline constexpr double easy = 15, hard = 60, shifted = 200;
/// Rows whose sums have this share of their diagonal have no slow modes, and take so many times the fewest applications
/// that their dropped fill allows.
inline constexpr double dominantExcess = 0.1, overFewest = 1.3;
/// However deep a mesh is, it takes at most so many for each root of the dropped fill over the rows' excess.
inline constexpr double forRootOfExcess = 14;
/// A mesh takes so many for each root of its depth, which is good to a factor of 2 from 20 fronts to 1000.
inline constexpr double ofDiffusion = 15, ofSolid = 22;
inline constexpr double bicgstabOverCg = 1.5;  ///< In applications.
/// The applications with a coarse correction, on any mesh. A solid without its rotations takes twice as many.
inline constexpr double correctedInCg = 26, correctedInBicgstab = 32;
/// A threshold's factor has so many times the entries of A at `usualThreshold`, and so many more for each decade.
inline constexpr double thresholdFill = 1.5, fillOfDecade = 2;
/// Dissection leaves this share of a band's products, and less once a mesh is more than so many fronts deep.
inline constexpr double dissectedShare = 1.0 / 3, dissectedDepth = 54;
/// Where only a search has seen a mesh's widest front, AMD leaves at least so many times its cube in products. With
/// coupled fields, whose diagonal is weak, it finds no separator that is much smaller than that front.
inline constexpr double productsInFront = 0.25, productsInCoupledFront = 2;
inline constexpr double shortestTrial = 10;  ///< In applications, with its copy of the matrix.
/// At 1 the factor is nearly singular, which harms BiCGSTAB. This value saves more than half of the iterations.
inline constexpr double relaxation = 0.97, relaxedShare = 0.45;
/// Levels are blind to contrast, so each so many decades of it cost them their iterations again.
inline constexpr double decadesForLevels = 3;
inline constexpr double levelsOnSolid = 0.8;  ///< Levels suit long rows, and take this share of their iterations there.
/// A grid's levels cost little, as its rows repeat. It gets about so many entries a row, and at most this level.
inline constexpr double entriesInGridRow = 20;
inline constexpr int highestGridLevel = 4;
inline constexpr double finestBandThreshold = 1e-4;  ///< From here on a threshold needs AMD's order.
}  // namespace guess

/// The odds against a candidate multiply its price. A long shot wastes at most a fifth of the time that is at stake. A
/// last resort waits until no other is left.
namespace odds {
inline constexpr double impossible = 0, likely = 1, doubtful = 2, longShot = 5, lastResort = 1e9;
}  // namespace odds

/// How the search spends.
namespace spending {
inline constexpr double unlimited = 1e100;
inline constexpr double margin = 1.2;  ///< A price is less sure than a forecast, so it must be lower by this factor.
inline constexpr double trialShare = 0.25;  ///< A solve shows its rate within about this share of its length.
/// A trial that is off course still gets this share of its rival's price.
inline constexpr double grantedShare = 0.1;
/// The longest trial that is off course, and the longest solve that is worth having, in applications.
inline constexpr double longestTrial = 600, longestSolve = 4000;
/// A matching at an explicit level has no rival, so its trial need only show that it works, and may be shorter.
inline constexpr double explicitTrial = 200;
/// A threshold that takes so many times its price is being flooded with fill, and so would the others be.
inline constexpr double flooded = 2;
/// While nothing works, the search may spend so many applications of level 0, and so much more for a small system.
inline constexpr double rescueApplications = 1500, rescueOfSmallSystem = 8e8;
/// Beyond so many rows in a front each step misses the cache, and takes many times its count.
inline constexpr double frontInCache = 10'000;
/// Nor does it spend more than this share of a complete factor that only the cap keeps out.
inline constexpr double shareOfExcluded = 0.5;
/// A guess may be far too high, so a complete factor is counted if that costs no more than this share of the solves.
inline constexpr double shareForCount = 1.0 / 8;
/// A search for fill that ends beyond this share of its budget would have run out of that, whatever has ended it.
inline constexpr double shareWhenStopped = 0.5;
/// LU is shifted only with a threshold. At level 0 that changes nothing else, and this one drops little above it.
inline constexpr double slightThreshold = 5e-4;
/// If the number of solves is unknown, a complete factor wins where a correction is cheaper for one solve by less than
/// this factor. For a hundred solves it would be several times dearer.
inline constexpr double completeOverCorrection = 1.4;
/// A singular matrix's complete factor ends in a pivot of rounding errors and is never kept, so it must be the cheaper.
inline constexpr double singularOverCorrection = 0.9;
}  // namespace spending

/// The bound: all else may cost only so many times the least that level 0 is known to cost.
namespace bounding {
/// With level 0's own trial and solve, the whole is then at most six times level 0's work.
inline constexpr double multiple = 4;
/// A level 0 that has gained so many digits mostly gets to the end, if only after a plateau. A factor that may fail in
/// its turn then gets only this multiple.
inline constexpr double promisingDigits = 2, multipleForRisk = 0.6;
/// The search for a shift makes about so many numeric passes, which are most of level 0's building.
inline constexpr double shiftPasses = 5;
/// An application gains at most the digits by which the dropped fill is small, and so many more.
inline constexpr double digitsBeyondDropped = 1.0 / 3;
/// A solve is at least so many times as long as a trial that has not yet become steady, unless its rate says less.
inline constexpr double beyondTrial = 2;
/// Any stable factor soon reduces a rough residual. One that has not gained even so many digits has far longer to go.
inline constexpr double stalledDigits = 0.2, beyondStalledTrial = 8;
/// The least eigenvalue of a mesh with a unit diagonal is below this, over the square of its depth.
inline constexpr double meshEigenvalue = 20;
/// CG takes at least so many applications for each root of that condition number. Grids held on all sides take 4 to 6.
inline constexpr double forRootOfCondition = 3.5;
/// On a definite mesh the forecast rests on CG's Ritz values, which understate the condition. This share of it is sure.
inline constexpr double sureShareOfForecast = 0.5;
/// The baseline's trial is first taken so far, and then at most doubles before the search looks again.
inline constexpr double firstTrial = 6;
}  // namespace bounding

/// When a trial has shown enough.
namespace evidence {
inline constexpr double solveDigits = 8;        ///< Those of a solve.
inline constexpr double convergedDigits = 6;    ///< A trial with so many has converged.
inline constexpr double correctedDigits = 4.5;  ///< The same with a correction, whose rate is even from the start.
inline constexpr double reachableShare = 0.6;   ///< Rounding leaves a solve this share of the scalar's digits.
/// A residual with so many digits shows that an error which has not begun to fall lies in a null space, or nearly so.
inline constexpr double singularDigits = 7;
/// The least digits for a steady rate. CG's residual falls evenly. BiCGSTAB's does not, least of all with a weak
/// diagonal.
inline constexpr double inCg = 1, inBicgstab = 2, inBicgstabIfWeak = 3;
/// A right-hand side in one row must spread first, and a product of the matrix must lose its rough part.
inline constexpr double moreForPoint = 3, moreForProduct = 1;
inline constexpr double applicationsForDigit = 3;  ///< For each so many, a longer trial may show a digit less.
inline constexpr double longestReach = 10;  ///< A rate is steady only if the solve is at most so many times the trial.
/// Over the later half of a trial, the slowest mode that CG has seen may outgrow its steps by this factor.
inline constexpr double steadyGrowth = 1.25;
/// CG's steps for each root of the condition number, of which the classical bound has 9.6. A few steps see only a part
/// of a diffusion's slow modes. Those of a solid are few and far apart, and CG removes them one by one.
inline constexpr double stepsOfDiffusion = 11, stepsOfSolid = 6.5;
inline constexpr double forHiddenDigit = 4;     ///< The applications for a digit that an island costs, as measured.
inline constexpr double hopelessSquare = 1e16;  ///< A residual that has grown by eight digits has lost a whole solve.
/// BiCGSTAB takes so many times CG's applications for the same digits, and as many more for each so many decades.
inline constexpr double bicgstabOverCg = 1.3, decadesForBicgstab = 3;
/// A long row is a constraint if its diagonal entry is no more than so many times its mean entry.
inline constexpr double diagonalOfConstraint = 2;
inline constexpr double erraticPoint =
    3;  ///< BiCGSTAB is so erratic on such a row that its forecast counts so many times.
inline constexpr double nearlyExactSolve = 20;  ///< A complete factor that needs more applications is spoilt.
}  // namespace evidence

/// When a later matrix has drifted from the one for which the recipe was tried, and when the recipe must go.
namespace drifting {
/// A barrier touches at least the root of the number of rows. The sample has so many times that, to meet it so often.
inline constexpr double hits = 16;
/// A row has drifted if its blend has moved so far. Cutting one coupling does twice that.
inline constexpr float blend = 1.0F / 32;
/// After a harmless drift, it takes so many times as many rows to count.
inline constexpr double patience = 3;
inline constexpr double excessRatio = 3;  ///< Row sums that change by this factor about double the iterations.
inline constexpr double greatestExcess = 1.0 / 64;  ///< A row counts for no more, so that boundaries drown nothing.
inline constexpr double shareOfOtherSign = 0.1;     ///< Sums of one sign below this share of all are noise.
inline constexpr double decadesOfSpread = 0.5;      ///< So much more contrast about doubles the iterations.
inline constexpr double probeGrowth = 4;            ///< A poor factor's probe swings by less than this.
inline constexpr double smallProbe = 0.15;  ///< A factor with a smaller error is a good one, whatever it was before.
/// Two trials of one recipe agree within this factor and so many applications.
inline constexpr double tolerance = 2, slack = 4;
/// The probe is made only where the numeric pass and the solves cost so many applications, or something has drifted.
inline constexpr double worthProbing = 16;
/// A new pattern is another system's if its rows, or the length of a row, have changed by more than these factors.
inline constexpr double rowsOfAnother = 5, rowLengthOfAnother = 1.3;
}  // namespace drifting

/// When an old factor serves a new matrix.
namespace keeping {
/// No row may differ from the one that was factorized by more than this share of the larger, which bounds the
/// condition.
inline constexpr double greatestDistance = 0.5;
/// A distance is sudden if it is beyond so many times the last one, and this much more.
inline constexpr double suddenGrowth = 3, harmlessDistance = 0.02;
/// A complete factor with a greater probe error is that of a singular matrix, and spoils any other.
inline constexpr double greatestProbeOfComplete = 1e-2;
/// Keeping is not tried unless it can save this share of the solves.
inline constexpr double leastSaving = 0.1;
}  // namespace keeping

/// When a run moves to another recipe.
namespace moving {
inline constexpr double memory = 32;        ///< The means of the use reach back about so many matrices.
inline constexpr double freshFading = 0.5;  ///< New factors may be few, so each takes at least half of their mean.
/// A rival must be cheaper by this factor. Without `setReuse` the user expects the recipe to stay, so one that would
/// take more iterations must be far cheaper.
inline constexpr double margin = 1.1, marginToStepDown = 1.4;
/// Under a complete factor the demand is then only a guess, and no use has shown that the solves are loose.
inline constexpr double marginOnGuess = 3;
/// A run is expected to go on after the next matrix for as long as it has lasted, and with `setReuse` for so many more.
inline constexpr double announcedMatrices = 16;
/// With `setReuse`, a recipe serves so many matrices before it is judged, as keeping its factor must be tried first.
inline constexpr double leastTenure = 3;
/// Without it, a leaner one is taken only after so many, each with more applications than a mere look at the factor.
inline constexpr double tenureToStepDown = 6, mereLook = 1;
/// No factor makes do with fewer applications than these, which are the user's solves of one iteration each.
inline constexpr double fewApplications = 4;
/// A complete factor hides the user's tolerance. Loose ones and warm starts mostly take this share of a solve.
inline constexpr double looseDemand = 0.25;
/// Moves that fail their trial may take only this share of what the next one is to save.
inline constexpr double shareForFailures = 0.1;
/// Where the demand is only a guess, a rival may be so many times slower in its trial than it could afford.
inline constexpr double leniency = 2;
/// The shares of Candidates.h hold for solves of so many applications or more. Factors differ less in shorter ones,
/// down to this power of the ratio of their shares.
inline constexpr double longSolve = 60, leastPower = 0.5;
/// A complete factor serves until its matrix has moved about this far, and for at most so many matrices. It then takes
/// so many times its applications.
inline constexpr double reachOfComplete = 0.15, lifeOfComplete = 10, agedComplete = 3;
inline constexpr Index movesTold = 8;  ///< `explain` tells of the last so many.
/// The message points to `setReuse` after so many calls of `compute` that cost so many times as much as their solves.
inline constexpr double callsForAdvice = 4, setupForAdvice = 1;
}  // namespace moving

}  // namespace iluk::detail

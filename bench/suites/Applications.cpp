// Time to a solution at the defaults, on the systems of applications/. The parts share every solve that they can.
#include "harness/Cases.h"
#include "harness/Comparison.h"
#include "harness/TimeLimit.h"
#include "peers/Recipes.h"

namespace bench {
namespace {

/// One system in one Krylov method.
struct Application {
  ApplicationListing listing;
  Krylov krylov;

  std::string name() const { return listing.name + (krylov == Krylov::Cg ? " CG" : " BiCGSTAB"); }
  Task<> task() const {
    const problems::System<>& system = applicationSystem(listing.name);
    return {system.matrix, system.b, physicalIterationLimit, krylov};
  }

  const Outcome& by(const std::string& solver, const std::function<Outcome(const Task<>&)>& solve) const {
    const Task<> given = task();
    return solvedOnce(name() + ' ' + solver, [&] { return solve(given); });
  }
  const Outcome& byPlainClass(std::optional<int> fillfactor = {}) const {
    return by("plain " + std::to_string(fillfactor.value_or(0)), [=](const Task<>& given) {
      return solveWithIluk(given, {{}, 1, fillfactor});
    });
  }
  const Outcome& byMultilevel(const Eigen::MatrixXd& motions = {}) const {
    return by("Multilevel " + std::to_string(motions.cols()),
              [&](const Task<>& given) { return solveWithMultilevel(given, 1, motions); });
  }
};

/// Each recipe is ended once it has taken as long as the best so far, so the likeliest come first.
void measureLargeRegret(benchmark::State& state, const Application& application) {
  const std::vector<Recipe> recipes{{1, 0, "natural"},   {INT_MAX, 0.005, "RCM", false, 0.97},
                                    {INT_MAX, 0, "AMD"}, {INT_MAX, 0.02, "RCM"},
                                    {0, 0, "natural"},   {2, 0, "RCM"}};
  const Task<> task = application.task();
  const Outcome& ours = application.byPlainClass();
  Outcome best = ours.solved() ? ours : Outcome{secondsForALargeSystem};
  std::string bestName = ours.solved() ? "the defaults" : "none";
  for (const Recipe& recipe : recipes) {
    const Outcome pinned = withinSeconds(best.seconds, [&] { return solveWithRecipe(task, recipe, unlimitedSeconds); });
    if (!pinned.solved() || pinned.seconds >= best.seconds) continue;
    best = pinned;
    bestName = recipe.name();
  }
  recordOwn(state, ours, ours.seconds);
  recordPeer(state, "best", best, best.seconds);
  recordRatio(state, application.krylov == Krylov::Cg ? "regret of IC" : "regret of LU", ours, best);
  state.counters["not solved"] = !ours.solved();
  withoutRace(state, ours.choice + "; best: " + bestName);
}

void measureBesideDirect(benchmark::State& state, const Application& application) {
  const Outcome &plain = application.byPlainClass(), &corrected = application.byMultilevel();
  recordPeer(state, "plain", plain, plain.seconds);
  recordPeer(state, "Multilevel", corrected, corrected.seconds);
  recordRatio(state, "Multilevel over plain", plain, corrected);
  state.counters["not solved"] = int(!plain.solved()) + int(!corrected.solved());
  std::string note = corrected.choice;
  if (const Eigen::MatrixXd motions = applicationMotions(application.listing.name); motions.size() > 0) {
    const Outcome& informed = application.byMultilevel(motions);
    recordPeer(state, "with motions", informed, informed.seconds);
    recordRatio(state, "with motions over plain", plain, informed);
    note += "; with motions, " + informed.choice;
  }
#ifdef BENCH_WITH_SUITESPARSE
  // The same for both Krylov methods, so it is kept under one of them.
  const Outcome& direct = Application{application.listing, Krylov::Bicgstab}.by(
      "direct", [&](const Task<>& task) { return solveWithSuiteSparse(task, application.listing.definite); });
  recordPeer(state, "Direct", direct, direct.seconds);
  recordRatio(state, "plain over Direct", direct, plain);
  recordRatio(state, "Multilevel over Direct", direct, corrected);
  note += "; " + direct.choice;
#endif
  withoutRace(state, note);
}

void measureBesideIlut(benchmark::State& state, const Application& application) {
  const Outcome& ilut = application.by("ILUT", [](const Task<>& task) { return solveWithEigen(task); });
  recordPeer(state, "ILUT", ilut, ilut.seconds);
  const auto compare = [&](const std::string& name, const Outcome& ours) {
    recordPeer(state, name, ours, ours.seconds);
    recordRatio(state, name + " over ILUT", ilut, ours);
    if (ours.solved()) state.counters[name + " at least"] = ilut.seconds / ours.seconds;
  };
  compare("plain", application.byPlainClass());
  compare("Multilevel", application.byMultilevel());
  withoutRace(state, "");
}

void measureUnderCaps(benchmark::State& state, const Application& application) {
  const Outcome &tight = application.byPlainClass(10), &loose = application.byPlainClass(40);
  recordPeer(state, "10", tight, tight.seconds);
  recordPeer(state, "40", loose, loose.seconds);
  recordRatio(state, "40 / 10", loose, tight);
  withoutRace(state, tight.choice == loose.choice ? tight.choice : tight.choice + "; under 40: " + loose.choice);
}

std::vector<Row> applicationRows(void (*measure)(benchmark::State&, const Application&), bool withCg = true) {
  std::vector<Row> rows;
  for (const ApplicationListing& listing : applicationListings()) {
    for (const Krylov krylov : {Krylov::Bicgstab, Krylov::Cg}) {
      if (krylov == Krylov::Cg && !(withCg && listing.definite)) continue;
      const Application application{listing, krylov};
      rows.push_back({application.name(), [=](benchmark::State& state) { measure(state, application); }, 1});
    }
  }
  return rows;
}

}  // namespace

Suites applicationSuites() {
  const auto suite = [](const std::string& part, const std::string& title, std::vector<Column> columns,
                        const std::vector<std::string>& solvers, const std::vector<Column>& ratios,
                        const std::vector<Row>& rows) {
    for (const std::string& solver : solvers) append(columns, peerColumns(solver));
    append(columns, ratios);
    return Suite{"applications-" + part,
                 title + ". A solve is timed once, and ended after " + std::to_string(secondsForALargeSystem) + " s",
                 columns,
                 rows,
                 false,
                 true};
  };
  const Column notSolved{"not solved", Summary::Sum};
  return {suite("regret", "The plain class's time over the best of its own and six pinned recipes'", ownColumns(),
                {"best"}, {notSolved, {"regret of LU"}, {"regret of IC"}}, applicationRows(measureLargeRegret)),
          suite("peers", "Speed to a solution over the plain class, and over CHOLMOD or UMFPACK", {},
                {"plain", "Multilevel", "with motions", "Direct"},
                {notSolved,
                 {"Multilevel over plain"},
                 {"with motions over plain"},
                 {"plain over Direct"},
                 {"Multilevel over Direct"}},
                applicationRows(measureBesideDirect)),
          suite("ilut", "Speed to a solution over IncompleteLUT; 'at least' also counts the time of its failures", {},
                {"plain", "Multilevel", "ILUT"},
                {{"plain over ILUT"}, {"Multilevel over ILUT"}, {"plain at least"}, {"Multilevel at least"}},
                applicationRows(measureBesideIlut, false)),
          suite("cap", "The plain class's time under setFillfactor(40) over that under 10", {}, {"10", "40"},
                {{"40 / 10"}}, applicationRows(measureUnderCaps))};
}

}  // namespace bench

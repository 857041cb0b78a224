// What it costs to write the same system down in another way.
#include "problems/Forms.h"

#include "harness/Cases.h"
#include "harness/Comparison.h"
#include "harness/TimeLimit.h"

namespace bench {
namespace {

void measureForm(benchmark::State& state, const std::string& name, const problems::System<>& system,
                 const problems::Form<>& form) {
  const problems::System<> rewritten = form.of(system);
  const Task<> given(system.matrix, system.b, physicalIterationLimit),
      other(rewritten.matrix, rewritten.b, physicalIterationLimit);
  std::string note;
  const auto compare = [&](const std::string& solver, Outcome (*solve)(const Task<>&)) {
    const Outcome& before = solvedOnce(name + " as given, " + solver, [&] { return solve(given); });
    const Outcome after = withinSeconds(secondsForALargeSystem, [&] { return solve(other); });
    recordPeer(state, solver + " given", before, before.seconds);
    recordPeer(state, solver, after, after.seconds);
    recordRatio(state, solver + " / given", after, before);
    note += (note.empty() ? "" : "; ") + after.choice;
  };
  compare("plain", [](const Task<>& task) { return solveWithIluk(task); });
  compare("Multilevel", [](const Task<>& task) { return solveWithMultilevel(task); });
  withoutRace(state, note);
}

}  // namespace

Suites formSuites() {
  Suite suite{"forms", "BiCGSTAB's time to a solution over that on the given form. A solve is timed once", {}, {}, true,
              true};
  for (const std::string solver : {"plain", "Multilevel"}) {
    append(suite.columns, {{solver + " given iterations", Summary::None}, {solver + " given ms", Summary::None}});
    append(suite.columns, peerColumns(solver));
    suite.columns.push_back({solver + " / given"});
  }
  const auto addRows = [&](const std::string& name, const problems::System<>& (*read)(const std::string&)) {
    for (const problems::Form<>& form : problems::otherForms()) {
      suite.rows.push_back(
          {name + ", " + form.name, [=](benchmark::State& state) { measureForm(state, name, read(name), form); }, 1});
    }
  };
  for (const char* const name : {"heat2d", "darcy2d", "elastic2d", "darcy3d", "transport2d"}) addRows(name, meshSystem);
  addRows("bracket", applicationSystem);
  return {suite};
}

}  // namespace bench

// The policy alone, without any matrix: tables of what it is told, and of the steps that it must then take.
#include <iluk/detail/tuning/policy/Policy.h>

#include <string>
#include <variant>
#include <vector>

#include "support/Catch.h"

namespace {

namespace policy = iluk::detail;
using iluk::Ordering;
using policy::Action;

using Answer = std::variant<policy::Surveyed, policy::Gauged, policy::Measured, policy::Built, policy::Tried,
                            policy::Compared, policy::Factorized, policy::Ended>;

/// A step that must come next, and its result.
struct Exchange {
  Action action;
  int level;
  Answer answer;
};

constexpr int complete = policy::completeLevel;
constexpr double rows = 10'000, entries = 5 * rows;

void expectSteps(policy::Policy& tested, const std::vector<Exchange>& table) {
  int row = 0;
  for (const Exchange& exchange : table) {
    CAPTURE(row++);
    const policy::Step step = tested.next();
    REQUIRE(step.action == exchange.action);
    REQUIRE(step.method.level == exchange.level);
    std::visit([&](const auto& answer) { tested.observe(answer); }, exchange.answer);
  }
}

/// A plane grid of diffusion, whose complete factor is the cheapest.
policy::Outline planeGrid() {
  policy::Outline outline{rows, entries, true};
  outline.traits.symmetricPattern = true;
  outline.traits.hermitian = true;
  outline.traits.annihilatesOnes = false;
  outline.traits.sign = 1;
  outline.traits.balancedShare = 1;
  outline.traits.diffusiveShare = 1;
  outline.traits.contrast = 1;
  outline.diffusiveAsGiven = true;
  outline.envelope = {200 * rows, 1e4 * rows};
  outline.reach = {200, 100};
  outline.typicalRow = {0.125, 0.125, 0};
  return outline;
}

/// The count shows that it is only a few fronts deep, but its signs speak against every incomplete factor.
policy::Outline randomGraph() {
  policy::Outline outline = planeGrid();
  outline.traits.deficit = 100;
  outline.band = Ordering::RCM;
  outline.envelope = {3000 * rows, 3e6 * rows};
  outline.reach = {8, rows / 2};
  outline.typicalRow = {0.02, 0.02, 0};
  return outline;
}

policy::Built built(double fillRatio) { return {{}, true, fillRatio * entries}; }
policy::Tried steady(double applications, double spent) { return {{applications, 4, spent, true}, spent}; }
policy::Tried exact() { return {policy::Forecast::ofExactFactor()}; }
policy::Ended ended() { return {0.1, 0, true}; }
policy::Factorized renewed(policy::Change drift = {}) {
  policy::Factorized result{{}, entries, 0.1};
  result.drift = drift;
  return result;
}
policy::Arrival arrival(double applications = 0) {
  return {rows, entries, true, false, false, false, {applications, 1, applications}};
}

policy::Wishes withReuse(int level = iluk::AutoLevel) {
  policy::Wishes wishes;
  wishes.level = level;
  wishes.reuse = true;
  return wishes;
}

void chooseComplete(policy::Policy& tested, const policy::Wishes& wishes = {}) {
  tested.begin(wishes, arrival());
  expectSteps(tested, {{Action::Survey, 0, policy::Surveyed{planeGrid()}},
                       {Action::Gauge, complete, policy::Gauged{planeGrid().reach}},
                       {Action::Measure, complete, policy::Measured{{{8 * entries, 3000 * rows}}}},
                       {Action::Build, complete, built(8)},
                       {Action::Try, complete, exact()},
                       {Action::Build, complete, built(8)},
                       {Action::Adopt, complete, ended()}});
}

void chooseLevelZero(policy::Policy& tested) {
  tested.begin({}, arrival());
  expectSteps(tested, {{Action::Survey, 0, policy::Surveyed{randomGraph()}},
                       {Action::Build, 0, built(1)},
                       {Action::Try, 0, steady(12, 6)},
                       {Action::Build, 0, built(1)},
                       {Action::Adopt, 0, ended()}});
}

}  // namespace

TEST_CASE("Policy: the depth of a mesh puts level 0 off, and a cheap complete factor is taken at once") {
  policy::Policy tested;
  chooseComplete(tested);
  CHECK(tested.method().ordering == Ordering::AMD);
}

TEST_CASE("Policy: on a shallow graph level 0 goes first whatever the signs, and ends the search if it is quick") {
  policy::Policy tested;
  chooseLevelZero(tested);
  CHECK(tested.forecast().applications == 12);
}

TEST_CASE("Policy: a level 0 that diverges lifts the bound") {
  policy::Policy tested;
  tested.begin({}, arrival());
  expectSteps(tested, {{Action::Survey, 0, policy::Surveyed{randomGraph()}},
                       {Action::Build, 0, built(1)},
                       {Action::Try, 0, policy::Tried{{policy::Forecast::never, 0, 2, false, true}, 2}},
                       {Action::Gauge, complete, policy::Gauged{randomGraph().reach}},
                       {Action::Measure, complete, policy::Measured{}}});
}

TEST_CASE("Policy: while level 0 is slow, its trial is resumed until it has made room for a dear step") {
  policy::Policy tested;
  tested.begin({}, arrival());
  expectSteps(tested, {{Action::Survey, 0, policy::Surveyed{randomGraph()}}});
  double spent = 0;
  policy::Step step = tested.next();
  for (; step.isBaseline || step.action == Action::Gauge; step = tested.next()) {
    if (step.action == Action::Gauge) {
      tested.observe(policy::Gauged{randomGraph().reach});
      continue;
    }
    if (step.action == Action::Build) {
      tested.observe(policy::Built{{}, true, entries, spent == 0});
      continue;
    }
    REQUIRE(step.budget.granted > spent);
    const double before = std::exchange(spent, std::ceil(step.budget.granted));
    tested.observe(policy::Tried{{1e6, 1, spent}, spent - before});
  }
  CHECK(step.action == Action::Measure);
  const policy::CostModel costs(randomGraph());
  const double dear = costs.excessOfAmd(randomGraph().reach), trial = spent * costs.application(entries);
  CHECK(trial >= dear / 10);
  CHECK(trial <= dear / 4);
}

TEST_CASE("Policy: bad values end the call, and leave the method for the next matrix") {
  policy::Policy tested;
  chooseLevelZero(tested);
  tested.begin({}, arrival(12));
  expectSteps(tested, {{Action::Factorize, 0, policy::Factorized{{iluk::Status::NonFiniteEntry, 3}}},
                       {Action::Finish, 0, policy::Ended{}}});
  tested.begin({}, arrival());
  expectSteps(tested, {{Action::Factorize, 0, renewed()}, {Action::Finish, 0, ended()}});
}

TEST_CASE("Policy: a drift is reviewed, and only a forecast far from the plan starts a search") {
  policy::Policy tested;
  chooseLevelZero(tested);
  const policy::Change barrier{0.3, 2}, longerStep{0.01, 0, 10};
  tested.begin({}, arrival(12));
  expectSteps(
      tested,
      {{Action::Factorize, 0, renewed(barrier)}, {Action::Review, 0, steady(15, 7)}, {Action::Finish, 0, ended()}});
  // As much again is now known to be harmless.
  tested.begin({}, arrival(12));
  expectSteps(tested, {{Action::Factorize, 0, renewed(barrier)}, {Action::Finish, 0, ended()}});
  tested.begin({}, arrival(12));
  expectSteps(tested, {{Action::Factorize, 0, renewed(longerStep)},
                       {Action::Review, 0, steady(90, 20)},
                       {Action::Survey, 0, policy::Surveyed{planeGrid()}}});
}

TEST_CASE("Policy: short solves are not probed") {
  policy::Policy tested;
  chooseLevelZero(tested);
  for (const auto& [applications, probes] : {std::pair(4.0, false), std::pair(20.0, true), std::pair(0.0, true)}) {
    tested.begin({}, arrival(applications));
    CHECK(tested.next().probes == probes);
    expectSteps(tested, {{Action::Factorize, 0, renewed()}, {Action::Finish, 0, ended()}});
  }
}

TEST_CASE("Policy: a factor is kept until its last use costs more than the mean, or the matrix jumps") {
  policy::Policy tested;
  const policy::Wishes wishes = withReuse(2);
  policy::Factorized dear = renewed();
  dear.entries = 6 * entries;
  const auto expectKept = [&](double applications, double distance) {
    tested.begin(wishes, arrival(applications));
    expectSteps(tested, {{Action::Compare, 0, policy::Compared{{distance}}}, {Action::Keep, 2, ended()}});
  };
  tested.begin(wishes, arrival());
  expectSteps(tested, {{Action::Factorize, 2, dear}, {Action::Finish, 2, ended()}});
  expectKept(5, 0.01);
  expectKept(5, 0.02);
  expectKept(6, 0.03);
  CHECK(tested.age() == 3);
  tested.begin(wishes, arrival(12));
  expectSteps(tested, {{Action::Factorize, 2, dear}, {Action::Finish, 2, ended()}});
  CHECK(tested.age() == 0);
  tested.begin(wishes, arrival(5));
  expectSteps(tested, {{Action::Compare, 0, policy::Compared{{0.3}}}, {Action::Factorize, 2, dear}});
}

TEST_CASE("Policy: a run steps down from the complete factor, and comes back if that has lost") {
  policy::Policy tested;
  const policy::Wishes wishes = withReuse();
  chooseComplete(tested, wishes);
  // Each matrix is far from the last, so no factor is kept. It takes so many applications, by the method in use.
  const auto serve = [&](double ofComplete, double ofLean) {
    tested.begin(wishes, arrival(tested.method().isComplete() ? ofComplete : ofLean));
    for (policy::Step step = tested.next();; step = tested.next()) {
      policy::Factorized result = renewed();
      result.isExact = step.method.isComplete();
      switch (step.action) {
        case Action::Compare: tested.observe(policy::Compared{{1}}); break;
        case Action::Factorize: tested.observe(result); break;
        case Action::Measure: tested.observe(policy::Measured{{{2 * entries, 30 * rows}}}); break;
        case Action::Build: tested.observe(built(step.method.isComplete() ? 8 : 2)); break;
        case Action::Try: tested.observe(step.method.isComplete() ? exact() : steady(40, 10)); break;
        default: return tested.observe(ended());
      }
    }
  };
  int matrices = 0;
  for (; matrices < 100 && tested.method().isComplete(); ++matrices) serve(1, 0);
  CHECK(matrices >= 3);
  REQUIRE(!tested.method().isComplete());

  const double ofLean = GENERATE(3.0, 100.0);
  for (int later = 0; later < 50; ++later) serve(1, ofLean);
  CHECK(tested.method().isComplete() == (ofLean > 50));
  CHECK(tested.moves().size() <= 4);
}

TEST_CASE("Policy: a new pattern keeps the method, unless the system is plainly another") {
  policy::Policy tested;
  chooseComplete(tested, withReuse());
  for (const auto& [growth, rowLength, action] :
       {std::tuple(1.5, 5.0, Action::Factorize), std::tuple(20.0, 5.0, Action::Survey),
        std::tuple(1.0, 27.0, Action::Survey)}) {
    policy::Policy copy = tested;
    copy.begin(withReuse(), {growth * rows, growth * rows * rowLength, true, true});
    CHECK(copy.next().action == action);
  }
}

// What a program pays that analyses a pattern once and factorizes on it again and again, beside release 0.3.
#include "harness/Subject.h"
#include "peers/Steps.h"

namespace bench {
namespace {

using MakeSteps = Steps (*)(const Matrix&, const Stepping&);

/// The present one comes first.
const std::vector<MakeSteps> versions{
    stepsOf,
#ifdef BENCH_WITH_RELEASES
    stepsOfRelease03,
#endif
};

constexpr int settlingPasses = 20, longRunPasses = 100;

void recordVersions(benchmark::State& state, const std::string& column, double presentSeconds, double releasedSeconds) {
  state.counters[column + " ms"] = 1000 * presentSeconds;
  if (versions.size() > 1) state.counters[column] = releasedSeconds / presentSeconds;
}

/// Each version analyses once, and then they factorize in turns. Records the totals so far after 10 and 100 passes.
std::vector<Steps> afterPasses(benchmark::State& state, const Matrix& matrix, const Stepping& stepping, int passes) {
  std::vector<Steps> all;
  std::vector<double> totals;
  for (const MakeSteps make : versions) {
    all.push_back(make(matrix, stepping));
    totals.push_back(problems::secondsFor(all.back().analyze));
  }
  for (int pass = 1; pass <= passes; ++pass) {
    for (std::size_t i = 0; i < all.size(); ++i) totals[i] += problems::secondsFor(all[i].factorize);
    if (pass == 10 || pass == longRunPasses)
      recordVersions(state, std::to_string(pass) + " passes", totals.front(), totals.back());
  }
  if (stepping.level) requireAgreement(all.front().apply(), all.back().apply(), 1e-10);
  return all;
}

void measurePasses(benchmark::State& state, const Matrix& matrix, const Stepping& stepping, int passes) {
  const std::vector<Steps> all = afterPasses(state, matrix, stepping, passes);
  // A single pass is too short to be timed only once, so it is raced.
  const bool withOnePass = passes == longRunPasses;
  std::vector<std::string> columns{"factorize", "apply"};
  if (withOnePass) columns.emplace_back("1 pass");
  // Version by version, so that each finds the caches in the same state.
  std::vector<Contender> contenders;
  for (std::size_t i = 0; i < all.size(); ++i) {
    append(contenders, {timed(all[i].factorize), timed(std::cref(all[i].apply))});
    if (!withOnePass) continue;
    contenders.emplace_back([&, i] {
      const Steps fresh = versions[i](matrix, stepping);
      return problems::secondsFor(fresh.analyze) + problems::secondsFor(fresh.factorize);
    });
  }
  const std::vector<double> seconds = race(state, contenders);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    recordVersions(state, columns[i], seconds[i], seconds[seconds.size() - columns.size() + i]);
  }
}

/// A row for each scalar mesh that suits the class, in the given and in RCM order, and with `atLevels` for each level.
std::vector<Row> passRows(Stepping stepping, bool atLevels, int passes = settlingPasses) {
  struct ScalarMesh {
    const char* name;
    int highestLevel;
    bool definite;
  };
  std::vector<Row> rows;
  for (const ScalarMesh& mesh :
       {ScalarMesh{"heat2d", 2, true}, {"volumes2d", 2, false}, {"quadratic2d", 2, true}, {"heat3d", 1, true}}) {
    if (stepping.preconditioner == Stepping::Class::PlainCholesky && !mesh.definite) continue;
    for (const Case& matrix : {meshCase(mesh.name), inRcmOrder(meshCase(mesh.name))}) {
      for (int level = 0; level <= (atLevels ? mesh.highestLevel : 0); ++level) {
        if (atLevels) stepping.level = level;
        rows.push_back({matrix.name + (atLevels ? " k=" + std::to_string(level) : ""),
                        [=](benchmark::State& state) { measurePasses(state, matrix.make(), stepping, passes); }, 5});
      }
    }
  }
  return rows;
}

}  // namespace

Suites passSuites() {
  std::vector<Column> columns;
  for (const std::string name : {"factorize", "apply", "1 pass", "10 passes", "100 passes"}) {
    append(columns, {{name}, {name + " ms", Summary::None}});
  }
  const auto suite = [&](const std::string& part, const std::string& subject, const std::vector<Row>& rows) {
    return Suite{"passes-" + part,
                 "Release 0.3's time over that of " + subject +
                     ", on scalar meshes: factorize and apply on a much used pattern, and one analysis with its passes",
                 columns, rows, true};
  };
  using Class = Stepping::Class;
  return {suite("lu", "LU", passRows({Class::PlainLu}, true, longRunPasses)),
          suite("cholesky", "Cholesky", passRows({Class::PlainCholesky}, true)),
          suite("threads", "LU, both on two threads", passRows({Class::PlainLu, {}, 2}, true)),
          suite("automatic", "LU at the automatic level", passRows({Class::PlainLu}, false)),
          suite("multilevel", "Multilevel", passRows({Class::Multilevel}, false))};
}

}  // namespace bench

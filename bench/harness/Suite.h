// A suite is a table: each row is one of Google Benchmark's benchmarks, and each column one of its counters.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

namespace bench {

enum class Summary { None, GeometricMean, Sum };

struct Column {
  std::string name;
  Summary summary = Summary::GeometricMean;
};

/// For rows that take seconds.
inline constexpr int fewRounds = 3;

struct Row {
  std::string name;
  std::function<void(benchmark::State&)> measure;
  int rounds = 7;
};

struct Suite {
  std::string name;  ///< Tables called NAME-PART are all chosen by NAME.
  std::string title;
  std::vector<Column> columns;
  std::vector<Row> rows;
  bool needsMeshes = false;
  bool needsApplications = false;
};

using Suites = std::vector<Suite>;

/// Varies the generated cases, so that figures can be taken on cases that nothing was tuned on.
struct Variation {
  int seed = 0;
  double size = 1;

  int scaled(int rows) const { return std::max(16, int(size * rows)); }
};

Suites speedSuites();
Suites scalingSuites(const Variation& variation);
Suites featureSuites();
Suites threadSuites();
Suites stripSuites();
Suites solutionSuites();
Suites peerSuites();
Suites dropInSuites(const Variation& variation);
Suites reuseSuites(const Variation& variation);
Suites regretSuites();
Suites setupSuites();
Suites applicationSuites();
Suites formSuites();
Suites passSuites();
Suites simulationSuites(const Variation& variation);
Suites boundSuites(const Variation& variation);

}  // namespace bench

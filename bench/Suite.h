// A suite is a table: each row is one of Google Benchmark's benchmarks, and each column one of its counters.
#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <string>
#include <vector>

namespace bench {

enum class Summary { None, GeometricMean, Sum };

struct Column {
  std::string name;
  Summary summary = Summary::GeometricMean;
};

struct Row {
  std::string name;
  std::function<void(benchmark::State&)> measure;
  int rounds = 15;
};

struct Suite {
  std::string name;
  std::string title;
  std::vector<Column> columns;
  std::vector<Row> rows;
};

Suite speedSuite();
Suite threadSuite();
Suite singlePrecisionSuite();
Suite columnSuite();
Suite triangleSuite();
Suite scalingSuite();
Suite dropInSuite();
Suite levelSuite();
Suite choleskySuite();

}  // namespace bench

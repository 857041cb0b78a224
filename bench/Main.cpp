// Registers the chosen suites with Google Benchmark, and prints each one's table.
#include <Eigen/Core>
#include <algorithm>
#include <fstream>
#include <iostream>
#include <stdexcept>

#include "Table.h"
#include "problems/Collection.h"

namespace bench {
namespace {

/// Names each row on standard error as it finishes, and keeps its results.
class Collector : public benchmark::BenchmarkReporter {
 public:
  std::map<std::string, std::vector<Measured>> bySuite;

  bool ReportContext(const Context& context) override {
    PrintBasicContext(&std::cerr, context);
    return true;
  }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      const std::string& name = run.run_name.function_name;
      std::cerr << name << '\n';
      Measured row{name.substr(name.find('/') + 1), {}, run.report_label};
      for (const auto& [column, counter] : run.counters) row.values[column] = counter.value;
      bySuite[name.substr(0, name.find('/'))].push_back(row);
    }
  }
};

std::vector<Suite> allSuites() {
  return {speedSuite(),   threadSuite(), singlePrecisionSuite(), columnSuite(),  triangleSuite(),
          scalingSuite(), dropInSuite(), levelSuite(),           choleskySuite()};
}

void printUsage() {
  std::cout << "Usage: bench/run [--native] [all | SUITE...] [--chart=FILE.svg] [Google Benchmark's flags]\n\n";
  for (const Suite& suite : allSuites()) std::cout << "  " << suite.name << ": " << suite.title << ".\n";
  std::cout << "\nThe default is speed, which --chart draws. --native builds with -march=native.\n\n";
  benchmark::PrintDefaultHelp();
}

void run(const std::vector<std::string>& arguments) {
  const std::vector<Suite> suites = allSuites();
  std::vector<std::string> chosen;
  std::string chartFile;
  for (const std::string& argument : arguments) {
    if (argument.rfind("--chart=", 0) == 0) {
      chartFile = argument.substr(argument.find('=') + 1);
    } else if (argument == "all" ||
               std::any_of(suites.begin(), suites.end(), [&](const Suite& s) { return s.name == argument; })) {
      chosen.push_back(argument);
    } else {
      throw std::runtime_error("unknown suite or option " + argument + "; see --help");
    }
  }
  if (chosen.empty()) chosen.emplace_back("speed");
  if (problems::collectionFolder().empty()) {
    std::cerr << "ILUK_MATRICES is not set, so published matrices are left out.\n";
  }

  for (const Suite& suite : suites) {
    if (std::none_of(chosen.begin(), chosen.end(),
                     [&](const auto& name) { return name == "all" || name == suite.name; }))
      continue;
    for (const Row& row : suite.rows) {
      benchmark::RegisterBenchmark((suite.name + '/' + row.name).c_str(), row.measure)
          ->Iterations(row.rounds)
          ->UseManualTime();
    }
  }
  Eigen::setNbThreads(1);
  Collector collector;
  benchmark::RunSpecifiedBenchmarks(&collector);
  for (const Suite& suite : suites) {
    if (collector.bySuite.count(suite.name) != 0) printTable(std::cout, suite, collector.bySuite[suite.name]);
  }

  if (chartFile.empty()) return;
  const std::vector<Measured>& speed = collector.bySuite["speed"];
  if (speed.empty() || speed[0].values.count("apply") == 0) {
    throw std::runtime_error("--chart needs the speed suite and PETSc");
  }
  std::ofstream chart(chartFile);
  drawChart(chart, speed);
  if (!chart.flush()) throw std::runtime_error(chartFile + " cannot be written");
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  try {
    benchmark::Initialize(&argc, argv, bench::printUsage);
    bench::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
  }
}

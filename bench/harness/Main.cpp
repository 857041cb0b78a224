// Registers the chosen suites with Google Benchmark, and prints each one's table.
#include <Eigen/Core>
#include <algorithm>
#include <fstream>
#include <iostream>
#include <stdexcept>

#include "Cases.h"
#include "Command.h"
#include "Table.h"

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

Suites allSuites(const Variation& variation) {
  Suites suites;
  for (const Suites& some :
       {speedSuites(), threadSuites(), stripSuites(), featureSuites(), scalingSuites(variation), solutionSuites(),
        peerSuites(), dropInSuites(variation), reuseSuites(variation), regretSuites(), setupSuites(),
        applicationSuites(), formSuites(), passSuites(), simulationSuites(variation), boundSuites(variation)}) {
    append(suites, some);
  }
  return suites;
}

void printUsage() {
  std::cout << "Usage: bench/run [--native] [all | SUITE...] [--seed=N] [--size=X] [--chart=FILE.svg] [Google "
               "Benchmark's flags]\n\n";
  for (const Suite& suite : allSuites({})) std::cout << "  " << suite.name << ": " << suite.title << ".\n";
  std::cout
      << "\nA name without its hyphen and part, such as threads, runs all the parts. The default is speed, which\n"
         "--chart draws. --native builds with -march=native. --seed (default 0) and --size (default 1) vary the\n"
         "meshes, the applications, the families and the simulations. The first two are made once for each seed and\n"
         "size, in about three minutes, unless ILUK_MESHES and ILUK_APPLICATIONS name their folders.\n\n";
  benchmark::PrintDefaultHelp();
}

/// A row that throws gets a note in place of its figures, so that it does not cost a long run its other rows.
void registerRow(const Suite& suite, const Row& row, int& failures) {
  const auto guarded = [&row, &failures](benchmark::State& state) {
    try {
      row.measure(state);
    } catch (const std::exception& error) {
      ++failures;
      state.counters.clear();
      state.SetLabel(std::string("FAILED: ") + error.what());
      state.SkipWithError(error.what());
    }
  };
  benchmark::RegisterBenchmark((suite.name + '/' + row.name).c_str(), guarded)->Iterations(row.rounds)->UseManualTime();
}

void run(const Command& command) {
  const Suites suites = chosenSuites(allSuites(command.variation), command.suites);
  if (command.printNeeds) {
    const auto print = [&](bool Suite::*needs, const char* folderAndVariable) {
      if (std::none_of(suites.begin(), suites.end(), std::mem_fn(needs))) return;
      std::cout << folderAndVariable << ' ' << command.variation.seed << ' ' << command.variation.size << '\n';
    };
    print(&Suite::needsMeshes, "meshes ILUK_MESHES");
    print(&Suite::needsApplications, "applications ILUK_APPLICATIONS");
    return;
  }
  if (problems::collectionFolder().empty()) {
    std::cerr << "ILUK_MATRICES is not set, so published matrices are left out.\n";
  }

  int failures = 0;
  for (const Suite& suite : suites) {
    for (const Row& row : suite.rows) registerRow(suite, row, failures);
  }
  Eigen::setNbThreads(1);
  Collector collector;
  benchmark::RunSpecifiedBenchmarks(&collector);
  for (const Suite& suite : suites) {
    if (collector.bySuite.count(suite.name) != 0) printTable(std::cout, suite, collector.bySuite[suite.name]);
  }
  if (failures > 0) throw std::runtime_error("rows failed: " + std::to_string(failures) + "; see their notes");

  if (command.chartFile.empty()) return;
  const std::vector<Measured>& speed = collector.bySuite["speed"];
  if (speed.empty() || speed[0].values.count("apply") == 0) {
    throw std::runtime_error("--chart needs the speed suite and PETSc");
  }
  std::ofstream chart(command.chartFile);
  drawChart(chart, speed);
  if (!chart.flush()) throw std::runtime_error(command.chartFile + " cannot be written");
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  try {
    benchmark::Initialize(&argc, argv, bench::printUsage);
    bench::run(bench::parseCommand({argv + 1, argv + argc}));
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
  }
}

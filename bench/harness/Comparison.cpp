#include "Comparison.h"

namespace bench {
namespace {

std::vector<Column> outcomeColumns(const std::string& prefix) {
  return {{prefix + "solved", Summary::Sum}, {prefix + "iterations", Summary::None}, {prefix + "ms", Summary::None}};
}

void recordOutcome(benchmark::State& state, const std::string& prefix, const Outcome& outcome, double seconds) {
  state.counters[prefix + "solved"] = outcome.solved();
  if (!outcome.solved()) return;
  if (outcome.iterations > 0) state.counters[prefix + "iterations"] = double(outcome.iterations);
  state.counters[prefix + "ms"] = 1000 * seconds;
}

}  // namespace

std::vector<Column> ownColumns() {
  std::vector<Column> columns = outcomeColumns("");
  columns.insert(columns.end(), {{"MB", Summary::None}, {"forecast / real"}, {"within 3", Summary::Sum}});
  return columns;
}

void recordOwn(benchmark::State& state, const Outcome& outcome, double seconds) {
  recordOutcome(state, "", outcome, seconds);
  state.SetLabel(outcome.choice);
  if (!outcome.solved()) return;
  state.counters["MB"] = double(outcome.bytes) / 1e6;
  state.counters["within 3"] = 0;  // No forecast counts as a miss.
  if (outcome.expectedIterations < 0) return;
  const auto atLeastOne = [](Eigen::Index count) { return std::max(1.0, double(count)); };
  const double expected = atLeastOne(outcome.expectedIterations), real = atLeastOne(outcome.iterations);
  state.counters["forecast / real"] = expected / real;
  state.counters["within 3"] = expected <= 3 * real && real <= 3 * expected;
}

std::vector<Column> peerColumns(const std::string& peer) { return outcomeColumns(peer + ' '); }

void recordPeer(benchmark::State& state, const std::string& peer, const Outcome& outcome, double seconds) {
  recordOutcome(state, peer + ' ', outcome, seconds);
}

void recordRatio(benchmark::State& state, const std::string& column, const Outcome& numerator,
                 const Outcome& denominator) {
  if (numerator.solved() && denominator.solved()) state.counters[column] = numerator.seconds / denominator.seconds;
}

}  // namespace bench

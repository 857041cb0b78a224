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

std::vector<Column> ownColumns() { return outcomeColumns(""); }

void recordOwn(benchmark::State& state, const Outcome& outcome, double seconds) {
  recordOutcome(state, "", outcome, seconds);
  state.SetLabel(outcome.choice);
}

std::vector<Column> peerColumns(const std::string& peer) { return outcomeColumns(peer + ' '); }

void recordPeer(benchmark::State& state, const std::string& peer, const Outcome& outcome, double seconds) {
  recordOutcome(state, peer + ' ', outcome, seconds);
}

}  // namespace bench

// The columns that the suites of time to a solution share.
#pragma once

#include "Race.h"
#include "Suite.h"
#include "peers/Solvers.h"

namespace bench {

/// A contender that leaves its last outcome in `outcome`.
template <class Solve>
Contender solving(Outcome& outcome, Solve solve) {
  return [&outcome, solve] {
    outcome = solve();
    return outcome.seconds;
  };
}

/// iluk's columns, with its choice as the note.
std::vector<Column> ownColumns();
void recordOwn(benchmark::State& state, const Outcome& outcome, double seconds);

/// A peer's columns, which start with its name.
std::vector<Column> peerColumns(const std::string& peer);
void recordPeer(benchmark::State& state, const std::string& peer, const Outcome& outcome, double seconds);

/// The time of `numerator` over that of `denominator`, if both solved.
void recordRatio(benchmark::State& state, const std::string& column, const Outcome& numerator,
                 const Outcome& denominator);

}  // namespace bench

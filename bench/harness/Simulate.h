// Times one linear system of a whole simulation.
#pragma once

#include <optional>
#include <string>

#include "Suite.h"
#include "peers/Sequence.h"
#include "simulations/Simulation.h"

namespace bench {

struct SimulatedSystem {
  std::string simulationName;
  sim::Simulation simulation;
  std::string name;  ///< As the simulation declares it.
};

/// The CPU time within the solver's calls, in a process of its own. Assembly and the check of residuals do not count.
/// Nothing if a setup fails, a solve misses its tolerance by far, or the time passes `limit`.
std::optional<double> secondsToSimulate(const SimulatedSystem& system, const Way& way, const Variation& variation,
                                        double limit);

}  // namespace bench

// The benchmark program's command line, once Google Benchmark has taken its own flags.
#pragma once

#include <string>
#include <vector>

#include "Suite.h"

namespace bench {

struct Command {
  std::vector<std::string> suites;
  Variation variation;
  std::string chartFile;
  bool printNeeds = false;  ///< Run nothing, but tell bench/run which systems to make first.
};

/// Both throw std::runtime_error with a message for the user.
Command parseCommand(const std::vector<std::string>& words);
Suites chosenSuites(const Suites& suites, const std::vector<std::string>& names);

}  // namespace bench

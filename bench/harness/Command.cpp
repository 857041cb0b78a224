#include "Command.h"

#include <iterator>
#include <sstream>
#include <stdexcept>

namespace bench {
namespace {

template <class Number>
Number numberWithin(const std::string& word, Number least, Number greatest) {
  const std::size_t equals = word.find('=');
  std::istringstream text(word.substr(equals + 1));
  Number number{};
  if (text >> number && text.eof() && number >= least && number <= greatest) return number;
  std::ostringstream message;
  message << word.substr(0, equals) << " takes a " << (std::is_integral_v<Number> ? "whole " : "") << "number from "
          << least << " to " << greatest;
  throw std::runtime_error(message.str());
}

bool chooses(const std::string& name, const Suite& suite) {
  return name == "all" || name == suite.name || name == suite.name.substr(0, suite.name.find('-'));
}

}  // namespace

Command parseCommand(const std::vector<std::string>& words) {
  Command command;
  for (const std::string& word : words) {
    if (word.rfind("--chart=", 0) == 0) {
      command.chartFile = word.substr(word.find('=') + 1);
    } else if (word.rfind("--seed=", 0) == 0) {
      command.variation.seed = numberWithin(word, 0, 1'000'000);
    } else if (word.rfind("--size=", 0) == 0) {
      command.variation.size = numberWithin(word, 0.01, 20.0);
    } else if (word == "--print-needs") {
      command.printNeeds = true;
    } else {
      command.suites.push_back(word);
    }
  }
  if (command.suites.empty()) command.suites.emplace_back("speed");
  return command;
}

Suites chosenSuites(const Suites& suites, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (std::none_of(suites.begin(), suites.end(), [&](const Suite& suite) { return chooses(name, suite); })) {
      throw std::runtime_error("unknown suite or option " + name + "; see --help");
    }
  }
  Suites chosen;
  std::copy_if(suites.begin(), suites.end(), std::back_inserter(chosen), [&](const Suite& suite) {
    return std::any_of(names.begin(), names.end(), [&](const std::string& name) { return chooses(name, suite); });
  });
  return chosen;
}

}  // namespace bench

#include "Arguments.h"

#include <algorithm>
#include <charconv>
#include <climits>
#include <cmath>
#include <functional>
#include <iomanip>
#include <sstream>
#include <stdexcept>

namespace solver {
namespace {

struct Option {
  std::string name;
  std::string value;  ///< What the value looks like; empty for a flag.
  std::string meaning;
  std::function<bool(const std::string&)> take;  ///< Returns false for a bad value.
};

template <class Number>
bool parseNumber(const std::string& word, Number& number) {
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
  return error == std::errc() && end == word.data() + word.size() && number >= 0 && std::isfinite(double(number));
}

Option flag(const char* name, const char* meaning, bool& target) {
  return {name, "", meaning, [&target](const std::string&) {
            target = true;
            return true;
          }};
}

Option file(const char* name, const char* meaning, std::string& target) {
  return {name, "FILE", meaning, [&target](const std::string& word) {
            target = word;
            return !word.empty();
          }};
}

template <class Number>
Option number(const char* name, const char* meaning, Number& target) {
  return {name, std::is_integral_v<Number> ? "N" : "X", meaning,
          [&target](const std::string& word) { return parseNumber(word, target); }};
}

/// For a setting that the library makes itself unless it is given.
template <class Number>
Option number(const char* name, const char* meaning, std::optional<Number>& target) {
  return {name, std::is_integral_v<Number> ? "N" : "X", meaning,
          [&target](const std::string& word) { return parseNumber(word, target.emplace()); }};
}

/// `words` are in the order of the enumerators. An empty one stands for an enumerator that cannot be chosen.
template <class Enum, class Target>
Option choice(const char* name, const std::vector<std::string>& words, const char* meaning, Target& target) {
  std::string value;
  for (const std::string& word : words) value += (value.empty() || word.empty() ? "" : "|") + word;
  return {name, value, meaning, [&target, words](const std::string& word) {
            const auto found = word.empty() ? words.end() : std::find(words.begin(), words.end(), word);
            if (found != words.end()) target = Enum(found - words.begin());
            return found != words.end();
          }};
}

std::vector<Option> optionsOf(Arguments& a) {
  return {
      flag("--help", "show this text", a.help),
      choice<Problem>("--problem", {"grid", "mesh"}, "the built-in problem (default: grid)", a.problem),
      file("--rhs", "the right-hand side (default: the mesh's own, or A x for a random x)", a.rhsFile),
      file("--solution", "write the solution, if the system was solved", a.solutionFile),
      file("--picture", "write the factor's pattern as SVG, coloured by level", a.pictureFile),
      flag("--ilut", "solve with Eigen's IncompleteLUT as well", a.withIlut),
      flag("--compare", "solve with levels 0 to 3, Multilevel and IncompleteLUT as well", a.compare),
      flag("--explain", "list the candidates that the automatic choice tried, or the coarse levels", a.explain),
      choice<Method>("--method", {"bicgstab", "cg", "gmres"}, "the Krylov method (default: bicgstab)", a.method),
      number("--tolerance", "on the relative residual (default: 1e-8)", a.tolerance),
      number("--max-iterations", "(default: 1000)", a.maxIterations),
      flag("--cholesky", "IC(k) of the lower triangle, in place of ILU(k)", a.cholesky),
      flag("--multilevel", "add a coarse correction, if it pays", a.multilevel),
      {"--level", "N|auto|complete", "the level of fill (default: auto)",
       [&a](const std::string& word) {
         a.level = word == "auto" ? iluk::AutoLevel : INT_MAX;
         return word == "auto" || word == "complete" || parseNumber(word, a.level);
       }},
      number("--fill-threshold", "keep only fill of this relative size (default: auto, or 0 with --level)",
             a.fillThreshold),
      number("--expected-solves", "how many systems the automatic choice plans for (default: 1)", a.expectedSolves),
      choice<iluk::LevelRule>("--rule", {"sum", "max"}, "the level rule (default: sum)", a.rule),
      choice<iluk::Ordering>("--ordering",
                             {"auto", "natural", "rcm", "amd", /*Custom*/ "", "twisted-rcm", "striped-rcm"},
                             "(default: auto)", a.ordering),
      file("--permutation", "a column with each unknown's new position, from 1", a.permutationFile),
      choice<iluk::Matching>("--matching", {"auto", "off", "on"}, "row matching (default: auto)", a.matching),
      choice<iluk::PivotPolicy>("--pivots", {"replace", "shift", "fail"}, "for negligible pivots (default: replace)",
                                a.pivotPolicy),
      number("--relaxation", "modified ILU, from 0 to 1 (default: auto, or 0 with --level)", a.relaxation),
      number("--fillfactor", "the memory cap (default: 10 to 30, or 1000 with --level)", a.fillfactor),
      number("--droptol", "the fill threshold; with --level, remove smaller entries (default: 0)", a.droptol),
      number("--threads", "OpenMP threads; 0 for all (default: 1)", a.threads),
      choice<iluk::Precision>("--precision", {"full", "single"}, "of the factor (default: full)", a.precision),
  };
}

void checkCombination(const Arguments& a) {
  if (a.problem && !a.matrixFile.empty()) throw std::invalid_argument("give a matrix file or --problem, not both");
  if (a.cholesky && (a.matching || a.pivotPolicy)) {
    throw std::invalid_argument("--cholesky takes no --matching or --pivots");
  }
  if (!a.permutationFile.empty() && a.ordering != iluk::Ordering::Auto) {
    throw std::invalid_argument("give --permutation or --ordering, not both");
  }
}

}  // namespace

Arguments parseArguments(const std::vector<std::string>& words) {
  Arguments arguments;
  const std::vector<Option> options = optionsOf(arguments);
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (word->rfind('-', 0) != 0) {
      if (!arguments.matrixFile.empty()) throw std::invalid_argument("more than one matrix file: " + *word);
      if (word->empty()) throw std::invalid_argument("the matrix file's name is empty");
      arguments.matrixFile = *word;
      continue;
    }
    const std::size_t equals = word->find('=');
    const std::string name = *word == "-h" ? "--help" : word->substr(0, equals);
    const auto option = std::find_if(options.begin(), options.end(), [&](const Option& o) { return o.name == name; });
    if (option == options.end()) throw std::invalid_argument("unknown option " + name);

    std::string value;
    if (equals != std::string::npos) {
      if (option->value.empty()) throw std::invalid_argument(name + " takes no value");
      value = word->substr(equals + 1);
    } else if (!option->value.empty() && word + 1 != words.end() && word[1].rfind("--", 0) != 0) {
      value = *++word;
    }
    if (!option->take(value)) {
      std::ostringstream message;
      message << name << " takes " << option->value << (option->value == "N" ? ", a whole number from 0" : "")
              << (option->value == "X" ? ", a number from 0" : "") << ", not '" << value << "'";
      throw std::invalid_argument(message.str());
    }
  }
  checkCombination(arguments);
  return arguments;
}

std::string helpText() {
  std::ostringstream text;
  text << "Usage: examples/run [FILE.mtx] [options]\n\n"
          "Solves A x = b with an iluk preconditioner. Files are in Matrix Market format. Without one,\n"
          "A is built in: convection-diffusion on a grid, or heat conduction on an unstructured mesh.\n\n";
  Arguments unused;
  for (const Option& option : optionsOf(unused)) {
    constexpr std::size_t width = 34;
    const std::string usage = option.name + ' ' + option.value;
    text << "  " << std::left << std::setw(width) << usage;
    if (usage.size() >= width) text << '\n' << std::string(2 + width, ' ');
    text << option.meaning << '\n';
  }
  text << "\nExit status: 0 if solved, 1 if not, 2 for bad input. Solved means a true residual within 100 times\n"
          "the tolerance, and within its square root.\n";
  return text.str();
}

}  // namespace solver

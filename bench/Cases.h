// The matrices that the suites share.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "Suite.h"
#include "problems/Collection.h"
#include "problems/Grids.h"

namespace bench {

using problems::Matrix;

struct Case {
  std::string name;
  std::function<Matrix()> make;
};

inline Case gridCase(const std::string& name, const problems::Grid& grid) {
  return {name, [grid] { return problems::assemble(grid); }};
}

inline std::vector<Case> generatedCases(double convection = 0.5) {
  using problems::Stencil;
  return {gridCase("5-point 700^2", {2, 700, Stencil::Star, 1, convection}),
          gridCase("7-point 80^3", {3, 80, Stencil::Star, 1, convection}),
          gridCase("27-point 45^3", {3, 45, Stencil::Box, 1, convection}),
          gridCase("27-point 22^3 x 3", {3, 22, Stencil::Box, 3, convection})};
}

inline Case listedCase(const std::string& name) {
  return {name, [name] { return std::get<Matrix>(problems::readListed(name)); }};
}

/// The speed suite's matrices: the published ones only if their folder is set.
inline std::vector<Case> speedCases() {
  std::vector<Case> cases = generatedCases();
  if (problems::collectionFolder().empty()) return cases;
  for (const char* name : {"epb3", "wang4", "Dubcova1", "bcsstk16"}) cases.push_back(listedCase(name));
  return cases;
}

/// The published positive definite matrices, and two Poisson problems.
inline std::vector<Case> definiteCases() {
  std::vector<Case> cases{gridCase("Poisson 500^2", {2, 500}), gridCase("Poisson 60^3", {3, 60})};
  for (const problems::Listing& listing : problems::listings()) {
    if (listing.at("class") == "spd") cases.push_back(listedCase(listing.at("name")));
  }
  return cases;
}

/// A row for each case at levels 0, 1 and 2.
inline std::vector<Row> atEachLevel(const std::vector<Case>& cases,
                                    void (*measure)(benchmark::State&, const Matrix&, int)) {
  std::vector<Row> rows;
  for (const Case& matrix : cases) {
    for (int level = 0; level <= 2; ++level) {
      rows.push_back({matrix.name + " k=" + std::to_string(level),
                      [=](benchmark::State& state) { measure(state, matrix.make(), level); }});
    }
  }
  return rows;
}

}  // namespace bench

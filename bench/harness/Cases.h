// The matrices that the suites share.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "MadeSystems.h"
#include "Renumber.h"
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

/// Each file is read once.
inline const market::AnyMatrix& listedMatrix(const std::string& name) {
  static std::map<std::string, market::AnyMatrix> cache;
  if (cache.count(name) == 0) cache.emplace(name, problems::readListed(name));
  return cache.at(name);
}

/// Every third was put aside while the automatic choice was designed.
inline bool wasPutAside(std::size_t position) { return position % 3 == 2; }

inline Case listedCase(const std::string& name) {
  return {name, [name] { return std::get<Matrix>(listedMatrix(name)); }};
}

/// The speed suite's published matrices, if their folder is set.
inline std::vector<Case> publishedCases() {
  if (problems::collectionFolder().empty()) return {};
  return {listedCase("epb3"), listedCase("wang4"), listedCase("Dubcova1"), listedCase("bcsstk16")};
}

inline std::vector<Case> poissonCases() {
  return {gridCase("Poisson 500^2", {2, 500}), gridCase("Poisson 60^3", {3, 60})};
}

/// The published positive definite matrices, and two Poisson problems.
inline std::vector<Case> definiteCases() {
  std::vector<Case> cases = poissonCases();
  for (const problems::Listing& listing : problems::listings()) {
    if (listing.at("class") == "spd") cases.push_back(listedCase(listing.at("name")));
  }
  return cases;
}

inline Case meshCase(const std::string& name) {
  return {name, [name] { return meshSystem(name).matrix; }};
}

inline Case inRcmOrder(const Case& given) {
  return {given.name + " RCM", [make = given.make] { return renumbered(make(), iluk::Ordering::RCM); }};
}

template <class Item>
void append(std::vector<Item>& items, const std::vector<Item>& more) {
  items.insert(items.end(), more.begin(), more.end());
}

struct Levels {
  int lowest = 0;
  int highest = 2;
};

/// A row for each case at each level.
inline std::vector<Row> atEachLevel(const std::vector<Case>& cases,
                                    void (*measure)(benchmark::State&, const Matrix&, int), Levels levels = {},
                                    int rounds = Row().rounds) {
  std::vector<Row> rows;
  for (const Case& matrix : cases) {
    for (int level = levels.lowest; level <= levels.highest; ++level) {
      rows.push_back({matrix.name + " k=" + std::to_string(level),
                      [=](benchmark::State& state) { measure(state, matrix.make(), level); }, rounds});
    }
  }
  return rows;
}

}  // namespace bench

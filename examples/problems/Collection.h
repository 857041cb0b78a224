// The folder of published matrices that the environment variable ILUK_MATRICES names, as its INDEX.tsv lists them.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "System.h"
#include "market/MatrixMarket.h"

namespace problems {

/// Empty if the variable is not set.
inline std::filesystem::path collectionFolder() {
  const char* const folder = std::getenv("ILUK_MATRICES");
  return folder != nullptr ? folder : "";
}

inline market::AnyMatrix readListed(const std::string& name) {
  return market::read(collectionFolder() / (name + ".mtx"));
}

/// One line of the index, by the names of its columns.
using Listing = std::map<std::string, std::string>;

/// Nothing if no folder is set. Throws market::Error if it has no index.
inline std::vector<Listing> listings(const std::filesystem::path& part = {}) {
  if (collectionFolder().empty()) return {};
  const std::filesystem::path path = collectionFolder() / part / "INDEX.tsv";
  std::ifstream index(path);
  std::string header;
  if (!std::getline(index, header)) throw market::Error(path.string(), "cannot be read; check ILUK_MATRICES");
  std::vector<Listing> result;
  for (std::string line; std::getline(index, line);) {
    std::istringstream names(header), cells(line);
    Listing& listing = result.emplace_back();
    for (std::string name; std::getline(names, name, '\t');) std::getline(cells, listing[name], '\t');
  }
  return result;
}

/// All that are systems to solve, sorted: those of the index, and of the one in `fresh/` if there is such a folder.
inline std::vector<std::string> systemNames() {
  std::vector<std::string> names;
  for (const std::string part : {"", "fresh/"}) {
    if (!part.empty() && !std::filesystem::exists(collectionFolder() / part)) continue;
    for (const Listing& listing : listings(part)) {
      if (listing.at("class") != "form") names.push_back(part + listing.at("name"));
    }
  }
  std::sort(names.begin(), names.end());
  return names;
}

/// With the right-hand side in `NAME_b.mtx`, or else one of ones.
inline AnySystem readSystem(const std::string& name) {
  return std::visit(
      [&](const auto& matrix) -> AnySystem {
        using Scalar = typename std::decay_t<decltype(matrix)>::Scalar;
        if (!std::filesystem::exists(collectionFolder() / (name + "_b.mtx")))
          return System<Scalar>{matrix, Vector<Scalar>::Ones(matrix.rows())};
        return System<Scalar>{matrix, std::get<market::Sparse<Scalar>>(readListed(name + "_b")).toDense().col(0)};
      },
      readListed(name));
}

}  // namespace problems

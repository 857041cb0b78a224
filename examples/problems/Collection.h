// The folder of published matrices that the environment variable ILUK_MATRICES names, as its INDEX.tsv lists them.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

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
inline std::vector<Listing> listings() {
  if (collectionFolder().empty()) return {};
  const std::filesystem::path path = collectionFolder() / "INDEX.tsv";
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

}  // namespace problems

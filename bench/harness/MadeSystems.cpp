#include "MeshSystems.h"

#include <cstdlib>
#include <fstream>
#include <map>
#include <stdexcept>

#include "market/MatrixMarket.h"

namespace bench {

std::vector<MeshListing> meshListings() {
  std::ifstream list(BENCH_MESH_LIST);
  std::string header, nodes, kind;
  if (!std::getline(list, header)) throw std::runtime_error(BENCH_MESH_LIST " cannot be read");
  std::vector<MeshListing> listings;
  for (MeshListing listing; list >> listing.name >> listing.dimensions >> nodes >> kind;) {
    listing.definite = kind == "definite";
    listings.push_back(listing);
  }
  return listings;
}

const problems::System<>& meshSystem(const std::string& name) {
  static std::map<std::string, problems::System<>> cache;
  if (cache.count(name) == 0) {
    const char* const folder = std::getenv("ILUK_MESHES");
    if (folder == nullptr) throw std::runtime_error("ILUK_MESHES is not set; bench/run makes the systems and sets it");
    const auto read = [&](const char* ending) {
      return std::get<market::Sparse<double>>(market::read(std::filesystem::path(folder) / (name + ending)));
    };
    cache.emplace(name, problems::System<>{read(".mtx"), read("_b.mtx").toDense()});
  }
  return cache.at(name);
}

}  // namespace bench

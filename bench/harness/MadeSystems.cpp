#include "MadeSystems.h"

#include <cstdlib>
#include <fstream>
#include <map>
#include <stdexcept>

#include "market/MatrixMarket.h"

namespace bench {
namespace {

/// Past its heading.
std::ifstream openList(const std::string& path) {
  std::ifstream list(path);
  if (std::string heading; !std::getline(list, heading)) throw std::runtime_error(path + " cannot be read");
  return list;
}

std::filesystem::path folderNamedBy(const std::string& variable) {
  const char* const folder = std::getenv(variable.c_str());
  if (folder == nullptr) throw std::runtime_error(variable + " is not set; bench/run makes the systems and sets it");
  return folder;
}

market::Sparse<double> readReal(const std::filesystem::path& path) {
  return std::get<market::Sparse<double>>(market::read(path));
}

const problems::System<>& systemIn(const std::filesystem::path& folder, const std::string& name) {
  static std::map<std::filesystem::path, problems::System<>> cache;
  const std::filesystem::path path = folder / (name + ".mtx");
  if (cache.count(path) == 0) {
    cache.emplace(path, problems::System<>{readReal(path), readReal(folder / (name + "_b.mtx")).toDense()});
  }
  return cache.at(path);
}

}  // namespace

std::vector<MeshListing> meshListings() {
  std::ifstream list = openList(BENCH_FOLDER "/meshes/systems.txt");
  std::vector<MeshListing> listings;
  std::string nodes, kind;
  for (MeshListing listing; list >> listing.name >> listing.dimensions >> nodes >> kind;) {
    listing.definite = kind == "definite";
    listings.push_back(listing);
  }
  return listings;
}

std::vector<ApplicationListing> applicationListings() {
  std::ifstream list = openList(BENCH_FOLDER "/applications/systems.txt");
  std::vector<ApplicationListing> listings;
  for (std::string name, kind; list >> name >> kind;) listings.push_back({name, kind == "definite"});
  return listings;
}

const problems::System<>& meshSystem(const std::string& name) { return systemIn(folderNamedBy("ILUK_MESHES"), name); }

const problems::System<>& applicationSystem(const std::string& name) {
  return systemIn(folderNamedBy("ILUK_APPLICATIONS"), name);
}

Eigen::MatrixXd applicationMotions(const std::string& name) {
  const std::filesystem::path path = folderNamedBy("ILUK_APPLICATIONS") / "modes" / (name + ".mtx");
  return exists(path) ? readReal(path).toDense() : Eigen::MatrixXd();
}

}  // namespace bench

// The systems of meshes/ and applications/, in the folders that ILUK_MESHES and ILUK_APPLICATIONS name.
#pragma once

#include <string>
#include <vector>

#include "problems/System.h"

namespace bench {

struct MeshListing {
  std::string name;
  int dimensions = 0;
  bool definite = false;
};

struct ApplicationListing {
  std::string name;
  bool definite = false;
};

std::vector<MeshListing> meshListings();
std::vector<ApplicationListing> applicationListings();

/// Each is read once.
const problems::System<>& meshSystem(const std::string& name);
const problems::System<>& applicationSystem(const std::string& name);

/// A column for each; none unless the application is a structure.
Eigen::MatrixXd applicationMotions(const std::string& name);

}  // namespace bench

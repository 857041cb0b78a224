// The systems of meshes/, in the folder that the environment variable ILUK_MESHES names.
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

std::vector<MeshListing> meshListings();

/// Each is read once.
const problems::System<>& meshSystem(const std::string& name);

}  // namespace bench

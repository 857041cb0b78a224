// What the search for fill by size is allowed, and what it met.
#pragma once

#include <limits>

#include "../support/Config.h"

namespace iluk::detail {

/// Neither changes a pattern that is found.
struct Patience {
  Count products = std::numeric_limits<Count>::max();
  /// It gives up if the first rows have more entries than this, in both triangles.
  double rowLength = std::numeric_limits<double>::max();
};

struct Sizing {
  int highestLevel = 0;
  Count products = 0;
  double rowLength = 0;  ///< Of the first rows, if it gave up because of them.
};

}  // namespace iluk::detail

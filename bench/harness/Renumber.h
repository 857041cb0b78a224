// Orders a matrix beforehand, so that both sides of a race get the same one and neither pays for it.
#pragma once

#include <iluk/Options.h>

#include "problems/Grids.h"

namespace bench {

problems::Matrix renumbered(const problems::Matrix& matrix, iluk::Ordering ordering);

}  // namespace bench

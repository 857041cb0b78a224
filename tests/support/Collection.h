// For the tests tagged [.matrices], which run only when asked for, as CTest does.
#pragma once

#include <cstdlib>
#include <iostream>

#include "problems/Collection.h"

namespace support {

/// Catch2 2 cannot skip a test, so this ends the program with the code that CTest reports as skipped.
inline void skipWithoutCollection() {
  if (!problems::collectionFolder().empty()) return;
  std::cout << "Skipped: ILUK_MATRICES does not name the folder of published matrices." << std::endl;
  std::_Exit(77);
}

}  // namespace support

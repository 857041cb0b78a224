// The size of a factor, by which it is priced before it is built.
#pragma once

namespace iluk::detail {

/// It counts both triangles, also of a Hermitian factor.
struct FactorSize {
  double entries = 0;
  double products = 0;  ///< Of the elimination of LU.
};

}  // namespace iluk::detail

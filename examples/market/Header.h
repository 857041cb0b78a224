// The banner and the size line.
#pragma once

#include "market/Lines.h"

namespace market::detail {

enum class Object { Matrix, Vector };
enum class Format { Coordinate, Array };
enum class Field { Real, Integer, Complex, Pattern };
enum class Symmetry { General, Symmetric, SkewSymmetric, Hermitian };

struct Header {
  Object object = Object::Matrix;  // A vector counts as one column.
  Format format = Format::Coordinate;
  Field field = Field::Real;
  Symmetry symmetry = Symmetry::General;
  int rows = 0;
  int columns = 0;
  int entries = 0;  // As listed in the file, before mirroring.
};

/// Leaves `lines` on the size line. The sizes are within the limits.
Header readHeader(Lines& lines);

}  // namespace market::detail

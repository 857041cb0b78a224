// The lines after the header.
#pragma once

#include <cstddef>
#include <vector>

#include "market/Header.h"
#include "market/Lines.h"

namespace market::detail {

template <class Scalar>
struct Entry {
  int row;
  int column;
  Scalar value;
  std::size_t line;
  bool mirrored;  // Implied by the symmetry, not written in the file.
};

/// The entries of both triangles, in the file's order. Scalar is std::complex<double> for a complex file, else double.
template <class Scalar>
std::vector<Entry<Scalar>> readEntries(Lines& lines, const Header& header);

}  // namespace market::detail

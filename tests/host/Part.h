// One file of a program whose files are compiled under different flags. No Eigen object that owns dense storage passes
// between them.
#pragma once

#include <iluk/IncompleteCholeskyK.h>
#include <iluk/IncompleteLUK.h>

#include <memory>
#include <utility>
#include <vector>

struct Factors {
  iluk::IncompleteLUK<double> lu;
  iluk::IncompleteCholeskyK<double> cholesky;
};

/// The size and alignment of a type.
using Shape = std::pair<std::size_t, std::size_t>;

struct Part {
  /// Of the classes, and of what the library's functions hand to each other.
  std::vector<Shape> (*shapes)();
  std::unique_ptr<Factors> (*make)();
  /// Of a grid with so many unknowns at each node, one of whose entries is multiplied by `spoiler`.
  void (*factorize)(Factors& factors, int unknowns, double spoiler);
  /// The same right-hand side with both factors, in as many columns as this part likes; the first of each.
  std::vector<double> (*solve)(const Factors& factors);
};

extern const Part byRows, byColumns;

// From a list of entries to a compressed matrix.
#pragma once

#include <string_view>
#include <vector>

#include "market/Entries.h"
#include "market/Header.h"
#include "market/MatrixMarket.h"

namespace market::detail {

/// Sums repeated entries in the file's order. Refuses a sum that overflows and an entry given in both triangles.
template <class Scalar>
AnyMatrix assemble(std::vector<Entry<Scalar>> entries, const Header& header, std::string_view name);

}  // namespace market::detail

// Each function takes the line's next word as a number, whatever the locale. `what` names it in messages.
#pragma once

#include <string_view>

#include "market/Lines.h"

namespace market::detail {

/// A size from 0 to `limit`, the constant named `limitName`.
int readSize(Lines& lines, std::string_view what, int limit, std::string_view limitName);

/// An index from 1 to `size`, returned zero-based.
int readIndex(Lines& lines, std::string_view what, int size);

/// A finite number in C's or Fortran's decimal notation.
double readReal(Lines& lines, std::string_view what);

/// A whole number that a double holds exactly.
double readInteger(Lines& lines, std::string_view what);

}  // namespace market::detail

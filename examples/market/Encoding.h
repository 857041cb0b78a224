// From a file's bytes to text with one byte for each ASCII character.
#pragma once

#include <string>
#include <string_view>

namespace market::detail {

/// Drops a byte-order mark, narrows UTF-16, makes no-break spaces plain and refuses compressed files.
/// The result views `bytes` or `storage`.
std::string_view decode(std::string_view bytes, std::string_view name, std::string& storage);

}  // namespace market::detail

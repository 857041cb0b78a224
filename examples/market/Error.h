#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

namespace market {

/// Says "file:line: cause; remedy", or "file: cause" when no line is to blame.
class Error : public std::runtime_error {
 public:
  Error(std::string_view file, const std::string& cause) : std::runtime_error(std::string(file) + ": " + cause) {}
  Error(std::string_view file, std::size_t line, const std::string& cause)
      : Error(std::string(file) + ':' + std::to_string(line), cause) {}
};

}  // namespace market

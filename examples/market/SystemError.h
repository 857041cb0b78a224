#pragma once

#include <cerrno>
#include <filesystem>
#include <string>
#include <system_error>

#include "market/Error.h"

namespace market::detail {

/// Streams keep no reason for a failure, so it comes from errno, which the caller clears before it opens the file.
[[noreturn]] inline void failWithErrno(const std::filesystem::path& path, const char* failure) {
  const int code = errno;
  throw Error(path.string(), failure + (code == 0 ? "" : ": " + std::generic_category().message(code)));
}

}  // namespace market::detail

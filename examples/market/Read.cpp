#include <cerrno>
#include <fstream>
#include <string>
#include <system_error>

#include "market/Assembly.h"
#include "market/Encoding.h"
#include "market/Entries.h"
#include "market/Header.h"
#include "market/Lines.h"
#include "market/MatrixMarket.h"
#include "market/SystemError.h"

namespace market {
namespace {

std::string load(const std::filesystem::path& path) {
  std::error_code reportedOnOpening;
  if (std::filesystem::is_directory(path, reportedOnOpening)) {
    throw Error(path.string(), "this is a directory; name a Matrix Market file");
  }
  errno = 0;
  std::ifstream file(path, std::ios::binary);
  if (!file) detail::failWithErrno(path, "cannot open the file");

  // In chunks, because a pipe has no size to ask for.
  std::string bytes;
  std::string chunk(65536, '\0');
  while (file) {
    file.read(chunk.data(), static_cast<std::streamsize>(chunk.size()));
    bytes.append(chunk, 0, static_cast<std::size_t>(file.gcount()));
  }
  if (file.bad()) detail::failWithErrno(path, "cannot read the file");
  return bytes;
}

}  // namespace

AnyMatrix read(const std::filesystem::path& path) { return parse(load(path), path.string()); }

AnyMatrix parse(std::string_view bytes, std::string_view name) {
  std::string storage;
  detail::Lines lines(detail::decode(bytes, name, storage), name);
  const detail::Header header = detail::readHeader(lines);
  if (header.field == detail::Field::Complex) {
    return detail::assemble(detail::readEntries<std::complex<double>>(lines, header), header, name);
  }
  return detail::assemble(detail::readEntries<double>(lines, header), header, name);
}

}  // namespace market

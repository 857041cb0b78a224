#include "market/Encoding.h"

#include <algorithm>
#include <array>
#include <cstddef>

#include "market/Error.h"

namespace market::detail {
namespace {

using namespace std::string_view_literals;

struct Unreadable {
  std::string_view signature;
  const char* cause;
};

constexpr std::array<Unreadable, 7> unreadables{{
    {"\x1F\x8B", "the file is compressed with gzip; unpack it with gunzip, or with tar -xf if it is a .tar.gz"},
    {"BZh", "the file is compressed with bzip2; unpack it with bunzip2"},
    {"\xFD\x37zXZ", "the file is compressed with xz; unpack it with unxz"},
    {"PK\x03\x04", "the file is a zip archive; unpack it with unzip"},
    {"MATLAB ", "the file is a MATLAB MAT-file; convert it to Matrix Market"},
    {"\xFF\xFE\0\0"sv, "the file is in UTF-32; save it as UTF-8"},
    {"\0\0\xFE\xFF"sv, "the file is in UTF-32; save it as UTF-8"},
}};

// Text copied from a web page or a PDF has these where it shows spaces.
constexpr std::string_view noBreakSpace = "\xC2\xA0";

enum class ByteOrder { Little, Big };

bool removePrefix(std::string_view& bytes, std::string_view prefix) {
  if (bytes.substr(0, prefix.size()) != prefix) return false;
  bytes.remove_prefix(prefix.size());
  return true;
}

// Only comments may go beyond ASCII, so such characters become '?', which no keyword or number contains.
std::string narrowUtf16(std::string_view bytes, ByteOrder order, std::string_view name) {
  const std::size_t lowOffset = order == ByteOrder::Little ? 0 : 1;
  std::string text(bytes.size() / 2, '?');
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char low = bytes[2 * i + lowOffset];
    const char high = bytes[2 * i + 1 - lowOffset];
    if (high == 0 && static_cast<unsigned char>(low) < 0x80) text[i] = low;
    if (high == 0 && low == '\xA0') text[i] = ' ';
  }
  if (bytes.size() % 2 != 0) {
    const auto lastLine = static_cast<std::size_t>(1 + std::count(text.begin(), text.end(), '\n'));
    throw Error(name, lastLine, "the file ends inside a UTF-16 character; it may be truncated");
  }
  return text;
}

std::string withPlainSpaces(std::string_view bytes) {
  std::string text(bytes);
  for (auto at = text.find(noBreakSpace); at != std::string::npos; at = text.find(noBreakSpace, at)) {
    text.replace(at, noBreakSpace.size(), noBreakSpace.size(), ' ');
  }
  return text;
}

}  // namespace

std::string_view decode(std::string_view bytes, std::string_view name, std::string& storage) {
  for (const auto& [signature, cause] : unreadables) {
    if (removePrefix(bytes, signature)) throw Error(name, 1, cause);
  }
  if (bytes.size() < 2) return bytes;

  // A file starts in ASCII, so a zero byte gives UTF-16 away even without a byte-order mark.
  if (removePrefix(bytes, "\xFF\xFE") || bytes[1] == 0) {
    storage = narrowUtf16(bytes, ByteOrder::Little, name);
  } else if (removePrefix(bytes, "\xFE\xFF") || bytes[0] == 0) {
    storage = narrowUtf16(bytes, ByteOrder::Big, name);
  } else {
    removePrefix(bytes, "\xEF\xBB\xBF");
    if (bytes.find(noBreakSpace) == std::string_view::npos) return bytes;
    storage = withPlainSpaces(bytes);
  }
  return storage;
}

}  // namespace market::detail

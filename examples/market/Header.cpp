#include "market/Header.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "market/Limits.h"
#include "market/Numbers.h"

namespace market::detail {
namespace {

// In the order of the enumerators.
constexpr std::array objectNames{"matrix", "vector"};
constexpr std::array formatNames{"coordinate", "array"};
constexpr std::array fieldNames{"real", "integer", "complex", "pattern"};
constexpr std::array symmetryNames{"general", "symmetric", "skew-symmetric", "hermitian"};

// Not std::tolower, which depends on the locale.
std::string lowerCase(std::string_view word) {
  std::string lower(word);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

// Returns the position of the next word among `names`.
template <std::size_t Count>
std::ptrdiff_t readKeyword(Lines& lines, const std::string& what, const std::array<const char*, Count>& names) {
  const std::string_view word = lines.word(what);
  const auto found = std::find(names.begin(), names.end(), lowerCase(word));
  if (found != names.end()) return found - names.begin();

  std::string choices;
  for (const char* name : names) choices.append(choices.empty() ? "" : " or ").append(name);
  lines.fail("the " + what + ' ' + quote(word) + " is not supported; expected " + choices);
}

// Harwell-Boeing and Rutherford-Boeing files have no signature, but their third line starts with a type such as RUA.
bool isHarwellBoeing(Lines lines) {
  while (lines.number() < 3) {
    if (!lines.next()) return false;
  }
  const std::string type = lowerCase(lines.word("type"));
  return type.size() == 3 && type.find_first_of("rcpiq") == 0 && type.find_first_of("suhzr", 1) == 1 &&
         type.find_first_of("ae", 2) == 2;
}

// Some programs write one percent sign, or a space after them. `start` is the line's first word.
bool readSignature(Lines& lines, std::string_view start) {
  std::string signature = lowerCase(start);
  if ((start == "%%" || start == "%") && lines.hasWord()) signature += lowerCase(lines.word("banner"));
  return signature == "%%matrixmarket" || signature == "%matrixmarket";
}

void readBanner(Lines& lines, Header& header) {
  if (!lines.next()) lines.fail("the file is empty");
  const std::string_view start = lines.word("banner");
  if (!readSignature(lines, start)) {
    if (isHarwellBoeing(lines)) lines.fail("this looks like a Harwell-Boeing file; convert it to Matrix Market");
    lines.fail("the banner is missing, found " + quote(start) +
               "; start the file with a line such as '%%MatrixMarket matrix coordinate real general'");
  }
  header.object = static_cast<Object>(readKeyword(lines, "banner's object", objectNames));
  header.format = static_cast<Format>(readKeyword(lines, "banner's format", formatNames));
  header.field = static_cast<Field>(readKeyword(lines, "banner's field", fieldNames));
  header.symmetry = static_cast<Symmetry>(readKeyword(lines, "banner's symmetry", symmetryNames));
  lines.expectEnd("the banner ends with the symmetry");

  if (header.object == Object::Vector && header.symmetry != Symmetry::General) {
    lines.fail("the symmetry of a vector must be general");
  }
  if (header.field != Field::Pattern) return;
  if (header.format == Format::Array) lines.fail("a pattern cannot be an array; use the coordinate format");
  if (header.symmetry == Symmetry::SkewSymmetric) lines.fail("a pattern has no signs, so it cannot be skew-symmetric");
}

int countArrayEntries(const Lines& lines, const Header& header) {
  const std::int64_t rows = header.rows;
  std::int64_t count = rows * header.columns;
  if (header.symmetry == Symmetry::SkewSymmetric) {
    count = (count - rows) / 2;
  } else if (header.symmetry != Symmetry::General) {
    count = (count + rows) / 2;
  }
  if (count > maxEntries) {
    lines.fail("an array of " + std::to_string(count) + " entries is past the limit of " + std::to_string(maxEntries) +
               " (market::maxEntries)");
  }
  return static_cast<int>(count);
}

void readVectorSizes(Lines& lines, Header& header) {
  header.rows = readSize(lines, "length", maxDimension, "market::maxDimension");
  header.columns = 1;
  // Lis lists every entry, and gives no count.
  header.entries = header.rows;
  if (header.format == Format::Coordinate && lines.hasWord()) {
    header.entries = readSize(lines, "number of entries", maxEntries, "market::maxEntries");
  }
  lines.expectEnd("the size line of a vector holds its length, and in a coordinate file may add its entries");
}

void readMatrixSizes(Lines& lines, Header& header) {
  header.rows = readSize(lines, "number of rows", maxDimension, "market::maxDimension");
  header.columns = readSize(lines, "number of columns", maxDimension, "market::maxDimension");
  if (header.symmetry != Symmetry::General && header.rows != header.columns) {
    lines.fail("the matrix is not square, so the banner's symmetry must be general");
  }
  if (header.format == Format::Coordinate) {
    header.entries = readSize(lines, "number of entries", maxEntries, "market::maxEntries");
    lines.expectEnd("the size line of a coordinate file holds rows, columns and entries");
  } else {
    lines.expectEnd("the size line of an array file holds rows and columns");
    header.entries = countArrayEntries(lines, header);
  }
}

}  // namespace

Header readHeader(Lines& lines) {
  Header header;
  readBanner(lines, header);
  if (!lines.nextData()) lines.fail("the size line is missing; the file may be truncated");
  if (header.object == Object::Vector) {
    readVectorSizes(lines, header);
  } else {
    readMatrixSizes(lines, header);
  }
  return header;
}

}  // namespace market::detail

// Files that are refused, and the exact messages they get.
#include <string>

#include "Helpers.h"
#include "support/Catch.h"

using namespace market::test;
using namespace std::string_literals;

namespace {

std::string formError(const std::string& form, const std::string& body = "") { return parseError(banner(form) + body); }
std::string realError(const std::string& body) { return formError("coordinate real general", body); }

}  // namespace

TEST_CASE("Other kinds of file are named", "[market]") {
  CHECK(parseError("") == "a.mtx:1: the file is empty");
  CHECK(parseError("\n2 2 1\n1 1 1\n") ==
        "a.mtx:2: the banner is missing, found '2'; "
        "start the file with a line such as '%%MatrixMarket matrix coordinate real general'");
  CHECK(parseError("\x1F\x8B\x08\0"s) ==
        "a.mtx:1: the file is compressed with gzip; unpack it with gunzip, or with tar -xf if it is a .tar.gz");
  CHECK(parseError("A title    KEY\n  3  1  1  1  0\nRUA    2  2  2  0\n(16I5) (16I5) (5E16.8)\n") ==
        "a.mtx:1: this looks like a Harwell-Boeing file; convert it to Matrix Market");
  CHECK(parseError("\xFF\xFE\0\0%\0\0\0"s) == "a.mtx:1: the file is in UTF-32; save it as UTF-8");
  CHECK(parseError("\xFF\xFE%\0\n\0%"s) == "a.mtx:2: the file ends inside a UTF-16 character; it may be truncated");
}

TEST_CASE("A faulty vector is refused", "[market]") {
  const std::string vector = "%%MatrixMarket vector coordinate real ";
  CHECK(parseError(vector + "symmetric\n1\n1 1\n") == "a.mtx:1: the symmetry of a vector must be general");
  CHECK(parseError(vector + "general\n2\n1 1\n") == "a.mtx:3: the file ends after 1 of 2 entries; it may be truncated");
  CHECK(parseError(vector + "general\n2 1 2\n") ==
        "a.mtx:2: unexpected '2'; the size line of a vector holds its length, and in a coordinate file may add its "
        "entries");
}

TEST_CASE("A faulty header is refused", "[market]") {
  CHECK(formError("dense real general") ==
        "a.mtx:1: the banner's format 'dense' is not supported; expected coordinate or array");
  CHECK(formError("array real", "1 1\n") == "a.mtx:1: the banner's symmetry is missing");
  CHECK(formError("array real general lower") == "a.mtx:1: unexpected 'lower'; the banner ends with the symmetry");
  CHECK(formError("array pattern general") == "a.mtx:1: a pattern cannot be an array; use the coordinate format");
  CHECK(formError("coordinate pattern skew-symmetric") ==
        "a.mtx:1: a pattern has no signs, so it cannot be skew-symmetric");
  CHECK(formError("array real symmetric", "2 3\n") ==
        "a.mtx:2: the matrix is not square, so the banner's symmetry must be general");
  CHECK(formError("array real general", "2 2 4\n") ==
        "a.mtx:2: unexpected '4'; the size line of an array file holds rows and columns");
  CHECK(realError("% note\n") == "a.mtx:2: the size line is missing; the file may be truncated");
  CHECK(realError("2 -2 0\n") == "a.mtx:2: the number of columns '-2' is negative");
}

TEST_CASE("Sizes past the limits are refused on the size line", "[market]") {
  CHECK(realError("50000001 1 0\n") ==
        "a.mtx:2: the number of rows '50000001' is past the limit of 50000000 (market::maxDimension)");
  CHECK(realError("1 1 99999999999999999999\n") ==
        "a.mtx:2: the number of entries '99999999999999999999' is past the limit of 1000000000 (market::maxEntries)");
  CHECK(formError("array real general", "65536 65536\n") ==
        "a.mtx:2: an array of 4294967296 entries is past the limit of 1000000000 (market::maxEntries)");
}

TEST_CASE("The entries must match the header", "[market]") {
  CHECK(realError("50000000 50000000 1000000000\n1 1 1\n") ==
        "a.mtx:3: the file ends after 1 of 1000000000 entries; it may be truncated");
  CHECK(realError("2 2 1\n1 1") == "a.mtx:3: the value is missing; the file may be truncated");
  CHECK(realError("2 2 1\r\n1 1 1\r\n\r\n2 2 1\r\n") ==
        "a.mtx:5: more entries than the 1 that the header calls for; check the banner and the size line");
  CHECK(realError("2 2 1\n1 1 1 2\n") ==
        "a.mtx:3: unexpected '2'; write one entry a line, and check the banner's format and field");
  CHECK(formError("array complex general", "2 1\n1\n2\n") == "a.mtx:3: the imaginary part is missing");
}

TEST_CASE("A faulty index is refused", "[market]") {
  CHECK(realError("3 2 1\n0 1 1\n") ==
        "a.mtx:3: the row index '0' is out of range; Matrix Market counts from 1, so add 1 to every index");
  CHECK(realError("3 2 1\n1 1.5 1\n") == "a.mtx:3: the column index '1.5' is not a whole number");
  CHECK(realError("3 2 1\n1,1,1\n") ==
        "a.mtx:3: the row index '1,1,1' has a comma; separate numbers with spaces, and do not group digits");
  for (const std::string index : {"3", "-1", "4294967297", "18446744073709551617"}) {
    CHECK(realError("3 2 1\n1 " + index + " 1\n") ==
          "a.mtx:3: the column index '" + index + "' is out of range; the size line allows 1 to 2");
  }
}

TEST_CASE("A faulty value is refused", "[market]") {
  const auto check = [](const std::string& field, const std::string& word, const std::string& cause) {
    CHECK(formError("array " + field + " general", "1 1\n" + word) == "a.mtx:3: the value '" + word + "' " + cause);
  };
  check("real", "1,5", "has a comma; write a decimal point, and do not group digits");
  for (const char* word : {"+", "+-1", "++1", "1e", "1.2.3", "0x10", "1.0-100"}) check("real", word, "is not a number");
  for (const char* word : {"1e309", "-1D999", "1e-999"}) check("real", word, "is out of the range of a double");
  for (const char* word : {"NaN", "-inf"}) check("real", word, "is not finite");
  check("integer", "1.5", "is not an integer; change the banner's field to real");
  check("integer", "9007199254740993", "may not fit a double exactly; to round it, change the banner's field to real");
  CHECK(realError("1 1 2\n1 1 1e308\n1 1 1e308\n") ==
        "a.mtx:4: the sum of the repeated entry (1, 1) is out of the range of a double");
}

TEST_CASE("A message shows a word safely", "[market]") {
  CHECK(realError("1 1 1\n1 1 \x1B[1m\0"s) == "a.mtx:3: the value '\\x1B[1m\\x00' is not a number");
  CHECK(realError("1 1 1\n1 1 " + std::string(1000, 'x')) ==
        "a.mtx:3: the value '" + std::string(40, 'x') + "...' is not a number");
}

TEST_CASE("Entries that contradict the symmetry are refused", "[market]") {
  CHECK(formError("coordinate real symmetric", "2 2 3\n1 2 5\n1 1 1\n2 1 5\n") ==
        "a.mtx:5: entry (2, 1) mirrors the one on line 3; "
        "give one triangle only, or change the banner's symmetry to general");
  CHECK(formError("coordinate real skew-symmetric", "2 2 1\n2 2 5\n") ==
        "a.mtx:3: the diagonal of a skew-symmetric matrix must be zero; write the whole matrix as general");
}

// Files that are read, and the exact matrices they give.
#include <limits>
#include <string>

#include "Helpers.h"
#include "support/Catch.h"

using namespace market::test;
using Eigen::MatrixXcd;
using Eigen::MatrixXd;

namespace {

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string utf16(const std::u16string& text, bool bigEndian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(bigEndian ? unit / 256 : unit % 256);
    bytes += static_cast<char>(bigEndian ? unit % 256 : unit / 256);
  }
  return bytes;
}

double parseValue(const std::string& word, const std::string& field = "real") {
  return parseAs(banner("array " + field + " general") + "1 1\n" + word).coeff(0, 0);
}

}  // namespace

TEST_CASE("Every spelling of a file gives the same matrix", "[market]") {
  const std::string clean = banner("coordinate real general") + "% note\n2 3 2\n2 1 -4\n1 3 1.5\n";
  // The comment has a character whose low byte is a line feed, and a surrogate pair.
  const std::u16string wide =
      u"%%MatrixMarket matrix coordinate real general\r\n% \u010Ax \U0001F600\r\n2 3 2\r\n2\u00A01 -4\r\n1 3 1.5\r\n";
  for (const std::string& text : {
           clean,
           "\xEF\xBB\xBF" + clean,
           clean.substr(0, clean.size() - 1),
           "\n" + replaced(clean, "\n", " \n\t\n  "),
           replaced(clean, "\n", "\r\n"),
           replaced(clean, "\n", "\r"),
           replaced(clean, " ", "\t"),
           replaced(clean, " ", "\xC2\xA0"),
           replaced(clean, "MatrixMarket matrix coordinate real", "matrixMARKET Matrix COORDINATE rEal"),
           replaced(clean, "%%", "%% "),
           replaced(clean, "%%", "%"),
           replaced(clean, "%%", "%\t"),
           replaced(clean, "note", "UTF-8 \xE8\xA1\x8C, Latin-1 \xE9"),
           replaced(clean, "-4\n", "-4 % after an entry\n% between entries\n") + "% at the end",
           replaced(clean, "2 3 2\n2 1 -4", "2 3 3\n2 1 -5\n+2 01 1"),
           utf16(u"\uFEFF" + wide, false),
           utf16(u"\uFEFF" + wide, true),
           utf16(wide, false),
           utf16(wide, true),
       }) {
    CAPTURE(text);
    CHECK(equals(parseAs(text), MatrixXd{{0, 0, 1.5}, {-4, 0, 0}}));
  }
}

TEST_CASE("A vector is read as one column", "[market]") {
  const MatrixXd column = Eigen::Vector3d(1.5, 0, -2);
  for (const std::string rest :
       {"coordinate real general\n3\n1 1.5\n2 0\n3 -2\n", "coordinate real general\n3 2\n3 -2\n1 1.5\n",
        "array real general\n3\n1.5\n0\n-2\n"}) {
    CAPTURE(rest);
    CHECK(equals(parseAs("%%MatrixMarket vector " + rest), column));
  }
  CHECK(parseAs<Complex>("%%MatrixMarket vector coordinate complex general\n1\n1 3 4\n").coeff(0, 0) == Complex(3, 4));
}

TEST_CASE("Numbers are read in C's and Fortran's notations", "[market]") {
  CHECK(parseValue("+1.") == 1);
  CHECK(parseValue("-.5") == -0.5);
  CHECK(parseValue("1.0D+00") == 1);
  CHECK(parseValue("+2.5d-1") == 0.25);
  CHECK(parseValue("0.1E3") == 100);
  CHECK(parseValue("1.7976931348623157e308") == std::numeric_limits<double>::max());
  CHECK(parseValue("5e-324") == std::numeric_limits<double>::denorm_min());
  CHECK(parseValue("-9007199254740991", "integer") == -9007199254740991.0);
  CHECK(parseValue("3.0e+00", "integer") == 3);
}

TEST_CASE("A triangle is mirrored by the symmetry", "[market]") {
  const auto mirrored = [](const std::string& symmetry) {
    return parseAs<Complex>(banner("coordinate complex " + symmetry) + "2 2 1\n2 1 3 4\n").coeff(0, 1);
  };
  CHECK(mirrored("general") == Complex(0, 0));
  CHECK(mirrored("symmetric") == Complex(3, 4));
  CHECK(mirrored("skew-symmetric") == Complex(-3, -4));
  CHECK(mirrored("hermitian") == Complex(3, -4));
  CHECK(equals(parseAs(banner("coordinate pattern symmetric") + "2 2 2\n1 1\n1 2\n"), MatrixXd{{1, 1}, {1, 0}}));
  CHECK(equals(parseAs<Complex>(banner("array complex hermitian") + "1 1\n2 -1\n"),
               MatrixXcd::Constant(1, 1, Complex(2, -1)).eval()));
}

TEST_CASE("Zeros stay in a coordinate file's pattern, but not in an array's", "[market]") {
  CHECK(parseAs(banner("coordinate real general") + "2 2 3\n1 1 0\n2 1 5\n2 1 -5\n").nonZeros() == 2);
  CHECK(parseAs(banner("coordinate real skew-symmetric") + "2 2 2\n1 1 0\n2 1 0\n").nonZeros() == 3);
  CHECK(parseAs(banner("array real general") + "3 1\n0\n7\n-0\n").nonZeros() == 1);
}

TEST_CASE("A matrix may be empty, or have ten million rows", "[market]") {
  CHECK(equals(parseAs(banner("coordinate real general") + "0 0 0\n"), MatrixXd(0, 0)));
  CHECK(equals(parseAs(banner("array real general") + "0 3\n"), MatrixXd(0, 3)));
  CHECK(equals(parseAs(banner("array real skew-symmetric") + "1 1\n"), MatrixXd::Zero(1, 1).eval()));
  const auto tall = parseAs(banner("coordinate real general") + "10000000 2 1\n10000000 2 7\n");
  CHECK(tall.coeff(9'999'999, 1) == 7);
}

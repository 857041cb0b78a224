// Published matrices, from the folder that the environment variable ILUK_MATRICES names.
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "Helpers.h"
#include "support/Catch.h"

using namespace market::test;
using Eigen::MatrixXcd;
using Eigen::MatrixXd;

namespace {

std::filesystem::path matricesFolder() {
  const char* const folder = std::getenv("ILUK_MATRICES");
  INFO("set ILUK_MATRICES to the folder of test matrices");
  REQUIRE(folder != nullptr);
  return folder;
}

template <class Scalar = double>
market::Sparse<Scalar> readForm(const std::string& name) {
  return std::get<market::Sparse<Scalar>>(market::read(matricesFolder() / "forms" / (name + ".mtx")));
}

std::vector<std::string> splitAtTabs(const std::string& line) {
  std::vector<std::string> cells;
  std::istringstream stream(line);
  for (std::string cell; std::getline(stream, cell, '\t');) cells.push_back(cell);
  return cells;
}

template <class Scalar>
void checkAgainstIndex(const market::Sparse<Scalar>& matrix, const std::vector<std::string>& cells) {
  enum Column { Size = 1, Field = 2, ZerosOnDiagonal = 5, EntriesOfIlu0 = 7 };
  CHECK(matrix.rows() == std::stol(cells.at(Size)));
  REQUIRE(matrix.cols() == matrix.rows());
  CHECK(bool{Eigen::NumTraits<Scalar>::IsComplex} == (cells.at(Field) == "complex"));
  const Eigen::Matrix<Scalar, Eigen::Dynamic, 1> diagonal = matrix.diagonal();
  CHECK((diagonal.array() == Scalar(0)).count() == std::stol(cells.at(ZerosOnDiagonal)));
  // ILU(0) has the matrix's own pattern, stored zeros included.
  if (cells.at(EntriesOfIlu0) != "-") CHECK(matrix.nonZeros() == std::stol(cells.at(EntriesOfIlu0)));
}

}  // namespace

TEST_CASE("Every published matrix agrees with the index", "[matrices]") {
  std::ifstream index(matricesFolder() / "INDEX.tsv");
  std::string line;
  REQUIRE(std::getline(index, line).good());
  while (std::getline(index, line)) {
    const std::vector<std::string> cells = splitAtTabs(line);
    CAPTURE(cells.at(0));
    std::visit([&](const auto& matrix) { checkAgainstIndex(matrix, cells); },
               market::read(matricesFolder() / (cells.at(0) + ".mtx")));
  }
}

TEST_CASE("The published array forms have their exact values", "[matrices]") {
  CHECK(equals(readForm("eye3_array"), MatrixXd::Identity(3, 3).eval()));
  CHECK(equals(readForm("array_symmetric"), MatrixXd{{1, 22, 33}, {22, 2, 44}, {33, 44, 3}}));
  CHECK(equals(readForm("array_skew-symmetric"), MatrixXd{{0, -22, -33}, {22, 0, -44}, {33, 44, 0}}));
  const Complex i(0, 1);
  CHECK(equals(readForm<Complex>("array_hermitian"),
               MatrixXcd{{1., 22. - i, 33. - i}, {22. + i, 2., 44. - i}, {33. + i, 44. + i, 3.}}));
}

TEST_CASE("The published coordinate forms have their exact values", "[matrices]") {
  CHECK(equals(readForm("coordinate_integer_general"), MatrixXd::Identity(3, 3).eval()));
  CHECK(readForm("nist_ex1_freeformat").coeff(3, 1) == 250.5);
  CHECK(readForm("Ragusa16").coeff(4, 2) == 2);
  CHECK(readForm("gent113").sum() == 655);
  CHECK(readForm("dwt_878").sum() == 2 * 4163 - 878);
  CHECK(readForm("plskz362").coeff(0, 130) == -0.1789438674667032);
  CHECK(readForm("skew_int32").coeff(0, 4) == -30'000'000);
  CHECK(readForm("skew_int32").nonZeros() == 20);
  CHECK(readForm<Complex>("cha").coeff(1, 1) == Complex(1.7073102613255353, -1));
  CHECK(readForm<Complex>("cha").coeff(0, 1) == Complex(1.5579100867466829, -.4760037225690294));
}

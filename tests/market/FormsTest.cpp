// Published matrices, from the folder that the environment variable ILUK_MATRICES names.
#include <string>

#include "Helpers.h"
#include "support/Catch.h"
#include "support/Collection.h"

using namespace market::test;
using Eigen::MatrixXcd;
using Eigen::MatrixXd;

namespace {

template <class Scalar = double>
market::Sparse<Scalar> readForm(const std::string& name) {
  support::skipWithoutCollection();
  return std::get<market::Sparse<Scalar>>(problems::readListed("forms/" + name));
}

template <class Scalar>
void checkAgainstIndex(const market::Sparse<Scalar>& matrix, const problems::Listing& listing) {
  CHECK(matrix.rows() == std::stol(listing.at("n")));
  REQUIRE(matrix.cols() == matrix.rows());
  CHECK(bool{Eigen::NumTraits<Scalar>::IsComplex} == (listing.at("field") == "complex"));
  const Eigen::Matrix<Scalar, Eigen::Dynamic, 1> diagonal = matrix.diagonal();
  CHECK((diagonal.array() == Scalar(0)).count() == std::stol(listing.at("zero_or_missing_diagonal")));
  // ILU(0) has the matrix's own pattern, stored zeros included.
  if (listing.at("entries_k0") != "-") CHECK(matrix.nonZeros() == std::stol(listing.at("entries_k0")));
}

}  // namespace

TEST_CASE("Every published matrix agrees with the index", "[.matrices]") {
  support::skipWithoutCollection();
  REQUIRE(!problems::listings().empty());
  for (const problems::Listing& listing : problems::listings()) {
    CAPTURE(listing.at("name"));
    std::visit([&](const auto& matrix) { checkAgainstIndex(matrix, listing); },
               problems::readListed(listing.at("name")));
  }
}

TEST_CASE("The published array forms have their exact values", "[.matrices]") {
  CHECK(equals(readForm("eye3_array"), MatrixXd::Identity(3, 3).eval()));
  CHECK(equals(readForm("array_symmetric"), MatrixXd{{1, 22, 33}, {22, 2, 44}, {33, 44, 3}}));
  CHECK(equals(readForm("array_skew-symmetric"), MatrixXd{{0, -22, -33}, {22, 0, -44}, {33, 44, 0}}));
  const Complex i(0, 1);
  CHECK(equals(readForm<Complex>("array_hermitian"),
               MatrixXcd{{1., 22. - i, 33. - i}, {22. + i, 2., 44. - i}, {33. + i, 44. + i, 3.}}));
}

TEST_CASE("The published coordinate forms have their exact values", "[.matrices]") {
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

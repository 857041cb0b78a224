// Small pivots, bad values and extreme scales.
#include <climits>
#include <limits>
#include <numeric>

#include "support/Expect.h"
#include "support/Systems.h"

using namespace support;
using iluk::PivotPolicy;
using iluk::Status;

namespace {

Matrix zeroThirdPivot() { return matrixOf({{1, 1, 1}, {1, 2, gap}, {1, gap, 1}}); }
Matrix kershaw() { return matrixOf({{3, -2, gap, 2}, {-2, 3, -2, gap}, {gap, -2, 3, -2}, {2, gap, -2, 3}}); }

}  // namespace

TEST_CASE("A zero pivot is replaced or shifted or reported") {
  Lu p = atLevel(0, zeroThirdPivot());
  CHECK(p.info() == Eigen::Success);
  CHECK(p.report().replacedPivots == 1);
  CHECK(p.matrixU().coeff(2, 2) == 1);

  p.setPivotPolicy(PivotPolicy::Shift).factorize(zeroThirdPivot());
  CHECK(p.report().replacedPivots == 0);
  REQUIRE(p.report().shift > 0);
  const Eigen::Vector3d rowScales(1, 2, 1);
  CHECK(close(productOfFactors(p).diagonal(), rowScales * (1 + p.report().shift)));

  p.setPivotPolicy(PivotPolicy::Fail).factorize(zeroThirdPivot());
  expectFailure(p, Eigen::NumericalIssue, Status::ZeroPivot, 2);
  CHECK(p.report().analyses == 1);

  p.setLevel(1).factorize(zeroThirdPivot());
  CHECK(p.matrixU().coeff(2, 2) == -1);
}

TEST_CASE("A pivot that cancels in a complete factor hardly changes the matrix") {
  const Matrix matrix = matrixOf({{1, 1, gap}, {1, 1, 1}, {gap, 1, 1}});
  const Lu p = atLevel(INT_MAX, matrix);
  CHECK(p.report().replacedPivots == 1);
  CHECK(p.matrixU().coeff(1, 1) == std::sqrt(std::numeric_limits<double>::epsilon()));
  CHECK((productOfFactors(p) - matrix.toDense()).norm() < 1e-7);
}

TEST_CASE("A complete factor solves a flow whose penalty is lost in rounding") {
  const int side = 24, firstPressure = 2 * side * side;
  Matrix matrix = enclosedFlow(side, 1);
  for (int row = firstPressure; row < matrix.rows(); ++row) matrix.coeffRef(row, row) = -1e-20;
  // The pressures come first, so that each of their pivots is negligible.
  std::vector<int> positions(std::size_t(matrix.rows()));
  std::iota(positions.rbegin(), positions.rend(), 0);
  Bicgstab<> solver;
  solver.preconditioner().setLevel(INT_MAX).setPermutation(positions).setFillfactor(1000);
  CHECK(expectSolved(solver, matrix) <= 3);
  CHECK(solver.preconditioner().report().replacedPivots > side);
}

TEST_CASE("A failure names the row of the user's matrix under an ordering") {
  Lu p;
  p.setLevel(0).setPivotPolicy(PivotPolicy::Fail).setPermutation(std::vector{1, 2, 0});
  expectFailure(p.compute(matrixOf({{1, gap, 1}, {gap, 1, gap}, {1, gap, 1}})), Eigen::NumericalIssue,
                Status::ZeroPivot, 0);
}

TEST_CASE("Singular but consistent systems have finite factors and converge") {
  Matrix neumann = problems::poisson(2, 12);
  const Eigen::VectorXd sums = neumann * Eigen::VectorXd::Ones(neumann.rows());
  neumann.diagonal() -= sums;
  for (const Matrix& matrix : {matrixOf({{1, -1}, {-1, 1}}), neumann}) {
    for (const int level : {iluk::AutoLevel, 0, 1000, INT_MAX}) {
      CAPTURE(matrix.rows(), level);
      Bicgstab<> solver;
      solver.preconditioner().setLevel(level);
      expectSolved(solver, matrix);
      CHECK(factorOf(solver.preconditioner()).allFinite());
      Cg<Cholesky> cg;
      cg.preconditioner().setLevel(level);
      expectSolved(cg, matrix);
    }
  }
}

TEMPLATE_TEST_CASE("An extreme scale only scales the factor", "", Lu, Cholesky) {
  for (const Matrix& matrix : {problems::poisson(2, 9), kershaw(), zeroThirdPivot()}) {
    for (const int level : {iluk::AutoLevel, 0, 1}) {
      const auto plain = atLevel<TestType>(level, matrix);
      for (const double scale : {1e-170, 1e170}) {
        CAPTURE(matrix.rows(), level, scale, plain.report());
        const auto scaled = atLevel<TestType>(level, Matrix(matrix * scale));
        CHECK(scaled.report().status == plain.report().status);
        CHECK(scaled.report().shift == plain.report().shift);
        CHECK(close(scaled.matrixL().toDense(), plain.matrixL().toDense()));
        CHECK(close(scaled.matrixU().toDense() / scale, plain.matrixU().toDense()));
      }
    }
  }
}

TEMPLATE_TEST_CASE("A NaN or an infinity is reported with its row from every kernel", "", Lu, Cholesky) {
  using Limits = std::numeric_limits<double>;
  for (int seed = 0; seed < 90; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Matrix matrix = randomMatrix<double>(random, true);
    const Positions positions = structureOf(matrix).positions;
    auto [row, col] = positions[std::size_t(random.below(int(positions.size())))];
    if (std::is_same_v<TestType, Cholesky> && row < col) std::swap(row, col);
    matrix.coeffRef(row, col) = std::array{Limits::quiet_NaN(), Limits::infinity(), -Limits::infinity()}[seed % 3];
    TestType p;
    p.setLevel(seed % 5 == 0 ? iluk::AutoLevel : seed % 2).setOrdering(iluk::Ordering(seed % 4));
    if constexpr (std::is_same_v<TestType, Lu>) p.setMatching(iluk::Matching(seed / 4 % 3));
    expectFailure(p.compute(matrix), Eigen::NumericalIssue, Status::NonFiniteEntry, row);
  }
}

TEMPLATE_TEST_CASE("An empty or all-zero row is reported", "", Lu, Cholesky) {
  for (const int level : {iluk::AutoLevel, 0}) {
    expectFailure(atLevel<TestType>(level, matrixOf({{1, gap}, {gap, gap}})), Eigen::NumericalIssue, Status::ZeroRow,
                  1);
    expectFailure(atLevel<TestType>(level, matrixOf({{0}})), Eigen::NumericalIssue, Status::ZeroRow, 0);
    expectFailure(atLevel<TestType>(level, Matrix(3, 3)), Eigen::NumericalIssue, Status::ZeroRow, 0);
  }
}

TEST_CASE("An overflow is reported and not stored") {
  const Lu p = atLevel(0, matrixOf({{1e290, 1e300}, {1e300, 1}}));
  expectFailure(p, Eigen::NumericalIssue, Status::Overflow, 1);
}

TEST_CASE("Entries at the end of the range are exported finite") {
  const double largest = std::numeric_limits<double>::max();
  for (const Matrix& matrix : {matrixOf({{largest}}), matrixOf({{-largest, largest}, {gap, 1}})}) {
    const Matrix upper = atLevel(0, matrix).matrixU();
    CHECK(close(upper.toDense() / largest, matrix.toDense() / largest));
  }
}

TEST_CASE("Where ILU(0) has a negative pivot IC(0) shifts as little as it can") {
  CHECK(std::abs(atLevel(0, kershaw()).matrixU().coeff(3, 3) + 5) < 1e-12);

  // The last pivot is positive for shifts above 2 / sqrt(3) - 1 = 0.155.
  const Eigen::Vector4d units(1, 1e-8, 1e5, 3);
  for (const Matrix& matrix : {kershaw(), Matrix(units.asDiagonal() * kershaw() * units.asDiagonal())}) {
    const auto p = atLevel<Cholesky>(0, matrix);
    CHECK(p.report().shift == 0.25);
    CHECK(says(p, "diagonal shift 0.25"));
    Matrix shifted = matrix;
    shifted.diagonal() *= 1.25;
    expectReferenceFactor(p, shifted);
  }
}

TEST_CASE("IC(k) is positive definite whatever the matrix") {
  for (int seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Matrix matrix = randomMatrix<double>(random, true);
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) matrix.coeffRef(i, i) = random.value() + 1e-6;
    const auto p = atLevel<Cholesky>(seed % 4 == 0 ? iluk::AutoLevel : seed % 3, matrix);
    REQUIRE(p.info() == Eigen::Success);
    CHECK(p.matrixU().diagonal().minCoeff() > 0);
  }
  CHECK(atLevel<Cholesky>(0, matrixOf({{gap, 1}, {1, gap}})).matrixU().diagonal().minCoeff() > 0);
}

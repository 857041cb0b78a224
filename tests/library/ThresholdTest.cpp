// Fill that is chosen by size, and then kept.
#include <climits>

#include "support/Expect.h"
#include "support/Systems.h"

using namespace support;

namespace {

template <class Preconditioner = Lu, class MatrixType>
Preconditioner bySize(double threshold, int level, const MatrixType& matrix) {
  Preconditioner p;
  p.setLevel(level).setFillThreshold(threshold).compute(matrix);
  return p;
}

bool isWithin(const Mask& inner, const Mask& outer) { return (outer || !inner).all(); }

}  // namespace

TEMPLATE_TEST_CASE("A factor with fill by size is the reference's on its pattern", "", Lu, Cholesky,
                   iluk::IncompleteLUK<Complex>, iluk::IncompleteCholeskyK<Complex>) {
  using Scalar = typename TestType::Scalar;
  int between = 0;
  for (int seed = 0; seed < 36; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const bool hermitian = std::is_same_v<TestType, iluk::IncompleteCholeskyK<Scalar>>;
    const auto matrix = randomMatrix<Scalar>(random, hermitian);
    const int level = seed % 2 == 0 ? 2 : 1000;
    const auto p = bySize<TestType>(seed % 3 == 0 ? 1e-3 : 1e-4, level, matrix);
    const Mask pattern = patternOf(p), byLevel = patternOf(atLevel<TestType>(level, matrix));
    CHECK(isWithin(maskOf(matrix), pattern));
    CHECK(isWithin(pattern, byLevel));
    CHECK(close<Scalar>(factorOf(p), referenceFactor<Scalar>(matrix.toDense(), pattern)));
    expectSolvesInvertFactor(p, random);
    between += matrix.nonZeros() < pattern.count() && pattern.count() < byLevel.count();
  }
  CHECK(between >= 12);
}

TEST_CASE("The threshold is relative to the scale of the row and the column") {
  // Eliminating row 0 puts -1 * -2 / 4 at (1, 2) and (2, 1), beside diagonal entries of 1 and 100: a size of 0.05.
  const Matrix matrix = matrixOf({{4, -1, -2}, {-1, 1, gap}, {-2, gap, 100}});
  CHECK(bySize(0.04, 1, matrix).nonZeros() == 9);
  CHECK(bySize(0.06, 1, matrix).nonZeros() == 7);
}

TEST_CASE("A smaller threshold gives a richer factor, and 0 is the level's") {
  const Matrix matrix = problems::meshMatrix({2, 600});
  Eigen::Index before = matrix.nonZeros() - 1;
  for (const double threshold : {10.0, 1e-2, 1e-3, 1e-5, 0.0}) {
    const Eigen::Index entries = bySize(threshold, 6, matrix).nonZeros();
    CHECK(entries > before);
    before = entries;
  }
  CHECK(before == atLevel(6, matrix).nonZeros());
}

TEST_CASE("The rows of a node keep one pattern, and a symmetric matrix a symmetric factor") {
  const Matrix matrix = problems::meshMatrix({2, 150, 2});
  const Lu p = bySize(1e-2, INT_MAX, matrix);
  const Mask pattern = patternOf(p);
  REQUIRE(pattern.count() > matrix.nonZeros());
  for (int row = 0; row < matrix.rows(); row += 2) CHECK((pattern.row(row) == pattern.row(row + 1)).all());
  CHECK((pattern == pattern.transpose()).all());
  CHECK(close(operatorOf(p), operatorOf(p).transpose()));
}

TEST_CASE("Later matrices keep the first one's pattern until compute") {
  const Matrix grid = problems::poisson(2, 12), first = withJumps(grid, 0), second = withJumps(grid, 6);
  Lu p = bySize(1e-2, 1000, first);
  const Mask pattern = patternOf(p);
  p.factorize(second);
  CHECK(p.report().analyses == 1);
  CHECK(close(factorOf(p), referenceFactor<double>(second.toDense(), pattern)));
  CHECK((patternOf(p.compute(second)) != pattern).any());
}

TEST_CASE("At the automatic level the drop tolerance is the threshold") {
  const Matrix matrix = problems::meshMatrix({2, 2000});
  Lu p(matrix, 0.003);
  CHECK(p.report().fillThreshold == 0.003);
  CHECK(p.setFillThreshold(0.01).compute(matrix).report().fillThreshold == 0.01);
}

TEST_CASE("Fill by size is checked and capped like fill by level") {
  const Matrix matrix = problems::poisson(2, 30);
  for (const double threshold : {-1.0, std::nan(""), std::numeric_limits<double>::infinity()}) {
    expectFailure(bySize(threshold, 1, matrix), Eigen::InvalidInput, iluk::Status::InvalidOption);
  }
  Lu p;
  p.setFillfactor(2);
  CHECK(p.setLevel(1000).setFillThreshold(1e-9).compute(matrix).report().status == iluk::Status::FillCapExceeded);
}

// The options that change a factor's values: relaxation, the drop tolerance and single precision.
#include "support/Expect.h"

using namespace support;
using iluk::Precision;

TEMPLATE_TEST_CASE("A relaxed factor is the reference's", "", Lu, Cholesky, iluk::IncompleteLUK<Complex>) {
  using Scalar = typename TestType::Scalar;
  for (int seed = 0; seed < 45; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const auto matrix = randomMatrix<Scalar>(random, std::is_same_v<TestType, Cholesky>);
    const double omega = seed % 2 == 0 ? 1 : 0.4;
    TestType p;
    p.setLevel(seed % 3).setOrdering(iluk::Ordering(seed / 3 % 4)).setRelaxation(omega).compute(matrix);
    expectReferenceFactor(p, matrix, iluk::LevelRule::Sum, omega);
  }
}

TEST_CASE("Full relaxation preserves row sums in the user's own unknowns") {
  for (int seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Matrix plain = randomMatrix<double>(random);
    const Eigen::VectorXd units = random.dense<double>(plain.rows(), 1).array() + 2;
    const Matrix matrix = problems::randomPermutation(plain.rows(), seed) * Matrix(plain * units.asDiagonal());
    Lu p;
    p.setLevel(seed % 2).setMatching(iluk::Matching::On).setOrdering(iluk::Ordering(seed % 4)).setRelaxation(1);
    p.compute(Eigen::SparseMatrix<double>(matrix));
    const Eigen::VectorXd ones = Eigen::VectorXd::Ones(matrix.rows());
    CHECK(close(p.solve(matrix * ones), ones));
  }
}

TEST_CASE("With relaxation CG iterations grow like the square root of the grid's side") {
  const auto exponent = [](double omega) {
    const auto iterations = [&](int side) {
      Cg<Cholesky> solver;
      solver.preconditioner().setLevel(0).setRelaxation(omega);
      solver.setTolerance(1e-8);
      const Eigen::VectorXd ones = Eigen::VectorXd::Ones(Eigen::Index{side} * side);
      return double(problems::solve(solver, problems::poisson(2, side), ones).iterations);
    };
    return std::log(iterations(128) / iterations(32)) / std::log(4.0);
  };
  CHECK(std::abs(exponent(0) - 1) < 0.15);
  CHECK(std::abs(exponent(1) - 0.5) < 0.15);
}

TEMPLATE_TEST_CASE("The drop tolerance removes exactly the small entries", "", Lu, Cholesky) {
  for (int seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Matrix matrix = randomMatrix<double>(random, std::is_same_v<TestType, Cholesky>);
    auto p = atLevel<TestType>(2, matrix);
    const Eigen::MatrixXd full = factorOf(p);
    const double droptol = seed % 5 == 0 ? 1e3 : 0.0123;
    p.setDroptol(droptol);
    p.factorize(matrix);

    Mask kept(full.rows(), full.cols());
    for (Eigen::Index i = 0; i < full.rows(); ++i) {
      for (Eigen::Index j = 0; j < full.cols(); ++j) {
        const double size = std::abs(full(i, j) * (j < i ? full(j, j) : 1));
        kept(i, j) = i == j || size >= droptol * std::sqrt(std::abs(full(i, i) * full(j, j)));
      }
    }
    CHECK((patternOf(p) == kept).all());
    CHECK(close(factorOf(p), kept.select(full, 0)));
    expectSolvesInvertFactor(p, random);

    p.setDroptol(0);
    p.factorize(matrix);
    CHECK(factorOf(p) == full);
  }
}

TEST_CASE("Dropping keeps a symmetric factor symmetric") {
  const Eigen::VectorXd units = problems::randomVector(100).array().exp().square();
  const Matrix matrix = units.asDiagonal() * problems::poisson(2, 10) * units.asDiagonal();
  Lu p;
  p.setDroptol(0.05);
  CHECK(p.setLevel(4).compute(matrix).nonZeros() < atLevel(4, matrix).nonZeros());
  CHECK(close(operatorOf(p), operatorOf(p).transpose()));
}

TEMPLATE_TEST_CASE("A single-precision factor is the rounded full one", "", Lu, Cholesky,
                   iluk::IncompleteLUK<Complex>) {
  using Scalar = typename TestType::Scalar;
  for (int seed = 0; seed < 36; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    // The matrix's scale is far outside single precision; the stored ratios are not.
    const Sparse<Scalar> matrix = randomMatrix<Scalar>(random, true) * Scalar(seed % 2 == 0 ? 1e100 : 1e-100);
    auto p = atLevel<TestType>(seed % 2, matrix);
    const Dense<Scalar> lower = p.matrixL().toDense();
    p.setFactorPrecision(Precision::Single).factorize(matrix);
    CHECK(p.report().precision == Precision::Single);
    CHECK(close<Scalar>(p.matrixL().toDense(), lower, 1 << 29));
    for (const Scalar& value : p.matrixL().toDense().reshaped().eval()) {
      REQUIRE(double(float(std::real(value))) == std::real(value));
    }
    expectSolvesInvertFactor(p, random);
  }
}

TEST_CASE("A factor outside the range of single precision stays in full and says so") {
  for (const double entry : {1e60, 1e-60}) {
    Lu p;
    p.setLevel(0).setFactorPrecision(Precision::Single).compute(matrixOf({{1, gap}, {entry, 1e60}}));
    CHECK(p.report().precision == Precision::Full);
    CHECK(says(p, "outside the range of single precision"));
    CHECK(p.matrixL().coeff(1, 0) == entry);
  }
}

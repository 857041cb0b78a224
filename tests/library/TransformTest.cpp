// Orderings, matching and scaling through the public class, with the transposed solves that must undo them.
#include "support/Expect.h"

using namespace support;
using iluk::Matching;
using iluk::Ordering;

TEMPLATE_TEST_CASE("L U approximates P Dr A Dc Q under every combination of options", "", double, Complex) {
  for (int seed = 0; seed < 96; ++seed) {
    Random random(seed);
    Sparse<TestType> matrix = randomMatrix<TestType>(random);
    const Eigen::Index n = matrix.rows();
    const auto ordering = Ordering(1 + seed % 4);
    const bool matched = seed / 4 % 2 == 0;
    CAPTURE(seed, ordering, matched);
    if (matched) matrix = Sparse<TestType>(problems::randomPermutation(n, seed + 1) * matrix);

    iluk::IncompleteLUK<TestType> p;
    const auto permutation = problems::randomPermutation(n, seed);
    p.setPermutation(permutation).setOrdering(ordering).setMatching(matched ? Matching::On : Matching::Off);
    p.setLevel(seed / 8 % 4 == 3 ? iluk::AutoLevel : seed / 8 % 4).compute(matrix);
    expectReferenceFactor(p, matrix);
    CHECK(p.report().ordering == ordering);
    CHECK(p.report().matched == matched);
    if (ordering == Ordering::Custom && !matched) CHECK(p.rowPermutation().indices() == permutation.indices());
    if (!matched) CHECK((p.rowScaling().isOnes(0) && p.colScaling().isOnes(0)));
    expectSolvesInvertFactor(p, random);

    const Dense<TestType> m = operatorOf(p), x = random.dense<TestType>(n, seed % 3 == 0 ? 9 : 1);
    CHECK(close<TestType>(p.transpose().solve(product<TestType>(m.transpose(), x)), x));
    CHECK(close<TestType>(p.adjoint().solve(product<TestType>(m.adjoint(), x)), x));
  }
}

TEMPLATE_TEST_CASE("The matching has the greatest product and scales it to ones", "", double, Complex) {
  for (int seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const int n = 2 + random.below(5);
    const auto hidden = problems::randomPermutation(n, seed);
    Dense<TestType> a = Dense<TestType>::Zero(n, n);
    for (int i = 0; i < n; ++i) {
      for (const int j : {hidden.indices()[i], random.below(n), random.below(n)}) {
        a(i, j) = (random.scalar<TestType>() + 2.0) * std::pow(10.0, random.below(9) - 4);
      }
    }
    const auto diagonalProduct = [&](const Eigen::VectorXi& positions) {
      double result = 1;
      for (int i = 0; i < n; ++i) result *= std::abs(a(i, positions[i]));
      return result;
    };
    double greatest = 0;
    Eigen::VectorXi positions = Eigen::VectorXi::LinSpaced(n, 0, n - 1);
    do {
      greatest = std::max(greatest, diagonalProduct(positions));
    } while (std::next_permutation(positions.data(), positions.data() + n));

    iluk::IncompleteLUK<TestType> p;
    p.setLevel(0).setMatching(Matching::On).compute(Sparse<TestType>(a.sparseView()));
    CHECK(diagonalProduct(p.rowPermutation().indices()) >= greatest * (1 - 1e-10));
    const Eigen::MatrixXd sizes = transformed(p, a).cwiseAbs();
    CHECK(sizes.maxCoeff() < 1 + 1e-10);
    CHECK(sizes.diagonal().minCoeff() > 1 - 1e-10);
  }
}

TEST_CASE("The matching is the best one where many values are equal") {
  for (const int distinctValues : {1, 2, 3, 1000}) {
    CAPTURE(distinctValues);
    Random random(distinctValues);
    Matrix matrix = problems::randomPermutation(6400, 3) * problems::shuffled(problems::poisson(2, 80));
    for (double& value : matrix.coeffs()) value = 1 + random.below(distinctValues);
    Lu p;
    p.setLevel(0).setMatching(Matching::On).compute(matrix);
    // No other diagonal can have a greater product than one of ones, among entries of at most one.
    const Matrix scaled = p.rowScaling().asDiagonal() * matrix * p.colScaling().asDiagonal();
    CHECK(scaled.coeffs().maxCoeff() < 1 + 1e-9);
    CHECK(Matrix(p.rowPermutation() * scaled).diagonal().minCoeff() > 1 - 1e-9);
  }
}

TEST_CASE("IC(k) is the reference's factor under every ordering") {
  for (int seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Matrix matrix = randomMatrix<double>(random, true);
    Cholesky p;
    p.setPermutation(problems::randomPermutation(matrix.rows(), seed)).setOrdering(Ordering(1 + seed % 4));
    p.setLevel(seed % 3).compute(matrix);
    expectReferenceFactor(p, matrix);
    expectSolvesInvertFactor(p, random);
    const Eigen::VectorXd b = random.dense<double>(matrix.rows(), 1);
    CHECK(Eigen::VectorXd(p.adjoint().solve(b)) == Eigen::VectorXd(p.solve(b)));
  }
}

TEST_CASE("A structurally singular matrix is reported and gets a best-effort factor") {
  // Rows 1 and 2 have only column 0 between them.
  const Matrix matrix = matrixOf({{2, 1, 1}, {1, gap, gap}, {3, gap, gap}});
  Lu p;
  SECTION("by default") {}
  SECTION("with matching") { p.setLevel(1).setMatching(Matching::On); }
  p.compute(matrix);
  CHECK(p.info() == Eigen::Success);
  CHECK(p.report().status == iluk::Status::StructurallySingular);
  CHECK((p.report().row == 1 || p.report().row == 2));
  CHECK(says(p, "structurally singular"));
  CHECK(factorOf(p).allFinite());
}

TEST_CASE("Values that are no longer singular end the report of it") {
  Lu p(matrixOf({{2, 1, 1}, {1, 0, 0}, {3, 0, 0}}));
  REQUIRE(p.report().status == iluk::Status::StructurallySingular);
  const Eigen::Index analyses = p.report().analyses;
  p.factorize(matrixOf({{2, 0, 1}, {1, 0, 0}, {3, 0, 0}}));
  CHECK(p.report().status == iluk::Status::StructurallySingular);
  CHECK(p.report().analyses == analyses);
  p.factorize(matrixOf({{2, 1, 1}, {1, 0, 5}, {3, 5, 0}}));
  CHECK(p.report().status == iluk::Status::Success);
}

TEST_CASE("RCM breaks every tie by index and numbers every component") {
  // A cycle 0-3-5-1-0, a path 2-6-4, and 7 alone.
  Lu p;
  p.setLevel(0)
      .setOrdering(Ordering::RCM)
      .compute(withEntries(8, {{0, 3}, {3, 5}, {5, 1}, {1, 0}, {2, 6}, {6, 4}}, 4, 1));
  const Eigen::VectorXi order = p.colPermutation().indices();
  CHECK(std::vector<int>(order.begin(), order.end()) == std::vector<int>{7, 2, 6, 4, 0, 3, 1, 5});
}

TEST_CASE("RCM finds the band of a shuffled path and AMD the order without fill") {
  Lu p;
  p.setLevel(50).setOrdering(Ordering::RCM).compute(problems::shuffled(tridiagonal(200)));
  CHECK((patternOf(p) == maskOf(tridiagonal(200))).all());
  p.setOrdering(Ordering::AMD).compute(arrow(200));
  CHECK(p.nonZeros() == arrow(200).nonZeros());
}

TEST_CASE("A permutation may be given as indices and is checked") {
  Lu p;
  p.setLevel(0).setPermutation(std::vector<std::size_t>{2, 0, 1}).compute(tridiagonal(3));
  CHECK(p.rowPermutation().indices() == Eigen::Vector3i(2, 0, 1));
  for (const std::vector<int>& bad : {std::vector{0, 0, 1}, {0, 1, 3}, {-1, 0, 1}, {0, 1}}) {
    p.setPermutation(bad).factorize(tridiagonal(3));
    expectFailure(p, Eigen::InvalidInput, iluk::Status::InvalidOption);
  }
}

// The units of equations and unknowns change neither which pivots are sound nor how good the choice is.
#include "support/Expect.h"
#include "support/Systems.h"

using namespace support;

TEST_CASE("Rescaling over twenty decades leaves sound pivots alone") {
  for (int seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Matrix plain = seed % 2 == 0 ? problems::meshMatrix({2, 200, 1 + seed % 3}) : randomMatrix<double>(random);
    const Eigen::VectorXd rows = randomUnits(plain.rows(), seed % 5 == 0 ? 0 : 20, random);
    const Eigen::VectorXd cols = randomUnits(plain.rows(), seed % 5 == 1 ? 0 : 20, random);
    const Lu p = atLevel(seed % 3, Matrix(rows.asDiagonal() * plain * cols.asDiagonal()));
    CHECK(p.report().replacedPivots == 0);
    const Eigen::VectorXd b = problems::randomVector(plain.rows());
    CHECK(close(cols.cwiseProduct(p.solve(rows.cwiseProduct(b))), atLevel(seed % 3, plain).solve(b), 10'000));
  }
}

TEST_CASE("Rescaling over twenty decades does not spoil the choice") {
  for (const Matrix& plain : {problems::meshMatrix({2, 4000}), problems::meshMatrix({3, 3000, 1, 2}), convection(50)}) {
    Random random(2);
    const Eigen::VectorXd cols = randomUnits(plain.rows(), 20, random), b = uniformRightHandSide(plain);
    Bicgstab<> unrelaxed, solver;
    unrelaxed.preconditioner().setRelaxation(0);
    // The rows keep their units, as the solver's own residual depends on them.
    CHECK(iterationsFor(solver, Matrix(plain * cols.asDiagonal()), b) <= 2 * iterationsFor(unrelaxed, plain, b) + 5);

    const Lu both(Matrix(randomUnits(plain.rows(), 20, random).asDiagonal() * plain * cols.asDiagonal()));
    INFO(both.explain());
    CHECK(both.report().status == iluk::Status::Success);
    CHECK(both.report().replacedPivots == 0);
  }
}

TEST_CASE("Identity rows that come first do not hide the symmetrizing scaling, or the lack of one") {
  namespace detail = iluk::detail;
  constexpr int boundary = 400;
  const auto hasScaling = [](const Matrix& interior) {
    const Eigen::Index size = boundary + interior.rows();
    std::vector<Eigen::Triplet<double>> entries;
    for (int row = 0; row < boundary; ++row) {
      entries.emplace_back(row, row, 1);
      entries.emplace_back(boundary + row, row, -1);
    }
    for (int row = 0; row < interior.rows(); ++row) {
      for (Matrix::InnerIterator entry(interior, row); entry; ++entry)
        entries.emplace_back(boundary + row, boundary + int(entry.col()), entry.value());
    }
    Matrix plain(size, size);
    plain.setFromTriplets(entries.begin(), entries.end());
    Random random(3);
    const Matrix scaled = randomUnits(size, 4, random).asDiagonal() * plain;
    const detail::MatrixView<double, int> rows{
        size, size, scaled.outerIndexPtr(), nullptr, scaled.innerIndexPtr(), scaled.valuePtr()};
    return !detail::findNaturalForm<int>(rows, detail::findTraits(rows, false)).rows.empty();
  };
  CHECK(hasScaling(problems::poisson(2, 100)));
  CHECK_FALSE(hasScaling(problems::meshMatrix({3, 3000, 1, 2})));
}

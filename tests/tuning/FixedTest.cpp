// The textbook classes, against the reference and against the classes that choose.
#include <iluk/FixedCholeskyK.h>
#include <iluk/FixedLUK.h>
#include <iluk/Frozen.h>

#include <climits>

#include "support/Expect.h"
#include "support/Systems.h"

using namespace support;
using iluk::Status;

namespace {

using FixedLu = iluk::FixedLUK<double>;
using FixedCholesky = iluk::FixedCholeskyK<double>;

template <class Fixed>
using ChoosingTwin = std::conditional_t<std::is_same_v<Fixed, FixedLu>, Lu, Cholesky>;

}  // namespace

TEMPLATE_TEST_CASE("A fixed factor has level 0 unless it is set", "", FixedLu, FixedCholesky) {
  const Matrix matrix = problems::poisson(2, 9);
  TestType p;
  CHECK(p.level() == 0);
  expectFailure(p, Eigen::InvalidInput, Status::NotComputed);
  CHECK(p.compute(matrix).nonZeros() == atLevel<ChoosingTwin<TestType>>(0, matrix).nonZeros());
  for (const int level : {0, 2, INT_MAX}) expectReferenceFactor(p.setLevel(level).compute(matrix), matrix);
  CHECK(explains(p, "nothing to choose"));
}

TEMPLATE_TEST_CASE("A fixed factor has the bits and the report of an explicit level", "", FixedLu, FixedCholesky) {
  const Matrix grid = problems::poisson(2, 20);
  for (int seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    const Matrix matrix = seed % 3 == 0 ? Matrix(grid * grid) : problems::shuffled(withJumps(grid, 2), seed);
    const auto configured = [&](auto p) {
      Random random(seed);
      p.setLevel(random.below(4)).setLevelRule(iluk::LevelRule(random.below(2)));
      p.setOrdering(iluk::Ordering(random.below(4))).setRelaxation(0.5 * random.below(2));
      p.setFactorPrecision(iluk::Precision(random.below(2))).setDroptol(0.01 * random.below(2));
      if (seed % 5 == 0) p.setPermutation(problems::randomPermutation(matrix.rows(), seed));
      p.compute(matrix);
      return p;
    };
    const TestType fixed = configured(TestType());
    const auto twin = configured(ChoosingTwin<TestType>());
    const Eigen::VectorXd b = problems::randomVector(matrix.rows());
    CHECK(Eigen::VectorXd(fixed.solve(b)) == Eigen::VectorXd(twin.solve(b)));
    CHECK(Eigen::VectorXd(fixed.adjoint().solve(b)) == Eigen::VectorXd(twin.adjoint().solve(b)));
    CHECK(fixed.report().message() == twin.report().message());
  }
}

TEMPLATE_TEST_CASE("A fixed factor's two passes are the book's", "", FixedLu, FixedCholesky) {
  const Matrix matrix = problems::poisson(2, 9);
  TestType p;
  p.setLevel(2).analyzePattern(Matrix(matrix * std::nan("")));
  expectFailure(p, Eigen::Success, Status::Analyzed);
  for (const double scale : {1, 2}) {
    p.factorize(Matrix(scale * matrix));
    expectReferenceFactor(p, Matrix(scale * matrix));
  }
  CHECK(p.report().analyses == 1);
  p.factorize(tridiagonal(81));
  expectReferenceFactor(p, tridiagonal(81));
  p.setLevel(1).factorize(tridiagonal(81));
  CHECK(p.report().analyses == 3);

  // The symbolic pass alone meets the cap.
  p.setFillfactor(1);
  p.setLevel(5).analyzePattern(matrix);
  expectFailure(p, Eigen::InvalidInput, Status::FillCapExceeded);
  CHECK(!says(p, "threshold"));
}

TEMPLATE_TEST_CASE("A fixed factor reports bad input, and recovers", "", FixedLu, FixedCholesky) {
  const Matrix matrix = tridiagonal(5);
  TestType p;
  expectFailure(p.compute(Matrix(2, 3)), Eigen::InvalidInput, Status::NotSquare);
  expectFailure(p.compute(Matrix(matrix * std::nan(""))), Eigen::NumericalIssue, Status::NonFiniteEntry, 0);
  expectFailure(p.setLevel(iluk::AutoLevel).compute(matrix), Eigen::InvalidInput, Status::InvalidOption);
  CHECK(says(p, "IncompleteLUK"));
  expectFailure(p.setLevel(-1).compute(matrix), Eigen::InvalidInput, Status::InvalidOption);
  p.setLevel(0).factorize(matrix);
  expectReferenceFactor(p, matrix);
  p.setRelaxation(2).factorize(matrix);
  expectFailure(p, Eigen::InvalidInput, Status::InvalidOption);

  TestType source(matrix);
  const TestType moved(std::move(source));
  expectReferenceFactor(moved, matrix);
}

TEST_CASE("A fixed LU factor follows its pivot policy") {
  const Matrix matrix = matrixOf({{0, 1}, {1, 3}});
  CHECK(FixedLu(matrix).report().replacedPivots == 1);
  expectFailure(FixedLu().setPivotPolicy(iluk::PivotPolicy::Fail).compute(matrix), Eigen::NumericalIssue,
                Status::ZeroPivot, 0);
}

TEST_CASE("A fixed factor serves Eigen's solvers, also under Frozen") {
  const Matrix matrix = problems::poisson(2, 20);
  Cg<Cholesky> twin;
  twin.preconditioner().setLevel(0);
  const Eigen::Index iterations = expectSolved(twin, matrix);
  CHECK(expectSolved(Cg<FixedCholesky>(), matrix) == iterations);
  Eigen::ConjugateGradient<Matrix, Eigen::Lower | Eigen::Upper, iluk::Frozen<FixedCholesky>> frozen;
  frozen.preconditioner().factor().compute(matrix);
  CHECK(expectSolved(frozen, matrix) == iterations);
}

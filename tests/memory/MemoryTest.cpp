// What is allocated, and when. Eigen's own allocations, which bypass operator new, are forbidden where it matters.
#include "problems/Mesh.h"
#include "support/Allocations.h"
#include "support/Expect.h"
#include "support/Systems.h"

using namespace support;

TEMPLATE_TEST_CASE("A repeated factorize and a solve allocate nothing that grows", "", Lu, Cholesky) {
  const Matrix grid = problems::poisson(2, 100), shuffled = problems::shuffled(grid);
  const Eigen::SparseMatrix<double> byColumns = grid;
  const Eigen::VectorXd b = problems::randomVector(grid.rows());
  Eigen::VectorXd x(grid.rows());
  const auto check = [&](TestType p, const auto& matrix) {
    p.compute(matrix);
    const Allocations allocations;
    Eigen::internal::set_is_malloc_allowed(false);
    p.factorize(matrix);
    x = p.solve(b);
    x = p.solve(x);
    Eigen::internal::set_is_malloc_allowed(true);
    const std::ptrdiff_t requested = Allocations::requested();
    CHECK(requested < 1000);
    CHECK(p.info() == Eigen::Success);
  };
  TestType varied;
  varied.setLevel(2).setOrdering(iluk::Ordering::AMD).setRelaxation(0.5).setFactorPrecision(iluk::Precision::Single);
  varied.setDroptol(0.01);
  for (const TestType& p : {TestType(), TestType().setLevel(1), varied}) {
    check(p, grid);
    check(p, shuffled);
    check(p, byColumns);
  }
}

TEMPLATE_TEST_CASE("The lists of a reused pattern are allocated once and may fail to be", "", Lu, Cholesky) {
  const Matrix mesh = problems::meshMatrix({2, 300});
  TestType almost = atLevel<TestType>(1, mesh);
  for (int pass = 2; pass < iluk::detail::passesBeforeListing; ++pass) almost.factorize(mesh);
  const Eigen::MatrixXd expected = factorOf(almost);
  std::size_t least = SIZE_MAX, most = 0;
  for (int allowed = 0; allowed < 40; ++allowed) {
    CAPTURE(allowed);
    TestType p = almost;
    const std::size_t before = p.report().bytes;
    {
      const Allocations allocations;
      Allocations::failAfter(allowed);
      p.factorize(mesh);
    }
    least = std::min(least, p.report().bytes);
    most = p.report().bytes;
    CHECK(most <= 3 * before);
    const Allocations allocations;
    p.factorize(mesh);
    const std::ptrdiff_t requested = Allocations::requested();
    CHECK(requested == 0);
    REQUIRE(factorOf(p) == expected);
  }
  CHECK(least <= almost.report().bytes);
  CHECK(most > almost.report().bytes);
}

TEST_CASE("A factor holds 14 bytes an entry and 64 a row and peaks at twice that") {
  using problems::Stencil;
  const Matrix grid = problems::poisson(2, 120);
  for (const Matrix& matrix :
       {grid, problems::shuffled(grid), problems::assemble({3, 10, Stencil::Box, 3}), tridiagonal(20'000),
        problems::meshMatrix({2, 15'000}), problems::meshMatrix({3, 6000})}) {
    for (const int level : {iluk::AutoLevel, 0, 2}) {
      CAPTURE(matrix.rows(), level);
      const Allocations allocations;
      const Lu p = atLevel(level, matrix);
      const Eigen::Index budget = 14 * p.nonZeros() + 64 * p.rows();
      CHECK(allocations.held() <= budget);
      CHECK(allocations.peak() <= 2 * budget);
      CHECK(std::ptrdiff_t(p.report().bytes - sizeof(p)) == allocations.held());
    }
  }
}

TEST_CASE("The search peaks at twice what the fill cap is worth") {
  Matrix indefinite = problems::poisson(3, 18);
  indefinite.diagonal().array() -= 1.5;
  for (const Matrix& matrix : {hopeless(), indefinite, enclosedFlow(50, 0.05), problems::poisson(2, 100)}) {
    for (const int fillfactor : {5, 10}) {
      CAPTURE(matrix.rows(), fillfactor);
      const Allocations allocations;
      const Lu p(matrix, 0, fillfactor);
      CHECK(allocations.peak() <= 2 * (14 * matrix.nonZeros() * fillfactor + 64 * matrix.rows()));
    }
  }
}

TEST_CASE("IC(k) holds little more than half of what ILU(k) does") {
  const Matrix matrix = problems::assemble({3, 16, problems::Stencil::Box});
  const auto held = [&](auto p) {
    const Allocations allocations;
    p.setLevel(1).compute(matrix);
    return double(allocations.held());
  };
  CHECK(held(Cholesky()) < 0.6 * held(Lu()));
}

TEST_CASE("Ten times the rows take ten times the memory") {
  const auto peak = [](int level, const Matrix& matrix) {
    const Allocations allocations;
    Bicgstab<> solver;
    solver.preconditioner().setLevel(level);
    expectSolved(solver, matrix);
    return double(allocations.peak());
  };
  for (const int level : {iluk::AutoLevel, 3}) {
    CHECK(peak(level, withEntries(100'000, {}, 2, 0)) < 11 * peak(level, withEntries(10'000, {}, 2, 0)));
    CHECK(peak(level, tridiagonal(100'000)) < 11 * peak(level, tridiagonal(10'000)));
    CHECK(peak(level, arrow(100'000, 99'999)) < 12 * peak(level, arrow(10'000, 9'999)));
  }
  CHECK(peak(iluk::AutoLevel, arrow(100'000)) < 12 * peak(iluk::AutoLevel, arrow(10'000)));
}

TEST_CASE("A level beyond the cap is refused before the memory is spent") {
  const Matrix matrix = arrow(100'000);
  const Allocations allocations;
  const Lu p = atLevel(1, matrix);
  CHECK(allocations.peak() < 50'000'000);  // The cap is 3.6 GB.
  expectFailure(p, Eigen::InvalidInput, iluk::Status::FillCapExceeded);
  CHECK(says(p, "fill cap"));
}

TEST_CASE("An absurd level on a 3D grid is refused in little memory") {
  const Matrix matrix = problems::poisson(3, 40);
  Lu p;
  p.setFillfactor(300);  // 1.6 GB.
  const Allocations allocations;
  expectFailure(p.setLevel(1000).compute(matrix), Eigen::InvalidInput, iluk::Status::FillCapExceeded);
  CHECK(allocations.peak() < 100'000'000);
}

TEMPLATE_TEST_CASE("Running out of memory at any point leaves the object usable", "", Lu, Cholesky) {
  const Matrix grid = problems::poisson(2, 6);
  const Eigen::SparseMatrix<double> matrix =
      std::is_same_v<TestType, Lu> ? Matrix(problems::randomPermutation(36, 1) * grid) : problems::shuffled(grid);
  const Eigen::MatrixXd expected = factorOf(TestType(matrix));
  bool failed = true;
  for (int allowed = 0; failed; ++allowed) {
    CAPTURE(allowed);
    TestType p(tridiagonal(36));
    try {
      const Allocations allocations;
      Allocations::failAfter(allowed);
      p.factorize(matrix);
      failed = false;
    } catch (const std::bad_alloc&) {
      expectFailure(p, Eigen::InvalidInput, iluk::Status::NotComputed);
      p.factorize(matrix);
    }
    REQUIRE(factorOf(p) == expected);
    CHECK((failed || allowed > 10));
  }
}

TEST_CASE("Memory that runs out above ten times the matrix leaves a leaner factor") {
  const Matrix matrix = withInclusions(250, 1e4);
  const Lu roomy(matrix);
  REQUIRE(roomy.report().fillRatio > 10.5);
  const Allocations allocations;
  Allocations::failAbove(std::ptrdiff_t(roomy.report().bytes) * 9 / 10);
  const Lu lean(matrix);
  CHECK(lean.report().status == iluk::Status::Success);
  CHECK(lean.nonZeros() <= 10 * matrix.nonZeros() + matrix.rows());
}

TEST_CASE("The defaults need no more memory than a cap of ten does") {
  const Matrix matrix = withInclusions(250, 1e4);
  const Eigen::VectorXd b = uniformRightHandSide(matrix);
  std::ptrdiff_t needed = 0;
  Eigen::VectorXd expected;
  {
    const Allocations allocations;
    expected = Lu(matrix, 0, 10).solve(b);
    needed = allocations.peak();
  }
  const Allocations allocations;
  Allocations::failAbove(needed + needed / 20);
  CHECK(Eigen::VectorXd(Lu(matrix).solve(b)) == expected);
}

TEST_CASE("A repeated compute allocates nothing for what depends on the pattern alone") {
  const Matrix matrix = problems::meshMatrix({2, 6000});
  const auto requestedBy = [&](Lu& p) {
    const Allocations allocations;
    p.compute(matrix);
    return Allocations::requested();
  };
  Lu chosen, byLevel;
  const std::ptrdiff_t first = requestedBy(chosen);
  CHECK(4 * requestedBy(chosen) < first);
  requestedBy(byLevel.setLevel(2).setOrdering(iluk::Ordering::RCM));
  CHECK(requestedBy(byLevel) == 0);
}

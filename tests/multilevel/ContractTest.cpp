// What Multilevel promises beside speed.
#include <iluk/Frozen.h>

#include <thread>

#include "Fixtures.h"
#include "support/Allocations.h"

using namespace support;

namespace {

template <class Preconditioner>
Eigen::Index iterationsWith(const Preconditioner& p, const Matrix& matrix) {
  Eigen::ConjugateGradient<Matrix, Eigen::Lower | Eigen::Upper, iluk::Frozen<Preconditioner>> solver;
  solver.preconditioner().factor() = p;
  return expectSolved(solver, matrix);
}

}  // namespace

TEMPLATE_TEST_CASE("Multilevel's solve is one linear map for any operand", "", CorrectedLu, CorrectedCholesky) {
  const TestType p(heat().matrix);
  REQUIRE(p.levels() > 1);
  Random random(1);
  const Eigen::MatrixXd b = random.dense<double>(p.rows(), 3), x = p.solve(b);
  const Eigen::VectorXd first = b.col(0), combined = p.solve(2 * b.col(0) - 3 * b.col(1));
  CHECK(combined.isApprox(2 * x.col(0) - 3 * x.col(1), 1e-12));

  Eigen::VectorXd v = first;
  v = p.solve(v);
  CHECK(v == x.col(0));
  Eigen::MatrixXd rows = b.transpose();
  rows.row(2).transpose() = p.solve(rows.row(1).transpose());
  CHECK(rows.row(2).transpose() == x.col(1));
  const Eigen::SparseMatrix<double> sparse = b.sparseView(), sparseResult = p.solve(sparse);
  CHECK(sparseResult.toDense() == x);
  const Eigen::VectorXcd imaginary = first * std::complex<double>(0, 1), complexResult = p.solve(imaginary);
  CHECK(complexResult.imag() == x.col(0));
  CHECK(Eigen::VectorXd(p.solve(first.head(5))).array().isNaN().all());
}

TEST_CASE("With the Cholesky class Multilevel is Hermitian and reads one triangle") {
  using Complex = std::complex<double>;
  const Sparse<Complex> whole = withPhases(heat().matrix);
  const Sparse<Complex> spoiled = changed(whole, [](int row, int col, Complex& value) {
    if (col > row) value = std::numeric_limits<double>::quiet_NaN();
  });
  ForOneSolve<iluk::IncompleteCholeskyK<Complex>> p(spoiled), clean(whole);
  Random random(1);
  const Eigen::MatrixXcd b = random.dense<Complex>(p.rows(), 2);
  for (const char* const call : {"compute", "factorize"}) {
    INFO(call);
    REQUIRE(p.levels() > 1);
    const Eigen::MatrixXcd x = p.solve(b);
    CHECK(x == Eigen::MatrixXcd(clean.solve(b)));
    CHECK(std::abs(b.col(0).dot(x.col(1)) - x.col(0).dot(b.col(1))) <= 1e-12 * b.norm() * x.norm());
    CHECK(b.col(0).dot(x.col(0)).real() > 0);
    p.factorize(spoiled);
    clean.factorize(whole);
  }
}

TEMPLATE_TEST_CASE("Multilevel gives the same bits on any threads", "", CorrectedLu, CorrectedCholesky) {
  const Eigen::VectorXd expected = [] {
    TestType alone;
    alone.factor().setThreads(1);
    return response(alone.compute(heat().matrix));
  }();
  TestType p;
  p.factor().setThreads(4);
  CHECK(response(p.compute(heat().matrix)) == expected);

  std::vector<Eigen::VectorXd> results(10);
  std::vector<std::thread> callers;
  callers.reserve(results.size());
  for (Eigen::VectorXd& result : results) callers.emplace_back([&] { result = response(p); });
  for (std::thread& caller : callers) caller.join();
  for (const Eigen::VectorXd& result : results) CHECK(result == expected);
}

TEMPLATE_TEST_CASE("Multilevel redoes only the numbers and allocates nothing", "", CorrectedLu, CorrectedCholesky) {
  const auto check = [](const auto& matrix) {
    TestType p(matrix);
    const Eigen::VectorXd b = problems::randomVector(p.rows()), before = p.solve(b);
    const std::decay_t<decltype(matrix)> scaled = 4 * matrix;
    const Eigen::Index analyses = p.report().analyses;
    Eigen::VectorXd x = b;
    const Allocations allocations;
    p.factorize(scaled);
    x = p.solve(x);
    const std::ptrdiff_t requested = Allocations::requested();
    CHECK(requested < 20'000);
    CHECK(p.levels() > 1);
    CHECK(p.report().analyses == analyses);
    CHECK(before.isApprox(4 * x, 1e-6));
  };
  check(heat().matrix);
  check(Eigen::SparseMatrix<double>(heat().matrix));
}

TEST_CASE("Multilevel aggregates anew only after the values have drifted far") {
  const Matrix uniform = withJumps(heat().matrix, 0), mild = withJumps(heat().matrix, 0.5),
               rough = withJumps(heat().matrix, 6);
  CorrectedCholesky p;
  p.analyzePattern(uniform);
  CHECK(p.report().status == iluk::Status::Analyzed);
  p.factorize(uniform);
  const Eigen::Index analyses = p.report().analyses;
  p.factorize(mild);
  CHECK(p.levels() > 1);
  CHECK(p.report().analyses == analyses);
  CHECK(iterationsWith(p, mild) <= iterationsWith(CorrectedCholesky(mild), mild) + 5);
  p.factorize(rough);
  CHECK(p.report().analyses > analyses);
  CHECK(response(p) == response(CorrectedCholesky(rough)));
  p.factorize(heat().matrix.topLeftCorner(21'000, 21'000).eval());
  CHECK(p.rows() == 21'000);
  CHECK(response(p).allFinite());
}

TEMPLATE_TEST_CASE("Multilevel chooses anew for barriers or an indefinite matrix", "", CorrectedLu, CorrectedCholesky) {
  constexpr int side = 280;
  const auto checkerboard = [](double barrier) {
    const auto medium = [](int cell) { return (cell % side / 20 + cell / side / 20) % 2 == 0 ? 1 : 1e3; };
    problems::Entries<> entries;
    for (int cell = 0; cell < side * side; ++cell) {
      const auto join = [&](int other, double f) {
        entries.connect(cell, other, f / (1 / medium(cell) + 1 / medium(other)));
      };
      if (cell % side == 0) entries.add(cell, cell, medium(cell));
      if (cell % side > 0) join(cell - 1, cell % 40 == 28 ? barrier : 1);
      if (cell >= side) join(cell - side, 1);
    }
    return entries.withRightHandSide(Eigen::VectorXd::Zero(Eigen::Index{side} * side)).matrix;
  };
  const Matrix before = checkerboard(1);
  Matrix after = before;
  SECTION("thin barriers") { after = checkerboard(1e-4); }
  SECTION("indefinite") { after.diagonal() *= 0.997; }
  TestType p(before);
  REQUIRE(p.levels() > 1);
  p.factorize(after);
  CHECK((response(p) == response(TestType(after))));
}

TEST_CASE("Multilevel keeps its aggregates under a smooth drift, beside identity rows") {
  const Eigen::MatrixXd positions = problems::meshPositions(heatMesh);
  const auto scaled = [&](double factor, double slope) {
    return changed(floating(changed(heat().matrix,
                                    [&](int row, int col, double& a) {
                                      a *= factor * std::exp(slope * (positions(0, row) + positions(0, col)));
                                    })),
                   [](int row, int col, double& a) { a = row < 200 ? row == col : a; });
  };
  CorrectedLu p(scaled(1, 0));
  for (const Matrix& matrix : {scaled(1e-6, 0), scaled(3, 0.002)}) {
    const Allocations allocations;
    p.factorize(matrix);
    const std::ptrdiff_t requested = Allocations::requested();
    CHECK(requested < 20'000);
    CHECK(p.levels() > 1);
  }
}

TEST_CASE("Multilevel does not recommend itself") {
  problems::Mesh fibres{2, 60'000};
  fibres.fibre = {30, 17, 0};
  const Matrix matrix = problems::meshMatrix(fibres);
  CorrectedCholesky p;
  p.factor().setFillThreshold(0.1);
  CHECK_FALSE(says(p.compute(matrix), "Multilevel"));
  CHECK(says(p.factor(), "Multilevel"));
  CHECK(!explains(p, "Multilevel"));
}

TEST_CASE("What is set on Multilevel's factor holds and nothing else stays set") {
  const Matrix small = problems::meshMatrix({2, 2000});
  CorrectedLu p(heat().matrix);
  CHECK(p.factor().level() == 0);
  CorrectedLu replaced = p;
  replaced.factor() = Lu(small);
  CHECK(response(replaced) == response(Lu(small)));
  p.factor().setLevel(0);
  CHECK(response(p.compute(small)) == response(atLevel(0, small)));
  p.factor().setLevel(1).setOrdering(iluk::Ordering::RCM);
  p.factorize(heat().matrix);
  CHECK(p.levels() > 1);
  CHECK(p.report().level == 1);
  CHECK(p.report().ordering == iluk::Ordering::RCM);
  p.factor().setLevel(std::numeric_limits<int>::max()).setOrdering(iluk::Ordering::AMD);
  p.factorize(heat().matrix);
  CHECK(p.levels() == 1);
  CHECK((heat().matrix * response(p)).isApprox(problems::randomVector(p.rows()), 1e-8));
  p.factor().setLevel(iluk::AutoLevel).setOrdering(iluk::Ordering::Auto);
  p.factorize(heat().matrix);
  CHECK(p.levels() > 1);
}

TEMPLATE_TEST_CASE("Multilevel reports bad input and recovers", "", CorrectedLu, CorrectedCholesky) {
  using iluk::Status;
  TestType p;
  expectFailure(p, Eigen::InvalidInput, Status::NotComputed);
  const Eigen::VectorXd expected = response(p.compute(heat().matrix));
  Matrix spoiled = heat().matrix;
  SECTION("a NaN") {
    spoiled.coeffRef(777, 777) = std::numeric_limits<double>::quiet_NaN();
    p.factorize(spoiled);
    expectFailure(p, Eigen::NumericalIssue, Status::NonFiniteEntry, 777);
  }
  SECTION("an index out of range") {
    spoiled.innerIndexPtr()[0] = -5;
    p.factorize(spoiled);
    expectFailure(p, Eigen::InvalidInput, Status::MalformedMatrix, 0);
  }
  SECTION("no square") { expectFailure(p.compute(Matrix(30'000, 7)), Eigen::InvalidInput, Status::NotSquare); }
  SECTION("a bad option") {
    p.factor().setLevel(-3);
    expectFailure(p.compute(spoiled), Eigen::InvalidInput, Status::InvalidOption);
    p.factor().setLevel(iluk::AutoLevel);
  }
  SECTION("no entries") { expectFailure(p.compute(Matrix(30'000, 30'000)), Eigen::NumericalIssue, Status::ZeroRow, 0); }
  SECTION("a near-null space that does not fit") {
    const Eigen::VectorXd tooShort = Eigen::VectorXd::Ones(5), infinite = Eigen::VectorXd::Ones(p.rows()) / 0.0;
    for (const Eigen::VectorXd& columns : {tooShort, infinite}) {
      expectFailure(p.setNearNullSpace(columns).compute(spoiled), Eigen::InvalidInput, Status::InvalidOption);
      CHECK(says(p, "setNearNullSpace"));
    }
    p.setNearNullSpace(Eigen::MatrixXd());
  }
  SECTION("no memory") {
    for (std::ptrdiff_t allowed = 0; allowed < 300; allowed += 23) {
      const auto starve = [&] {
        const Allocations allocations;
        Allocations::failAfter(allowed);
        p.compute(spoiled);
      };
      CHECK_THROWS_AS(starve(), std::bad_alloc);
      expectFailure(p, Eigen::InvalidInput, Status::NotComputed);
    }
  }
  CHECK(p.levels() == 1);
  CHECK(p.explain().find(p.report().message()) == 0);
  p.factorize(heat().matrix);
  CHECK(response(p).isApprox(expected, 1e-12));  // The aggregates may have survived, and are summed in another order.
}

TEST_CASE("Multilevel can be copied and moved and counts its memory") {
  heat();
  const Allocations allocations;
  CorrectedLu p(heat().matrix);
  const auto held = double(allocations.held());
  CHECK(std::abs(double(p.report().bytes) - held) <= 0.1 * held);
  const Eigen::VectorXd expected = response(p);
  CorrectedLu copy;
  copy = p;
  const CorrectedLu moved = std::move(p);
  CHECK(response(copy) == expected);
  CHECK(response(moved) == expected);
  // NOLINTNEXTLINE(bugprone-use-after-move): it is promised to be as new.
  expectFailure(p, Eigen::InvalidInput, iluk::Status::NotComputed);
}

// When a preconditioner analyses again, and what it is between and after its calls.
#include <limits>
#include <memory>
#include <sstream>

#include "support/Expect.h"

using namespace support;
using iluk::Status;

TEMPLATE_TEST_CASE("A preconditioner without a factor is the identity", "", Lu, Cholesky) {
  TestType p;
  expectFailure(p, Eigen::InvalidInput, Status::NotComputed);
  CHECK(p.level() == iluk::AutoLevel);
  CHECK(p.rows() == 0);
  p.analyzePattern(tridiagonal(5));
  expectFailure(p, Eigen::Success, Status::Analyzed);
  CHECK(p.nonZeros() == 0);
  CHECK(operatorOf(p).isIdentity(0));
}

TEMPLATE_TEST_CASE("New values cost no symbolic pass", "", Lu, Cholesky) {
  TestType p;
  // Without as<int>, Catch2 deduces a reference from the constant, and the 1 dangles.
  p.setLevel(GENERATE(as<int>{}, iluk::AutoLevel, 1));
  const Eigen::VectorXd b = Eigen::VectorXd::Ones(1);
  p.factorize(matrixOf({{1}}));
  CHECK(Eigen::VectorXd(p.solve(b))[0] == 1);
  p.factorize(matrixOf({{2}}));
  CHECK(Eigen::VectorXd(p.solve(b))[0] == 0.5);
  CHECK(p.report().analyses == 1);
}

TEMPLATE_TEST_CASE("Another pattern is analysed again", "", Lu, Cholesky) {
  TestType p;
  p.setLevel(GENERATE(as<int>{}, iluk::AutoLevel, 1)).analyzePattern(withEntries(6, {}, 1, 0));
  // The last two differ only in where two entries are.
  for (const Matrix& matrix : {tridiagonal(6), tridiagonal(7), withEntries(7, {{0, 3}, {3, 0}}, 4, 1),
                               withEntries(7, {{0, 4}, {4, 0}}, 4, 1)}) {
    p.factorize(matrix);
    CHECK(factorOf(p) == factorOf(TestType(p).compute(matrix)));
    expectReferenceFactor(p, matrix);
  }
  CHECK(p.report().analyses == 5);
}

TEST_CASE("The symbolic pass reads no value") {
  const Matrix matrix = problems::shuffled(problems::poisson(2, 7));
  for (const double placeholder : {0.0, std::numeric_limits<double>::quiet_NaN()}) {
    Lu p;
    p.setLevel(GENERATE(as<int>{}, iluk::AutoLevel, 1)).setMatching(iluk::Matching(GENERATE(0, 1, 2)));
    Lu fresh = p;
    p.analyzePattern(Matrix(matrix * placeholder));
    CHECK(p.info() == Eigen::Success);
    p.factorize(matrix);
    CHECK(factorOf(p) == factorOf(fresh.compute(matrix)));
    CHECK(p.report().analyses == 1);
  }
}

TEMPLATE_TEST_CASE("A failure leaves nothing behind", "", Lu, Cholesky) {
  const Matrix matrix = problems::poisson(2, 7);
  const int level = GENERATE(as<int>{}, iluk::AutoLevel, 1);
  const auto fresh = atLevel<TestType>(level, matrix);
  for (const Matrix& bad : {Matrix(matrix * std::nan("")), Matrix(matrix * 0), Matrix(2, 3)}) {
    const auto failed = atLevel<TestType>(level, bad);
    TestType computed = failed, factorized = failed, interrupted = fresh;
    interrupted.factorize(bad);
    CHECK((failed.info() != Eigen::Success && interrupted.info() != Eigen::Success));
    computed.compute(matrix);
    factorized.factorize(matrix);
    interrupted.factorize(matrix);
    for (const TestType* p : {&computed, &factorized, &interrupted}) {
      CHECK(factorOf(*p) == factorOf(fresh));
      CHECK(p->report().message() == fresh.report().message());
    }
  }
}

TEST_CASE("Only a changed symbolic setting costs a symbolic pass") {
  const Matrix matrix = problems::poisson(2, 7);
  Lu p = atLevel(1, matrix);
  p.setLevel(1).setRelaxation(0.5).setThreads(2).setFactorPrecision(iluk::Precision::Single).setDroptol(0.1);
  p.factorize(matrix);
  CHECK(p.report().analyses == 1);
  p.setLevel(2);
  CHECK(p.level() == 1);
  p.factorize(matrix);
  p.setOrdering(iluk::Ordering::RCM).factorize(matrix);
  p.setMatching(iluk::Matching::On).factorize(matrix);
  CHECK(p.report().analyses == 4);
  CHECK(p.level() == 2);
}

TEST_CASE("An option out of range is named") {
  const auto expectRefused = [](const std::string& setter, const auto& spoil) {
    Lu p(tridiagonal(5));
    spoil(p);
    p.factorize(tridiagonal(5));
    expectFailure(p, Eigen::InvalidInput, Status::InvalidOption);
    CHECK(says(p, setter));
  };
  for (const int level : {-1, -5}) expectRefused("setLevel", [&](Lu& p) { p.setLevel(level); });
  for (const double omega : {-0.1, 1.1, std::nan("")}) {
    expectRefused("setRelaxation", [&](Lu& p) { p.setRelaxation(omega); });
  }
  for (const double droptol : {-1.0, std::nan("")}) expectRefused("setDroptol", [&](Lu& p) { p.setDroptol(droptol); });
  expectRefused("setFillfactor", [](Lu& p) { p.setFillfactor(0); });
  expectRefused("setThreads", [](Lu& p) { p.setThreads(-1); });
  expectRefused("setPermutation", [](Lu& p) { p.setOrdering(iluk::Ordering::Custom); });
}

TEMPLATE_TEST_CASE("Copies and moves stand alone and need no matrix", "", Lu, Cholesky) {
  auto matrix = std::make_unique<Matrix>(problems::shuffled(problems::poisson(2, 7)));
  auto original = std::make_unique<TestType>(*matrix);
  const Eigen::VectorXd b = problems::randomVector(49), x = original->solve(b);
  matrix.reset();

  TestType copy(*original), assigned(tridiagonal(3));
  assigned = *original;
  TestType moved(std::move(*original));
  expectFailure(*original, Eigen::InvalidInput, Status::NotComputed);
  expectReferenceFactor(original->compute(tridiagonal(4)), tridiagonal(4));
  original.reset();
  for (const TestType* p : {&copy, &assigned, &moved}) CHECK(Eigen::VectorXd(p->solve(b)) == x);
  STATIC_REQUIRE(std::is_nothrow_move_constructible_v<TestType>);
  STATIC_REQUIRE(std::is_nothrow_move_assignable_v<TestType>);
}

TEST_CASE("The report prints its message") {
  std::ostringstream text;
  text << atLevel(1, arrow(4)).report();
  CHECK(text.str() == "Level 1, natural order, fill ratio 1.6.");
}

// The order in strips.
#include "support/Systems.h"

using namespace support;

namespace {

Eigen::VectorXi positionsUnder(iluk::Ordering ordering, const Matrix& matrix, int level, int threads = 1) {
  Lu p;
  p.setLevel(level).setOrdering(ordering).setThreads(threads).compute(matrix);
  REQUIRE(p.report().ordering == ordering);
  return p.rowPermutation().indices();
}

/// The rows of each strip. The order must be RCM's, in consecutive strips of which every second one is reversed.
std::vector<int> stripsOf(const Matrix& matrix, int level) {
  const Eigen::VectorXi inRcm = positionsUnder(iluk::Ordering::RCM, matrix, level);
  const Eigen::VectorXi inStrips = positionsUnder(iluk::Ordering::StripedRCM, matrix, level);
  const int size = int(matrix.rows());
  Eigen::VectorXi movedTo(size);
  for (int i = 0; i < size; ++i) movedTo[inRcm[i]] = inStrips[i];

  std::vector<int> strips;
  for (int begin = 0; begin < size; begin += strips.back()) {
    const bool isReversed = strips.size() % 2 == 1;
    int end = isReversed ? movedTo[begin] + 1 : begin;
    while (!isReversed && end < size && movedTo[end] == end) ++end;
    REQUIRE(end > begin);
    if (isReversed)
      CHECK(movedTo.segment(begin, end - begin).reverse() == Eigen::VectorXi::LinSpaced(end - begin, begin, end - 1));
    strips.push_back(end - begin);
  }
  return strips;
}

}  // namespace

TEST_CASE("The strips are as many as the depth of the graph and the level allow") {
  // Each row of a path is a front.
  CHECK(stripsOf(tridiagonal(100'000), 0).size() == 16);
  CHECK(stripsOf(tridiagonal(400), 0).size() == 8);
  CHECK(stripsOf(tridiagonal(400), 20).size() == 4);
  CHECK(stripsOf(tridiagonal(40), 0).size() == 4);
  CHECK(stripsOf(tridiagonal(8), 0).size() == 2);
  CHECK(stripsOf(problems::meshMatrix({2, 20'000}), 1).size() == 8);
  CHECK(stripsOf(problems::meshMatrix({3, 20'000}), 0).size() == 4);
}

TEST_CASE("The strips are even, and do not follow the threads or the values") {
  const Matrix matrix = problems::meshMatrix({2, 20'000});
  const std::vector<int> strips = stripsOf(matrix, 0);
  CHECK(*std::max_element(strips.begin(), strips.end()) < 1.1 * *std::min_element(strips.begin(), strips.end()));
  CHECK(positionsUnder(iluk::Ordering::StripedRCM, matrix, 0) ==
        positionsUnder(iluk::Ordering::StripedRCM, withJumps(matrix, 3), 0, 8));
}

TEST_CASE("Two strips are the twisted order") {
  for (const Matrix& matrix : {tridiagonal(1), tridiagonal(2), arrow(30), problems::poisson(2, 30)}) {
    CHECK(positionsUnder(iluk::Ordering::StripedRCM, matrix, 9) ==
          positionsUnder(iluk::Ordering::TwistedRCM, matrix, 9));
  }
}

TEMPLATE_TEST_CASE("Strips give the factor of the book, in their order", "", Lu, Cholesky) {
  for (int seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Matrix matrix = randomMatrix<double>(random, std::is_same_v<TestType, Cholesky>);
    TestType p;
    p.setLevel(seed % 3).setOrdering(iluk::Ordering::StripedRCM).compute(matrix);
    expectReferenceFactor(p, matrix);
    expectSolvesInvertFactor(p, random);
  }
}

TEST_CASE("Strips cost a mesh few iterations, at a set level and an automatic one") {
  const Matrix matrix = problems::meshMatrix({2, 20'000});
  const auto iterationsUnder = [&](iluk::Ordering ordering, int level) {
    Eigen::BiCGSTAB<Matrix, Lu> solver;
    solver.preconditioner().setLevel(level).setOrdering(ordering);
    return double(expectSolved(solver, matrix));
  };
  const double atLevelZero = iterationsUnder(iluk::Ordering::RCM, 0);
  CHECK(iterationsUnder(iluk::Ordering::StripedRCM, 0) < 1.25 * atLevelZero);
  CHECK(iterationsUnder(iluk::Ordering::StripedRCM, iluk::AutoLevel) < 1.25 * atLevelZero);
}

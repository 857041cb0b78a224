// Small patterns on which the level rules, the fill cap and the index types have a known right result.
#include <climits>
#include <cstdint>

#include "support/Expect.h"

using namespace support;
using iluk::Status;

TEST_CASE("A missing diagonal entry gets its slot") {
  CHECK(atLevel(0, matrixOf({{1, 1}, {1, gap}})).matrixU().coeff(1, 1) == -1);
}

TEST_CASE("The two level rules differ on a path of four edges") {
  const Matrix matrix = withEntries(5, {{3, 0}, {0, 2}, {2, 1}, {1, 4}}, 1, 1);
  Lu p = atLevel(2, matrix);
  CHECK(!patternOf(p)(3, 4));
  p.setLevelRule(iluk::LevelRule::Max).factorize(matrix);
  CHECK(patternOf(p)(3, 4));
}

TEST_CASE("An update that comes before its entry is admitted still counts") {
  const Lu p = atLevel(1, withEntries(5, {{3, 0}, {0, 1}, {1, 4}, {3, 2}, {2, 4}}, 1, 1));
  CHECK(patternOf(p)(3, 4));
  CHECK(p.matrixU().coeff(3, 4) == 0);
}

TEST_CASE("An arrow fills completely at level 1") {
  const Lu p = atLevel(1, arrow(20));
  CHECK(arrow(20).nonZeros() == 58);
  CHECK(p.nonZeros() == 400);
  CHECK(p.report().fillRatio == 400.0 / 58);
  CHECK(p.level() == 1);
}

TEST_CASE("The fill cap is exact and never lowers an explicit level") {
  Lu p;
  p.setLevel(1).setFillfactor(7);  // 7 * 58 + 20 = 426
  CHECK(p.compute(arrow(20)).nonZeros() == 400);
  p.setFillfactor(6);
  p.factorize(arrow(20));
  expectFailure(p, Eigen::InvalidInput, Status::FillCapExceeded);
  CHECK(says(p, "fill cap of 368 entries"));
  p.setFillfactor(1);
  CHECK(p.compute(arrow(3)).nonZeros() == 9);  // The cap is 7 + 3.
  p.analyzePattern(arrow(4));                  // 16 entries pass 10 + 4.
  CHECK(p.info() == Eigen::InvalidInput);
}

TEST_CASE("A factor that outgrows the index type names it") {
  using Narrow = iluk::IncompleteLUK<double, std::int16_t>;
  const auto p = atLevel<Narrow>(1, arrow(200));
  expectFailure(p, Eigen::InvalidInput, Status::IndexOverflow);
  CHECK(says(p, "16-bit index type"));
  CHECK(atLevel<Narrow>(1, arrow(181)).matrixU().nonZeros() == 181 * 182 / 2);
  expectFailure(Narrow(tridiagonal(40'000)), Eigen::InvalidInput, Status::IndexOverflow);
  // The automatic level stays within the type.
  CHECK(Narrow(problems::poisson(2, 75)).info() == Eigen::Success);
}

TEST_CASE("The greatest level gives the complete factorization") {
  const Matrix matrix = problems::assemble({2, 9, problems::Stencil::Star, 1, 2});
  for (const auto rule : {iluk::LevelRule::Sum, iluk::LevelRule::Max}) {
    Lu p;
    p.setLevel(INT_MAX).setLevelRule(rule).compute(matrix);
    CHECK(close(productOfFactors(p), matrix.toDense()));
  }
}

TEST_CASE("Columns that lie far apart are found in order") {
  // Farther than any one word of the column set's summaries reaches.
  const int n = 600'000;
  const Lu p = atLevel(2, withEntries(n, {{n - 1, 0}, {0, 70}, {0, 5000}, {70, 300'000}, {5000, 590'000}}, 2, 1));
  CHECK(p.nonZeros() == n + 5 + 4);
  CHECK(p.matrixL().coeff(n - 1, 590'000) == 0.125);
}

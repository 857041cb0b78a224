// Seeded properties of ILU(k) and IC(k) against the dense reference, for every scalar and index type.
#include <climits>
#include <cstdint>

#include "support/Expect.h"

using namespace support;
using iluk::LevelRule;

namespace {

template <class Preconditioner, class Scalar = typename Preconditioner::Scalar>
void checkRandomFactors(int seeds, bool hermitian) {
  for (int seed = 0; seed < seeds; ++seed) {
    Random random(seed);
    const auto matrix = randomMatrix<Scalar>(random, hermitian);
    const int level = random.below(8) == 0 ? 17 + random.below(4) : random.below(5);
    // Under the max rule, the levels of a symmetric pattern are symmetric too.
    const LevelRule rule = random.below(2) == 0 ? LevelRule::Sum : LevelRule::Max;
    CAPTURE(seed, level, rule);
    Preconditioner p;
    p.setLevel(level).setLevelRule(rule).compute(matrix);
    expectReferenceFactor(p, matrix, rule);

    const Mask pattern = patternOf(p);
    CHECK(p.nonZeros() == (hermitian ? (pattern.count() + p.rows()) / 2 : pattern.count()));
    CHECK(close<Scalar>(pattern.select(productOfFactors(p), Scalar(0)), matrix.toDense()));
    expectSolvesInvertFactor(p, random);

    p.setLevel(INT_MAX).factorize(matrix);
    CHECK(close<Scalar>(productOfFactors(p), matrix.toDense()));
    CHECK((patternOf(p) == referencePattern(maskOf(matrix), int(p.rows()), rule)).all());
  }
}

}  // namespace

TEST_CASE("ILU(k) is the reference's factor in double") { checkRandomFactors<Lu>(250, false); }

TEST_CASE("ILU(k) is the reference's factor in complex double") {
  checkRandomFactors<iluk::IncompleteLUK<Complex>>(50, false);
}

TEST_CASE("ILU(k) is the reference's factor in float with 16-bit indices") {
  checkRandomFactors<iluk::IncompleteLUK<float, std::int16_t>>(50, false);
}

TEST_CASE("ILU(k) is the reference's factor in long double with 64-bit indices") {
  checkRandomFactors<iluk::IncompleteLUK<long double, std::int64_t>>(50, false);
}

TEST_CASE("IC(k) is ILU(k) of the full matrix in double") { checkRandomFactors<Cholesky>(250, true); }

TEST_CASE("IC(k) is ILU(k) of the full matrix in complex float from the upper triangle") {
  checkRandomFactors<iluk::IncompleteCholeskyK<std::complex<float>, Eigen::Upper, std::int64_t>>(80, true);
}

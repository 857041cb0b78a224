// Threads give the bits of one thread, under every schedule and however the runtime grants them.
#include "support/Expect.h"

#ifdef _OPENMP
#include <omp.h>

using namespace support;
namespace detail = iluk::detail;

namespace {

/// The factor and two solves, under a schedule with bands of `quota` rows. Such schedules are far too fine to pay, and
/// have more threads than there may be cores, which is what tests the synchronisation.
template <int Part>
std::vector<double> bitsUnder(const Matrix& matrix, int level, int threads, int quota, double omega) {
  constexpr bool hermitian = Part != detail::wholeMatrix;
  const detail::Transform<double, int> transform;
  detail::Factor<double, int> factor;
  detail::withView<double, detail::wholeMatrix>(matrix, [&](const auto& rows) {
    factor.pattern = *detail::findPattern(rows, transform, {level, iluk::LevelRule::Sum, 1'000'000, !hermitian});
  });
  detail::Schedule schedule;
  if (threads > 1) {
    schedule = detail::scheduleBands(factor.pattern, threads, quota, 1 + quota % 2);
    schedule.spansPerSignal = 1 + quota % 3;
  }
  detail::withView<double, Part>(matrix, [&](const auto& view) {
    detail::NumericPass<double, int>().run(view, transform, schedule, {iluk::PivotPolicy::Replace, false, omega},
                                           factor);
  });

  Random random(1);
  Eigen::MatrixXd x = random.dense<double>(matrix.rows(), 9);
  const detail::ScratchPool<double> scratch;
  detail::solveDense<detail::Operation::Plain>(
      detail::Inverse<double, int, hermitian>{factor, transform, schedule, scratch}, x, x);
  std::vector<double> bits(x.data(), x.data() + x.size());
  bits.insert(bits.end(), factor.upperValues.begin(), factor.upperValues.end());
  return bits;
}

const Matrix& largeGrid() {
  static const Matrix matrix = problems::assemble({3, 36, problems::Stencil::Box});
  return matrix;
}

}  // namespace

TEST_CASE("Every schedule gives the bits of one thread", "[threads]") {
  for (int seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const bool hermitian = seed % 2 == 0;
    const Structure grid = structureOf(problems::assemble(
        {2 + seed % 3 / 2, seed % 3 == 2 ? 7 : 20, problems::Stencil(seed / 3 % 2), 1 + seed / 6 % 3}));
    const Matrix matrix = fillIn<double>(seed < 18 ? grid : randomStructure(random), random, hermitian);
    const int level = random.below(3), threads = 2 + random.below(15), quota = 1 + random.below(12);
    const double omega = random.below(2);
    const auto bits = hermitian ? bitsUnder<Eigen::Lower> : bitsUnder<detail::wholeMatrix>;
    CHECK((bits(matrix, level, threads, quota, omega) == bits(matrix, level, 1, 0, omega)));
  }
}

TEMPLATE_TEST_CASE("setThreads changes no bit however threads are granted", "[threads]", Lu, Cholesky) {
  const Eigen::VectorXd b = problems::randomVector(largeGrid().rows());
  TestType p;
  p.setLevel(0).setThreads(1).compute(largeGrid());
  CHECK(p.report().threads == 1);
  const Eigen::VectorXd expected = p.solve(b);
  const auto agrees = [&](TestType& other) {
    other.factorize(largeGrid());
    return Eigen::VectorXd(other.solve(b)) == expected;
  };

  CHECK(agrees(p.setThreads(64)));
  CHECK((p.report().threads > 1) == (omp_get_num_procs() > 1));

  const int levels = omp_get_max_active_levels();
  omp_set_max_active_levels(0);  // Now the runtime grants one thread.
  CHECK(agrees(p));
  omp_set_max_active_levels(levels);

  int mismatches = 0;
#pragma omp parallel num_threads(2) reduction(+ : mismatches)
  {
    TestType own = p;
    mismatches += !agrees(own);
  }
  CHECK(mismatches == 0);
}

TEST_CASE("Threads report the first failing row", "[threads]") {
  Matrix matrix = largeGrid();
  for (const int row : {30'000, 900, 20'001}) matrix.row(row) *= 0;
  Lu p;
  expectFailure(p.setLevel(0).setThreads(2).compute(matrix), Eigen::NumericalIssue, iluk::Status::ZeroRow, 900);
}

TEST_CASE("More cores never take threads from the sweeps", "[threads]") {
  detail::withView<double, detail::wholeMatrix>(largeGrid(), [](const auto& rows) {
    const auto pattern =
        *detail::findPattern(rows, detail::Transform<double, int>(), {0, iluk::LevelRule::Sum, 10'000'000, true});
    int before = 2;
    for (const int cores : {2, 4, 16, 64}) {
      const detail::Schedules schedules = detail::planSchedules(pattern, cores);
      CHECK(schedules.sweeps.threads >= before);
      before = schedules.sweeps.threads;
      CHECK(schedules.numeric.threads >= schedules.sweeps.threads);
    }
  });
}

TEST_CASE("Small and sequential problems stay on one thread", "[threads]") {
  for (const Matrix& matrix : {problems::poisson(2, 40), tridiagonal(100'000)}) {
    CHECK(Lu().setLevel(1).setThreads(8).compute(matrix).report().threads == 1);
  }
}

#endif

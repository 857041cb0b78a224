// Threads give the bits of one thread, under every schedule and however the runtime grants them.
#include "support/Stages.h"
#include "support/Systems.h"

#ifdef _OPENMP
#include <omp.h>
#include <sched.h>
#include <sys/wait.h>
#include <unistd.h>

#include <climits>
#include <functional>
#include <thread>

using namespace support;

namespace {

using Planner = std::function<detail::Schedule(const detail::Pattern<int>&)>;

detail::Schedule alone(const detail::Pattern<int>& /*pattern*/) { return {}; }

/// Tiles of about `work`. Such schedules are far too fine to pay, and have more threads than there may be cores, which
/// is what tests the synchronisation.
Planner inTiles(int threads, int work) {
  return [=](const detail::Pattern<int>& pattern) {
    detail::Schedule schedule{threads};
    detail::cutIntoTiles(pattern, work, detail::typicalReach(pattern), schedule);
    detail::findWaits(pattern, schedule);
    return schedule;
  };
}

Planner inSubtrees(int threads) {
  return [=](const detail::Pattern<int>& pattern) {
    return detail::scheduleSubtrees(detail::Descendants(pattern), threads);
  };
}

/// The factor and nine solves, under a schedule that is followed whether it pays or not.
template <bool Hermitian>
std::vector<double> bitsUnder(const Matrix& matrix, int level, iluk::Ordering ordering, double omega,
                              const Planner& plan) {
  Stages<Hermitian> stages(matrix, level, ordering);
  stages.schedule = plan(stages.factor.pattern);
  stages.schedule.solveSpeedup = 2;
  allowTeams();
  const Eigen::VectorXd upper = stages.factorize(omega);
  std::vector<double> bits(upper.begin(), upper.end());
  // Lists that were made for one thread serve a team too, though its spans cut their batches.
  stages.numeric.listPositions(stages.view(), stages.transform,
                               stages.schedule.tiles.size() % 2 == 0 ? stages.schedule : detail::Schedule(),
                               stages.factor);
  allowTeams();
  CHECK(stages.factorize(omega) == upper);
  for (const int columns : {1, 8}) {
    allowTeams();
    const Eigen::MatrixXd x = stages.solve(Random(1).dense<double>(matrix.rows(), columns));
    bits.insert(bits.end(), x.data(), x.data() + x.size());
  }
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
    const Structure structure = seed < 18   ? grid
                                : seed < 30 ? structureOf(problems::meshMatrix({2 + seed / 2 % 2, 5000}))
                                            : randomStructure(random);
    const Matrix matrix = fillIn<double>(structure, random, hermitian);
    const int level = random.below(2), threads = 2 + random.below(7),
              work = int(matrix.nonZeros()) / (20 + random.below(200)) + 1;
    const auto ordering =
        std::array{iluk::Ordering::Natural, iluk::Ordering::RCM, iluk::Ordering::TwistedRCM}.at(seed / 2 % 3);
    const double omega = random.below(2);
    const auto bits = hermitian ? bitsUnder<true> : bitsUnder<false>;
    CHECK(
        (bits(matrix, level, ordering, omega, inTiles(threads, work)) == bits(matrix, level, ordering, omega, alone)));
  }
}

TEST_CASE("Every schedule gives a complete factor the bits of one thread", "[threads]") {
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const bool hermitian = seed % 3 == 2;
    const Matrix matrix = fillIn<double>(structureOf(problems::meshMatrix({2 + seed / 3 % 2, 600})), random, hermitian);
    const int threads = 2 + random.below(7), work = int(matrix.nonZeros()) / (2 + random.below(20));
    const auto bits = hermitian ? bitsUnder<true> : bitsUnder<false>;
    CHECK((bits(matrix, INT_MAX, iluk::Ordering::AMD, 0, inTiles(threads, work)) ==
           bits(matrix, INT_MAX, iluk::Ordering::AMD, 0, alone)));
  }
}

TEST_CASE("Subtrees and panels give a complete factor the bits of one thread", "[threads]") {
  for (int seed = 0; seed < 36; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    // Symmetric values make LU copy its multipliers from U.
    const bool hermitian = seed % 3 == 0, symmetric = seed % 3 < 2;
    const int dimensions = 2 + seed / 3 % 2, unknowns = 1 + seed / 6 % 2;
    const Structure mesh = structureOf(problems::meshMatrix({dimensions, 800 / unknowns, unknowns}));
    const Matrix matrix = fillIn<double>(seed < 24 ? mesh : randomStructure(random), random, symmetric);
    const auto ordering = seed % 5 == 4 ? iluk::Ordering::TwistedRCM : iluk::Ordering::AMD;
    const double omega = seed % 7 == 6 ? 1 : 0;
    const auto bits = hermitian ? bitsUnder<true> : bitsUnder<false>;
    const int threads = 2 << (seed % 4);
    CHECK(
        (bits(matrix, INT_MAX, ordering, omega, inSubtrees(threads)) == bits(matrix, INT_MAX, ordering, omega, alone)));
  }
}

TEST_CASE("Subtrees may hold shuffled windows, whose rows name the panels", "[threads]") {
  // Each of these paths is eliminated from one end, and its last vertex is joined to that of all the others.
  constexpr int paths = 8, length = 2 * int(detail::windowRows);
  Random random(3);
  Positions positions;
  for (int i = 0; i < paths * length; ++i) {
    const int next = i + 1 + random.below(9), neighbour = next / length == i / length ? next : paths * length;
    positions.insert(positions.end(), {{i, neighbour}, {neighbour, i}});
  }
  const Matrix matrix = fillIn<double>(structureOf(withEntries(paths * length + 1, positions, 1, 1)), random, true);
  Stages<true> stages(matrix, INT_MAX);
  REQUIRE(stages.rowsOf(detail::RunKind::Chunked) > matrix.rows() / 2);
  REQUIRE(inSubtrees(2)(stages.factor.pattern).tiles.size() > 1);
  for (const auto bits : {bitsUnder<true>, bitsUnder<false>}) {
    CHECK((bits(matrix, INT_MAX, iluk::Ordering::Natural, 0, inSubtrees(2)) ==
           bits(matrix, INT_MAX, iluk::Ordering::Natural, 0, alone)));
  }
}

TEMPLATE_TEST_CASE("A large complete factor takes threads, and is the same without", "[threads]", Lu, Cholesky) {
  problems::System<> system = problems::meshSystem({2, 15'000});
  TestType one, two;
  one.setLevel(INT_MAX).setOrdering(iluk::Ordering::AMD).setThreads(1).compute(system.matrix);
  allowTeams();
  two.setLevel(INT_MAX).setOrdering(iluk::Ordering::AMD).setThreads(2).compute(system.matrix);
  CHECK(two.report().threads == std::min(omp_get_num_procs(), 2));
  CHECK(Eigen::VectorXd(one.solve(system.b)) == Eigen::VectorXd(two.solve(system.b)));

  // A failure in a subtree must not leave the panels waiting.
  system.matrix.coeffRef(7'000, 7'000) = std::numeric_limits<double>::quiet_NaN();
  allowTeams();
  two.factorize(system.matrix);
  CHECK(two.report().status == iluk::Status::NonFiniteEntry);
  CHECK(two.report().row == 7'000);
}

TEST_CASE("Any level from the matrix's size on gets the schedule of a complete factor", "[threads]") {
  const Matrix matrix = problems::meshMatrix({2, 15'000});
  const Stages<false> stages(matrix, int(matrix.rows()), iluk::Ordering::AMD);
  CHECK_FALSE(detail::planSchedule(stages.factor.pattern, 2).panels.empty());
}

TEST_CASE("Strips give the bits of one thread to teams of any size", "[threads]") {
  for (int seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const bool hermitian = seed % 2 == 0;
    const int level = seed / 2 % 2;
    problems::Mesh rod{2, 3000, 1 + seed / 4};
    rod.length = 200;
    const Matrix matrix = fillIn<double>(structureOf(problems::meshMatrix(rod)), random, hermitian);
    REQUIRE(Stages<false>(matrix, level, iluk::Ordering::StripedRCM).transform.seams.size() == 15);
    const auto bits = hermitian ? bitsUnder<true> : bitsUnder<false>;
    const std::vector<double> expected = bits(matrix, level, iluk::Ordering::StripedRCM, level, alone);
    for (const int threads : {3, 4, 8, 16})
      CHECK((bits(matrix, level, iluk::Ordering::StripedRCM, level, inTiles(threads, 100)) == expected));
  }
}

TEST_CASE("The strips of a plane mesh keep eight cores busy, in the model") {
  const Matrix matrix = problems::meshMatrix({2, 140'000});
  const auto expectGain = [](const detail::Pattern<int>& pattern) {
    const detail::Schedule schedule = detail::planSchedule(pattern, 8);
    CHECK(schedule.solveSpeedup > 5);
    CHECK(schedule.speedup > 5);
  };
  expectGain(Stages<false>(matrix, 1, iluk::Ordering::StripedRCM).factor.pattern);
  expectGain(Stages<true>(matrix, 1, iluk::Ordering::StripedRCM).factor.pattern);
}

TEMPLATE_TEST_CASE("The automatic choice on a mesh takes threads, and is the same without", "[threads]", Lu, Cholesky) {
  const problems::System<> system = problems::meshSystem({3, 30'000, 1, std::is_same_v<TestType, Lu> ? 0.5 : 0});
  TestType one, two;
  one.setThreads(1).compute(system.matrix);
  allowTeams();
  two.setThreads(2).compute(system.matrix);
  CHECK(two.report().threads == std::min(omp_get_num_procs(), 2));
  CHECK(one.explain() == two.explain());
  CHECK(Eigen::VectorXd(one.solve(system.b)) == Eigen::VectorXd(two.solve(system.b)));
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

TEST_CASE("More cores never take threads from the solves", "[threads]") {
  const Stages<false> stages(largeGrid(), 0);
  int before = 2;
  for (const int cores : {2, 4, 16, 64}) {
    const detail::Schedule schedule = detail::planSchedule(stages.factor.pattern, cores);
    CHECK(schedule.solveThreads() >= before);
    before = schedule.solveThreads();
  }
}

TEST_CASE("More cores never give a mesh a slower schedule than two do", "[threads]") {
  const Stages<false> stages(problems::meshMatrix({3, 40'000}), 0, iluk::Ordering::TwistedRCM);
  const double withTwo = detail::planSchedule(stages.factor.pattern, 2).solveSpeedup;
  CHECK(withTwo > 1.5);
  for (const int cores : {3, 4, 16}) CHECK(detail::planSchedule(stages.factor.pattern, cores).solveSpeedup >= withTwo);
}

TEST_CASE("The halves of a twisted order leave no thread idle", "[threads]") {
  for (const int dimensions : {2, 3}) {
    const Stages<false> stages(problems::meshMatrix({dimensions, 80'000}), 0, iluk::Ordering::TwistedRCM);
    CHECK(detail::planSchedule(stages.factor.pattern, 3).threads == 2);
  }
}

TEST_CASE("Two threads get even parts of a grid's line, though it has few tiles", "[threads]") {
  // A line has about 600 of work, which is two tiles and a half.
  const Stages<false> stages(problems::poisson(2, 100), 0);
  double work[2] = {};
  for (const auto& tile : inTiles(2, 240)(stages.factor.pattern).tiles) work[tile.thread] += double(tile.work);
  // The first line is not shared, and four rows of a stencil stay together.
  CHECK(work[0] / (work[0] + work[1]) == Approx(0.5).margin(0.05));
}

TEST_CASE("The solves over long rows get two threads, though each front changes its core", "[threads]") {
  const Stages<false> stages(problems::assemble({3, 20, problems::Stencil::Box, 3}), 0);
  CHECK(detail::planSchedule(stages.factor.pattern, 2).solveThreads() == 2);
}

TEST_CASE("A grid whose boundary has identity rows still gets two threads", "[threads]") {
  constexpr int side = 36;
  Matrix matrix = largeGrid();
  matrix.prune([](int row, int col, double) {
    const auto isInside = [](int position) { return (position + 1) % side > 1; };
    return row == col || (isInside(row) && isInside(row / side) && isInside(row / side / side));
  });
  const detail::Schedule schedule = detail::planSchedule(Stages<false>(matrix, 0).factor.pattern, 2);
  CHECK(schedule.solveThreads() == 2);
}

TEST_CASE("Teams that lose time are not started for a while", "[threads]") {
  const auto teamSize = [] {
    std::atomic<int> size{0};
    detail::runTeam(2, [&](detail::Member&) { ++size; });
    return size.load();
  };
  detail::Backoff::ofProcess().record(-1'000'000'000);
  CHECK(teamSize() == 1);
  allowTeams();
  CHECK(teamSize() == 2);
}

TEST_CASE("The child of a fork can solve after its parent has used threads", "[fork]") {
  const Eigen::VectorXd b = problems::randomVector(largeGrid().rows());
  Lu p;
  allowTeams();
  const Eigen::VectorXd expected = p.setLevel(0).setThreads(2).compute(largeGrid()).solve(b);
  if (fork() == 0) {
    alarm(60);
    allowTeams();
    p.factorize(largeGrid());
    _exit(Eigen::VectorXd(p.solve(b)) == expected ? 0 : 1);
  }
  int status = 1;
  wait(&status);
  CHECK(status == 0);
}

// LLVM's runtime counts the processors once, for the whole process, and so does GNU's when it binds its threads.
#if defined(__linux__) && !defined(KMP_VERSION_MAJOR)
TEST_CASE("A pinned caller gets one thread, and takes none from a later caller", "[threads]") {
  if (omp_get_num_places() > 0) return;
  int ofPinned = 0;
  std::thread([&] {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    if (sched_setaffinity(0, sizeof one, &one) == 0) ofPinned = detail::usableThreads(2);
  }).join();
  CHECK(ofPinned == 1);
  CHECK(detail::usableThreads(2) == std::min(2, omp_get_num_procs()));
}
#endif

TEST_CASE("Unless Eigen or iluk is told otherwise, the threads follow OpenMP", "[threads]") {
  const int before = omp_get_max_threads();
  for (const int threads : {1, 2}) {
    omp_set_num_threads(threads);
    CHECK(detail::usableThreads(0) == std::min(threads, omp_get_num_procs()));
  }
  omp_set_num_threads(before);
}

TEST_CASE("Small and sequential problems stay on one thread", "[threads]") {
  for (const Matrix& matrix : {problems::poisson(2, 40), tridiagonal(100'000)}) {
    CHECK(Lu().setLevel(1).setThreads(8).compute(matrix).report().threads == 1);
  }
  const Stages<false> complete(problems::meshMatrix({2, 4'000}), INT_MAX, iluk::Ordering::AMD);
  CHECK(detail::planSchedule(complete.factor.pattern, 16).threads == 1);
}

#endif

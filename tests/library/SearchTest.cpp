// What the automatic choice promises for any matrix: its limits, its estimates and its account of itself.
#include <climits>

#include "support/Expect.h"
#include "support/Systems.h"

using namespace support;
using iluk::Matching;
using iluk::Ordering;
using iluk::Status;

namespace {

/// Five entries a row, and no diagonal. No incomplete factor is any good.
Matrix randomGraph(int size) {
  Random random(1);
  problems::Entries<> entries;
  for (int i = 0; i < 5 * size; ++i) {
    entries.add(i / 5, i % 5 == 0 ? (i / 5 + size / 3) % size : random.below(size), 1.5 + random.value() / 2);
  }
  return entries.withRightHandSide(Eigen::VectorXd::Ones(size)).matrix;
}

}  // namespace

TEST_CASE("A drop tolerance that does not fit the cap gives no poorer a factor than the default") {
  const Matrix matrix = problems::meshMatrix({3, 1500, 3});
  Bicgstab<> usual;
  usual.preconditioner().setFillfactor(4);
  const auto iterations = iterationsFor(usual, matrix, uniformRightHandSide(matrix));
  for (const double droptol : {1e-5, 1e-12}) {
    CAPTURE(droptol);
    Bicgstab<> solver;
    solver.preconditioner().setDroptol(droptol);
    solver.preconditioner().setFillfactor(4);
    CHECK(4 * iterationsFor(solver, matrix, uniformRightHandSide(matrix)) <= 5 * iterations);
    CHECK(solver.preconditioner().report().fillThreshold >= droptol);
    CHECK(solver.preconditioner().report().fillRatio > 1);
  }
}

TEST_CASE("The forecast of iterations is mostly within a factor of three") {
  int near = 0, all = 0;
  for (const problems::Family& family : problems::families()) {
    if (!family.definite) continue;
    const auto system = std::get<problems::System<>>(family.make(12, 3000));
    Bicgstab<> solver;
    const auto actual = double(iterationsFor(solver, system.matrix, system.b, 1e-7));
    const auto forecast = double(solver.preconditioner().report().expectedIterations);
    near += actual <= 3 * forecast && forecast <= 3 * actual;
    ++all;
  }
  CHECK(10 * near >= 9 * all);
  CHECK(all >= 10);
}

TEST_CASE("The forecast does not depend on how rows are scaled") {
  const Matrix plain = problems::assemble({3, 20, problems::Stencil::Star, 1, 0.5});
  // With levels alone, the factor is the same in any units.
  const auto forecastFor = [](const Matrix& matrix) {
    return double(Lu().setFillThreshold(0).compute(matrix).report().expectedIterations);
  };
  Random random(1);
  Eigen::VectorXd few = Eigen::VectorXd::Ones(plain.rows());
  few.head(50).setConstant(1e30);
  for (const Eigen::VectorXd& rows : {few, randomUnits(plain.rows(), 30, random)})
    CHECK(forecastFor(rows.asDiagonal() * plain) == Approx(forecastFor(plain)).epsilon(0.2));
}

TEMPLATE_TEST_CASE("The forecast sees past penalties, and sees oblique anisotropy", "", Lu, Cholesky) {
  problems::System<> penalised{problems::poisson(3, 20), Eigen::VectorXd::Ones(8000)};
  for (int i = 0; i < 400; ++i) {
    penalised.matrix.coeffRef(i, i) = 1e30;
    penalised.b[i] = 0;
  }
  for (const problems::System<>& system :
       {penalised, problems::familySystem("fibres2d", 1, 5000), problems::familySystem("fibres2d", 2, 5000)}) {
    std::conditional_t<std::is_same_v<TestType, Lu>, Bicgstab<>, Cg<Cholesky>> solver;
    solver.preconditioner().setFillfactor(3);
    const auto taken = iterationsFor(solver, system.matrix, system.b);
    INFO(solver.preconditioner().explain());
    CHECK(taken <= 3 * solver.preconditioner().report().expectedIterations);
    CHECK(solver.preconditioner().report().expectedIterations <= 3 * taken);
  }
}

TEST_CASE("A small system skips the search") {
  for (const int size : {3, 12, 64}) {
    const Lu p(tridiagonal(size));
    CHECK(p.report().level == INT_MAX);
    CHECK(p.report().analyses == 1);
    const std::string explanation = p.explain();
    CHECK(std::count(explanation.begin(), explanation.end(), '\n') == 2);
    CHECK(explanation.find("the search took 0.\n") != std::string::npos);
  }
}

TEST_CASE("Under a large cap a dear complete factor lets a cheap one go first") {
  const Lu p(problems::poisson(3, 22), 0, 1000);
  INFO(p.explain());
  CHECK(p.report().fillRatio < 5);
}

TEST_CASE("The default cap lets a plane mesh have its complete factor, and one that is set holds") {
  const Matrix matrix = withInclusions(250, 1e4);
  const Lu roomy(matrix);
  CHECK(roomy.level() == INT_MAX);
  CHECK(roomy.report().fillRatio > 10.5);
  CHECK(Lu(matrix, 0, 10).nonZeros() <= 10 * matrix.nonZeros() + matrix.rows());
}

TEST_CASE("The default cap is 30 while that takes under 256 MB, and never less than 10") {
  const auto capFor = [](Eigen::Index entries) {
    const Eigen::Index rows = entries / 10;
    return double(entryLimit({}, {rows, entries, INT_MAX, 8, 4}, iluk::detail::Memory::Roomy).entries) /
           double(entries);
  };
  CHECK(capFor(100'000) == Approx(30.1));
  CHECK(12e6 * capFor(1'000'000) == Approx(256 << 20).epsilon(0.05));
  CHECK(capFor(10'000'000) == Approx(10.1));
}

TEST_CASE("A cap that is not in the way steers nothing") {
  for (const Matrix& matrix : {problems::meshMatrix({3, 20'000}), problems::meshMatrix({2, 20'000, 1, 5}),
                               withJumps(problems::poisson(3, 30), 4)}) {
    CHECK(Lu(matrix, 0, 40).report().message() == Lu(matrix, 0, 10).report().message());
  }
}

TEST_CASE("A threshold that is flooded with fill stops at the cost of a rival") {
  const Lu capped(randomGraph(3000));
  CHECK(explains(capped, "stopped at the cost of a rival"));
  CHECK(capped.report().analyses <= 20);  // Each stop makes the other thresholds dearer.
  // Here no cap could have stopped it.
  Lu roomy;
  roomy.setOrdering(Ordering::RCM).setFillfactor(1000);
  CHECK(explains(roomy.compute(randomGraph(1500)), "stopped at the cost of a rival"));
}

TEST_CASE("The search counts stored zeros as entries, and repeated entries once") {
  const int starts[] = {0, 3, 5}, columns[] = {1, 0, 0, 1, 0};
  const double values[] = {0, 1, 2, 3, 0};
  const iluk::detail::MatrixView<double, int> unsorted{2, 2, starts, nullptr, columns, values};
  CHECK(iluk::detail::findTraits(unsorted, false).entries == 4);
}

TEST_CASE("A shift moves the prices towards the complete factor") {
  namespace detail = iluk::detail;
  const detail::Outline outline{1e5, 1e6, false, {}, false, Ordering::RCM, Ordering::RCM, {2e8, 1e11}, {100, 1000}};
  detail::Prices prices({}, outline, 1);
  const auto priceOf = [&](const detail::Recipe& recipe) {
    const auto isIt = [&](const detail::Candidate& candidate) { return candidate.method == recipe; };
    const detail::Candidate* const found = std::find_if(prices.begin(), prices.end(), isIt);
    REQUIRE(found != prices.end());
    return prices.of(*found);
  };
  const detail::Recipe lean{0, Ordering::RCM}, complete{INT_MAX, Ordering::AMD};
  const double ofLean = priceOf(lean), ofComplete = priceOf(complete);
  prices.noteShift();
  CHECK(priceOf(lean) > 2 * ofLean);
  CHECK(priceOf(complete) == ofComplete);
}

TEST_CASE("A complete factor is a plain success only if it solves a right-hand side of ones") {
  int solved = 0;
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    // Singular for an even seed, as the pressure is not pinned.
    const Eigen::Index size = 3 * 144 - seed % 2;
    const Eigen::VectorXd units = randomUnits(size, seed, random);
    const Matrix flow = enclosedFlow(12, 1).topLeftCorner(size, size),
                 matrix = units.asDiagonal() * flow * units.asDiagonal();
    Bicgstab<> solver;
    solver.setTolerance(1e-8).setMaxIterations(100);
    const double residual = problems::solve(solver, matrix, uniformRightHandSide(matrix)).residual;
    const iluk::Report& report = solver.preconditioner().report();
    INFO(solver.preconditioner().explain());
    CHECK((report.status == Status::Success && !says(solver.preconditioner(), "singular")) == (residual < 1e-3));
    solved += residual < 1e-3;
  }
  CHECK(solved == 6);
}

TEST_CASE("A trial is steady only on evidence") {
  namespace detail = iluk::detail;
  const auto follow = [](auto digitsAfter) {
    detail::Convergence convergence({2, 6});
    const detail::Forecast& soFar = convergence.forecast();
    for (int step = 1; step <= 100 && !soFar.steady && !soFar.diverges; ++step)
      convergence.note({std::pow(100.0, -digitsAfter(step))});
    return soFar;
  };
  const detail::Forecast even = follow([](int step) { return step / 8.0; });
  CHECK(even.steady);
  CHECK(even.applications == Approx(64));
  CHECK(even.spent <= 17);
  CHECK(!follow([](int step) { return std::min(step, 3) * 0.9; }).steady);
  CHECK(follow([](int step) { return -double(step); }).diverges);
}

TEMPLATE_TEST_CASE("The report's fields pin the choice", "", Lu, Cholesky) {
  for (const Matrix& matrix : {problems::meshMatrix({2, 6000}), problems::meshMatrix({3, 1000, 3}),
                               problems::poisson(2, 70), withJumps(problems::poisson(3, 14), 6)}) {
    const TestType chosen(matrix);
    const iluk::Report& report = chosen.report();
    INFO(report);
    TestType pinned;
    pinned.setLevel(report.level).setOrdering(report.ordering).setFillThreshold(report.fillThreshold);
    pinned.setRelaxation(report.relaxation).compute(matrix);
    const Eigen::VectorXd b = uniformRightHandSide(matrix);
    CHECK(Eigen::VectorXd(pinned.solve(b)) == Eigen::VectorXd(chosen.solve(b)));
  }
}

TEST_CASE("The choice explains itself") {
  Lu p;
  CHECK(explains(p, "No choice"));
  p.setExpectedSolves(7).compute(problems::meshMatrix({2, 3000}));
  for (const char* words : {"Chosen for 7 solves", "chosen:", "estimated:"}) CHECK(explains(p, words));
  CHECK(explains(p.setLevel(1).compute(tridiagonal(5)), "The level is set"));
}

TEST_CASE("The search on a hopeless matrix grows far more slowly than its size") {
  const Lu small(randomGraph(3000)), large(randomGraph(30'000));
  CHECK(small.report().status == Status::Unstable);
  CHECK(large.report().status == Status::Unstable);
  CHECK(large.report().analyses < small.report().analyses);
  CHECK(searchCostOf(large) <= 5 * searchCostOf(small));
}

TEST_CASE("The search never starts AMD on a large random graph") {
  const Lu p(randomGraph(150'000));
  INFO(p.explain());
  CHECK(p.report().status == Status::Unstable);
  CHECK(!explains(p, "AMD"));
}

TEST_CASE("The count of the complete factor is exact") {
  namespace detail = iluk::detail;
  for (int seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Matrix matrix = randomMatrix<double>(random, seed % 2 == 0);
    const Mask pattern = referencePattern(maskOf(matrix), INT_MAX, iluk::LevelRule::Sum);
    double products = 0;
    for (Eigen::Index pivot = 0, later = matrix.rows() - 1; later > 0; ++pivot, --later)
      products += double(pattern.row(pivot).tail(later).count() * pattern.col(pivot).tail(later).count());
    detail::withView<double, detail::wholeMatrix>(matrix, [&](const auto& rows) {
      const auto supernodes = detail::findSupernodes(rows, detail::Transform<double, int>(), {INT_MAX, true});
      const detail::FactorSize size = supernodes ? supernodes->size() : detail::FactorSize();
      CHECK(size.entries == double(pattern.count()));
      CHECK(size.products == products);
    });
  }
}

TEST_CASE("Options that are set hold in every trial") {
  const Matrix matrix = hopeless();
  for (const Ordering ordering : {Ordering::Natural, Ordering::RCM, Ordering::AMD}) {
    for (const Matching matching : {Matching::Off, Matching::On}) {
      Lu p;
      p.setOrdering(ordering).setMatching(matching).setFillfactor(3);
      p.compute(matrix);
      CHECK(p.report().analyses > 1);
      CHECK(p.report().ordering == ordering);
      CHECK(p.report().matched == (matching == Matching::On));
    }
  }
  Lu p;
  p.setPivotPolicy(iluk::PivotPolicy::Fail).compute(matrixOf({{gap, 1}, {1, gap}}));
  CHECK(p.report().matched);
  expectFailure(p.setMatching(Matching::Off).compute(matrixOf({{gap, 1}, {1, gap}})), Eigen::NumericalIssue,
                Status::ZeroPivot, 0);
}

TEST_CASE("The automatic level stays under every fill cap") {
  for (const Matrix& matrix : {convection(40), withShuffledRows(convection(20)), hopeless(), arrow(300, 100)}) {
    for (const int fillfactor : {1, 2, 5}) {
      const Lu p(matrix, 0, fillfactor);
      CHECK(p.info() == Eigen::Success);
      CHECK(p.nonZeros() <= fillfactor * matrix.nonZeros() + matrix.rows());
    }
  }
}

TEST_CASE("The probe's product is right for every storage") {
  namespace detail = iluk::detail;
  Random random(4);
  const Sparse<Complex> byRows = randomMatrix<Complex>(random, true);
  const Eigen::SparseMatrix<Complex> byColumns = byRows;
  const Dense<Complex> x = random.dense<Complex>(byRows.rows(), 1), expected = product<Complex>(byRows.toDense(), x);
  const auto check = [&](const auto& view) {
    Dense<Complex> result(x.rows(), 1);
    detail::multiply(
        view, 1, [&](Eigen::Index col) { return x(col); }, [&](Eigen::Index row) -> Complex& { return result(row); });
    CHECK(close<Complex>(result, expected));
  };
  detail::withView<Complex, detail::wholeMatrix>(byRows, check);
  detail::withView<Complex, detail::wholeMatrix>(byColumns, check);
  detail::withView<Complex, Eigen::Lower>(byRows, check);
  detail::withView<Complex, Eigen::Upper>(byColumns, check);
}

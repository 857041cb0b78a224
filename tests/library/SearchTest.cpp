// What the automatic choice promises for any matrix: its limits, its estimates and its account of itself.
#include <climits>

#include "support/Expect.h"
#include "support/Systems.h"

using namespace support;
using iluk::Matching;
using iluk::Ordering;
using iluk::Status;

TEST_CASE("A drop tolerance that does not fit the cap gives no poorer a factor than the default") {
  const Matrix matrix = problems::meshMatrix({3, 1500, 3});
  Bicgstab<> usual;
  const auto iterations = iterationsFor(usual, matrix, uniformLoad(matrix));
  for (const double droptol : {1e-5, 1e-12}) {
    CAPTURE(droptol);
    Bicgstab<> solver;
    solver.preconditioner().setDroptol(droptol);
    solver.preconditioner().setFillfactor(4);
    CHECK(4 * iterationsFor(solver, matrix, uniformLoad(matrix)) <= 5 * iterations);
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

TEMPLATE_TEST_CASE("The report's fields pin the choice", "", Lu, Cholesky) {
  for (const Matrix& matrix : {problems::meshMatrix({2, 6000}), problems::meshMatrix({3, 1000, 3}),
                               problems::poisson(2, 70), withJumps(problems::poisson(3, 14), 6)}) {
    const TestType chosen(matrix);
    const iluk::Report& report = chosen.report();
    INFO(report);
    TestType pinned;
    pinned.setLevel(report.level).setOrdering(report.ordering).setFillThreshold(report.fillThreshold);
    pinned.setRelaxation(report.relaxation).compute(matrix);
    const Eigen::VectorXd b = uniformLoad(matrix);
    CHECK(Eigen::VectorXd(pinned.solve(b)) == Eigen::VectorXd(chosen.solve(b)));
  }
}

TEST_CASE("The choice explains itself") {
  const auto says = [](const Lu& p, const char* words) { return p.explain().find(words) != std::string::npos; };
  Lu p;
  CHECK(says(p, "No choice"));
  p.setExpectedSolves(7).compute(problems::meshMatrix({2, 3000}));
  for (const char* words : {"Chosen for 7 solves", "chosen:", "estimated:"}) CHECK(says(p, words));
  CHECK(says(p.setLevel(1).compute(tridiagonal(5)), "The level is set"));
}

TEST_CASE("The search on a hopeless matrix does not grow with its size") {
  for (const int size : {3000, 30'000}) {
    Random random(1);
    problems::Entries<> entries;
    for (int i = 0; i < 5 * size; ++i) {
      entries.add(i / 5, i % 5 == 0 ? (i / 5 + size / 3) % size : random.below(size), 1.5 + random.value() / 2);
    }
    const Lu p(entries.withLoad(Eigen::VectorXd::Ones(size)).matrix);
    CHECK(p.report().status == Status::Unstable);
    CHECK(p.report().analyses <= (size < 10'000 ? 12 : 6));
  }
}

TEST_CASE("The search never starts AMD on a large random graph") {
  namespace detail = iluk::detail;
  struct Hopeless final : detail::Experiments {
    detail::Survey survey;
    int orderings = 0, amdOrderings = 0;

    void study(const detail::Recipe& recipe, double /*budget*/) override {
      survey.orderOf(recipe).studied = true;
      survey.orderOf(recipe).possible = !recipe.matched;
      ++orderings;
      amdOrderings += recipe.ordering == iluk::Ordering::AMD;
    }
    bool hasPatternOf(const detail::Recipe& /*recipe*/) const override { return false; }
    detail::Trial attempt(const detail::Recipe& recipe, double /*expectedEntries*/, double /*budget*/) override {
      return {recipe, {Status::ZeroPivot}, {survey.entries, 0}, {}};
    }
    void keep(const detail::Recipe& /*recipe*/) override {}
  } experiments;
  detail::Survey& survey = experiments.survey;
  survey.rows = 1e6;
  survey.entries = 5e6;
  survey.mostEntries = 5e7;
  survey.front = 5e5;
  survey.traits.zerosOnDiagonal = 1'000'000;
  survey.traits.weakShare = 1;
  const detail::Settings settings;
  detail::Search(settings, survey, {}, experiments).run();
  CHECK(experiments.orderings > 0);
  CHECK(experiments.amdOrderings == 0);
}

TEST_CASE("The count of the complete factor is exact for a symmetric pattern") {
  for (int seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Matrix matrix = randomMatrix<double>(random, true);
    const Lu complete = atLevel(INT_MAX, matrix);
    const Eigen::ArrayXd counts = maskOf(complete.matrixU()).rowwise().count().cast<double>() - 1;
    iluk::detail::withView<double, iluk::detail::wholeMatrix>(matrix, [&](const auto& rows) {
      const auto size = iluk::detail::countComplete(rows, iluk::detail::Transform<double, int>(), 1e18);
      CHECK(size.entries == double(complete.nonZeros()));
      CHECK(size.products == counts.square().sum());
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
    detail::multiplyInto(view, 1, x.data(), result.data());
    CHECK(close<Complex>(result, expected));
  };
  detail::withView<Complex, detail::wholeMatrix>(byRows, check);
  detail::withView<Complex, detail::wholeMatrix>(byColumns, check);
  detail::withView<Complex, Eigen::Lower>(byRows, check);
  detail::withView<Complex, Eigen::Upper>(byColumns, check);
}

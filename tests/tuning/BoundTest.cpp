// The automatic choice never loses badly to level 0, in counted work.
#include <set>
#include <sstream>

#include "support/Expect.h"
#include "support/Misleading.h"
#include "support/Systems.h"

using namespace support;

namespace {

/// Of the setup and a solve to 1e-8, by the policy's own costs. It is infinite if the solve fails.
template <class Solver>
double workToSolution(Solver& solver, const problems::System<>& system) {
  namespace detail = iluk::detail;
  constexpr bool isCholesky = std::is_same_v<typename Solver::Preconditioner, Cholesky>;
  solver.setTolerance(1e-8).setMaxIterations(1000);
  const auto result = problems::solve(solver, system.matrix, system.b);
  if (!(result.residual < 1e-6)) return std::numeric_limits<double>::infinity();

  const auto& p = solver.preconditioner();
  const detail::Outline outline{double(p.rows()), double(system.matrix.nonZeros()), isCholesky};
  const detail::CostModel costs(outline);
  const double entries = outline.bothTriangles(p.nonZeros());
  const double setup = explains(p, "The level is set") ? costs.factor({}, costs.evenSize(entries)) : searchCostOf(p);
  const double applications = isCholesky ? double(result.iterations + 1) : 2 * double(result.iterations);
  return setup + applications * costs.application(entries);
}

/// Returns whether level 0 solves the system, as only then is there a bound.
template <class Solver>
bool expectBound(const problems::System<>& system) {
  Solver plain, chosen;
  plain.preconditioner().setLevel(0);
  const double ofPlain = workToSolution(plain, system);
  if (std::isinf(ofPlain)) return false;
  const double ofChosen = workToSolution(chosen, system);
  INFO(chosen.preconditioner().explain());
  CHECK(ofChosen <= 6 * ofPlain);
  CHECK(chosen.preconditioner().report().status == iluk::Status::Success);
  return true;
}

problems::System<> misleadingSystem(const std::string& name, int rows) {
  for (const misleading::Family& family : misleading::families()) {
    if (family.name == name) return family.make(1, rows);
  }
  throw std::invalid_argument(name);
}

}  // namespace

TEST_CASE("The defaults take at most six times the work of level 0") {
  int bounded = 0, all = 0;
  for (const misleading::Family& family : misleading::families()) {
    for (const int seed : {1, 2, 3}) {
      CAPTURE(family.name, seed);
      const problems::System<> system = family.make(seed, 4000 * seed);
      bounded += expectBound<Bicgstab<>>(system);
      ++all;
      if (family.isSemidefinite) CHECK(expectBound<Cg<Cholesky>>(system));
    }
  }
  CHECK(10 * bounded >= 8 * all);
}

TEST_CASE("A graph that level 0 solves at once is never given to AMD") {
  for (const char* name : {"graph", "hubs", "ranking", "walk", "spokes"}) {
    CAPTURE(name);
    const Lu p(misleadingSystem(name, 15'000).matrix);
    INFO(p.explain());
    CHECK(p.report().analyses == 1);
    CHECK(!explains(p, "too large"));
    CHECK(p.report().ordering == iluk::Ordering::Natural);
  }
}

TEST_CASE("A null vector that is not constant does not mislead the trial of level 0") {
  for (const char* name : {"enclosed", "normalized"}) {
    CAPTURE(name);
    const Lu p(misleadingSystem(name, 10'000).matrix);
    INFO(p.explain());
    CHECK(p.report().status == iluk::Status::Success);
    CHECK(p.level() == 0);
    CHECK(says(p, "singular"));
  }
  CHECK(!says(Lu(misleadingSystem("hubs", 10'000).matrix), "singular"));
}

TEST_CASE("A large system whose fields are numbered with care keeps that order") {
  const Lu p(misleadingSystem("seeping", 24'000).matrix);
  INFO(p.explain());
  CHECK(p.report().status == iluk::Status::Success);
  CHECK(p.report().ordering == iluk::Ordering::Natural);
}

TEST_CASE("The report names the cap that would admit a much cheaper complete factor") {
  Matrix indefinite = problems::poisson(2, 70);
  indefinite.diagonal().array() -= 1.3;
  const Lu roomy(indefinite), capped(indefinite, 0, 3);
  REQUIRE(roomy.level() == std::numeric_limits<int>::max());
  const int needed = int(std::ceil(roomy.report().fillRatio));
  INFO(capped.report());
  CHECK(says(capped, "setFillfactor(" + std::to_string(needed) + ")"));
  CHECK(says(capped, " MB"));
  CHECK(Lu(indefinite, 0, needed).nonZeros() == roomy.nonZeros());
  CHECK(!says(roomy, "setFillfactor"));
  CHECK(!says(Lu(problems::poisson(3, 20), 0, 3), "setFillfactor"));
}

TEMPLATE_TEST_CASE("The explanation lists each candidate once, with the report's fill ratio", "", Lu, Cholesky) {
  const Matrix laplacian = problems::poisson(2, 30);
  for (const Matrix& matrix : {Matrix(laplacian * laplacian), withJumps(problems::poisson(3, 16), 6)}) {
    TestType p;
    p.setFillfactor(2);
    std::istringstream text(p.compute(matrix).explain());
    INFO(text.str());
    std::set<std::string> methods;
    for (std::string line; std::getline(text, line);) {
      const std::size_t name = std::string("  estimated: ").size(), price = line.find(": price");
      if (price == std::string::npos) continue;
      CHECK(methods.insert(line.substr(name, price - name)).second);
      if (line.find("chosen:") == std::string::npos) continue;
      const std::string before = "fill ratio ";
      CHECK(std::stod(line.substr(line.find(before) + before.size())) == Approx(p.report().fillRatio).epsilon(0.01));
    }
    CHECK(methods.size() > 1);
  }
}

TEST_CASE("After analyzePattern the message tells whether the pattern was only checked") {
  Lu p;
  p.analyzePattern(tridiagonal(5));
  CHECK(says(p, "is checked"));
  p.setLevel(1).analyzePattern(tridiagonal(5));
  CHECK(says(p, "is analysed"));
}

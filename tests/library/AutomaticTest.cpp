// The automatic choice on kinds of matrices.
#include <climits>

#include "problems/Forms.h"
#include "support/Expect.h"
#include "support/Systems.h"

using namespace support;
using iluk::Matching;
using iluk::Ordering;
using iluk::Status;

namespace {

/// The balance equations of a walk on a graph, of which the first says instead that the probabilities sum to 1.
problems::System<> normalisedChain(const Matrix& graph) {
  const Matrix generator = withJumps(graph, 3);
  problems::Entries<> entries;
  for (const auto& [i, j] : structureOf(generator).positions) {
    if (i > 0) entries.add(i, j, -generator.coeff(i, j) * (1 + j % 60));
  }
  for (int state = 0; state < generator.cols(); ++state) entries.add(0, state, 1);
  return entries.withRightHandSide(Eigen::VectorXd::Unit(generator.rows(), 0));
}

/// The symbolic passes but for that of level 0, which the bound may ask for.
Eigen::Index analysesBeyondBound(const Lu& p) {
  return p.report().analyses - (explains(p, "tried:     Level 0, natural order") ? 1 : 0);
}

}  // namespace

TEST_CASE("An easy matrix gets one analysis, in its own order") {
  const Lu box(problems::assemble({3, 14, problems::Stencil::Box}));
  CHECK(box.report().fillRatio < 1.5);
  CHECK(box.report().ordering == Ordering::Natural);
  CHECK(!box.report().matched);
  CHECK(box.report().analyses == 1);
}

TEMPLATE_TEST_CASE("A mesh with its own right-hand side needs far fewer iterations than with level 0", "", Lu,
                   Cholesky) {
  const problems::System<> system = problems::meshSystem({2, 20'000});
  Cg<TestType> chosen, plain;
  plain.preconditioner().setLevel(0).setOrdering(Ordering::RCM);
  CHECK(3 * iterationsFor(chosen, system.matrix, system.b) < iterationsFor(plain, system.matrix, system.b));
  CHECK(chosen.preconditioner().report().analyses == 1);
}

TEST_CASE("Relaxation is chosen where it helps, and one that is set holds") {
  const Matrix heat = problems::meshMatrix({3, 20'000});
  CHECK(Lu(heat).report().relaxation > 0.9);
  const iluk::Report elastic = Lu(problems::meshMatrix({2, 3000, 2}), 0, 3).report();
  CHECK((elastic.level < INT_MAX && elastic.relaxation == 0));
  for (const double omega : {0.0, 0.5}) CHECK(Lu().setRelaxation(omega).compute(heat).report().relaxation == omega);
  CHECK(atLevel(1, heat).report().relaxation == 0);
}

TEST_CASE("A long channel, whose slow modes a random right-hand side misses, gets a nearly exact factor") {
  for (const problems::Mesh& mesh :
       {problems::Mesh{2, 8000, 1, 0, 1, 200}, {3, 8000, 1, 0, 1, 150}, {2, 4000, 2, 0, 1, 50}}) {
    CAPTURE(mesh.dimensions, mesh.unknowns);
    const problems::System<> system = problems::meshSystem(mesh);
    CHECK(iterationsFor(Bicgstab<>(), system.matrix, system.b, 1e-6) <= 3);
  }
}

TEST_CASE("A factor that is reported as a plain success serves a physical right-hand side") {
  for (int seed = 11; seed < 15; ++seed) {
    CAPTURE(seed);
    const auto system = problems::familySystem<Complex>(seed % 2 == 0 ? "cavity" : "atom", seed, 1500);
    Bicgstab<iluk::IncompleteLUK<Complex>> solver;
    iterationsFor(solver, system.matrix, system.b);
    CHECK(solver.preconditioner().report().status == Status::Success);
  }
}

TEST_CASE("Where no diagonal dominates, the factor is rich enough for a short solve") {
  for (const char* family : {"cavity", "atom"}) {
    CAPTURE(family);
    const auto system = problems::familySystem<Complex>(family, 1, 10'000);
    Bicgstab<iluk::IncompleteLUK<Complex>> solver;
    CHECK(iterationsFor(solver, system.matrix, system.b) < 30);
  }
}

TEST_CASE("A factor for a master equation also serves the point source of its trace condition") {
  for (int seed = 2; seed < 8; ++seed) {
    CAPTURE(seed);
    const auto system = problems::familySystem<Complex>("atom", seed, 5000);
    CHECK(iterationsFor(Bicgstab<iluk::IncompleteLUK<Complex>>(), system.matrix, system.b) < 50);
  }
}

TEST_CASE("Where the complete factor is small it is counted and taken, with at most level 0 before it") {
  for (const char* family : {"beam", "tree", "loops", "kkt", "stokes", "contrast2d", "channel2d"}) {
    CAPTURE(family);
    const problems::System<> system = problems::familySystem(family, 4, 4000);
    Bicgstab<> solver;
    CHECK(iterationsFor(solver, system.matrix, system.b, 1e-6) <= 2);
    CHECK(analysesBeyondBound(solver.preconditioner()) == 1);
  }
}

TEST_CASE("A Markov chain with a row of ones for an equation is solved at once") {
  // The row of ones puts all states into one front, which must not keep a long chain from AMD.
  const problems::Cells strip{8, 15'000, 1};
  for (const Matrix& graph :
       {problems::poisson(2, 60), strip.diffusion(strip.ones()).withRightHandSide(strip.ones()).matrix}) {
    const problems::System<> system = normalisedChain(graph);
    Bicgstab<> solver;
    CHECK(iterationsFor(solver, system.matrix, system.b) <= 2);
    CHECK(solver.preconditioner().report().level == INT_MAX);
  }
}

TEST_CASE("A chain whose complete factor does not fit gets one for a source on its row of ones") {
  const problems::System<> system = normalisedChain(problems::poisson(3, 14));
  Bicgstab<> solver;
  solver.preconditioner().setFillfactor(10);
  CHECK(iterationsFor(solver, system.matrix, system.b) <= 10);
  // That factor is dear, so level 0 has had its look.
  CHECK(explains(solver.preconditioner(), "tried:     Level 0"));
}

TEST_CASE("A hard system whose complete factor just passes the cap gets a nearly complete one") {
  for (const problems::System<>& system :
       {normalisedChain(problems::poisson(2, 60)), problems::familySystem("kkt", 4, 4000)}) {
    Bicgstab<> solver;
    const int fillfactor = int(Lu(system.matrix).report().fillRatio);
    solver.preconditioner().setExpectedSolves(100).setFillfactor(fillfactor);
    const Eigen::Index iterations = iterationsFor(solver, system.matrix, system.b);
    INFO(solver.preconditioner().explain());
    CHECK(iterations <= 10);
    CHECK(solver.preconditioner().nonZeros() <= fillfactor * system.matrix.nonZeros() + system.matrix.rows());
  }
}

TEST_CASE("The forecast sees stiff inclusions in a body without boundary values") {
  const Matrix matrix = floating(withInclusions(100, 1e5));
  Cg<Cholesky> solver;
  solver.preconditioner().setFillfactor(2);
  const Eigen::Index taken = iterationsFor(solver, matrix, Eigen::VectorXd(Eigen::VectorXd::LinSpaced(10'000, -1, 1)));
  CHECK(taken <= 3 * solver.preconditioner().report().expectedIterations);
}

TEST_CASE("The forecast sees weakly held islands") {
  // Labels spread from a few seeds over a noisy picture, across edges whose weight falls with the step in shade.
  const problems::Cells cells{30, 30, 30};
  Random random(1);
  Eigen::VectorXd shade = cells.ones(), b = 0 * shade;
  for (int cell = 0; cell < cells.count(); ++cell) {
    const int x = cell % 30, y = cell / 30 % 30, z = cell / 900;
    const bool isBright = std::sin(0.3 * x) * std::sin(0.24 * y) * std::cos(0.27 * z) > 0.5;
    shade[cell] = isBright + 0.1 * (random.value() + random.value());
  }
  problems::Entries<> entries;
  cells.forEachFace([&](int cell, int next, int /*axis*/) {
    entries.connect(cell, next, std::exp(-26 * std::pow(shade[cell] - shade[next], 2)) + 1e-10);
  });
  for (int seed = 0; seed < 20; ++seed) {
    const int cell = random.below(cells.count());
    entries.add(cell, cell, 1);
    b[cell] = seed % 2;
  }
  Cg<Cholesky> solver;
  const Eigen::Index taken = iterationsFor(solver, entries.withRightHandSide(b).matrix, b);
  CHECK(taken <= 2 * solver.preconditioner().report().expectedIterations);
}

TEST_CASE("A few stray entries that widen the band do not hide a cheap complete factor") {
  Matrix matrix = problems::shuffled(withInclusions(160, 1e5));
  REQUIRE(Lu(matrix).level() == INT_MAX);
  for (int row = 0; row + 7 < matrix.rows(); row += 200)
    matrix.coeffRef(row, row + 7) += 1e-17 * matrix.coeff(row, row);
  CHECK(Lu(matrix).level() == INT_MAX);
}

TEST_CASE("Stray entries of rounding size leave a matrix symmetric") {
  const problems::System<> given = problems::meshSystem({3, 8000}), strayed = problems::withStrayEntries(given);
  Cg<Lu> plain, solver;
  for (Cg<Lu>* capped : {&plain, &solver}) capped->preconditioner().setFillfactor(4);
  CHECK(iterationsFor(solver, strayed.matrix, given.b) <= iterationsFor(plain, given.matrix, given.b) + 1);
  const iluk::Report &report = solver.preconditioner().report(), &expected = plain.preconditioner().report();
  CHECK(report.relaxation == expected.relaxation);
  CHECK(report.fillThreshold == expected.fillThreshold);
  CHECK(report.expectedIterations == expected.expectedIterations);
}

TEMPLATE_TEST_CASE("A singular diffusion is not taken for one that a richer factor would solve", "", Lu, Cholesky) {
  Cg<TestType> solver;
  expectSolved(solver, floating(withJumps(problems::poisson(3, 30), 0)));
  CHECK(solver.preconditioner().report().status == Status::Success);
  CHECK(solver.preconditioner().report().analyses == 1);
}

TEST_CASE("Cholesky of a negative definite matrix is that of its negative, and says so") {
  for (const Matrix& matrix : {problems::poisson(2, 30), problems::meshMatrix({3, 3000})}) {
    for (const int level : {iluk::AutoLevel, 1}) {
      CAPTURE(matrix.rows(), level);
      Cg<Cholesky> positive, negative;
      positive.preconditioner().setLevel(level).setRelaxation(0.5);
      negative.preconditioner().setLevel(level).setRelaxation(0.5);
      const Eigen::VectorXd b = uniformRightHandSide(matrix);
      CHECK(iterationsFor(negative, Matrix(-matrix), b) == iterationsFor(positive, matrix, b));
      CHECK(Eigen::VectorXd(negative.preconditioner().solve(b)) == Eigen::VectorXd(positive.preconditioner().solve(b)));
      CHECK(negative.preconditioner().report().status == Status::Success);
      CHECK(says(negative.preconditioner(), "negative"));
      CHECK(!says(positive.preconditioner(), "negative"));
    }
  }
}

TEST_CASE("Many iterations on a large elliptic system point to Multilevel") {
  CHECK(says(Lu(withJumps(problems::poisson(3, 34), 8)), "Multilevel"));
  CHECK(!says(Lu(problems::poisson(2, 40)), "Multilevel"));
}

TEST_CASE("An indefinite Helmholtz matrix is not taken for diffusion, however coarse its grid") {
  for (const double deficit : {0.005, 0.02, 0.08, 0.2}) {
    CAPTURE(deficit);
    Matrix matrix = problems::meshMatrix({2, 10'000});
    matrix.diagonal() *= 1 - deficit;
    Bicgstab<> solver;
    CHECK(iterationsFor(solver, matrix, uniformRightHandSide(matrix)) < 50);
    CHECK(solver.preconditioner().report().shift == 0);
  }
}

TEST_CASE("A threshold does not shift the factor of a matrix that is plainly indefinite") {
  for (const double diagonal : {3.5, 3.0, 1.5}) {
    CAPTURE(diagonal);
    Matrix matrix = problems::poisson(2, 40);
    matrix.diagonal().setConstant(diagonal);
    Bicgstab<> solver;
    solver.preconditioner().setLevel(INT_MAX).setOrdering(iluk::Ordering::AMD).setFillThreshold(1e-9);
    CHECK(iterationsFor(solver, matrix, uniformRightHandSide(matrix)) < 5);
    CHECK(solver.preconditioner().report().shift == 0);
  }
}

TEMPLATE_TEST_CASE("Coefficients may jump by ten decades in 3D", "", Lu, Cholesky) {
  const Matrix matrix = withJumps(problems::poisson(3, 20), 10);
  Bicgstab<TestType> solver;
  solver.preconditioner().setFillfactor(10);
  CHECK(expectSolved(solver, matrix) < 100);
  CHECK(solver.preconditioner().level() < INT_MAX);
}

TEST_CASE("Nearly singular systems are solved in float") {
  for (const int dimensions : {2, 3}) {
    for (const double decades : {2, 4, 6}) {
      CAPTURE(dimensions, decades);
      Matrix free = withJumps(problems::poisson(dimensions, dimensions == 2 ? 40 : 12), decades);
      free.coeffRef(0, 0) -= 1;
      CHECK(expectSolved(Bicgstab<iluk::IncompleteLUK<float>>(), Sparse<float>(free.cast<float>()), 1e-5) < 100);
    }
  }
}

TEST_CASE("A shuffled mesh is reordered") {
  Bicgstab<> solver;
  Bicgstab<> inOrder;
  for (Bicgstab<>* capped : {&solver, &inOrder}) capped->preconditioner().setFillfactor(4);
  CHECK(expectSolved(solver, problems::shuffled(convection(60))) <= 2 * expectSolved(inOrder, convection(60)));
  CHECK(solver.preconditioner().report().ordering == Ordering::RCM);
}

TEST_CASE("Rows out of place are matched") {
  Bicgstab<> solver;
  expectSolved(solver, matrixOf({{gap, 1}, {1, gap}}));
  CHECK(expectSolved(solver, withShuffledRows(convection(30))) < 20);
  CHECK(solver.preconditioner().report().matched);
}

TEST_CASE("A saddle point whose zeros on the diagonal the fill covers needs no matching") {
  const int flows = 400, constraints = 100;
  Matrix matrix = problems::poisson(2, 20);
  matrix.conservativeResize(flows + constraints, flows + constraints);
  for (int c = 0; c < constraints; ++c) {
    for (const int side : {0, 1}) {
      matrix.coeffRef(flows + c, 4 * c + side) = 1 - 2 * side;
      matrix.coeffRef(4 * c + side, flows + c) = 1 - 2 * side;
    }
  }
  Bicgstab<> solver;
  CHECK(expectSolved(solver, matrix) < 30);
  CHECK(!solver.preconditioner().report().matched);
  CHECK(solver.preconditioner().report().analyses == 1);
}

TEST_CASE("An indefinite Helmholtz problem gets a factor that works") {
  Matrix matrix = problems::poisson(2, 40);
  matrix.diagonal().array() -= 1.3;
  Bicgstab<> solver;
  CHECK(expectSolved(solver, matrix) < 50);
  CHECK(analysesBeyondBound(solver.preconditioner()) == 1);
  CHECK(!solver.preconditioner().report().matched);
}

TEST_CASE("A saddle point in a bad order gets a complete factor whose zero pivots hardly change it") {
  const Matrix pinned = enclosedFlow(40, 0.05).topLeftCorner(4799, 4799);
  for (const Matrix& matrix : {problems::shuffled(pinned, 1), problems::shuffled(pinned, 2)}) {
    CHECK(expectSolved(Bicgstab<>(), matrix) < 30);
    Bicgstab<> solver;
    solver.preconditioner().setLevel(INT_MAX).setOrdering(Ordering::AMD);
    CHECK(expectSolved(solver, matrix) <= 2);
    CHECK(solver.preconditioner().report().replacedPivots > 0);
  }
}

TEST_CASE("A definite matrix gets a definite factor") {
  // The square of a Laplacian is no M-matrix, and its low-level factors break down.
  const Matrix laplacian = problems::poisson(2, 24), plate = laplacian * laplacian;
  REQUIRE(atLevel(0, plate).matrixU().diagonal().minCoeff() < 0);
  for (const double sign : {1, -1}) {
    for (const int fillfactor : {1, 10}) {
      Cg<Lu> solver;
      solver.preconditioner().setFillfactor(fillfactor);
      expectSolved(solver, Matrix(sign * plate));
      CHECK((sign * solver.preconditioner().matrixU().diagonal()).minCoeff() > 0);
    }
  }
}

TEST_CASE("An unstable explicit level gets only the advice that applies to it") {
  Lu p;
  p.setLevel(0).setMatching(Matching::On).setFactorPrecision(iluk::Precision::Single).compute(hopeless());
  REQUIRE(p.report().status == Status::Unstable);
  CHECK(says(p, "a higher level"));
  CHECK(says(p, "drop tolerance"));
  CHECK(!says(p, "best choice"));
  CHECK(!says(p, "setFillfactor"));
}

TEST_CASE("A complete factor that its replaced pivots have spoilt is passed over") {
  for (const double viscosity : {1e-6, 1e6}) {
    CAPTURE(viscosity);
    const Matrix matrix = enclosedFlow(20, viscosity);
    Eigen::VectorXd force = problems::randomVector(matrix.rows());
    force.tail(400).setZero();
    Bicgstab<> solver;
    solver.setTolerance(1e-8).setMaxIterations(1000);
    CHECK(problems::solve(solver, matrix, Eigen::VectorXd(force.normalized())).residual < 1e-6);
  }
}

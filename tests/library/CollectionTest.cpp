// What the library must reach on the published matrices.
#include "support/Collection.h"
#include "support/Expect.h"
#include "support/Systems.h"

using namespace support;

TEST_CASE("Factors have as many entries as PETSc's", "[.matrices]") {
  skipWithoutCollection();
  int compared = 0;
  for (const problems::Listing& listing : problems::listings()) {
    if (listing.at("entries_k0") == "-") continue;
    const auto matrix = std::get<Matrix>(problems::readListed(listing.at("name")));
    for (int level = 0; level <= 3; ++level, ++compared) {
      CAPTURE(listing.at("name"), level);
      CHECK(atLevel(level, matrix).nonZeros() == std::stol(listing.at("entries_k" + std::to_string(level))));
    }
  }
  CHECK(compared > 0);
}

TEST_CASE("The defaults solve all that ILUT solves and 45 real matrices", "[.matrices]") {
  skipWithoutCollection();
  int solved = 0;
  for (const problems::Listing& listing : problems::listings()) {
    if (listing.at("class") == "form") continue;
    const bool isSolved = std::visit(
        [](const auto& matrix) {
          Bicgstab<iluk::IncompleteLUK<typename std::decay_t<decltype(matrix)>::Scalar>> solver;
          solver.setTolerance(1e-8).setMaxIterations(1000);
          return problems::solve(solver, matrix, problems::rightHandSide(matrix)).residual < 1e-6;
        },
        problems::readListed(listing.at("name")));
    CAPTURE(listing.at("name"));
    if (listing.at("ilut_bicgstab_iterations") != "fails") CHECK(isSolved);
    solved += isSolved && listing.at("field") != "complex";
  }
  CHECK(solved >= 45);
}

TEST_CASE("The defaults solve each matrix of the second collection with its own right-hand side", "[.matrices]") {
  skipWithoutCollection();
  for (const std::string& name : problems::systemNames()) {
    if (name.rfind("fresh/", 0) != 0) continue;
    CAPTURE(name);
    const auto system = std::get<problems::System<>>(problems::readSystem(name));
    Bicgstab<> solver;
    iterationsFor(solver, system.matrix, system.b);
    CHECK(solver.preconditioner().report().status == iluk::Status::Success);
  }
}

TEST_CASE("A factor that solves only a right-hand side in the matrix's range says so", "[.matrices]") {
  skipWithoutCollection();
  const auto matrix = std::get<Matrix>(problems::readListed("nnc1374"));
  Bicgstab<> solver;
  expectSolved(solver, matrix);
  CHECK_FALSE(problems::solve(solver, matrix, uniformRightHandSide(matrix)).residual < 1e-6);
  CHECK(solver.preconditioner().report().status == iluk::Status::Unstable);
  CHECK(says(solver.preconditioner(), "singular or nearly so"));
}

TEMPLATE_TEST_CASE("CG converges on every positive definite matrix", "[.matrices]", Lu, Cholesky) {
  skipWithoutCollection();
  int tried = 0;
  for (const problems::Listing& listing : problems::listings()) {
    if (listing.at("class") != "spd") continue;
    CAPTURE(listing.at("name"));
    Cg<TestType> solver;
    expectSolved(solver, std::get<Matrix>(problems::readListed(listing.at("name"))));
    CHECK(solver.preconditioner().matrixU().diagonal().minCoeff() > 0);
    ++tried;
  }
  CHECK(tried > 0);
}

// The correction as one candidate among the others: when it is taken, left, and looked at again.
#include <map>

#include "Fixtures.h"
#include "support/Allocations.h"

using namespace support;

TEST_CASE("Where no correction pays it is the factor at its defaults") {
  const auto withDiagonal = [](double factor) {
    return changed(heat().matrix, [&](int row, int col, double& a) { a *= row == col ? factor : 1; });
  };
  problems::Mesh fibres{2, 60'000};
  fibres.fibre = {30, 17, 0};
  Random random(2);
  problems::Entries<> network;
  network.add(0, 0, 1);
  for (int node = 1; node < 21'000; ++node) {
    for (int link = 0; link < 3; ++link) network.connect(node, random.below(node), 1);
  }
  const std::map<std::string, Matrix> matrices{
      {"small", problems::meshMatrix({2, 3000})},
      {"short time step", withDiagonal(1.5)},
      {"indefinite", withDiagonal(0.998)},
      {"transport", problems::meshMatrix({2, 24'000, 1, 20})},
      {"saddle point", enclosedFlow(85, 1)},
      {"plate", problems::meshMatrix(plate)},
      {"uniform grid", problems::poisson(3, 30)},
      {"fibres", problems::meshMatrix(fibres)},
      {"network", network.withRightHandSide(Eigen::VectorXd::Zero(21'000)).matrix}};
  iluk::Multilevel<Lu> corrected(withJumps(problems::poisson(3, 34), 8));
  REQUIRE(corrected.levels() > 1);
  for (const auto& named : matrices) {
    INFO(named.first);
    const Lu plain(named.second);
    CHECK(corrected.compute(named.second).levels() == 1);
    CHECK(corrected.report().message() == plain.report().message());
    CHECK((response(corrected) == response(plain)));
  }
}

TEST_CASE("Diffusion along an oblique fibre is not tried with a correction first") {
  problems::Mesh fibres{2, 60'000};
  fibres.fibre = {30, 17, 0};
  CHECK(CorrectedLu(problems::meshMatrix(fibres)).report().analyses == 1);
}

TEST_CASE("The correction is listed with its price, whether it is chosen or not") {
  CHECK(explains(CorrectedLu(heat().matrix), "chosen:    Level 0, twisted RCM order, with a coarse correction: price"));
  const iluk::Multilevel<Lu> refusal(problems::meshMatrix(plate));
  CHECK(explains(refusal, "chosen:    Complete"));
  CHECK(explains(refusal, "with a coarse correction: price"));
}

TEST_CASE("A structure that is slow without its modes names setNearNullSpace") {
  const problems::Mesh beam{2, 6000, 2, 0, 1, 30};
  const Matrix matrix = problems::meshMatrix(beam);
  CorrectedCholesky p;
  p.factor().setFillfactor(1);
  CHECK(explains(p.compute(matrix), "setNearNullSpace"));
  p.setNearNullSpace(rigidMotions(problems::meshPositions(beam)));
  CHECK(!explains(p.compute(matrix), "setNearNullSpace"));
}

TEMPLATE_TEST_CASE("A correction comes and goes with the time step", "", CorrectedLu, CorrectedCholesky) {
  const auto atStep = [](double step) {
    return changed(heat().matrix, [&](int row, int col, double& a) { a += row == col ? 1 / step : 0; });
  };
  TestType p;
  for (const double step : {1e-2, 1e6, 1e-2}) {
    CAPTURE(step);
    p.factorize(atStep(step));
    CHECK((p.levels() > 1) == (step > 1));
  }
}

TEST_CASE("A matrix that looks definite gets a stable smoother in the LU class") {
  const Matrix elastic = problems::meshMatrix({2, 4000, 2}), stiffened = elastic + Matrix(elastic * elastic);
  Cg<CorrectedLu> solver;
  correctedIterations(solver, stiffened, uniformRightHandSide(stiffened), 1e-6);
  CHECK(solver.preconditioner().report().shift > 0);
  CHECK(solver.preconditioner().factor().matrixU().diagonal().minCoeff() > 0);
}

TEST_CASE("A smoother that is definite but unstable does not pass its trial") {
  const Matrix laplacian = problems::poisson(2, 80), bending = Matrix(laplacian * laplacian) + 0.01 * laplacian;
  Bicgstab<CorrectedLu> solver;
  solver.preconditioner().factor().setFillfactor(5);
  CHECK(iterationsFor(solver, bending, uniformRightHandSide(bending), 1e-6) < 200);
}

TEST_CASE("An explicit level on a small system is not tried, as it gets no correction") {
  const Matrix grid = problems::poisson(2, 60), rough = withJumps(grid, 6);
  CorrectedLu p;
  p.factor().setLevel(1);
  p.compute(grid);
  const Allocations allocations;
  p.factorize(rough);
  const std::ptrdiff_t requested = Allocations::requested();
  CHECK(requested == 0);
  CHECK(p.report().analyses == 1);
}

TEST_CASE("Coarse levels that ran out of memory are built again") {
  const Matrix matrix = withInclusions(40, 1e6);
  CorrectedCholesky settings;
  settings.factor().setFillThreshold(1).setExpectedSolves(1000);
  const Eigen::VectorXd expected = response(CorrectedCholesky(settings).compute(matrix));
  REQUIRE(CorrectedCholesky(settings).compute(matrix).levels() > 1);
  int recovered = 0;
  for (std::ptrdiff_t allowed = 0; allowed < 400; allowed += 3) {
    CAPTURE(allowed);
    CorrectedCholesky p = settings;
    try {
      const Allocations allocations;
      Allocations::failAfter(allowed);
      p.compute(matrix);
    } catch (const std::bad_alloc&) {
      continue;
    }
    ++recovered;
    CHECK((response(p) == expected));
  }
  CHECK(recovered > 0);
}

// Where a correction is kept, and how many iterations it leaves.
#include <array>

#include "Fixtures.h"

using namespace support;

namespace {

/// About 25 are usual, and IC(0) alone needs ten times as many on these systems.
constexpr Eigen::Index fewIterations = 40;

void expectFewIterations(const Matrix& matrix, const Eigen::VectorXd& b) {
  CHECK(correctedIterations(Cg<CorrectedCholesky>(), matrix, b) <= fewIterations);
  CHECK(correctedIterations(Bicgstab<CorrectedLu>(), matrix, b) <= fewIterations);
}

Matrix sideBySide(const std::vector<Matrix>& parts) {
  problems::Entries<> entries;
  int first = 0;
  for (const Matrix& part : parts) {
    changed(part, [&](int row, int col, double value) { entries.add(first + row, first + col, value); });
    first += int(part.rows());
  }
  return entries.withRightHandSide(Eigen::VectorXd::Zero(first)).matrix;
}

/// A plane lattice of bars along the sides and the diagonals of its cells.
struct Truss {
  Matrix matrix;
  Eigen::MatrixXd motions;
  Eigen::VectorXd b;  ///< Bends it, and is in balance.

  Truss(int length, int height, bool isHeld) {
    const int nodes = length * height;
    Eigen::MatrixXd positions(2, nodes);
    for (int node = 0; node < nodes; ++node) {
      const int along = node / height, across = node % height;
      positions.col(node) << along, 0.9 * across;
    }
    problems::Entries<> entries;
    for (int node = 0; node < nodes; ++node) {
      for (const int other : {node + 1, node + height - 1, node + height, node + height + 1}) {
        if (other >= nodes || std::abs(other % height - node % height) > 1) continue;
        const Eigen::Vector2d along = (positions.col(other) - positions.col(node)).normalized();
        const std::array rows{2 * node, 2 * node + 1, 2 * other, 2 * other + 1};
        const std::array strain{along.x(), along.y(), -along.x(), -along.y()};
        for (std::size_t k = 0; k < 16; ++k) entries.add(rows[k / 4], rows[k % 4], strain[k / 4] * strain[k % 4]);
      }
    }
    for (int row = 0; isHeld && row < 2 * height; ++row) entries.add(row, row, 1);
    motions = rigidMotions(positions);
    b = Eigen::VectorXd::Zero(motions.rows());
    for (int k = 0; k < 3; ++k) b[2 * k * ((length - 1) / 2) * height + 1] = k == 1 ? -2 : 1;
    matrix = entries.withRightHandSide(b).matrix;
  }
};

}  // namespace

TEST_CASE("Iterations stay as they are on ten times the rows and are forecast") {
  Cg<CorrectedCholesky> solver;
  const problems::System<> tenth = problems::meshSystem({2, 24'000}), system = problems::meshSystem({2, 240'000});
  const Eigen::Index small = correctedIterations(solver, tenth.matrix, tenth.b);
  const Eigen::Index large = correctedIterations(solver, system.matrix, system.b);
  CHECK(10 * large <= 14 * small);
  const iluk::Report& report = solver.preconditioner().report();
  CHECK(report.expectedIterations <= 2 * large);
  CHECK(large <= 2 * report.expectedIterations);
  CHECK(report.bytes <= 3 * (12 * std::size_t(system.matrix.nonZeros())));
}

TEST_CASE("Diffusion takes few iterations") {
  SECTION("in space") {
    const problems::System<> system = problems::meshSystem({3, 26'000});
    expectFewIterations(system.matrix, system.b);
  }
  SECTION("with inclusions a million times as stiff") {
    const Matrix matrix = withInclusions(160, 1e6);
    expectFewIterations(matrix, matrix * problems::randomVector(matrix.rows()));
  }
  SECTION("with a little convection") {
    const problems::System<> system = problems::meshSystem({2, 24'000, 1, 0.05});
    CHECK(correctedIterations(Bicgstab<CorrectedLu>(), system.matrix, system.b) <= fewIterations);
  }
  SECTION("with the other sign") {
    const Matrix negative = -heat().matrix;
    expectFewIterations(negative, heat().b);
    CorrectedCholesky p(negative);
    const Eigen::VectorXd before = response(p);
    p.factorize(negative);
    CHECK(p.report().analyses == 1);
    CHECK(response(p).isApprox(before, 1e-6));
  }
  SECTION("in complex numbers") {
    using Complex = std::complex<double>;
    Cg<iluk::Multilevel<iluk::IncompleteCholeskyK<Complex>>> solver;
    CHECK(correctedIterations(solver, withPhases(heat().matrix), Eigen::VectorXcd(heat().b)) <= fewIterations);
  }
  SECTION("in single precision") {
    const Sparse<float> matrix = heat().matrix.cast<float>();
    Cg<iluk::Multilevel<iluk::IncompleteCholeskyK<float>>> solver;
    CHECK(correctedIterations(solver, matrix, problems::rightHandSide(matrix), 1e-6) <= fewIterations);
  }
}

TEST_CASE("Boundary values may be missing or kept as rows") {
  const Matrix free = floating(heat().matrix);
  const auto isHeld = [](Eigen::Index row) { return row < 200; };
  Eigen::VectorXd b = heat().b;
  b.head(200).setZero();
  SECTION("none") { expectFewIterations(free, b.array() - b.mean()); }
  SECTION("penalties") {
    expectFewIterations(changed(free, [&](int row, int col, double& a) { a = row == col && isHeld(row) ? 1e30 : a; }),
                        b);
  }
  SECTION("identity rows whose columns stay") {
    const Matrix matrix = changed(free, [&](int row, int col, double& a) { a = isHeld(row) ? row == col : a; });
    CHECK(correctedIterations(Bicgstab<CorrectedLu>(), matrix, b) <= fewIterations);
  }
  SECTION("more identity rows than others") {
    const Matrix matrix = sideBySide({heat().matrix, Matrix(Eigen::VectorXd::Ones(30'000).asDiagonal())});
    expectFewIterations(matrix, problems::rightHandSide(matrix));
  }
  SECTION("parts of all sizes, of which some float") {
    const Matrix tiny = problems::poisson(2, 2), small = problems::poisson(2, 12);
    const Matrix matrix =
        sideBySide({floating(small), heat().matrix, floating(tiny), problems::poisson(2, 1), free, tiny});
    expectFewIterations(matrix, problems::rightHandSide(matrix));
  }
}

TEST_CASE("The unknowns of a node are found and rigid motions help") {
  const auto [matrix, b] = problems::meshSystem(plate);
  Cg<CorrectedCholesky> solver;
  const Eigen::Index withShifts = correctedIterations(solver, matrix, b);
  CHECK(withShifts <= 2 * fewIterations);

  const int nodes = int(matrix.rows() / 2);
  Eigen::PermutationMatrix<Eigen::Dynamic> byUnknown(matrix.rows());
  for (int row = 0; row < matrix.rows(); ++row) byUnknown.indices()[row] = row % 2 * nodes + row / 2;
  const Eigen::VectorXd moved = byUnknown * b;
  CHECK(correctedIterations(solver, problems::renumbered(matrix, byUnknown), moved) <= withShifts + 5);

  const Eigen::MatrixXd motions = rigidMotions(problems::meshPositions(plate));
  solver.preconditioner().setNearNullSpace(motions);
  const Eigen::Index withRotation = correctedIterations(solver, matrix, b);
  CHECK(3 * withRotation <= 2 * withShifts);

  Eigen::MatrixXd redundant(matrix.rows(), 4);
  redundant << motions, motions.col(0) + 2 * motions.col(2);
  solver.preconditioner().setNearNullSpace(redundant);
  CHECK(correctedIterations(solver, matrix, b) <= withRotation + 5);
}

TEST_CASE("The columns of a near-null space may cancel") {
  Cg<CorrectedCholesky> solver;
  solver.preconditioner().setNearNullSpace(Eigen::RowVector2d(1, -1).replicate(heat().b.size(), 1));
  CHECK(correctedIterations(solver, heat().matrix, heat().b) <= fewIterations);
}

TEST_CASE("A periodic grid is as good as one between walls") {
  constexpr int side = 160, n = side * side;
  problems::Entries<> seams;
  for (int i = 0; i < side; ++i) seams.connect(i, n - side + i, 1);
  const Matrix walled = withInclusions(side, 50),
               periodic = walled + seams.withRightHandSide(uniformRightHandSide(walled)).matrix;
  Cg<CorrectedCholesky> solver;
  CHECK(2 * correctedIterations(solver, periodic, uniformRightHandSide(walled)) <=
        3 * correctedIterations(solver, walled, uniformRightHandSide(walled)));
}

TEST_CASE("A thin body gets a correction that works or none") {
  const int height = GENERATE(7, 15, 29);
  const bool isHeld = GENERATE(true, false), hasRotation = GENERATE(true, false);
  CAPTURE(height, isHeld, hasRotation);
  const Truss truss(10'500 / height | 1, height, isHeld);
  Cg<CorrectedCholesky> solver;
  if (hasRotation) solver.preconditioner().setNearNullSpace(truss.motions);
  solver.setTolerance(1e-8).setMaxIterations(3 * fewIterations).compute(truss.matrix);
  const Eigen::VectorXd x = solver.solve(truss.b);
  INFO(solver.preconditioner().explain());
  CHECK(solver.info() == Eigen::Success);
  if (isHeld && hasRotation) CHECK(correctedIterations(solver, truss.matrix, truss.b) <= 3 * fewIterations);
}

TEST_CASE("A stout body that is free keeps its correction") {
  const Truss truss(103, 103, false);
  Cg<CorrectedCholesky> solver;
  CHECK(correctedIterations(solver, truss.matrix, truss.b) <= 2 * fewIterations);
  solver.preconditioner().setNearNullSpace(truss.motions);
  CHECK(correctedIterations(solver, truss.matrix, truss.b) <= fewIterations);
}

TEST_CASE("A given near-null space serves a matrix in odd units") {
  Random random(1);
  const Eigen::VectorXd units = randomUnits(heat().b.size(), 2, random);
  const Matrix matrix = units.asDiagonal() * heat().matrix * units.asDiagonal();
  Cg<CorrectedCholesky> solver;
  solver.preconditioner().setNearNullSpace(units.cwiseInverse());
  CHECK(correctedIterations(solver, matrix, Eigen::VectorXd(units.cwiseProduct(heat().b))) <= fewIterations);
}

// Each kernel is chosen for its structure, gives the reference's result, and is shown to be the code that ran.
#include <climits>

#include "support/Stages.h"
#include "support/Systems.h"

using namespace support;
using detail::RunKind;

namespace {

Matrix randomValuesOn(const problems::Grid& grid) {
  Random random(5);
  return fillIn<double>(structureOf(problems::assemble(grid)), random, true);
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("Nodes of every height run on block kernels", "", ((bool Hermitian), Hermitian), false, true) {
  using Preconditioner = std::conditional_t<Hermitian, Cholesky, Lu>;
  for (const auto& [unknowns, kind] : {std::pair(2, RunKind::Block2),
                                       {3, RunKind::Block3},
                                       {4, RunKind::Block4},
                                       {5, RunKind::Block3},
                                       {6, RunKind::Block3},
                                       {8, RunKind::Block4}}) {
    CAPTURE(unknowns);
    const Matrix matrix = randomValuesOn({2, 4, problems::Stencil::Star, unknowns});
    // Offsets count from a node's first row, so the numeric kernel for single rows could not give this factor.
    const auto p = atLevel<Preconditioner>(1, matrix);
    expectReferenceFactor(p, matrix);
    Stages<Hermitian> stages(matrix, 1);
    CHECK(stages.rowsOf(RunKind::Single) == 0);
    REQUIRE(stages.rowsOf(kind) >= matrix.rows() / 2);
    stages.factorize();
    const Eigen::VectorXd x = stages.solve();
    CHECK(close(product<double>(productOfFactors(p), x), problems::randomVector(matrix.rows())));

    // The solves read one row's offsets for a whole node: the first in L, the last in U.
    const int height = detail::heightOf(kind);
    stages.forEachRow(kind, [&](int row, int position) {
      if (position % height != height - 1) stages.factor.pattern.upper.heads[row].list = 0;
      if (!Hermitian && position % height != 0) stages.factor.pattern.lower.heads[row].list = 0;
    });
    CHECK(stages.solve() == x);
  }
}

TEMPLATE_TEST_CASE("A complete factor runs on its supernodes", "", Lu, Cholesky, iluk::IncompleteLUK<Complex>,
                   iluk::IncompleteCholeskyK<Complex>) {
  using Scalar = typename TestType::Scalar;
  constexpr bool hermitian = std::is_same_v<TestType, iluk::IncompleteCholeskyK<Scalar>>;
  for (const int unknowns : {1, 2}) {
    const Matrix mesh = problems::meshMatrix({3, 200 / unknowns, unknowns});
    Stages<hermitian> stages(mesh, INT_MAX, iluk::Ordering::AMD);
    CHECK(5 * stages.rowsOf(RunKind::Block4) > mesh.rows());
    CHECK(3 * stages.factor.pattern.upper.offsets.size() < 2 * stages.factor.pattern.upper.entries);

    Random random(unknowns);
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): for another scalar it is no mere copy.
    const Sparse<Scalar> symmetric = mesh.cast<Scalar>(), other = fillIn<Scalar>(structureOf(mesh), random, hermitian);
    Structure oneWay = structureOf(mesh);
    oneWay.positions.resize(oneWay.positions.size() * 4 / 5);
    TestType p;
    p.setLevel(INT_MAX).setOrdering(iluk::Ordering::AMD);
    for (const Sparse<Scalar>& matrix : {symmetric, other, symmetric, fillIn<Scalar>(oneWay, random, hermitian)}) {
      p.factorize(matrix);
      expectReferenceFactor(p, matrix);
      expectSolvesInvertFactor(p, random);
    }
  }
}

TEST_CASE("The complete LU of a symmetric matrix has the transpose of U for its L, whatever came before") {
  Random random(4);
  const Structure mesh = structureOf(problems::meshMatrix({2, 60, 3}));
  const Matrix symmetric = fillIn<double>(mesh, random, true), general = fillIn<double>(mesh, random, false);
  Stages<false> first(symmetric, INT_MAX, iluk::Ordering::AMD), later(general, INT_MAX, iluk::Ordering::AMD);
  const Eigen::VectorXd upper = first.factorize();
  const auto lowerOf = first.factor.lower(), upperOf = first.factor.upper();
  const Eigen::Index last = symmetric.rows() - 1 - first.factor.pattern.ranks.back();
  const auto row = lowerOf.row(last);
  REQUIRE(row.size > 20);
  for (Eigen::Index entry = 0; entry < row.size; ++entry) {
    const auto above = upperOf.row(row.column(entry));
    CHECK(row.values[entry] == above.values[above.find(last)]);
  }
  later.factorize();
  later.matrix = symmetric;
  CHECK(later.factorize() == upper);

  // One entry that differs from its mirror image ends that.
  Matrix nearly = symmetric;
  nearly.valuePtr()[1] += 0.5;
  Lu p;
  p.setLevel(INT_MAX).setOrdering(iluk::Ordering::AMD);
  for (const Matrix& matrix : {symmetric, nearly, symmetric, general}) {
    p.factorize(matrix);
    CHECK(close(productOfFactors(p), transformed<Lu, double>(p, matrix.toDense())));
  }
}

TEST_CASE("The rows of a grid run on the stencil kernel") {
  // Sides around the kernel's four rows at a time and its 16 nearby columns.
  for (const int side : {11, 14, 17, 20}) {
    for (const int level : {0, 1}) {
      CAPTURE(side, level);
      const Matrix matrix = randomValuesOn({2, side, problems::Stencil::Star});
      Stages<false> stages(matrix, level);
      REQUIRE(stages.rowsOf(RunKind::Stencil) >= matrix.rows() / 2);
      stages.factorize();
      const Eigen::VectorXd x = stages.solve();
      const Lu p = atLevel(level, matrix);
      expectReferenceFactor(p, matrix);
      CHECK(close(product<double>(productOfFactors(p), x), problems::randomVector(matrix.rows())));

      // It reads the offsets of a run's first or last row only.
      stages.forEachRow(RunKind::Stencil, [&](int row, int position) {
        if (position % 4 == 1) {
          stages.factor.pattern.lower.heads[row].list = stages.factor.pattern.upper.heads[row].list = 0;
        }
      });
      CHECK(stages.solve() == x);
    }
  }
}

TEMPLATE_TEST_CASE_SIG("Repeating rows are eliminated by scripts", "", ((bool Hermitian), Hermitian), false, true) {
  Stages<Hermitian> stages(randomValuesOn({2, 30, problems::Stencil::Box}), 1);
  const Eigen::VectorXd values = stages.factorize();
  detail::Scripts<int>& scripts = stages.numeric.scripts();
  REQUIRE(std::count(scripts.ofPlace.begin(), scripts.ofPlace.end(), -1) < 450);
  REQUIRE(!scripts.ofPlace.empty());

  std::fill(scripts.owners.begin(), scripts.owners.end(), 0);
  CHECK(!close(stages.factorize(), values));
  scripts = {};
  CHECK(close(stages.factorize(), values));
}

TEMPLATE_TEST_CASE("A row that dwarfs its targets is searched", "", Lu, Cholesky, iluk::IncompleteLUK<Complex>,
                   iluk::IncompleteCholeskyK<Complex>) {
  using Scalar = typename TestType::Scalar;
  // Row 2 is dense. Before it lies a node of two rows; after it, such a node and a single row.
  Structure structure{
      170, {{0, 1}, {1, 0}, {0, 2}, {1, 2}, {0, 90}, {1, 90}, {5, 2}, {5, 6}, {6, 5}, {6, 2}, {80, 2}, {80, 99}}};
  for (int col = 3; col < structure.size; ++col) structure.positions.emplace_back(2, col);
  Random random(1);
  const auto matrix = fillIn<Scalar>(structure, random, std::is_same_v<TestType, iluk::IncompleteCholeskyK<Scalar>>);
  REQUIRE(detail::dwarfs(167, 4));
  expectReferenceFactor(atLevel<TestType>(0, matrix), matrix);
}

TEST_CASE("Rows of equal pattern share their indices") {
  for (const int unknowns : {1, 3}) {
    const Stages<false> stages(problems::assemble({2, 50, problems::Stencil::Box, unknowns}), 1);
    const auto& pattern = stages.factor.pattern;
    CHECK(pattern.lower.offsets.size() + pattern.upper.offsets.size() < pattern.entries() / 50);
  }
}

TEMPLATE_TEST_CASE("Irregular rows are taken in chunks", "", Lu, Cholesky, iluk::IncompleteLUK<Complex>,
                   iluk::IncompleteCholeskyK<Complex>) {
  using Scalar = typename TestType::Scalar;
  constexpr bool hermitian = std::is_same_v<TestType, iluk::IncompleteCholeskyK<Scalar>>;
  for (const auto& [dimensions, level] : {std::pair(2, 0), {2, 1}, {2, 3}, {3, 0}, {3, 1}}) {
    CAPTURE(dimensions, level);
    const Matrix mesh = problems::meshMatrix({dimensions, 250});
    REQUIRE(Stages<hermitian>(mesh, level, iluk::Ordering::RCM).rowsOf(RunKind::Chunked) == mesh.rows());
    Random random(level);
    const auto matrix = fillIn<Scalar>(structureOf(mesh), random, hermitian);
    // A Hermitian diagonal takes only the real part of what is dropped, which the reference does not know.
    const double omega = hermitian && std::is_same_v<Scalar, Complex> ? 0 : level % 2;
    TestType p;
    p.setLevel(level).setOrdering(iluk::Ordering::RCM).setRelaxation(omega).compute(matrix);
    expectReferenceFactor(p, matrix, iluk::LevelRule::Sum, omega);
    for (const auto precision : {iluk::Precision::Full, iluk::Precision::Single}) {
      p.setFactorPrecision(precision).factorize(matrix);
      expectSolvesInvertFactor(p, random);
      const Dense<Scalar> x = random.dense<Scalar>(matrix.rows(), 5);
      CHECK(close<Scalar>(p.adjoint().solve(product<Scalar>(operatorOf(p).adjoint(), x)), x));
    }
  }
}

TEMPLATE_TEST_CASE_SIG("Each part of a mixed matrix gets its own kernel", "", ((bool Hermitian), Hermitian), false,
                       true) {
  Structure structure{0, {}};
  for (const Matrix& part :
       {problems::poisson(2, 70), problems::meshMatrix({2, 5000}), problems::meshMatrix({2, 1600, 3})}) {
    for (const auto& [i, j] : structureOf(part).positions)
      structure.positions.emplace_back(structure.size + i, structure.size + j);
    if (structure.size > 0) structure.positions.emplace_back(structure.size - 1, structure.size);
    structure.size += int(part.rows());
  }
  Random random(1);
  Stages<Hermitian> stages(fillIn<double>(structure, random, true), 0);
  for (const RunKind kind : {RunKind::Stencil, RunKind::Chunked, RunKind::Block3}) CHECK(stages.rowsOf(kind) > 2000);

  // L U agrees with the matrix wherever that has an entry, and the solves invert it.
  const auto p = atLevel<std::conditional_t<Hermitian, Cholesky, Lu>>(0, stages.matrix);
  const Matrix m = p.matrixL() * p.matrixU();
  CHECK(Matrix(stages.matrix.cwiseProduct(m - stages.matrix)).norm() <
        1e-13 * stages.matrix.squaredNorm() / double(m.rows()));
  const Eigen::VectorXd x = problems::randomVector(m.rows());
  CHECK(close(p.solve(m * x), x));
}

TEMPLATE_TEST_CASE("Padding carries no NaN into rows that do not depend on it", "", Lu, Cholesky) {
  // Two meshes, with their rows in turn.
  const Matrix mesh = problems::meshMatrix({2, 1500});
  Structure structure{2 * int(mesh.rows()), {}};
  for (const auto& [i, j] : structureOf(mesh).positions) {
    structure.positions.insert(structure.positions.end(), {{2 * i, 2 * j}, {2 * i + 1, 2 * j + 1}});
  }
  Random random(1);
  const Matrix matrix = fillIn<double>(structure, random, true);
  REQUIRE(Stages<false>(matrix, 0).factor.pattern.upper.stored > (matrix.nonZeros() - matrix.rows()) / 2);
  const auto p = atLevel<TestType>(0, matrix);
  for (const double poison : {std::nan(""), std::numeric_limits<double>::infinity()}) {
    for (const int poisoned : {0, 1}) {
      Eigen::MatrixXd b = random.dense<double>(matrix.rows(), 9);
      const auto clean = Eigen::seqN(1 - poisoned, mesh.rows(), 2);
      const auto columns = Eigen::seqN(0, 9);
      const Eigen::MatrixXd expected = p.solve(b), transposed = p.transpose().solve(b);
      b(Eigen::seqN(poisoned, mesh.rows(), 2), columns).setConstant(poison);
      CHECK(Eigen::MatrixXd(p.solve(b))(clean, columns) == expected(clean, columns));
      CHECK(Eigen::MatrixXd(p.transpose().solve(b))(clean, columns) == transposed(clean, columns));
    }
  }
}

// Each kernel is chosen for its structure, gives the reference's result, and is shown to be the code that ran.
#include "support/Expect.h"

using namespace support;
namespace detail = iluk::detail;
using detail::RunKind;

namespace {

/// The stages with nothing above them, so that a test can tamper with the layout between two of them.
template <bool Hermitian>
struct Stages {
  using View = detail::MatrixView<double, int, true, Hermitian ? int(Eigen::Lower) : detail::wholeMatrix>;

  Stages(const Matrix& source, int level) : matrix(source) {
    factor.pattern = *detail::findPattern(view<detail::MatrixView<double, int>>(), transform,
                                          {level, iluk::LevelRule::Sum, 1'000'000, !Hermitian});
  }

  template <class Result = View>
  Result view() const {
    return {matrix.rows(), matrix.cols(), matrix.outerIndexPtr(), nullptr, matrix.innerIndexPtr(), matrix.valuePtr()};
  }

  Eigen::VectorXd factorize() {
    detail::NumericPass<double, int>().run(view(), transform, schedule, {iluk::PivotPolicy::Replace, false, 0}, factor);
    return Eigen::Map<Eigen::VectorXd>(factor.upperValues.data(), factor.upperValues.size());
  }

  Eigen::VectorXd solve() const {
    Eigen::VectorXd x = problems::randomVector(matrix.rows());
    const detail::ScratchPool<double> scratch;
    detail::solveDense<detail::Operation::Plain>(
        detail::Inverse<double, int, Hermitian>{factor, transform, schedule, scratch}, x, x);
    return x;
  }

  /// Calls `visit(row, positionInRun)` for the rows of that kind, and returns their number.
  template <class Visit>
  int forEachRow(RunKind kind, const Visit& visit) {
    int count = 0;
    for (const auto* run = factor.pattern.runs.begin(); run + 1 != factor.pattern.runs.end(); ++run) {
      for (int row = run->begin; row < run[1].begin && run->kind == kind; ++row, ++count) visit(row, row - run->begin);
    }
    return count;
  }
  int rowsOf(RunKind kind) {
    return forEachRow(kind, [](int, int) {});
  }

  Matrix matrix;
  detail::Transform<double, int> transform;
  detail::Schedule schedule;
  detail::Factor<double, int> factor;
};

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

    // The sweeps read one row's offsets for a whole node: the first in L, the last in U.
    const int height = detail::heightOf(kind);
    stages.forEachRow(kind, [&](int row, int position) {
      if (position % height != height - 1) stages.factor.pattern.upper.heads[row].list = 0;
      if (!Hermitian && position % height != 0) stages.factor.pattern.lower.heads[row].list = 0;
    });
    CHECK(stages.solve() == x);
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

TEMPLATE_TEST_CASE_SIG("Repeating rows are eliminated by recipes", "", ((bool Hermitian), Hermitian), false, true) {
  Stages<Hermitian> stages(randomValuesOn({2, 30, problems::Stencil::Box}), 1);
  detail::Recipes& recipes = stages.factor.pattern.recipes;
  REQUIRE(std::count(recipes.ofRow.begin(), recipes.ofRow.end(), 0) < 450);
  REQUIRE(!recipes.ofRow.empty());
  const Eigen::VectorXd values = stages.factorize();

  std::fill(recipes.steps.begin(), recipes.steps.end(), 0);
  CHECK(!close(stages.factorize(), values));
  recipes = {};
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

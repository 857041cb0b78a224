// Every way of storing a matrix gives the same factor, and malformed storage a report.
#include <cstdint>

#include "support/Expect.h"
#include "support/Systems.h"

using namespace support;
using iluk::Status;

namespace {

/// Compressed rows that `Eigen::SparseMatrix` would not hold.
struct RawRows {
  std::vector<int> starts{0}, columns;
  std::vector<double> values;

  Eigen::Map<const Matrix> map() const {
    const auto n = Eigen::Index(starts.size() - 1);
    return {n, n, Eigen::Index(values.size()), starts.data(), columns.data(), values.data()};
  }
};

/// Some rows are reversed, and some entries are split in two.
RawRows disordered(const Matrix& matrix, Random& random) {
  RawRows raw;
  for (Eigen::Index row = 0; row < matrix.rows(); ++row) {
    for (Matrix::InnerIterator entry(matrix, row); entry; ++entry) {
      const std::size_t parts = random.below(20) == 0 ? 2 : 1;
      raw.columns.insert(raw.columns.end(), parts, entry.index());
      raw.values.insert(raw.values.end(), parts, entry.value() / double(parts));
    }
    if (random.below(3) == 0) {
      std::reverse(raw.columns.begin() + raw.starts.back(), raw.columns.end());
      std::reverse(raw.values.begin() + raw.starts.back(), raw.values.end());
    }
    raw.starts.push_back(int(raw.values.size()));
  }
  return raw;
}

using Triplets = std::vector<Eigen::Triplet<double>>;

/// Each of the `extras` is stored at the end of its row.
RawRows withExtras(const Matrix& matrix, const Triplets& extras) {
  RawRows raw;
  for (Eigen::Index row = 0; row < matrix.rows(); ++row) {
    for (Matrix::InnerIterator entry(matrix, row); entry; ++entry) {
      raw.columns.push_back(entry.index());
      raw.values.push_back(entry.value());
    }
    for (const auto& extra : extras) {
      if (extra.row() != row) continue;
      raw.columns.push_back(extra.col());
      raw.values.push_back(extra.value());
    }
    raw.starts.push_back(int(raw.values.size()));
  }
  return raw;
}

/// Diffusion through a rough cube, which is worth a search and fill by size. A hub joins a tenth of its cells.
Matrix roughCube(Random& random, bool withHub) {
  Structure graph = structureOf(problems::poisson(3, 20 + random.below(3)));
  const int hub = random.below(graph.size);
  for (int spoke = 0; withHub && spoke < graph.size; spoke += 10)
    graph.positions.insert(graph.positions.end(), {{hub, spoke}, {spoke, hub}});
  return withJumps(withEntries(graph.size, graph.positions, 1, 1), 6);
}

/// Entries that add nothing, at places whose mirror images are seldom stored: pairs that cancel, or zeros.
Triplets idleEntries(Random& random, int size, bool cancelling) {
  Triplets entries;
  for (int count = 1 + random.below(3); count > 0; --count) {
    const int row = random.below(size);
    const int col = random.below(size);
    const double value = cancelling ? 0.5 : 0;
    entries.emplace_back(row, col, value);
    if (cancelling) entries.emplace_back(row, col, -value);
  }
  return entries;
}

template <class Stored>
int entriesWithoutPlace(const Lu& p, const Stored& stored) {
  const Matrix factor = Matrix(p.matrixL()) + Matrix(p.matrixU());
  const Eigen::VectorXi rowPositions = p.rowPermutation().indices();
  const Eigen::VectorXi colPositions = Eigen::PermutationMatrix<Eigen::Dynamic>(p.colPermutation().inverse()).indices();
  int missing = 0;
  for (Eigen::Index line = 0; line < stored.outerSize(); ++line) {
    for (typename Stored::InnerIterator entry(stored, line); entry; ++entry) {
      const int* const start = factor.outerIndexPtr() + rowPositions[entry.row()];
      const int* const columns = factor.innerIndexPtr();
      missing += !std::binary_search(columns + start[0], columns + start[1], colPositions[entry.col()]);
    }
  }
  return missing;
}

}  // namespace

TEMPLATE_TEST_CASE("Every storage of a matrix gives its factor", "", Lu, Cholesky) {
  for (int seed = 0; seed < 45; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Matrix matrix = randomMatrix<double>(random, std::is_same_v<TestType, Cholesky>);
    TestType p;
    p.setLevel(seed % 4 == 3 ? iluk::AutoLevel : seed % 4).setOrdering(iluk::Ordering(seed % 3));
    if constexpr (std::is_same_v<TestType, Lu>)
      p.setMatching(seed % 5 == 0 ? iluk::Matching::On : iluk::Matching::Auto);
    const auto check = [&](const auto& stored) {
      expectReferenceFactor(p.compute(stored), matrix);
      p.factorize(stored);
      expectReferenceFactor(p, matrix);
    };

    const RawRows raw = disordered(matrix, random);
    check(raw.map());
    Matrix uncompressed = matrix;
    uncompressed.reserve(Eigen::VectorXi::Constant(matrix.rows(), 2));
    REQUIRE(!uncompressed.isCompressed());
    check(uncompressed);
    check(Eigen::Ref<const Matrix>(uncompressed));
    check(Eigen::SparseMatrix<double>(matrix));
    check(0.5 * matrix + 0.5 * matrix);
  }
}

TEST_CASE("Rows of an unsorted map can be given as a block") {
  const RawRows raw{{0, 2, 4}, {1, 0, 1, 0}, {1, 4, 3, 2}};
  expectReferenceFactor(atLevel(0, raw.map().middleRows(0, 2)), matrixOf({{4, 1}, {2, 3}}));
}

TEMPLATE_TEST_CASE("Repeated entries that cancel leave a zero row", "", Lu, Cholesky) {
  const RawRows raw{{0, 1, 5}, {0, 1, 0, 1, 0}, {1, 1, 2, -1, -2}};
  for (const int level : {iluk::AutoLevel, 0}) {
    expectFailure(atLevel<TestType>(level, raw.map()), Eigen::NumericalIssue, Status::ZeroRow, 1);
  }
}

TEST_CASE("A replaced pivot does not depend on how repeated entries are split") {
  // The first row of each is (0, 4).
  for (const RawRows& raw :
       {RawRows{{0, 2, 4}, {1, 1, 0, 1}, {2, 2, 4, 1}}, RawRows{{0, 3, 5}, {1, 1, 1, 0, 1}, {1e6, 4, -1e6, 4, 1}}}) {
    const Lu p = atLevel(0, raw.map());
    CHECK(p.report().replacedPivots == 1);
    CHECK(p.matrixU().coeff(0, 0) == 4);
  }
}

TEST_CASE("Entries that add nothing have their places in every factor, and do it no harm") {
  int searchesBySize = 0;
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Matrix matrix = roughCube(random, seed % 3 == 2);
    const RawRows raw = withExtras(matrix, idleEntries(random, int(matrix.rows()), seed % 2 == 0));
    const bool searches = seed / 2 % 2 == 0;
    Bicgstab<> solver;
    Lu& p = solver.preconditioner();
    if (!searches) p.setLevel(3).setFillThreshold(0.01).setOrdering(iluk::Ordering(random.below(4)));
    const Eigen::Index ofSum = expectSolved(solver, matrix);
    const auto check = [&](const auto& stored) {
      REQUIRE(p.compute(stored).info() == Eigen::Success);
      CHECK(entriesWithoutPlace(p, stored) == 0);
      const Eigen::VectorXd b = problems::rightHandSide(matrix).normalized();
      const Eigen::VectorXd x = solver.solve(b);
      CHECK((matrix * x - b).norm() < 1e-6);
      // The search may fairly choose another recipe for another pattern.
      if (!searches) CHECK(solver.iterations() <= 2 * ofSum + 2);
    };
    check(raw.map());
    searchesBySize += searches && p.report().fillThreshold > 0;
    // The same arrays, read as columns.
    check(Eigen::Map<const Eigen::SparseMatrix<double>>(matrix.rows(), matrix.cols(), raw.starts.back(),
                                                        raw.starts.data(), raw.columns.data(), raw.values.data()));
  }
  CHECK(searchesBySize >= 4);
}

TEST_CASE("The symmetry of a pattern depends on its places alone") {
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Matrix matrix = randomMatrix<double>(random, seed % 4 > 0);
    const Triplets extras = idleEntries(random, int(matrix.rows()), seed % 2 == 0);
    Mask places = maskOf(matrix);
    const auto check = [&](const RawRows& raw, bool ascending) {
      const iluk::detail::MatrixView<double, int> rows{
          matrix.rows(), matrix.cols(), raw.starts.data(), nullptr, raw.columns.data(), raw.values.data(), ascending};
      const iluk::detail::Traits traits = iluk::detail::findTraits(rows, false);
      CHECK(traits.symmetricPattern == (places == places.transpose()).all());
      CHECK(traits.entries == places.count());
    };
    check(withExtras(matrix, {}), true);
    check(disordered(matrix, random), false);
    for (const auto& extra : extras) places(extra.row(), extra.col()) = true;
    check(withExtras(matrix, extras), false);
  }
}

TEST_CASE("A lone zero has its place, though its row and its column hash alike") {
  const int row = 99'175, col = 19'818;
  REQUIRE(iluk::detail::scrambled(row) >> 32 == iluk::detail::scrambled(col) >> 32);
  Matrix matrix = tridiagonal(row + 1);
  matrix.insert(row, col) = 0;
  Lu p;
  REQUIRE(p.setLevel(2).setFillThreshold(0.01).compute(matrix).info() == Eigen::Success);
  CHECK(entriesWithoutPlace(p, matrix) == 0);
}

TEST_CASE("The matrix may have another index type and may be a view") {
  const Matrix matrix = problems::poisson(2, 6), lower = matrix.triangularView<Eigen::Lower>();
  expectReferenceFactor(atLevel(1, Sparse<double, std::int64_t>(matrix)), matrix);
  expectReferenceFactor(atLevel(1, lower.selfadjointView<Eigen::Lower>()), matrix);
  expectReferenceFactor(atLevel(1, lower.transpose()), Matrix(lower.transpose()));
  expectReferenceFactor(atLevel(1, matrix.block(3, 3, 20, 20)), Matrix(matrix.block(3, 3, 20, 20)));

  Matrix tall = matrix;
  tall.conservativeResize(36, 40);
  CHECK(atLevel(1, tall.middleRows(0, 30)).report().status == Status::NotSquare);
}

TEST_CASE("IC(k) reads only its triangle") {
  const Matrix matrix = problems::poisson(2, 6);
  const Matrix rubbish =
      Matrix(matrix.triangularView<Eigen::Lower>()) + withEntries(36, {{0, 30}, {4, 5}}, 0, std::nan(""));
  expectReferenceFactor(atLevel<Cholesky>(1, rubbish), matrix);
  expectReferenceFactor(atLevel<Cholesky>(1, Eigen::SparseMatrix<double>(rubbish)), matrix);
  expectReferenceFactor(atLevel<iluk::IncompleteCholeskyK<double, Eigen::Upper>>(1, rubbish.transpose()), matrix);
  expectReferenceFactor(atLevel<iluk::IncompleteCholeskyK<double, Eigen::Lower | Eigen::Upper>>(1, matrix), matrix);
}

TEMPLATE_TEST_CASE("An empty matrix succeeds and a rectangular one does not", "", Lu, Cholesky) {
  for (const int level : {iluk::AutoLevel, 2}) {
    TestType p;
    p.setLevel(level).setOrdering(iluk::Ordering(GENERATE(0, 1, 2, 3))).compute(Matrix(0, 0));
    CHECK(p.report().status == Status::Success);
    p.factorize(Matrix(0, 0));
    CHECK(p.report().status == Status::Success);
    CHECK(Eigen::VectorXd(p.solve(Eigen::VectorXd())).size() == 0);
    CHECK(p.matrixL().rows() == 0);
    expectFailure(p.compute(matrixOf({{1, 2, 3}, {4, 5, 6}})), Eigen::InvalidInput, Status::NotSquare);
  }
}

TEMPLATE_TEST_CASE("Malformed index arrays are reported with their row", "", Lu, Cholesky) {
  TestType p(tridiagonal(3));
  const std::vector<double> ones{1, 1, 1};
  for (const RawRows& raw : {RawRows{{0, 1, 2, 3}, {0, 3, 2}, ones}, RawRows{{0, 1, 2, 3}, {0, -1, 2}, ones},
                             RawRows{{0, 2, 1, 3}, {0, 1, 2}, ones}}) {
    p.factorize(raw.map());
    expectFailure(p, Eigen::InvalidInput, Status::MalformedMatrix, 1);
  }
}

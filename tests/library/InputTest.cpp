// Every way of storing a matrix gives the same factor, and malformed storage a report.
#include <cstdint>

#include "support/Expect.h"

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

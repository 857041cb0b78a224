// The lists of positions that a reused pattern gets: when they are made, and that they change nothing but the time.
#include <cstring>

#include "problems/Mesh.h"
#include "support/Stages.h"

using namespace support;
using iluk::Ordering;
using iluk::PivotPolicy;
using iluk::Status;

namespace {

Matrix smallMesh(bool hermitian, int seed = 1, int dimensions = 2) {
  Random random(seed);
  return fillIn<double>(structureOf(problems::meshMatrix({dimensions, 200})), random, hermitian);
}

template <class Values>
bool sameBits(const Values& a, const Values& b) {
  return a.size() == b.size() && std::memcmp(a.data(), b.data(), std::size_t(a.size()) * sizeof(double)) == 0;
}

/// With the lists, which only the last of its passes has made.
template <class Preconditioner, class MatrixType>
Preconditioner reused(Preconditioner p, const MatrixType& matrix) {
  const std::size_t bytes = p.compute(matrix).report().bytes;
  for (int pass = 2; pass < detail::passesBeforeListing; ++pass) p.factorize(matrix);
  REQUIRE(p.report().bytes == bytes);
  p.factorize(matrix);
  REQUIRE(p.report().bytes > bytes);
  REQUIRE(p.report().bytes <= 3 * bytes);
  return p;
}

/// Factorizes `next` with the lists of `first`, and with none. Returns the report.
template <class Preconditioner, class MatrixType>
iluk::Report expectUnchanged(Preconditioner plain, const MatrixType& first, const MatrixType& next) {
  Preconditioner listed = reused(plain, first);
  listed.factorize(next);
  plain.compute(first).factorize(next);
  CHECK(listed.report().status == plain.report().status);
  CHECK(listed.report().row == plain.report().row);
  CHECK(listed.report().replacedPivots == plain.report().replacedPivots);
  CHECK(listed.report().shift == plain.report().shift);
  CHECK(sameBits(listed.matrixL().coeffs(), plain.matrixL().coeffs()));
  CHECK(sameBits(listed.matrixU().coeffs(), plain.matrixU().coeffs()));
  return listed.report();
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("A reused mesh is eliminated by scripts", "", ((bool Hermitian), Hermitian), false, true) {
  Stages<Hermitian> stages(smallMesh(true), 1, Ordering::RCM);
  const Eigen::VectorXd values = stages.factorize();
  detail::Scripts<int>& scripts = stages.numeric.scripts();
  REQUIRE(scripts.all.empty());
  stages.listPositions();
  int rows = 0;
  for (const detail::Script& script : scripts.all) rows += script.rows;
  CHECK(rows == stages.matrix.rows());
  CHECK(scripts.all.size() < rows);

  // The lists say where each entry of A goes, so its indices are not read.
  std::fill_n(stages.matrix.innerIndexPtr(), stages.matrix.nonZeros(), 0);
  CHECK(sameBits(stages.factorize(), values));
  for (detail::Script& script : scripts.all) script.updates = 0;
  CHECK(!close(stages.factorize(), values));
}

TEMPLATE_TEST_CASE("Lists change no bit under any setting", "", Lu, Cholesky) {
  constexpr bool hermitian = std::is_same_v<TestType, Cholesky>;
  for (int variant = 0; variant < 6; ++variant) {
    CAPTURE(variant);
    const Matrix first = smallMesh(hermitian, 1, 2 + variant / 5), next = -smallMesh(hermitian, 2, 2 + variant / 5);
    TestType p;
    p.setLevel(variant % 3).setOrdering(variant < 2 ? Ordering::Natural : Ordering::TwistedRCM);
    p.setRelaxation(variant % 2 * 0.97);
    if (variant == 2) p.setFillThreshold(0.01);
    if (variant == 3) p.setFactorPrecision(iluk::Precision::Single);
    if constexpr (!hermitian) p.setMatching(variant == 4 ? iluk::Matching::On : iluk::Matching::Off);
    CHECK(expectUnchanged(p, first, next).status == Status::Success);
    expectUnchanged(p, Eigen::SparseMatrix<double>(first), Eigen::SparseMatrix<double>(next));
  }
}

TEMPLATE_TEST_CASE("Lists serve gaps between lines and repeated entries", "", Lu, Cholesky) {
  const Matrix mesh = smallMesh(true);
  Matrix gapped = mesh;
  gapped.reserve(Eigen::VectorXi::Constant(mesh.rows(), 2));
  expectUnchanged(TestType().setLevel(1), mesh, gapped);
  expectUnchanged(TestType().setLevel(1), gapped, mesh);

  // Each line backwards, and then again.
  std::vector<int> starts{0}, indices;
  std::vector<double> values;
  for (int copy = 0; copy < 2 * mesh.rows(); ++copy) {
    for (Matrix::ReverseInnerIterator entry(mesh, copy / 2); entry; --entry) {
      indices.push_back(entry.index());
      values.push_back(entry.value() / (1 + 2 * (copy % 2)));
    }
    if (copy % 2 == 1) starts.push_back(int(indices.size()));
  }
  const Eigen::Map<const Matrix> doubled(mesh.rows(), mesh.cols(), starts.back(), starts.data(), indices.data(),
                                         values.data());
  expectUnchanged(TestType().setLevel(1), doubled, doubled);

  // Without a diagonal, pivots are replaced or shifted by the sizes of the summed entries.
  std::vector<double> hollow = values;
  for (int row = 0; row < mesh.rows(); ++row) {
    for (int at = starts[row]; at < starts[row + 1]; ++at) {
      if (indices[at] == row) hollow[at] = 0;
    }
  }
  expectUnchanged(TestType().setLevel(1), doubled,
                  {mesh.rows(), mesh.cols(), starts.back(), starts.data(), indices.data(), hollow.data()});
}

TEST_CASE("Lists change no replaced pivot and no shift and no failure") {
  const Matrix mesh = smallMesh(true);
  Matrix hollow = mesh, poisoned = mesh;
  hollow.diagonal().setZero();
  poisoned.coeffRef(150, 150) = std::numeric_limits<double>::quiet_NaN();

  Lu p;
  p.setLevel(1).setOrdering(Ordering::RCM);
  CHECK(expectUnchanged(p, mesh, hollow).replacedPivots > 0);
  CHECK(expectUnchanged(p, mesh, poisoned).status == Status::NonFiniteEntry);
  CHECK(expectUnchanged(p.setPivotPolicy(PivotPolicy::Shift), mesh, hollow).shift > 0);
  CHECK(expectUnchanged(p.setPivotPolicy(PivotPolicy::Fail), mesh, hollow).status == Status::ZeroPivot);
  CHECK(expectUnchanged(Cholesky().setLevel(1), mesh, hollow).shift > 0);
  CHECK(expectUnchanged(Cholesky().setLevel(1), mesh, poisoned).status == Status::NonFiniteEntry);

  // The last row's multipliers overflow.
  Matrix spread = mesh * 1e-200;
  spread.row(mesh.rows() - 1) = mesh.row(mesh.rows() - 1) * 1e200;
  const iluk::Report report = expectUnchanged(Lu().setLevel(0), mesh, spread);
  CHECK(report.status == Status::Overflow);
  CHECK(report.row == mesh.rows() - 1);
}

TEMPLATE_TEST_CASE("A changed pattern is noticed after the lists are made", "", Lu, Cholesky) {
  TestType p = reused(TestType().setLevel(1), smallMesh(true));
  const Matrix other = problems::shuffled(smallMesh(true));
  p.factorize(other);
  CHECK(p.report().analyses == 2);
  CHECK(p.report().bytes == atLevel<TestType>(1, other).report().bytes);
  expectReferenceFactor(p, other);
}

TEMPLATE_TEST_CASE_SIG("Scripts stop at twice the memory of the factor", "", ((bool Hermitian), Hermitian), false,
                       true) {
  Stages<Hermitian> stages(smallMesh(true, 1, 3), 4, Ordering::RCM);
  const Eigen::VectorXd values = stages.factorize();
  const std::size_t before = stages.numeric.bytes();
  stages.listPositions();
  int rows = 0;
  for (const detail::Script& script : stages.numeric.scripts().all) rows += script.rows;
  CHECK(rows > 0);
  CHECK(rows < stages.matrix.rows());
  CHECK(stages.numeric.bytes() - before <= 2 * stages.factor.bytes());
  CHECK(sameBits(stages.factorize(), values));
}

TEST_CASE("Rows too long for a script are left to the row-addition loop") {
  Structure structure = structureOf(problems::meshMatrix({2, 400}));
  for (int i = 0; i < structure.size; ++i) structure.positions.insert(structure.positions.end(), {{20, i}, {350, i}});
  Random random(1);
  const Matrix matrix = fillIn<double>(structure, random, true);
  expectUnchanged(Lu().setLevel(0), matrix, matrix);
  expectUnchanged(Cholesky().setLevel(0), matrix, matrix);
}

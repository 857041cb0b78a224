// The stages of Multilevel on small matrices, against dense algebra.
#include <Eigen/Cholesky>

#include "Fixtures.h"

using namespace support;

namespace {

namespace detail = iluk::detail;

template <int Part = detail::wholeMatrix, class SparseType>
auto viewOfPart(const SparseType& m) {
  return detail::MatrixView<typename SparseType::Scalar, int, bool(SparseType::IsRowMajor), Part>{
      m.rows(), m.cols(), m.outerIndexPtr(), nullptr, m.innerIndexPtr(), m.valuePtr()};
}

template <class Scalar, class Value>
Dense<Scalar> denseOf(const detail::SparseRows<Value, int>& sparse) {
  Dense<Scalar> dense = Dense<Scalar>::Zero(sparse.rows(), sparse.cols);
  for (Eigen::Index row = 0; row < sparse.rows(); ++row) {
    sparse.forEachInRow(row, [&](Eigen::Index col, const Value& value) { dense(row, col) += Scalar(value); });
  }
  return dense;
}

template <class Factor, class Scalar = typename Factor::Scalar>
detail::Hierarchy<Factor> hierarchyOf(const Sparse<Scalar>& matrix, Eigen::Index unknowns,
                                      const Dense<Scalar>& modes = {}) {
  detail::NodeTable<int> nodes{unknowns};
  for (int row = 0; row < matrix.rows(); ++row) nodes.slotOfRow.pushBack(row);
  nodes.rows = nodes.slotOfRow;
  const detail::NaturalForm<double, int> form{};
  const detail::Band<Scalar, int> band(viewOfPart(matrix), nodes, form);
  detail::Hierarchy<Factor> hierarchy;
  hierarchy.coarsen(band, band.modesFrom(detail::modesOf<Scalar>(modes), [](Eigen::Index) { return 1; }), matrix.rows(),
                    form);
  REQUIRE(hierarchy.factorize(1));
  return hierarchy;
}

}  // namespace

TEST_CASE("The coarse matrix is the Galerkin product for every kind of view") {
  using Complex = std::complex<double>;
  const Sparse<Complex> matrix = withPhases(problems::meshMatrix({2, 200}));
  Random random(1);
  const Eigen::MatrixXcd mode = 1 + 0.2 * random.dense<Complex>(matrix.rows(), 1).array();
  auto hierarchy = hierarchyOf<iluk::IncompleteCholeskyK<Complex>>(matrix, 1, mode);
  const auto& level = hierarchy.levels()[0];
  const Eigen::MatrixXcd t = denseOf<Complex>(level.transfer.prolongation);
  const auto isProductOf = [&](const Sparse<Complex>& fine) {
    return close<Complex>(denseOf<Complex>(level.matrix()), product<Complex>(t.adjoint(), fine * t));
  };
  CHECK(isProductOf(matrix));

  Sparse<Complex> general = matrix;
  general.coeffs() = random.dense<Complex>(matrix.nonZeros(), 1);
  const Sparse<Complex> hermitian = general + Sparse<Complex>(general.adjoint());
  const auto check = [&](const auto& view, const Sparse<Complex>& whole) {
    hierarchy.update(view);
    CHECK(isProductOf(whole));
  };
  check(viewOfPart(general), general);
  check(viewOfPart<Eigen::Lower>(hermitian), hermitian);
  check(viewOfPart(Eigen::SparseMatrix<Complex>(general)), general);
  check(viewOfPart<Eigen::Upper>(Eigen::SparseMatrix<Complex>(hermitian)), hermitian);
}

TEST_CASE("The coarse space holds the rigid motions away from the ground") {
  const problems::Mesh mesh{2, 400, 2};
  const Matrix matrix = problems::meshMatrix(mesh);
  const Eigen::MatrixXd positions = problems::meshPositions(mesh), motions = rigidMotions(positions);
  Eigen::MatrixXd t = denseOf<double>(hierarchyOf<Cholesky>(matrix, 2, motions).levels()[0].transfer.prolongation);
  CHECK(5 * t.cols() < t.rows());
  Eigen::MatrixXd wanted = motions;
  for (Eigen::Index row = 0; row < t.rows(); ++row) {
    if (positions(0, row / 2) > 1.5) continue;
    t.row(row).setZero();
    wanted.row(row).setZero();
  }
  const Eigen::MatrixXd normal = product<double>(t.transpose(), t);
  const Eigen::MatrixXd fit = product<double>(t, normal.llt().solve(product<double>(t.transpose(), wanted)));
  CHECK(fit.isApprox(wanted, 1e-5));
}

TEST_CASE("The cycle is symmetric and positive definite even for a singular or rough matrix") {
  const Matrix mesh = problems::meshMatrix({2, 1500});
  for (const Matrix& matrix : {mesh, floating(mesh), withJumps(mesh, 8)}) {
    const auto hierarchy = hierarchyOf<Cholesky>(matrix, 1);
    REQUIRE(hierarchy.levels().size() > 1);
    const auto smoother = atLevel<Cholesky>(0, matrix);
    const auto smooth = [&](const double* given, double* x) { detail::smoothWith(smoother, given, x); };
    Eigen::MatrixXd b = Eigen::MatrixXd::Identity(matrix.rows(), matrix.rows());
    for (Eigen::Index col = 0; col < b.cols(); ++col) hierarchy.apply(smooth, &b(0, col), &b(0, col));
    CHECK(b.isApprox(b.transpose(), 1e-9));
    CHECK(b.llt().info() == Eigen::Success);
  }
}

TEST_CASE("Lanczos finds the eigenvalues of a small matrix") {
  const Eigen::Vector4d eigenvalues(0.25, 1, 3, 10);
  Eigen::Matrix4d work = Eigen::Matrix4d::Ones();
  const auto matrix = [&](const double* x, double* y) {
    for (int i = 0; i < 4; ++i) y[i] = 2 * eigenvalues[i] * x[i];
  };
  const auto inverse = [](const double* x, double* y) { std::transform(x, x + 4, y, [](double v) { return v / 2; }); };
  const detail::LanczosMatrix tridiagonal = detail::runLanczos(matrix, inverse, work.data(), 4, 4);
  REQUIRE(tridiagonal.rows() == 4);
  for (int rank = 0; rank < 4; ++rank) CHECK(std::abs(tridiagonal.eigenvalue(rank) - eigenvalues[rank]) < 1e-4);

  work.setOnes();
  const auto [least, greatest] = detail::eigenvalueRange(matrix, inverse, work.data(), 4);
  CHECK(std::abs(least - eigenvalues[0]) < 1e-4);
  CHECK(std::abs(greatest - eigenvalues[3]) < 1e-4);
}

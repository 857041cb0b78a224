// Scalars that are not built in go through the same stages, and give what `double` gives.
#include <iluk/IncompleteCholeskyK.h>
#include <iluk/IncompleteLUK.h>

#include <unsupported/Eigen/AutoDiff>

#include "Boxed.h"
#include "problems/System.h"
#include "support/Catch.h"
#include "support/Samples.h"

using namespace support;
using problems::Vector;

namespace {

/// It has expression templates, and its derivatives are on the heap.
using Dual = Eigen::AutoDiffScalar<Eigen::VectorXd>;

}  // namespace

TEMPLATE_TEST_CASE("A dual number carries the derivative through the factor", "", iluk::IncompleteLUK<Dual>,
                   iluk::IncompleteCholeskyK<Dual>) {
  const Dual t(2, 1, 0);
  const Sparse<Dual> matrix = problems::poisson(2, 9).unaryExpr([&](double value) { return Dual(t * value); });
  const Vector<Dual> b = Vector<Dual>::Constant(matrix.rows(), Dual(1, Eigen::VectorXd::Zero(1)));
  for (const int level : {iluk::AutoLevel, 0, 2}) {
    TestType p;
    const Vector<Dual> x = p.setLevel(level).compute(matrix).solve(b);
    REQUIRE(p.report().status == iluk::Status::Success);
    // The factor of t A is t times that of A, so x' = -x / t.
    for (const Dual& entry : x) CHECK(std::abs(entry.derivatives()[0] / entry.value() + 0.5) < 1e-12);
  }
}

TEMPLATE_TEST_CASE("A scalar that only has NumTraits gives the results of double", "",
                   iluk::IncompleteLUK<boxed::Number>, iluk::IncompleteCholeskyK<boxed::Number>) {
  using boxed::Number;
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Matrix matrix = randomMatrix<double>(random, true);
    const Eigen::MatrixXd b = random.dense<double>(matrix.rows(), 5);
    const auto configure = [&](auto& p) {
      p.setLevel(seed % 3).setOrdering(iluk::Ordering(seed % 4)).setRelaxation(seed % 2);
      p.setFillThreshold(seed < 6 ? 0 : 1e-3).setDroptol(seed % 5 == 0 ? 0.01 : 0);
    };
    TestType p;
    std::conditional_t<std::is_same_v<TestType, iluk::IncompleteLUK<Number>>, iluk::IncompleteLUK<double>,
                       iluk::IncompleteCholeskyK<double>>
        plain;
    configure(p);
    configure(plain);
    p.compute(Sparse<Number>(matrix.cast<Number>()));
    REQUIRE(p.nonZeros() == plain.compute(matrix).nonZeros());
    CHECK(p.matrixL().nonZeros() == plain.matrixL().nonZeros());
    CHECK(p.matrixU().nonZeros() == plain.matrixU().nonZeros());
    const Eigen::Matrix<Number, Eigen::Dynamic, Eigen::Dynamic> x = p.adjoint().solve(b.cast<Number>());
    CHECK(x.unaryExpr([](const Number& value) { return value.get(); }).isApprox(Eigen::MatrixXd(plain.solve(b))));
  }
}

TEST_CASE("Such a scalar is matched, and its bad values are named") {
  using boxed::Number;
  iluk::IncompleteLUK<Number> p(Sparse<Number>(matrixOf({{gap, 4}, {2, gap}}).cast<Number>()));
  const Vector<Number> x = p.solve(Vector<Number>::Ones(2));
  CHECK(std::abs(x[0].get() - 0.5) + std::abs(x[1].get() - 0.25) < 1e-15);
  p.compute(Sparse<Number>(matrixOf({{1, gap}, {gap, std::nan("")}}).cast<Number>()));
  CHECK(p.info() != Eigen::Success);
  CHECK(p.report().row == 1);
}

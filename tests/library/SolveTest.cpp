// Every kind of right-hand side and destination.
#include <iluk/Frozen.h>

#include <thread>

#include "platforms/Operands.h"
#include "support/Expect.h"

using namespace support;
using Eigen::MatrixXd;
using Eigen::VectorXd;

TEST_CASE("solve takes aliases and expressions and blocks and strides") {
  Lu p;
  p.setLevel(1).setOrdering(GENERATE(iluk::Ordering::Natural, iluk::Ordering::RCM));
  p.compute(problems::assemble({2, 6, problems::Stencil::Star, 1, 1}));
  constexpr int n = 36;
  Random random(1);
  const MatrixXd x = random.dense<double>(n, 10), b = product(operatorOf(p), x);

  VectorXd v = b.col(0);
  v = p.solve(v);
  CHECK(close(v, x.col(0)));
  v = b.col(0);
  v = p.solve(v + b.col(1));
  CHECK(close(v, x.col(0) + x.col(1)));
  v -= 2 * p.solve(b.col(1));
  CHECK(close(v, x.col(0) - x.col(1)));

  for (const int shift : {-3, 3}) {
    VectorXd longer = VectorXd::Zero(n + 6);
    longer.segment(3, n) = b.col(0);
    longer.segment(3 + shift, n) = p.solve(longer.segment(3, n));
    CHECK(close(longer.segment(3 + shift, n), x.col(0)));
  }

  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> byRows = b;
  byRows.col(2) = p.solve(byRows.col(1));
  CHECK(close(byRows.col(2), x.col(1)));
  byRows = b;
  byRows = p.solve(byRows);
  CHECK(close(byRows, x));

  MatrixXd overlapping = b;
  overlapping.rightCols(9) = p.solve(overlapping.leftCols(9));
  CHECK(close(overlapping.rightCols(9), x.leftCols(9)));
  v.reverse() = p.solve(b.col(0));
  CHECK(close(v.reverse(), x.col(0)));
  CHECK(MatrixXd(p.solve(MatrixXd(n, 0))).rows() == n);

  const Eigen::VectorXcd complex = p.solve(b.col(0) + Complex(0, 1) * b.col(1));
  CHECK(close(complex.real(), x.col(0)));
  CHECK(close(complex.imag(), x.col(1)));
}

TEST_CASE("solve takes sparse right-hand sides") {
  const Lu p = atLevel(1, problems::poisson(2, 5));
  const Eigen::SparseMatrix<double> b = arrow(25).leftCols(11);
  const MatrixXd expected = p.solve(b.toDense());
  Eigen::SparseMatrix<double> x = b;
  x = p.solve(x);
  CHECK(close(x.toDense(), expected));
  const Matrix byRows = p.solve(Matrix(b));
  CHECK(close(byRows.toDense(), expected));
  const Eigen::SparseVector<double> column = b.col(3), solution = p.solve(column);
  CHECK(close(solution.toDense(), expected.col(3)));
}

namespace {

void expectClaim(bool holds, const char* claim) {
  INFO(claim);
  CHECK(holds);
}

}  // namespace

TEST_CASE("solve takes slices and indexed and reshaped and reversed views") {
  Lu p;
  p.setLevel(1).setOrdering(GENERATE(iluk::Ordering::Natural, iluk::Ordering::RCM));
  const MatrixXd x = Random(1).dense<double>(36, 11);
  operands::checkViews(p, x, x, expectClaim);  // The identity takes another path.

  p.compute(problems::assemble({2, 6, problems::Stencil::Star, 1, 1}));
  const MatrixXd b = product(operatorOf(p), x);
  operands::checkViews(p, b, x, expectClaim);

  const Eigen::ArrayXd array = p.solve(b.array().col(0).matrix());
  CHECK(close(array.matrix(), x.col(0)));

  const auto even = Eigen::seqN(0, 36, 2), odd = Eigen::seqN(1, 36, 2);
  Eigen::VectorXcd pairs = Eigen::VectorXcd::Zero(72);
  pairs(even) = Complex(1, 2) * b.col(0);
  pairs(odd) = p.solve(pairs(even));
  CHECK(operands::agree(pairs(odd), Complex(1, 2) * x.col(0)));
}

TEST_CASE("A complex transposed solve writes a repeated index as an assignment does") {
  const Sparse<Complex> matrix = tridiagonal(3).cast<Complex>() * Complex(1, 2);
  const auto p = atLevel<iluk::IncompleteLUK<Complex>>(0, matrix);
  const Eigen::VectorXcd x = Random(1).dense<Complex>(3, 1), b = matrix.transpose() * x;
  Eigen::VectorXcd two(2);
  two(std::vector<int>{0, 1, 1}) = p.transpose().solve(b);
  CHECK(operands::agree(two, Eigen::Vector2cd(x[0], x[2])));
}

TEST_CASE("A solve expression outlives the temporaries that it was made of") {
  const iluk::Frozen<Lu> frozen(atLevel(1, problems::assemble({2, 6, problems::Stencil::Star, 1, 1})));
  const Lu& p = frozen.factor();
  const MatrixXd m = operatorOf(p), x = Random(1).dense<double>(36, 11);
  const MatrixXd b = product(m, x), transposedB = product<double>(m.transpose(), x);
  operands::checkStored([&]() -> const Lu& { return p; }, b, x, expectClaim);
  operands::checkStored([&]() -> const iluk::Frozen<Lu>& { return frozen; }, b, x, expectClaim);
  operands::checkStored([&] { return p.transpose(); }, transposedB, x, expectClaim);

  // A plain matrix is not copied, as every iteration of a solver passes one.
  CHECK(&p.solve(b).rhs() == &b);
}

TEST_CASE("A right-hand side of the wrong size gives NaN") {
  const VectorXd x = Lu(tridiagonal(5)).solve(VectorXd::Ones(4));
  CHECK(x.size() == 4);
  CHECK(x.array().isNaN().all());
}

TEST_CASE("Many threads may solve at once") {
  const Lu p(problems::shuffled(problems::poisson(2, 30)));
  const VectorXd b = problems::randomVector(900), expected = p.solve(b);
  // More threads than the pool has work vectors.
  std::vector<int> mismatches(12, 0);
  std::vector<std::thread> threads;
  threads.reserve(mismatches.size());
  for (int& count : mismatches) {
    threads.emplace_back([&] {
      for (int repeat = 0; repeat < 100; ++repeat) count += VectorXd(p.solve(b)) != expected;
    });
  }
  for (std::thread& thread : threads) thread.join();
  CHECK(mismatches == std::vector<int>(12, 0));
}

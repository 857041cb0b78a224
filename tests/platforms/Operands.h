// The kinds of right-hand side and destination whose handling depends on Eigen's version or options.
#pragma once

#include <Eigen/SparseCore>
#include <vector>

namespace operands {

template <class Scalar>
using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;
template <class Scalar>
using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

/// A plain loop, which compiles quickly for every kind of expression. A NaN agrees with nothing.
template <class Actual, class Expected>
bool agree(const Actual& actual, const Expected& expected) {
  bool same = actual.rows() == expected.rows() && actual.cols() == expected.cols();
  for (Eigen::Index row = 0; same && row < actual.rows(); ++row) {
    for (Eigen::Index col = 0; same && col < actual.cols(); ++col) {
      same = std::abs(actual(row, col) - expected(row, col)) < 1e-9;
    }
  }
  return same;
}

// In the functions below, `x` is the solution for `b`, which has more columns than a panel and not a multiple of that.
// `expect(holds, claim)` takes each result.

template <class Solver, class Scalar, class Expect>
void checkViews(const Solver& solver, const Dense<Scalar>& b, const Dense<Scalar>& x, const Expect& expect) {
  const Eigen::Index n = b.rows(), cols = b.cols();
  const auto gives = [&](const auto& rhs, const auto& expected) {
    return agree(Dense<Scalar>(solver.solve(rhs)), expected);
  };

  const auto even = Eigen::seqN(0, n, 2);
  const auto odd = Eigen::seqN(1, n, Eigen::fix<2>);
  Vector<Scalar> pairs = Vector<Scalar>::Zero(2 * n);
  pairs(even) = b.col(0);
  expect(gives(pairs(even), x.col(0)), "a slice is read");
  pairs(odd) = solver.solve(pairs(even));
  expect(agree(pairs(odd), x.col(0)) && agree(pairs(even), b.col(0)), "a slice is written, and nothing beside it");

  Dense<Scalar> wide = Dense<Scalar>::Zero(3, 2 * n);
  for (Eigen::Index i = 0; i < n; ++i) wide(1, 2 * i + 1) = b(i, 0);
  expect(gives(wide(1, odd).transpose(), x.col(0)), "a slice of a row is read");
  wide(2, even) = solver.solve(b.col(0));
  expect(agree(wide(2, even), x.col(0).transpose()), "a slice of a row is written");

  std::vector<Eigen::Index> rotated;
  for (Eigen::Index i = 1; i <= n; ++i) rotated.push_back(i % n);
  Dense<Scalar> work = b;
  work(rotated, Eigen::seqN(0, cols)) = solver.solve(work);
  expect(agree(work(rotated, Eigen::seqN(0, cols)), x), "an indexed view of the right-hand side is written");
  work(rotated, Eigen::seqN(0, cols)) = b;
  work = solver.solve(work(rotated, Eigen::seqN(0, cols)));
  expect(agree(work, x), "an indexed view of the destination is read");

  Vector<Scalar> flat = b.reshaped();
  expect(gives(flat.reshaped(n, cols), x), "a reshaped vector is read");
  flat.template reshaped<Eigen::RowMajor>(n, cols) = solver.solve(flat.reshaped(n, cols));
  expect(agree(flat.template reshaped<Eigen::RowMajor>(n, cols), x), "a reshaped alias is written");

  work = b.reverse();
  expect(gives(work.reverse(), x), "a reversed matrix is read");
  using Strides = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
  Eigen::Map<Dense<Scalar>, Eigen::Unaligned, Strides> backwards(&work(n - 1, cols - 1), n, cols,
                                                                 Strides(-work.outerStride(), -1));
  work = solver.solve(backwards);
  expect(agree(work, x), "an alias with negative strides is read");
  backwards = solver.solve(b);
  expect(agree(backwards, x), "a map with negative strides is written");

  work = b;
  work.rightCols(cols - 1) = solver.solve(work.leftCols(cols - 1));
  expect(agree(work.rightCols(cols - 1), x.leftCols(cols - 1)), "overlapping blocks are solved");
}

template <class Solver, class Scalar, class Expect>
void checkSparse(const Solver& solver, const Dense<Scalar>& b, const Dense<Scalar>& x, const Expect& expect) {
  const Eigen::SparseMatrix<Scalar> sparse = b.sparseView(), solution = solver.solve(sparse);
  expect(agree(solution.toDense(), x), "a sparse right-hand side with a narrow last panel is solved");
}

/// `solver()` may return a temporary. Each expression is evaluated after the frame of its temporaries is gone.
template <class GetSolver, class Scalar, class Expect>
void checkStored(const GetSolver& solver, const Dense<Scalar>& b, const Dense<Scalar>& x, const Expect& expect) {
  const auto denseFor = [&](Eigen::Index col) { return solver().solve(-b.col(col)); };
  const auto first = denseFor(0), second = denseFor(1);
  expect(agree(Vector<Scalar>(first), -x.col(0)), "a dense solve can be stored");
  expect(agree(Vector<Scalar>(-second), x.col(1)), "a stored solve can be nested");

  const Eigen::SparseMatrix<Scalar> sparse = b.sparseView();
  const auto sparseFor = [&](Eigen::Index col) { return solver().solve(sparse.middleCols(col, 2)); };
  const auto left = sparseFor(0), right = sparseFor(2);
  expect(agree(Eigen::SparseMatrix<Scalar>(left).toDense(), x.middleCols(0, 2)) &&
             agree(Eigen::SparseMatrix<Scalar>(right).toDense(), x.middleCols(2, 2)),
         "a sparse solve can be stored");
}

}  // namespace operands

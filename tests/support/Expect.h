// What the library's tests ask of a preconditioner.
#pragma once

#include <iluk/IncompleteCholeskyK.h>
#include <iluk/IncompleteLUK.h>

#include <Eigen/IterativeLinearSolvers>
#include <limits>
#include <string>

#include "Catch.h"
#include "Reference.h"
#include "Samples.h"
#include "problems/Solve.h"

#ifdef ILUK_TEST_INSTANCES
#include "Instances.h"

namespace problems {
extern template Solved<double> solve(Eigen::BiCGSTAB<Matrix, iluk::IncompleteLUK<double>>&, const Matrix&,
                                     const Vector<double>&);
extern template Solved<double> solve(
    Eigen::ConjugateGradient<Matrix, Eigen::Lower | Eigen::Upper, iluk::IncompleteCholeskyK<double>>&, const Matrix&,
    const Vector<double>&);
}  // namespace problems
#endif

namespace support {

using Lu = iluk::IncompleteLUK<double>;
using Cholesky = iluk::IncompleteCholeskyK<double>;
template <class Preconditioner = Lu>
using Bicgstab = Eigen::BiCGSTAB<Sparse<typename Preconditioner::Scalar>, Preconditioner>;
template <class Preconditioner>
using Cg =
    Eigen::ConjugateGradient<Sparse<typename Preconditioner::Scalar>, Eigen::Lower | Eigen::Upper, Preconditioner>;

template <class Preconditioner = Lu, class MatrixType>
Preconditioner atLevel(int level, const MatrixType& matrix) {
  Preconditioner preconditioner;
  preconditioner.setLevel(level).compute(matrix);
  return preconditioner;
}

/// Whether the largest difference is within `roundings` of the largest expected value. A NaN is never close.
template <class Scalar>
bool close(const Dense<Scalar>& actual, const Dense<Scalar>& expected, int roundings = 200) {
  using Real = typename Eigen::NumTraits<Scalar>::Real;
  if (actual.rows() != expected.rows() || actual.cols() != expected.cols()) return false;
  Real scale = 0;
  for (Eigen::Index i = 0; i < expected.size(); ++i) scale = std::max(scale, std::abs(expected(i)));
  for (Eigen::Index i = 0; i < expected.size(); ++i) {
    if (!(std::abs(actual(i) - expected(i)) <= Real(roundings) * std::numeric_limits<Real>::epsilon() * scale)) {
      return false;
    }
  }
  return true;
}

inline bool close(const Eigen::MatrixXd& actual, const Eigen::MatrixXd& expected, int roundings = 200) {
  return close<double>(actual, expected, roundings);
}

template <class SparseType>
Mask maskOf(const SparseType& matrix) {
  Mask mask = Mask::Constant(matrix.rows(), matrix.cols(), false);
  for (Eigen::Index outer = 0; outer < matrix.outerSize(); ++outer) {
    for (typename SparseType::InnerIterator entry(matrix, outer); entry; ++entry) mask(entry.row(), entry.col()) = true;
  }
  return mask;
}

template <class Preconditioner>
Mask patternOf(const Preconditioner& preconditioner) {
  return maskOf(preconditioner.matrixL()) || maskOf(preconditioner.matrixU());
}

/// L and U in one matrix, as `referenceFactor` returns them.
template <class Preconditioner, class Scalar = typename Preconditioner::Scalar>
Dense<Scalar> factorOf(const Preconditioner& preconditioner) {
  Dense<Scalar> lower = preconditioner.matrixL().toDense();
  lower.diagonal().array() -= Scalar(1);
  return lower + preconditioner.matrixU().toDense();
}

/// Plain loops, which skip zeros and compile quickly.
template <class Scalar>
Dense<Scalar> product(const Dense<Scalar>& a, const Dense<Scalar>& b) {
  Dense<Scalar> result = Dense<Scalar>::Zero(a.rows(), b.cols());
  for (Eigen::Index i = 0; i < a.rows(); ++i) {
    for (Eigen::Index k = 0; k < a.cols(); ++k) {
      if (a(i, k) == Scalar(0)) continue;
      for (Eigen::Index j = 0; j < b.cols(); ++j) result(i, j) += a(i, k) * b(k, j);
    }
  }
  return result;
}

template <class Preconditioner, class Scalar = typename Preconditioner::Scalar>
Dense<Scalar> productOfFactors(const Preconditioner& preconditioner) {
  return product<Scalar>(preconditioner.matrixL().toDense(), preconditioner.matrixU().toDense());
}

/// P Dr A Dc Q, by the accessors.
template <class Preconditioner, class Scalar>
Dense<Scalar> transformed(const Preconditioner& p, const Dense<Scalar>& a) {
  const Dense<Scalar> scaled = p.rowScaling().asDiagonal() * a * p.colScaling().asDiagonal();
  return p.rowPermutation() * scaled * p.colPermutation();
}

/// The matrix whose inverse `solve` applies, in the user's numbering and units.
template <class Preconditioner, class Scalar = typename Preconditioner::Scalar>
Dense<Scalar> operatorOf(const Preconditioner& p) {
  const Dense<Scalar> scaled = p.rowPermutation().inverse() * productOfFactors(p) * p.colPermutation().inverse();
  return p.rowScaling().cwiseInverse().asDiagonal() * scaled * p.colScaling().cwiseInverse().asDiagonal();
}

/// The pattern and values of the reference, for the matrix as the preconditioner has transformed it.
template <class Preconditioner, class SparseType, class Scalar = typename SparseType::Scalar>
void expectReferenceFactor(const Preconditioner& p, const SparseType& matrix,
                           iluk::LevelRule rule = iluk::LevelRule::Sum, double omega = 0) {
  INFO(p.report());
  REQUIRE(p.info() == Eigen::Success);
  const Dense<Scalar> stored = maskOf(matrix).template cast<float>().template cast<Scalar>();
  const Mask pattern = referencePattern(transformed(p, stored).array() != Scalar(0), p.level(), rule);
  REQUIRE((patternOf(p) == pattern).all());
  CHECK(close<Scalar>(factorOf(p),
                      referenceFactor(transformed<Preconditioner, Scalar>(p, matrix.toDense()), pattern, omega)));
}

/// One column, and enough for a whole and a partial panel.
template <class Preconditioner, class Scalar = typename Preconditioner::Scalar>
void expectSolvesInvertFactor(const Preconditioner& p, Random& random) {
  const Dense<Scalar> m = operatorOf(p);
  for (const int columns : {1, 13}) {
    const Dense<Scalar> x = random.dense<Scalar>(p.rows(), columns);
    CHECK(close<Scalar>(p.solve(product(m, x)), x));
  }
}

template <class Preconditioner>
void expectFailure(const Preconditioner& p, Eigen::ComputationInfo info, iluk::Status status, Eigen::Index row = -1) {
  INFO(p.report());
  CHECK(p.info() == info);
  CHECK(p.report().status == status);
  CHECK(p.report().row == row);
  const Eigen::VectorXd b = problems::randomVector(5);
  CHECK(Eigen::VectorXd(p.solve(b)) == b);
  CHECK(Eigen::VectorXd(b + p.solve(b)) == 2 * b);
}

template <class Preconditioner>
bool says(const Preconditioner& p, const std::string& words) {
  return p.report().message().find(words) != std::string::npos;
}

template <class Preconditioner>
bool explains(const Preconditioner& p, const std::string& words) {
  return p.explain().find(words) != std::string::npos;
}

/// In units of work, as the explanation gives it.
template <class Preconditioner>
double searchCostOf(const Preconditioner& p) {
  const std::string text = p.explain(), before = "the search took ";
  return 1e6 * std::stod(text.substr(text.find(before) + before.size()));
}

/// Checks that the system is solved, by its true residual.
template <class Solver, class SparseType, class Scalar>
Eigen::Index iterationsFor(Solver&& solver, const SparseType& matrix, const problems::Vector<Scalar>& b,
                           double tolerance = 1e-8) {
  solver.setTolerance(typename SparseType::RealScalar(tolerance)).setMaxIterations(1000);
  const auto result = problems::solve(solver, matrix, problems::Vector<Scalar>(b.normalized()));
  CHECK(result.residual < 100 * tolerance);
  return result.iterations;
}

/// The same, with a random solution.
template <class Solver, class SparseType>
Eigen::Index expectSolved(Solver&& solver, const SparseType& matrix, double tolerance = 1e-8) {
  return iterationsFor(solver, matrix, problems::rightHandSide(matrix), tolerance);
}

}  // namespace support

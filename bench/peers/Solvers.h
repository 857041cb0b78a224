// The ways to a solution that the suites compare. Each is compiled once, behind these declarations.
#pragma once

#include <complex>
#include <optional>
#include <string>

#include "problems/Solve.h"

namespace bench {

inline constexpr double solverTolerance = 1e-8;

/// BiCGSTAB takes an incomplete LU factor, and CG an incomplete Cholesky one.
enum class Krylov { Bicgstab, Cg };

inline constexpr int publishedIterationLimit = 1000, physicalIterationLimit = 2000;

template <class Scalar = double>
struct Task {
  using Sparse = Eigen::SparseMatrix<Scalar, Eigen::RowMajor>;

  Task(const Sparse& given, const problems::Vector<Scalar>& rightHandSide, int limit, Krylov method = Krylov::Bicgstab)
      : matrix(given), b(rightHandSide.stableNormalized()), maxIterations(limit), krylov(method) {}

  const Sparse& matrix;
  problems::Vector<Scalar> b;  ///< Of norm 1, so that absolute and relative tolerances agree.
  int maxIterations;
  Krylov krylov;  ///< Complex systems take only BiCGSTAB.
};

using ComplexTask = Task<std::complex<double>>;

struct Outcome {
  double seconds = 0;   ///< Setup and solve.
  double residual = 1;  ///< The true one.
  Eigen::Index iterations = 0;

  // Only from iluk:
  Eigen::Index expectedIterations = -1;
  std::size_t bytes = 0;
  std::string choice = {};

  bool solved() const { return residual < 100 * solverTolerance; }
};

/// Departures from iluk's defaults.
struct Tuning {
  std::optional<int> level;
  int threads = 1;  ///< For the matrix product too.
  std::optional<int> fillfactor = {};
};

Outcome solveWithIluk(const Task<>& task, const Tuning& tuning = {});
Outcome solveWithIluk(const ComplexTask& task);

/// With iluk::Multilevel around the same classes. The choice in the outcome is the number of levels.
Outcome solveWithMultilevel(const Task<>& task, int threads = 1, const Eigen::MatrixXd& nearNullSpace = {});

/// With IncompleteLUT or IncompleteCholesky.
Outcome solveWithEigen(const Task<>& task);
Outcome solveWithEigen(const ComplexTask& task);

/// With SimplicialLDLT or SparseLU.
Outcome solveDirectly(const Task<>& task, bool definite);

/// With supernodal CHOLMOD or UMFPACK, on one thread. It switches OpenMP's threads off for good, so it is meant for a
/// process of its own. Only under BENCH_WITH_SUITESPARSE.
Outcome solveWithSuiteSparse(const Task<>& task, bool definite);

/// With an earlier release of iluk, at its defaults. Only under BENCH_WITH_RELEASES.
Outcome solveWithRelease01(const Task<>& task);
Outcome solveWithRelease02(const Task<>& task);
Outcome solveWithRelease03(const Task<>& task);
Outcome solveWithRelease04(const Task<>& task);
Outcome solveWithMultilevelOfRelease03(const Task<>& task);

struct Multigrid {
  enum class Package { BoomerAmg, Gamg };
  Package package = Package::BoomerAmg;
  bool followsManual = false;      ///< Else it is at PETSc's defaults, and is told nothing of the problem.
  Eigen::MatrixXd positions = {};  ///< Of an elastic body's nodes, a column each.
};

/// In PETSc's version of the task's Krylov method. Only under BENCH_WITH_PETSC.
Outcome solveWithMultigrid(const Task<>& task, double secondsAllowed, const Multigrid& multigrid = {});

}  // namespace bench

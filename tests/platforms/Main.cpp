// Checks results through the public interface, on any platform and under any of Eigen's options. See the script.
#include <iluk/IncompleteCholeskyK.h>
#include <iluk/IncompleteLUK.h>
#include <iluk/Multilevel.h>

#include <Eigen/IterativeLinearSolvers>
#include <climits>
#include <cstdint>
#include <new>

#include "Checks.h"
#include "Operands.h"
#include "compatibility/Mesh.h"
#include "problems/Solve.h"
#include "problems/families/Cells.h"

namespace {

using checks::expect;
using compatibility::Mesh;
using compatibility::Sparse;
using operands::agree;
using operands::Dense;
using operands::Vector;
using ComplexDouble = std::complex<double>;

template <class Scalar>
Dense<Scalar> randomColumns(Eigen::Index rows, Eigen::Index cols) {
  compatibility::Dice dice;
  Dense<Scalar> columns(rows, cols);
  for (Eigen::Index i = 0; i < columns.size(); ++i) columns(i) = dice.coupling<Scalar>() + 1.0;
  return columns;
}

/// Whether `solve` undoes the product with the factors, for one column and for a panel.
template <class Preconditioner, class Scalar = typename Preconditioner::Scalar>
bool invertsFactors(const Preconditioner& p) {
  const Dense<Scalar> x = randomColumns<Scalar>(p.rows(), 5), upper = p.matrixU() * x, b = p.matrixL() * upper;
  return agree(Dense<Scalar>(p.solve(b)), x) && agree(Vector<Scalar>(p.solve(b.col(0))), x.col(0));
}

/// The property that defines the factor: L U equals A wherever either triangle has an entry.
template <class Preconditioner, class Scalar>
bool matchesOnPattern(const Preconditioner& p, const Sparse<Scalar>& matrix) {
  const Sparse<Scalar> lower = p.matrixL(), upper = p.matrixU(), product = lower * upper;
  bool matches = lower.nonZeros() + upper.nonZeros() - matrix.rows() >= matrix.nonZeros();
  for (const Sparse<Scalar>* triangle : {&lower, &upper}) {
    for (Eigen::Index row = 0; row < matrix.rows(); ++row) {
      for (typename Sparse<Scalar>::InnerIterator entry(*triangle, row); entry; ++entry) {
        matches = matches && std::abs(product.coeff(row, entry.col()) - matrix.coeff(row, entry.col())) < 1e-10;
      }
    }
  }
  return matches;
}

template <class Solver, class Scalar>
bool converges(Solver& solver, const Sparse<Scalar>& matrix) {
  const Vector<Scalar> unscaled = matrix * randomColumns<Scalar>(matrix.rows(), 1), b = unscaled.normalized();
  const Vector<Scalar> x = solver.setTolerance(1e-9).setMaxIterations(45).compute(matrix).solve(b);
  return solver.preconditioner().info() == Eigen::Success && solver.preconditioner().nonZeros() > 0 &&
         (matrix * x - b).norm() < 1e-8;
}

template <class Solver>
void checkMethod(const std::string& name, bool hermitian) {
  using Scalar = typename Solver::Scalar;
  for (const Mesh& mesh : {Mesh{20, 1, false, false, hermitian}, Mesh{8, 3, false, false, hermitian},
                           Mesh{24, 1, true, true, hermitian}, Mesh{10, 2, true, true, hermitian}}) {
    const std::string subject = name + " on the mesh of side " + std::to_string(mesh.side);
    const Sparse<Scalar> matrix = compatibility::assemble<Scalar>(mesh);
    Solver solver;
    auto& p = solver.preconditioner();
    expect(converges(solver, matrix), subject, "the automatic choice converges");

    for (const int level : {0, 2}) {
      p.setLevel(level).compute(matrix);
      expect(matchesOnPattern(p, matrix), subject, "the factors match the matrix on their pattern");
      expect(invertsFactors(p), subject, "solve inverts the factors");
    }

    const Dense<Scalar> x = randomColumns<Scalar>(matrix.rows(), 5), b = matrix * x, adjointB = matrix.adjoint() * x;
    p.setLevel(INT_MAX).setOrdering(iluk::Ordering::AMD).compute(matrix);
    expect(agree(Dense<Scalar>(p.solve(b)), x), subject, "the complete factor solves the system");
    expect(agree(Dense<Scalar>(p.adjoint().solve(adjointB)), x), subject, "the complete factor solves the adjoint");

    p.setLevel(1).setOrdering(iluk::Ordering::RCM).setRelaxation(0.5).setFactorPrecision(iluk::Precision::Single);
    expect(converges(solver, matrix), subject, "a relaxed factor in single precision converges");
  }
}

void checkOperands() {
  const Sparse<double> matrix = compatibility::assemble<double>({5});
  const Dense<double> x = randomColumns<double>(matrix.rows(), 11), b = matrix * x;
  iluk::IncompleteLUK<double> p;
  p.setLevel(INT_MAX).compute(matrix);
  const auto note = [](bool holds, const char* claim) { expect(holds, "Operands", claim); };
  operands::checkViews(p, b, x, note);
  operands::checkSparse(p, b, x, note);
  operands::checkStored([&] { return p.transpose(); }, Dense<double>(matrix.transpose() * x), x, note);
}

/// A long bar whose conductivity jumps over four decades from cell to cell. Level 0 alone takes hundreds of iterations.
problems::System<> roughBar() {
  const problems::Cells cells{128, 14, 14};
  problems::Random random(1);
  Eigen::VectorXd conductivity(cells.count());
  for (double& value : conductivity) value = random.decades(0, 4);
  return cells.diffusion(conductivity).withRightHandSide(cells.ones().normalized());
}

template <class Solver>
void checkMultilevel(const std::string& name, const problems::System<>& bar) {
  constexpr int fewIterations = 70;
  Solver solver;
  auto& p = solver.preconditioner();
  p.factor().setLevel(0);
  const auto solved = problems::solve(solver.setTolerance(1e-7).setMaxIterations(fewIterations), bar.matrix, bar.b);
  expect(p.levels() > 1, name, "a correction is kept");
  expect(solved.residual < 1e-6 && solved.iterations < fewIterations, name, "it converges in few iterations");

  const Vector<double> before = p.solve(bar.b);
  p.factorize(Sparse<double>(4 * bar.matrix));
  expect(before.isApprox(4 * Vector<double>(p.solve(bar.b)), 1e-6), name, "new values reach every level");
}

#ifdef _OPENMP
template <class Preconditioner>
void checkThreads(const Sparse<double>& matrix) {
  const Vector<double> b = randomColumns<double>(matrix.rows(), 1);
  Preconditioner p;
  const Vector<double> alone = p.setLevel(0).setThreads(1).compute(matrix).solve(b);
  const Vector<double> together = p.setThreads(2).compute(matrix).solve(b);
  expect(p.info() == Eigen::Success && alone == together, "Threads", "two give the bits of one");
  expect(p.report().threads == 2 || omp_get_num_procs() == 1, "Threads", "a large grid uses two");
}
#endif

/// A dense first row and column, which fill the whole matrix at level 1. The other rows come in nodes, which share the
/// work of the symbolic pass.
Sparse<ComplexDouble> arrow(int nodes) {
  constexpr int unknowns = 8;
  const int size = 1 + nodes * unknowns;
  std::vector<Eigen::Triplet<ComplexDouble>> entries{{0, 0, double(size)}};
  for (int row = 1; row < size; ++row) {
    entries.insert(entries.end(), {{0, row, -1.0}, {row, 0, -1.0}});
    const int first = row - (row - 1) % unknowns;
    for (int col = first; col < first + unknowns; ++col) entries.emplace_back(row, col, col == row ? 16.0 : -1.0);
  }
  Sparse<ComplexDouble> matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

template <class Preconditioner>
void checkAddressSpace(const std::string& name) {
  // At the first size a triangle's bytes just pass 32 bits, and at the second its entries.
  for (const int nodes : {3'000, 11'600}) {
    const std::string subject = name + " on the arrow of " + std::to_string(nodes) + " nodes";
    Preconditioner p;
    p.setLevel(1).setFillfactor(INT_MAX);
    try {
      const iluk::Status status = p.compute(arrow(nodes)).report().status;
      expect(status == iluk::Status::IndexOverflow || status == iluk::Status::FillCapExceeded, subject,
             "a factor beyond the address space is refused");
    } catch (const std::bad_alloc&) {
      expect(p.nonZeros() == 0, subject, "no factor is left when memory runs out");
    }
    expect(p.compute(arrow(4)).info() == Eigen::Success, subject, "a huge fill cap admits a small factor");
  }
}

template <class Scalar, class Preconditioner = iluk::IncompleteLUK<Scalar>>
using LuSolver = Eigen::BiCGSTAB<Sparse<Scalar>, Preconditioner>;
template <class Scalar, class Preconditioner = iluk::IncompleteCholeskyK<Scalar>>
using CholeskySolver = Eigen::ConjugateGradient<Sparse<Scalar>, Eigen::Lower, Preconditioner>;

}  // namespace

int main() {
  checkMethod<LuSolver<double>>("Real LU", false);
  checkMethod<LuSolver<ComplexDouble>>("Complex LU", false);
  checkMethod<CholeskySolver<double>>("Real Cholesky", true);
  checkMethod<CholeskySolver<ComplexDouble>>("Complex Cholesky", true);
  checkOperands();
  const problems::System<> bar = roughBar();
  checkMultilevel<LuSolver<double, iluk::Multilevel<iluk::IncompleteLUK<double>>>>("Multilevel LU", bar);
  checkMultilevel<CholeskySolver<double, iluk::Multilevel<iluk::IncompleteCholeskyK<double>>>>("Multilevel Cholesky",
                                                                                               bar);
#ifdef _OPENMP
  const Sparse<double> largeGrid = problems::assemble({3, 36, problems::Stencil::Box});
  checkThreads<iluk::IncompleteLUK<double>>(largeGrid);
  checkThreads<iluk::IncompleteCholeskyK<double>>(largeGrid);
#endif
  if (sizeof(void*) == sizeof(std::int32_t)) {
    checkAddressSpace<iluk::IncompleteLUK<ComplexDouble>>("LU");
    checkAddressSpace<iluk::IncompleteCholeskyK<ComplexDouble>>("Cholesky");
  }
  return checks::exitCode();
}

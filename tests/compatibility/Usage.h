// What a program written for release 0.1 relies on at run time, beyond the factors.
#pragma once

#include <Eigen/IterativeLinearSolvers>
#include <sstream>

#include "Interface.h"
#include "Mesh.h"
#include "platforms/Checks.h"

namespace compatibility {

template <class Preconditioner>
void checkLifeCycle(const std::string& name) {
  const auto expect = [&](bool holds, const char* claim) { checks::expect(holds, name, claim); };
  const Sparse<double> a = assemble<double>({8, 1, true, true, true});
  const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(64, 1, 2), b = a * x;
  const auto isSolution = [&](const Eigen::VectorXd& found) { return found.isApprox(x, 1e-8); };

  Preconditioner p;
  const Report& report = p.report();
  expect(p.info() == Eigen::InvalidInput && report.status == Status::NotComputed && p.level() == iluk::AutoLevel &&
             p.nonZeros() == 0 && isSolution(p.solve(x)),
         "a new object is the identity");
  p.setLevel(INT_MAX).setThreads(1).analyzePattern(a);
  expect(p.info() == Eigen::Success && report.status == Status::Analyzed, "analyzePattern is reported");
  p.factorize(Sparse<double>(2 * a));
  p.factorize(a);
  expect(report.status == Status::Success && report.analyses == 1 && report.row == -1 && report.level == INT_MAX &&
             report.ordering == Ordering::Natural && !report.matched && report.fillRatio > 1 &&
             report.replacedPivots == 0 && report.shift == 0 && report.probeError == -1 &&
             report.precision == Precision::Full && report.threads == 1 && p.rows() == 64 && p.cols() == 64,
         "the report describes a plain factor, analysed once");
  expect(isSolution(p.solve(b)) && isSolution(p.transpose().solve(b)) && isSolution(p.adjoint().solve(b)),
         "the complete factor solves the system");
  std::ostringstream text;
  text << report;
  expect(!text.str().empty() && text.str() == report.message(), "a report prints its message");

  const Preconditioner copy = p;
  Eigen::BiCGSTAB<Sparse<double>, iluk::Frozen<Preconditioner>> frozen;
  frozen.preconditioner().factor() = std::move(p);
  expect(isSolution(frozen.compute(a).solve(b)) && frozen.iterations() <= 2 && isSolution(copy.solve(b)),
         "a factor can be copied, moved and frozen");

  Eigen::ConjugateGradient<Sparse<double>, Eigen::Lower | Eigen::Upper, Preconditioner> cg(a);
  expect(isSolution(cg.solve(b)) && cg.preconditioner().level() >= 0, "the defaults serve a solver");

  Preconditioner refused(a);
  expect(refused.setLevel(-5).compute(a).report().status == Status::InvalidOption, "a negative level is refused");
  refused.setFillfactor(1);
  expect(refused.setLevel(9).compute(a).report().status == Status::FillCapExceeded, "the fill cap holds");
  expect(refused.compute(Sparse<double>(2, 3)).report().status == Status::NotSquare, "a wide matrix is refused");
  expect(refused.compute(Sparse<double>(2, 2)).report().status == Status::ZeroRow &&
             refused.info() == Eigen::NumericalIssue && refused.report().row == 0,
         "an empty row is reported");
}

inline void checkUsage() {
  using Lu = iluk::IncompleteLUK<double>;
  checkLifeCycle<Lu>("IncompleteLUK");
  checkLifeCycle<iluk::IncompleteCholeskyK<double>>("IncompleteCholeskyK");
  const Sparse<double> a = assemble<double>({8});
  checks::expect(Lu(a, 0.5).nonZeros() < Lu(a, 1e-6).nonZeros(), "IncompleteLUK",
                 "the second argument is a drop tolerance");
  const Lu capped(a, 0.0, 1);
  checks::expect(capped.info() == Eigen::Success && capped.nonZeros() <= a.nonZeros() + a.rows(), "IncompleteLUK",
                 "the third argument caps the fill");
}

}  // namespace compatibility

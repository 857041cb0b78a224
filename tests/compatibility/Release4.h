// What release 0.4 added, as its users wrote against it. A later release may add to this file, and change nothing.
// It brought no new name, so these are its new promises about the old ones.
#pragma once

#include "Release3.h"

namespace compatibility::release4 {

static_assert(ILUK_VERSION >= 400);

template <class Factor>
void checkAdditions(const std::string& name) {
  const auto expect = [&](bool holds, const char* claim) { checks::expect(holds, name, claim); };
  const Sparse<double> a = assemble<double>({40, 1, true, true, true});

  Sparse<double> unfilled = a;
  unfilled.coeffs().setConstant(std::nan(""));
  Factor automatic;
  automatic.analyzePattern(unfilled);
  expect(automatic.report().status == Status::Analyzed, "the automatic level only checks a pattern");
  automatic.factorize(a);
  expect(automatic.report().status == Status::Success && automatic.nonZeros() == Factor(a).nonZeros(),
         "the first factorize does the rest");

  iluk::Multilevel<Factor> corrected;
  corrected.factor().setLevel(0);
  expect(corrected.compute(a).levels() == 1, "an explicit level gets no correction below 20,000 rows");

  const Sparse<double> large = release3::largeDiffusion();
  Eigen::MatrixXd modes = Eigen::MatrixXd::Constant(large.rows(), 3, 1e-30);
  modes.col(1) *= 1e60;
  modes.col(2).head(large.rows() / 2).setZero();
  corrected.setNearNullSpace(modes).compute(large);
  const Eigen::VectorXd x = corrected.solve(Eigen::VectorXd::Ones(large.rows()));
  expect(corrected.info() == Eigen::Success && x.allFinite(),
         "modes may have any scale, depend on each other, or be zero on a part of the body");
}

inline void checkUsage() {
  release4::checkAdditions<iluk::IncompleteLUK<double>>("IncompleteLUK");
  release4::checkAdditions<iluk::IncompleteCholeskyK<double>>("IncompleteCholeskyK");
}

}  // namespace compatibility::release4

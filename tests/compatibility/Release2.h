// What release 0.2 added, as its users wrote against it. A later release may add to this file, and change nothing.
#pragma once

#include <iluk/IncompleteFactorization.h>

#include "Cases.h"
#include "Usage.h"

// How a large program compiles the library once.
extern template class iluk::IncompleteLUK<float, std::int64_t>;
extern template class iluk::IncompleteCholeskyK<float, Eigen::Upper>;

namespace compatibility::release2 {

static_assert(int(Ordering::TwistedRCM) == 5);
static_assert(are<double, decltype(Report::fillThreshold), decltype(Report::relaxation)>);
static_assert(are<Eigen::Index, decltype(Report::expectedIterations)> && are<std::size_t, decltype(Report::bytes)>);

/// Generic code may take either class by its base.
template <class Derived, class Scalar, class StorageIndex, int Part>
Derived& derivedOf(iluk::IncompleteFactorization<Derived, Scalar, StorageIndex, Part>& base);

template <class P>
struct AddedMembers {
  static P& p;
  static const P& constant;

  static_assert(are<P&, decltype(p.setFillThreshold(0.5)), decltype(p.setExpectedSolves(Eigen::Index{1})),
                    decltype(derivedOf(p))>);
  static_assert(are<std::string, decltype(constant.explain())>);
};

struct AllAddedMembers : AddedMembers<iluk::IncompleteLUK<float, std::int16_t>>,
                         AddedMembers<iluk::IncompleteLUK<std::complex<double>>>,
                         AddedMembers<iluk::IncompleteCholeskyK<double, Eigen::Upper>>,
                         AddedMembers<iluk::IncompleteCholeskyK<std::complex<float>, Eigen::Upper, std::int64_t>> {};

template <class Preconditioner>
void checkAdditions(const std::string& name) {
  const auto expect = [&](bool holds, const char* claim) { checks::expect(holds, name, claim); };
  const Sparse<double> a = assemble<double>({12, 1, true, true, true});

  Preconditioner p;
  const Report& report = p.report();
  p.setLevel(2).compute(a);
  expect(report.fillThreshold == 0 && report.relaxation == 0 && report.expectedIterations == -1 &&
             report.bytes >= std::size_t(p.nonZeros()) * sizeof(double),
         "a textbook factor has no threshold, relaxation or forecast, and counts its memory");
  const Eigen::Index byLevel = p.nonZeros();

  p.setFillThreshold(0.03125).setRelaxation(0.5).setOrdering(Ordering::Natural).compute(a);
  const Eigen::Index bySize = p.nonZeros(), analyses = report.analyses;
  expect(report.fillThreshold == 0.03125 && report.relaxation == 0.5 && bySize < byLevel, "a threshold thins the fill");
  Sparse<double> dominant = a;
  for (int row = 0; row < a.rows(); ++row) dominant.coeffRef(row, row) *= 100;
  p.factorize(dominant);
  expect(p.nonZeros() == bySize && report.analyses == analyses, "a later factorize keeps the first one's pattern");
  expect(p.compute(dominant).nonZeros() < bySize, "compute finds the pattern anew");
  expect(p.setOrdering(Ordering::TwistedRCM).compute(a).report().ordering == Ordering::TwistedRCM,
         "the twisted order is reported");
  expect(p.setFillThreshold(-1).compute(a).report().status == Status::InvalidOption, "a negative threshold is refused");

  Preconditioner automatic;
  expect(automatic.setExpectedSolves(50).compute(a).info() == Eigen::Success && !automatic.explain().empty() &&
             automatic.report().expectedIterations >= 0,
         "the automatic choice explains itself, and has a forecast");
  automatic.setDroptol(0.03125);
  expect(automatic.compute(a).report().fillThreshold == 0.03125,
         "the drop tolerance is the automatic level's threshold");
  expect(automatic.setExpectedSolves(0).compute(a).report().status == Status::InvalidOption,
         "a factor must serve one solve at least");
}

inline void checkUsage() {
  checkAdditions<iluk::IncompleteLUK<double>>("IncompleteLUK");
  checkAdditions<iluk::IncompleteCholeskyK<double>>("IncompleteCholeskyK");
}

template <class Preconditioner, class Scalar, class Visit>
void visitSettings(const std::string& name, const Sparse<Scalar>& a, const Visit& visit) {
  Preconditioner p;
  const auto at = [&](int level, double threshold, Ordering ordering) -> Preconditioner& {
    return (p = Preconditioner()).setLevel(level).setFillThreshold(threshold).setOrdering(ordering);
  };
  visit(name + "/twisted0", at(0, 0, Ordering::TwistedRCM).compute(a));
  visit(name + "/twisted2-relaxed", at(2, 0, Ordering::TwistedRCM).setRelaxation(0.75).compute(a));
  visit(name + "/sized", at(INT_MAX, 0.01, Ordering::Natural).compute(a));
  visit(name + "/sized-level2", at(2, 0.004, Ordering::RCM).compute(a));
  visit(name + "/sized-max", at(3, 0.001, Ordering::RCM).setLevelRule(LevelRule::Max).compute(a));
  visit(name + "/sized-amd", at(INT_MAX, 0.001, Ordering::AMD).compute(a));
  visit(name + "/sized-twisted-relaxed", at(INT_MAX, 0.02, Ordering::TwistedRCM).setRelaxation(0.9).compute(a));
}

template <class Scalar, class Visit>
void visitMesh(const std::string& name, Mesh mesh, const Visit& visit) {
  using Lu = iluk::IncompleteLUK<Scalar>;
  const Sparse<Scalar> plain = assemble<Scalar>(mesh);
  release2::visitSettings<Lu>(name + "/lu", plain, visit);
  visit(name + "/lu/matched-sized",
        Lu().setLevel(4).setFillThreshold(0.01).setMatching(Matching::On).compute(askew(plain)));
  visit(name + "/lu/matched-twisted-relaxed", Lu().setLevel(1)
                                                  .setMatching(Matching::On)
                                                  .setOrdering(Ordering::TwistedRCM)
                                                  .setRelaxation(0.5)
                                                  .compute(askew(plain)));
  mesh.hermitian = true;
  const Sparse<Scalar> hermitian = assemble<Scalar>(mesh);
  visit(name + "/lu/symmetric-sized", Lu().setLevel(INT_MAX).setFillThreshold(0.01).compute(hermitian));
  release2::visitSettings<iluk::IncompleteCholeskyK<Scalar>>(name + "/cholesky", hermitian, visit);
}

template <class Visit>
void visitCases(const Visit& visit) {
  release2::visitMesh<double>("grid", {24, 1, false}, visit);
  release2::visitMesh<double>("shuffled", {72, 1, true, true}, visit);
  release2::visitMesh<double>("shuffled-nodes", {14, 3, true, true}, visit);
  release2::visitMesh<std::complex<double>>("complex", {24, 1, true, true}, visit);

  // Cholesky is shifted, and LU is not.
  Sparse<double> indefinite = assemble<double>({30, 1, true, true, true});
  for (int row = 0; row < indefinite.rows(); ++row) indefinite.coeffRef(row, row) *= 0.875;
  visit("indefinite/lu/sized", iluk::IncompleteLUK<double>().setLevel(8).setFillThreshold(0.01).compute(indefinite));
  visit("indefinite/cholesky/sized",
        iluk::IncompleteCholeskyK<double>().setLevel(8).setFillThreshold(0.01).compute(indefinite));
}

}  // namespace compatibility::release2

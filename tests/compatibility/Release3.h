// What release 0.3 added, as its users wrote against it. A later release may add to this file, and change nothing.
// What the automatic level picks, and whether a correction is kept, are no part of the promise.
#pragma once

#include <iluk/Multilevel.h>

#include <cmath>

#include "Cases.h"
#include "Usage.h"

namespace compatibility::release3 {

using iluk::Multilevel;

template <class Factor>
struct MultilevelMembers {
  using P = Multilevel<Factor>;
  using Scalar = typename Factor::Scalar;
  using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;
  static P& p;
  static const P& constant;
  static const Sparse<Scalar>& a;
  static const Dense& dense;

  static_assert(are<Scalar, typename P::Scalar> && are<typename Factor::RealScalar, typename P::RealScalar> &&
                are<typename Factor::StorageIndex, typename P::StorageIndex>);
  static_assert(std::is_default_constructible_v<P> && std::is_copy_constructible_v<P> && std::is_copy_assignable_v<P> &&
                std::is_nothrow_move_constructible_v<P> && std::is_nothrow_move_assignable_v<P>);
  static_assert(std::is_constructible_v<P, Sparse<Scalar>> && !std::is_convertible_v<Sparse<Scalar>, P>);
  static_assert(are<void, decltype(p.analyzePattern(a)), decltype(p.factorize(a))>);
  static_assert(
      are<P&, decltype(p.compute(a)), decltype(p.setNearNullSpace(dense)), decltype(p.setNearNullSpace(dense.col(0)))>);
  static_assert(are<Factor&, decltype(p.factor())> && are<const Factor&, decltype(constant.factor())>);
  static_assert(are<int, decltype(constant.levels())> && are<std::string, decltype(constant.explain())>);
  static_assert(are<Eigen::Index, decltype(constant.rows()), decltype(constant.cols())>);
  static_assert(are<Eigen::ComputationInfo, decltype(constant.info())> &&
                are<const Report&, decltype(constant.report())>);
  static_assert(are<Eigen::Solve<P, Dense>, decltype(constant.solve(dense))> &&
                are<Eigen::Solve<P, Sparse<Scalar>>, decltype(constant.solve(a))>);
};

struct AllMultilevelMembers : MultilevelMembers<iluk::IncompleteLUK<float, std::int16_t>>,
                              MultilevelMembers<iluk::IncompleteLUK<std::complex<double>>>,
                              MultilevelMembers<iluk::IncompleteCholeskyK<double, Eigen::Upper, std::int64_t>> {};

/// Large enough for a correction, and so nearly singular that one may pay.
inline Sparse<double> largeDiffusion() {
  Sparse<double> a = assemble<double>({144, 1, true, true, true});
  const Eigen::VectorXd excess = a * Eigen::VectorXd::Ones(a.rows());
  a.diagonal() -= excess * (1 - 0x1p-6);
  return a;
}

template <class Factor>
void checkLifeCycle(const std::string& name) {
  const auto expect = [&](bool holds, const char* claim) { checks::expect(holds, name, claim); };
  const Sparse<double> a = assemble<double>({8, 1, true, true, true});
  const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(64, 1, 2), b = a * x;
  const auto isSolution = [&](const Eigen::VectorXd& found) { return found.isApprox(x, 1e-8); };

  Multilevel<Factor> p;
  expect(p.info() == Eigen::InvalidInput && p.report().status == Status::NotComputed && p.levels() == 1 &&
             isSolution(p.solve(x)),
         "a new object is the identity");
  p.factor().setLevel(INT_MAX);
  p.analyzePattern(a);
  expect(p.info() == Eigen::Success && p.report().status == Status::Analyzed, "analyzePattern is reported");
  p.factorize(Sparse<double>(2 * a));
  p.factorize(a);
  expect(p.report().status == Status::Success && p.report().level == INT_MAX && p.rows() == 64 && p.cols() == 64 &&
             p.report().bytes >= p.factor().report().bytes && !p.explain().empty(),
         "the report describes the factor that was asked for");
  Eigen::VectorXd inPlace = b;
  inPlace = p.solve(inPlace);
  const Eigen::SparseMatrix<double> sparseB = b.sparseView(), sparseX = p.solve(sparseB);
  expect(isSolution(inPlace) && isSolution(sparseX.toDense()), "the complete factor solves dense and sparse columns");

  Multilevel<Factor> copy = p;
  Eigen::BiCGSTAB<Sparse<double>, iluk::Frozen<Multilevel<Factor>>> frozen;
  frozen.preconditioner().factor() = std::move(p);
  expect(isSolution(frozen.compute(a).solve(b)) && isSolution(copy.solve(b)), "it can be copied, moved and frozen");

  Eigen::MatrixXd modes = Eigen::MatrixXd::Ones(64, 1);
  const auto statusWith = [&](const Eigen::MatrixXd& given) {
    return copy.setNearNullSpace(given).compute(a).report().status;
  };
  expect(statusWith(modes) == Status::Success, "a near-null space is taken");
  expect(statusWith(modes.topRows(63)) == Status::InvalidOption, "one of the wrong size is refused");
  modes(5, 0) = std::nan("");
  expect(statusWith(modes) == Status::InvalidOption, "one that is not finite is refused");
  expect(statusWith({}) == Status::Success, "one without columns is the default");
  expect(Multilevel<Factor>(Sparse<double>(2, 3)).report().status == Status::NotSquare, "a wide matrix is refused");
}

template <class Solver>
void checkDefaults(const std::string& name, const Sparse<double>& a) {
  const Eigen::VectorXd b = Eigen::VectorXd::LinSpaced(a.rows(), -1, 2).normalized();
  Solver solver(a);
  const Eigen::VectorXd x = solver.setTolerance(1e-8).setMaxIterations(300).solve(b);
  checks::expect((a * x - b).norm() < 1e-6 && solver.preconditioner().levels() >= 1, name,
                 "the defaults serve a solver");
}

inline void checkUsage() {
  using Lu = iluk::IncompleteLUK<double>;
  using Cholesky = iluk::IncompleteCholeskyK<double>;
  release3::checkLifeCycle<Lu>("Multilevel LU");
  release3::checkLifeCycle<Cholesky>("Multilevel Cholesky");
  const Sparse<double> a = largeDiffusion();
  checkDefaults<Eigen::BiCGSTAB<Sparse<double>, Multilevel<Lu>>>("Multilevel LU", a);
  checkDefaults<Eigen::ConjugateGradient<Sparse<double>, Eigen::Lower | Eigen::Upper, Multilevel<Cholesky>>>(
      "Multilevel Cholesky", a);
}

/// What is set on `factor()` holds, with or without a correction.
template <class Factor, class Scalar, class Visit>
void visitSettings(const std::string& name, const Sparse<Scalar>& a, const Visit& visit) {
  const auto visitWith = [&](const char* settings, int level, double threshold, double relaxation, Ordering ordering) {
    Multilevel<Factor> p;
    p.factor().setLevel(level).setFillThreshold(threshold).setRelaxation(relaxation).setOrdering(ordering);
    visit(name + settings, p.compute(a).factor());
  };
  visitWith("/level1", 1, 0, 0, Ordering::Natural);
  visitWith("/sized-relaxed", 2, 0.02, 0.5, Ordering::RCM);
}

/// Long rows and deep levels, and new values on a pattern that has served many times.
template <class Factor, class Scalar, class Visit>
void visitRichAndReused(const std::string& name, const Sparse<Scalar>& a, const Visit& visit) {
  Factor p;
  const auto at = [&](int level, double threshold, double relaxation, Ordering ordering) -> Factor& {
    return (p = Factor()).setLevel(level).setFillThreshold(threshold).setRelaxation(relaxation).setOrdering(ordering);
  };
  visit(name + "/complete-rcm", at(INT_MAX, 0, 0, Ordering::RCM).compute(a));
  visit(name + "/fine-amd", at(INT_MAX, 1e-5, 0, Ordering::AMD).compute(a));
  visit(name + "/sized-relaxed", at(INT_MAX, 0.005, 0.97, Ordering::RCM).compute(a));

  Sparse<Scalar> shifted = a;
  shifted.diagonal() *= 1.25;
  const auto reused = [&](Factor& factor) -> Factor& {
    for (int pass = 0; pass < 30; ++pass) factor.factorize(a);
    factor.factorize(shifted);
    return factor;
  };
  visit(name + "/reused", reused(at(1, 0, 0, Ordering::Natural)));
  visit(name + "/reused-sized-relaxed", reused(at(2, 0.01, 0.75, Ordering::RCM)));
}

template <class Scalar, class Visit>
void visitMesh(const std::string& name, Mesh mesh, const Visit& visit) {
  visitRichAndReused<iluk::IncompleteLUK<Scalar>>(name + "/lu", assemble<Scalar>(mesh), visit);
  mesh.hermitian = true;
  visitRichAndReused<iluk::IncompleteCholeskyK<Scalar>>(name + "/cholesky", assemble<Scalar>(mesh), visit);
}

template <class Visit>
void visitCases(const Visit& visit) {
  release3::visitMesh<double>("shuffled", {36, 1, true, true}, visit);
  release3::visitMesh<double>("shuffled-nodes", {10, 3, true, true}, visit);
  release3::visitMesh<std::complex<double>>("complex", {16, 1, true, true}, visit);

  const Sparse<double> large = largeDiffusion();
  release3::visitSettings<iluk::IncompleteLUK<double>>("multilevel/lu", large, visit);
  release3::visitSettings<iluk::IncompleteCholeskyK<double>>("multilevel/cholesky", large, visit);
}

}  // namespace compatibility::release3

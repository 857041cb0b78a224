// What release 0.5 added, as its users wrote against it. A later release may add to this file, and change nothing.
// When `setReuse` makes a new factor is no part of the promise.
#pragma once

#include <iluk/FixedCholeskyK.h>
#include <iluk/FixedLUK.h>

#include "Cases.h"
#include "Usage.h"

// How a large program compiles the library once.
extern template class iluk::FixedLUK<float, std::int64_t>;
extern template class iluk::FixedCholeskyK<float, Eigen::Upper>;

namespace compatibility::release5 {

using iluk::FixedCholeskyK, iluk::FixedLUK;

static_assert(ILUK_VERSION >= 500);
static_assert(int(Ordering::StripedRCM) == 6);
static_assert(are<Eigen::Index, decltype(Report::age)>);
static_assert(are<FixedLUK<double>, FixedLUK<double, int>>);
static_assert(are<FixedCholeskyK<double>, FixedCholeskyK<double, Eigen::Lower, int>>);

template <class Scalar, class StorageIndex, int UpLo>
struct AddedMembers : SharedMembers<FixedLUK<Scalar, StorageIndex>, Scalar, StorageIndex>,
                      SharedMembers<FixedCholeskyK<Scalar, UpLo, StorageIndex>, Scalar, StorageIndex> {
  using Fixed = FixedLUK<Scalar, StorageIndex>;
  static_assert(std::is_constructible_v<Fixed, Sparse<Scalar>, typename Fixed::RealScalar>);
  static_assert(std::is_constructible_v<Fixed, Sparse<Scalar>, typename Fixed::RealScalar, int>);
  static_assert(are<Fixed&, decltype(std::declval<Fixed&>().setPivotPolicy(PivotPolicy::Fail))>);
  static_assert(are<std::string, decltype(std::declval<const Fixed&>().explain())>);

  using Lu = iluk::IncompleteLUK<Scalar, StorageIndex>;
  using Cholesky = iluk::IncompleteCholeskyK<Scalar, UpLo, StorageIndex>;
  static_assert(are<Lu&, decltype(std::declval<Lu&>().setReuse(true))>);
  static_assert(are<Cholesky&, decltype(std::declval<Cholesky&>().setReuse(true))>);
};

struct AllAddedMembers : AddedMembers<float, std::int16_t, Eigen::Lower>,
                         AddedMembers<double, int, Eigen::Upper>,
                         AddedMembers<std::complex<double>, std::int64_t, Eigen::Lower | Eigen::Upper> {};

template <class Fixed, class Choosing>
void checkFixed(const std::string& name) {
  const auto expect = [&](bool holds, const char* claim) { checks::expect(holds, name, claim); };
  const Sparse<double> a = assemble<double>({12, 1, true, true, true});
  const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(a.rows(), 1, 2), b = a * x;

  Fixed p;
  const Report& report = p.report();
  expect(report.status == Status::NotComputed && p.level() == 0 && Eigen::VectorXd(p.solve(b)) == b,
         "a new object is the identity, and has level 0");
  p.setLevel(2).analyzePattern(a);
  expect(report.status == Status::Analyzed, "analyzePattern is reported");
  p.factorize(Sparse<double>(2 * a));
  p.factorize(a);
  expect(report.status == Status::Success && report.analyses == 1 && report.level == 2 && report.age == 0 &&
             report.ordering == Ordering::Natural && report.relaxation == 0,
         "the report describes the textbook factor, analysed once");
  Choosing twin;
  expect(Eigen::VectorXd(p.solve(b)) == Eigen::VectorXd(twin.setLevel(2).compute(a).solve(b)),
         "it has the bits of the class that chooses, at that level");
  expect(p.setOrdering(Ordering::StripedRCM).compute(a).report().ordering == Ordering::StripedRCM &&
             twin.setOrdering(Ordering::StripedRCM).compute(a).report().ordering == Ordering::StripedRCM,
         "the striped order is reported");
  expect(p.setLevel(iluk::AutoLevel).compute(a).report().status == Status::InvalidOption, "it chooses no level");

  Eigen::ConjugateGradient<Sparse<double>, Eigen::Lower | Eigen::Upper, Fixed> cg(a);
  expect(Eigen::VectorXd(cg.solve(b)).isApprox(x, 1e-8), "it serves a solver");
}

template <class Preconditioner>
void checkReuse(const std::string& name) {
  const auto expect = [&](bool holds, const char* claim) { checks::expect(holds, name, claim); };
  Sparse<double> a = assemble<double>({40, 1, true, true, true});
  const Eigen::VectorXd b = Eigen::VectorXd::LinSpaced(a.rows(), -1, 2).normalized();

  Eigen::BiCGSTAB<Sparse<double>, Preconditioner> solver;
  const Report& report = solver.setTolerance(1e-8).preconditioner().setReuse(true).report();
  Eigen::Index lastAge = -1;
  for (int step = 0; step < 8; ++step) {
    a.diagonal() *= 1 + 0x1p-12;
    const Eigen::VectorXd x = solver.compute(a).solve(b);
    expect((a * x - b).norm() < 1e-6, "each matrix of a run is solved");
    expect(report.age == 0 || report.age == lastAge + 1, "a factor is new, or one matrix older than before");
    lastAge = report.age;
  }
  Preconditioner& p = solver.preconditioner().setReuse(false).compute(a);
  expect(report.age == 0 && Eigen::VectorXd(p.solve(b)) == Eigen::VectorXd(Preconditioner(a).solve(b)),
         "without reuse, compute gives what a new object would");
}

inline void checkUsage() {
  using Lu = iluk::IncompleteLUK<double>;
  using Cholesky = iluk::IncompleteCholeskyK<double>;
  checkFixed<FixedLUK<double>, Lu>("FixedLUK");
  checkFixed<FixedCholeskyK<double>, Cholesky>("FixedCholeskyK");
  checkReuse<Lu>("IncompleteLUK");
  checkReuse<Cholesky>("IncompleteCholeskyK");
}

template <class Visit>
void visitCases(const Visit& visit) {
  compatibility::visitSettings<FixedLUK<double>>("fixed/lu", assemble<double>({30, 1, true, true}), visit);
  compatibility::visitSettings<FixedCholeskyK<double>>("fixed/cholesky", assemble<double>({30, 1, true, true, true}),
                                                       visit);

  // A small mesh would get only the two strips of the twisted order.
  const Sparse<double> deep = assemble<double>({96, 1, true, true, true});
  for (const int level : {0, 2}) {
    const std::string name = "striped" + std::to_string(level);
    visit(name + "/lu", FixedLUK<double>().setLevel(level).setOrdering(Ordering::StripedRCM).compute(deep));
    visit(name + "/cholesky", FixedCholeskyK<double>().setLevel(level).setOrdering(Ordering::StripedRCM).compute(deep));
  }
}

}  // namespace compatibility::release5

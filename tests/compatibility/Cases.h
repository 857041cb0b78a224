// The matrices and settings whose factors were recorded. `visit(name, preconditioner)` takes each factor.
#pragma once

#include <string>

#include "Interface.h"
#include "Mesh.h"

namespace compatibility {

template <class Preconditioner, class Scalar, class Visit>
void visitSettings(const std::string& name, const Sparse<Scalar>& a, const Visit& visit) {
  Preconditioner p;
  const auto at = [&](int level) -> Preconditioner& { return (p = Preconditioner()).setLevel(level); };
  for (const int level : {0, 1, 2, 4}) visit(name + "/level" + std::to_string(level), at(level).compute(a));
  visit(name + "/max", at(2).setLevelRule(LevelRule::Max).compute(a));
  visit(name + "/natural", at(1).setOrdering(Ordering::Natural).compute(a));
  visit(name + "/rcm", at(2).setOrdering(Ordering::RCM).compute(a));
  visit(name + "/amd", at(2).setOrdering(Ordering::AMD).compute(a));
  visit(name + "/complete", at(INT_MAX).setOrdering(Ordering::AMD).compute(a));

  Eigen::VectorXi positions(a.rows());
  for (int i = 0; i < a.rows(); ++i) positions[i] = int(i * Eigen::Index{101} % a.rows());
  visit(name + "/custom", at(1).setPermutation(positions).compute(a));

  visit(name + "/relaxed", at(1).setRelaxation(0.5).compute(a));
  visit(name + "/modified", at(0).setOrdering(Ordering::RCM).setRelaxation(1).compute(a));
  visit(name + "/single", at(1).setFactorPrecision(Precision::Single).compute(a));
  at(3).setDroptol(0.01);
  visit(name + "/droptol", p.compute(a));
}

/// The equations out of step with the unknowns, and in other units.
template <class Scalar>
Sparse<Scalar> askew(const Sparse<Scalar>& plain) {
  Sparse<Scalar> moved(plain.rows(), plain.cols());
  for (int row = 0; row < plain.rows(); ++row) {
    moved.startVec(row);
    for (typename Sparse<Scalar>::InnerIterator entry(plain, (row + 7) % plain.rows()); entry; ++entry) {
      moved.insertBack(row, entry.col()) = entry.value() * double(1 + row % 11 * 9);
    }
  }
  moved.finalize();
  return moved;
}

template <class Scalar, class Visit>
void visitPivots(const std::string& name, const Visit& visit) {
  using Lu = iluk::IncompleteLUK<Scalar>;
  // At level 0 nothing is subtracted from the pivot of a row that has no entry to its left.
  Sparse<Scalar> zeros = assemble<Scalar>({30, 1, true, true});
  for (int row = 100; row < 200; ++row) {
    if (typename Sparse<Scalar>::InnerIterator(zeros, row).col() == row) zeros.coeffRef(row, row) = 0;
  }
  visit(name + "/lu/replace", Lu().setLevel(0).setPivotPolicy(PivotPolicy::Replace).compute(zeros));
  visit(name + "/lu/shift", Lu().setLevel(0).setPivotPolicy(PivotPolicy::Shift).compute(zeros));
  visit(name + "/lu/fail", Lu().setLevel(0).setPivotPolicy(PivotPolicy::Fail).compute(zeros));

  const Sparse<Scalar> plain = assemble<Scalar>({50, 1, true, true}), moved = askew(plain);
  visit(name + "/lu/matched", Lu().setLevel(1).setMatching(Matching::On).compute(moved));
  visit(name + "/lu/matched-rcm", Lu().setLevel(2).setMatching(Matching::On).setOrdering(Ordering::RCM).compute(moved));
  visit(name + "/lu/unmatched", Lu().setLevel(1).setMatching(Matching::Off).compute(plain));

  Sparse<Scalar> indefinite = assemble<Scalar>({30, 1, true, true, true});
  for (int row = 0; row < indefinite.rows(); ++row) indefinite.coeffRef(row, row) *= 0.375;
  visit(name + "/cholesky/shift", iluk::IncompleteCholeskyK<Scalar>().setLevel(1).compute(indefinite));
}

template <class Scalar, class Visit>
void visitMesh(const std::string& name, Mesh mesh, const Visit& visit) {
  visitSettings<iluk::IncompleteLUK<Scalar>>(name + "/lu", assemble<Scalar>(mesh), visit);
  mesh.hermitian = true;
  visitSettings<iluk::IncompleteCholeskyK<Scalar>>(name + "/cholesky", assemble<Scalar>(mesh), visit);
}

template <class Visit>
void visitCases(const Visit& visit) {
  visitMesh<double>("grid", {24, 1, false}, visit);
  visitMesh<double>("nodes", {10, 3, false}, visit);
  visitMesh<double>("mesh", {50}, visit);
  visitMesh<double>("shuffled", {56, 1, true, true}, visit);
  visitMesh<double>("shuffled-nodes", {16, 2, true, true}, visit);
  visitMesh<std::complex<double>>("complex", {24, 1, true, true}, visit);
  visitPivots<double>("pivots", visit);
  visitPivots<std::complex<double>>("complex-pivots", visit);
}

}  // namespace compatibility

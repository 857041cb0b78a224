// From Eigen's dense expressions to the hierarchy. Sparse ones arrive here a dense panel at a time.
#pragma once

#include "Control.h"

namespace iluk::detail {

/// x = B b, for `b` and `x` of the matrix's size. They may overlap in any way.
template <class Factor, class Rhs, class Dest>
void correctInto(const Control<Factor>& control, const Rhs& b, Dest& x) {
  using Scalar = typename Factor::Scalar;
  if constexpr (isComplexType<typename Rhs::Scalar> && !isComplexType<Scalar>) {
    DenseColumns<typename Rhs::Scalar, Rhs::ColsAtCompileTime == 1> result(b.rows(), b.cols());
    copyDense(b, result);
    auto reals = result.real();
    auto imaginaries = result.imag();
    correctInto(control, reals, reals);
    correctInto(control, imaginaries, imaginaries);
    copyDense(result, x);
  } else {
    const QuietArithmetic quiet;
    if constexpr (isStrided<Rhs> && isStrided<Dest>) {
      if (b.cols() == 1 && b.rowStride() == 1 && x.rowStride() == 1) {
        return control.apply(b.data(), x.data());
      }
    }
    typename ScratchPool<Scalar>::Lease lease(control.columnScratch());
    Eigen::Map<DenseColumns<Scalar, Rhs::ColsAtCompileTime == 1>> copy(lease.take(b.size()), b.rows(), b.cols());
    copyDense(b, copy);
    for (Index col = 0; col < b.cols(); ++col) control.apply(&copy(0, col), &copy(0, col));
    copyDense(copy, x);
  }
}

/// What `SolverBase` calls. The factor answers where there is no correction, and for a wrong size.
template <Operation Op, class Factor, class Rhs, class Dest>
void solveInto(const Control<Factor>& control, const Eigen::MatrixBase<Rhs>& b, Dest& x) {
  if (control.corrects() && b.rows() == control.rows()) return correctInto(control, b.derived(), x);
  if (control.succeeded()) return control.factor()._solve_impl(b.derived(), x);
  Factor()._solve_impl(b.derived(), x);
}

}  // namespace iluk::detail

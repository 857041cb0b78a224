// From Eigen's dense expressions to the sweeps.
#pragma once

#include "Inverse.h"

namespace iluk::detail {

enum class Operation { Plain, Transpose, Adjoint };

template <class Dense>
inline constexpr bool hasDirectAccess = (Dense::Flags & Eigen::DirectAccessBit) != 0;

template <Operation Op, bool OneColumn, class Scalar, class Idx, bool Hermitian>
void solveColumns(const Inverse<Scalar, Idx, Hermitian>& inverse, const Columns<const Scalar>& b,
                  const Columns<Scalar>& x) {
  constexpr bool adjoint = Op != Operation::Plain && !Hermitian;
  for (Index first = 0, count = 1; first < b.count; first += count) {
    if constexpr (!OneColumn) {
      // A panel costs about as much as this many single columns.
      constexpr Index breakEven = 4;
      count = b.count - first >= breakEven ? std::min<Index>(b.count - first, panelWidth) : 1;
      if (count > 1) {
        if constexpr (adjoint) {
          inverse.template solveAdjoint<panelWidth>(b.part(first, count), x.part(first, count));
        } else {
          inverse.solvePanel(b.part(first, count), x.part(first, count));
        }
        continue;
      }
    }
    if constexpr (adjoint) {
      inverse.template solveAdjoint<1>(b.part(first, 1), x.part(first, 1));
    } else {
      inverse.solve(b.part(first, 1), x.part(first, 1));
    }
  }
}

/// x = op(inverse) b, for `b` and `x` of the factor's size that are not empty. They may overlap in any way.
template <Operation Op, class Scalar, class Idx, bool Hermitian, class Rhs, class Dest>
void solveDense(const Inverse<Scalar, Idx, Hermitian>& inverse, const Rhs& b, Dest& x) {
  constexpr bool oneColumn = Rhs::ColsAtCompileTime == 1 || Dest::ColsAtCompileTime == 1;
  using Plain = Eigen::Matrix<Scalar, Eigen::Dynamic, oneColumn ? 1 : Eigen::Dynamic>;
  typename ScratchPool<Scalar>::Lease lease(inverse.scratch);
  const auto scratchMatrix = [&] { return Eigen::Map<Plain>(lease.take(b.size()), b.rows(), b.cols()); };

  if constexpr (isComplex<typename Rhs::Scalar> && !isComplex<Scalar>) {
    Plain real(b.rows(), b.cols()), imaginary(b.rows(), b.cols());
    solveDense<Op>(inverse, b.real(), real);
    solveDense<Op>(inverse, b.imag(), imaginary);
    x.real() = real;
    x.imag() = imaginary;
  } else if constexpr (Op == Operation::Transpose && isComplex<Scalar>) {
    solveDense<Operation::Adjoint>(inverse, b.conjugate(), x);
    x = x.conjugate();
  } else if constexpr (!hasDirectAccess<Rhs>) {
    auto evaluated = scratchMatrix();
    evaluated.noalias() = b;
    solveDense<Op>(inverse, evaluated, x);
  } else if constexpr (!hasDirectAccess<Dest>) {
    auto result = scratchMatrix();
    solveDense<Op>(inverse, b, result);
    x = result;
  } else {
    Columns<const Scalar> source{b.data(), b.cols(), b.rowStride(), b.colStride()};
    const Columns<Scalar> target{x.data(), x.cols(), x.rowStride(), x.colStride()};
    if constexpr (!oneColumn) {
      if (overlapAskew(source, target, b.rows())) source = {(scratchMatrix() = b).data(), b.cols(), 1, b.rows()};
    }
    solveColumns<Op, oneColumn>(inverse, source, target);
  }
}

}  // namespace iluk::detail

// From Eigen's dense expressions to the triangular solves.
#pragma once

#include <Eigen/Core>
#include <type_traits>

#include "../../support/QuietArithmetic.h"
#include "Inverse.h"

namespace iluk::detail {

enum class Operation { Plain, Transpose, Adjoint };

/// Column-major whatever Eigen's default is.
template <class Scalar, bool OneColumn>
using DenseColumns = Eigen::Matrix<Scalar, Eigen::Dynamic, OneColumn ? 1 : Eigen::Dynamic, Eigen::ColMajor>;

/// Whether `data()` and the strides locate every coefficient. `DirectAccessBit` does not tell: an indexed view may have
/// it, with no `data()` in Eigen 3.4, and in Eigen 5 with strides that ignore a change of storage order.
template <class Dense>
inline constexpr bool isStrided = std::is_base_of_v<Eigen::PlainObjectBase<Dense>, Dense> ||
                                  std::is_base_of_v<Eigen::MapBase<Dense, Eigen::ReadOnlyAccessors>, Dense>;
template <class Dense>
inline constexpr bool isStrided<Eigen::Transpose<Dense>> = isStrided<std::remove_const_t<Dense>>;
template <class Dense>
inline constexpr bool isStrided<Eigen::MatrixWrapper<Dense>> = isStrided<std::remove_const_t<Dense>>;

template <class Dense>
inline constexpr bool feignsDirectAccess = (Dense::Flags & Eigen::DirectAccessBit) != 0 && !isStrided<Dense>;

/// For operands of one size that do not overlap. Eigen 3.4's assignment asks a transposed slice for its `data()`.
template <class Source, class Target>
void copyDense(const Source& source, Target& target) {
  if constexpr (feignsDirectAccess<Source> || feignsDirectAccess<Target>) {
    for (Index col = 0; col < source.cols(); ++col) {
      for (Index row = 0; row < source.rows(); ++row) target.coeffRef(row, col) = source.coeff(row, col);
    }
  } else {
    auto&& matrix = target.matrix();  // The target may be an array.
    matrix.noalias() = source;
  }
}

/// x = op(M)^-1 b, for `b` and `x` of the factor's size that are not empty. They may overlap in any way. `state` solves
/// for `Columns`, and lends its scratch.
template <Operation Op, class State, class Rhs, class Dest>
void solveDense(const State& state, const Rhs& b, Dest& x) {
  using Scalar = typename State::Scalar;
  constexpr bool oneColumn = Rhs::ColsAtCompileTime == 1 || Dest::ColsAtCompileTime == 1;
  using Plain = DenseColumns<Scalar, oneColumn>;
  typename ScratchPool<Scalar>::Lease lease(state.scratch());
  const auto scratchMatrix = [&] { return Eigen::Map<Plain>(lease.take(b.size()), b.rows(), b.cols()); };

  if constexpr (isComplexType<typename Rhs::Scalar> && !isComplexType<Scalar>) {
    DenseColumns<typename Rhs::Scalar, oneColumn> result(b.rows(), b.cols());
    copyDense(b, result);
    auto reals = result.real();
    auto imaginaries = result.imag();
    solveDense<Op>(state, reals, reals);
    solveDense<Op>(state, imaginaries, imaginaries);
    copyDense(result, x);
  } else if constexpr (!isStrided<Dest>) {
    auto result = scratchMatrix();
    solveDense<Op>(state, b, result);
    copyDense(result, x);
  } else if constexpr (Op == Operation::Transpose && isComplexType<Scalar>) {
    solveDense<Operation::Adjoint>(state, b.conjugate(), x);
    x = x.conjugate();
  } else if constexpr (!isStrided<Rhs>) {
    auto evaluated = scratchMatrix();
    copyDense(b, evaluated);
    solveDense<Op>(state, evaluated, x);
  } else {
    Columns<const Scalar> source{b.data(), b.cols(), b.rowStride(), b.colStride()};
    const Columns<Scalar> target{x.data(), x.cols(), x.rowStride(), x.colStride()};
    if constexpr (!oneColumn) {
      if (overlapAskew(source, target, b.rows())) {
        auto copy = scratchMatrix();
        copy = b;
        source = {copy.data(), b.cols(), 1, b.rows()};
      }
    }
    const QuietArithmetic quiet;
    state.template solve<Op != Operation::Plain, oneColumn>(source, target);
  }
}

}  // namespace iluk::detail

// The public members that IncompleteLUK and IncompleteCholeskyK share.
#pragma once

#include "../../Version.h"
#include "../Lifecycle.h"
#include "Export.h"
#include "Solution.h"

namespace iluk::detail {

/// `Part` is the triangle that is read, or `wholeMatrix`. Setters take effect at the next `analyzePattern`,
/// `factorize` or `compute`, which also reports a value that is out of range.
template <class Derived, class Scalar, class StorageIndex, int Part>
class Preconditioner : public SolverBase<Derived, Scalar, StorageIndex, Operation::Plain> {
  static_assert(std::is_floating_point_v<RealOf<Scalar>>, "Scalar must be float, double, long double or complex");
  static_assert(std::is_integral_v<StorageIndex> && std::is_signed_v<StorageIndex>,
                "StorageIndex must be a signed integer");

  static constexpr bool hermitian = Part != wholeMatrix;
  using State = Lifecycle<Scalar, StorageIndex, hermitian>;
  using Base = SolverBase<Derived, Scalar, StorageIndex, Operation::Plain>;

 public:
  using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
  using VectorI = Eigen::Matrix<StorageIndex, Eigen::Dynamic, 1>;
  using RealVector = Eigen::Matrix<RealOf<Scalar>, Eigen::Dynamic, 1>;
  using FactorType = Eigen::SparseMatrix<Scalar, Eigen::RowMajor, StorageIndex>;
  using PermutationType = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, StorageIndex>;

  /// The symbolic pass. It reads no value.
  template <class MatrixType>
  void analyzePattern(const MatrixType& matrix) {
    withView<Scalar, Part>(matrix, [&](const auto& view) { m_state.analyze(view); });
  }

  /// The numeric pass. It analyses first if the pattern or a setting that shapes the factor has changed.
  template <class MatrixType>
  void factorize(const MatrixType& matrix) {
    withView<Scalar, Part>(matrix, [&](const auto& view) { m_state.factorize(view); });
  }

  /// Both passes, with every automatic choice made anew.
  template <class MatrixType>
  Derived& compute(const MatrixType& matrix) {
    withView<Scalar, Part>(matrix, [&](const auto& view) { m_state.compute(view); });
    return this->derived();
  }

  Eigen::ComputationInfo info() const { return computationInfo(report().status); }
  const Report& report() const { return m_state.report(); }

  /// `iluk::AutoLevel`, the default, or the k of the textbook factorization.
  Derived& setLevel(int k) { return set(&Settings::level, k); }
  Derived& setLevelRule(LevelRule rule) { return set(&Settings::levelRule, rule); }
  Derived& setOrdering(Ordering ordering) { return set(&Settings::ordering, ordering); }
  /// Adds `omega`, from 0 to 1, times the dropped fill to the diagonal; 1 preserves row sums.
  Derived& setRelaxation(RealOf<Scalar> omega) { return set(&NumericSettings::relaxation, double(omega)); }
  /// At most so many OpenMP threads; 0 follows `Eigen::nbThreads()`.
  Derived& setThreads(int threads) { return set(&NumericSettings::threads, threads); }
  Derived& setFactorPrecision(Precision precision) { return set(&NumericSettings::precision, precision); }

  /// Factorizes P A P^T: unknown i moves to position `p.indices()[i]`.
  template <class Permutation>
  Derived& setPermutation(const Eigen::PermutationBase<Permutation>& p) {
    return setPermutation(p.indices());
  }
  /// The same, from the indices alone, as an Eigen vector or a `std::vector`.
  template <class Indices, class = std::enable_if_t<std::is_integral_v<typename Indices::value_type>>>
  Derived& setPermutation(const Indices& indices) {
    Buffer<Index> positions;
    for (const auto position : indices) positions.pushBack(Index(position));
    set(&Settings::permutation, std::move(positions));
    return setOrdering(Ordering::Custom);
  }

  /// The level of the factor; while there is none, the level that was set.
  int level() const { return m_state.level(); }
  /// The entries of the factor, with the diagonal counted once.
  Index nonZeros() const { return m_state.hasFactor() ? factor().pattern.entries() : 0; }

  /// L U approximates P Dr A Dc Q. L has a unit diagonal. While there is no factor, all six are the identity.
  FactorType matrixL() const { return m_state.hasFactor() ? exportLower<FactorType, hermitian>(factor()) : identity(); }
  FactorType matrixU() const { return m_state.hasFactor() ? exportUpper<FactorType>(factor()) : identity(); }
  PermutationType rowPermutation() const {
    return exportPermutation<PermutationType>(transform().rows.positions, size());
  }
  PermutationType colPermutation() const {
    return exportPermutation<PermutationType>(transform().columnAxis().origins, size());
  }
  RealVector rowScaling() const { return exportScaling<RealVector>(transform().rows.scales, size()); }
  RealVector colScaling() const { return exportScaling<RealVector>(transform().columnAxis().scales, size()); }

  /// Views whose `solve` applies the inverse of the transposed, or the adjoint, preconditioner.
  auto transpose() const { return TransposedView<State, Scalar, StorageIndex, Operation::Transpose>(m_state); }
  auto adjoint() const { return TransposedView<State, Scalar, StorageIndex, Operation::Adjoint>(m_state); }

 protected:
  Preconditioner() = default;
  Preconditioner(const Preconditioner&) = default;
  /// Leaves `other` as if newly constructed.
  Preconditioner(Preconditioner&& other) noexcept : m_state(std::exchange(other.m_state, {})) {}
  Preconditioner& operator=(const Preconditioner& other) { return *this = Preconditioner(other); }
  Preconditioner& operator=(Preconditioner&& other) noexcept {
    m_state = std::exchange(other.m_state, {});
    return *this;
  }
  ~Preconditioner() = default;

  template <class Setting, class Owner, class Value>
  Derived& set(Setting Owner::*setting, Value value) {
    m_state.set(setting, Setting(std::move(value)));
    return this->derived();
  }

 private:
  friend Base;
  using TransformType = Transform<RealOf<Scalar>, typename State::Idx>;

  const State& state() const { return m_state; }
  const auto& factor() const { return m_state.factorization().factor(); }

  const TransformType& transform() const {
    static const TransformType none;
    return m_state.hasFactor() ? m_state.factorization().transform() : none;
  }

  /// Nothing for a matrix that is too large for `StorageIndex`.
  Index size() const { return this->rows() <= std::numeric_limits<StorageIndex>::max() ? this->rows() : 0; }

  FactorType identity() const {
    FactorType result(size(), size());
    result.setIdentity();
    return result;
  }

  State m_state;
};

}  // namespace iluk::detail

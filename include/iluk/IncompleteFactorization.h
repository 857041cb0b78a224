// The public members that IncompleteLUK and IncompleteCholeskyK share.
#pragma once

#include "detail/support/MacrosAside.h"

#include <string>

#include "Version.h"
#include "detail/facade/Export.h"
#include "detail/facade/Solution.h"
#include "detail/lifecycle/StateMachine.h"

namespace iluk {

namespace detail {
template <class Factor>
class Control;
}

/// The base of `IncompleteLUK` and `IncompleteCholeskyK`, and of nothing else. Programs name those, and use these
/// members.
///
/// Setters take effect at the next `analyzePattern`, `factorize` or `compute`, which also reports a value that is out
/// of range. `Part` is the triangle that is read, or 0 for the whole matrix.
template <class Derived, class Scalar, class StorageIndex, int Part>
class IncompleteFactorization : public detail::SolverBase<Derived, Scalar, StorageIndex, detail::Operation::Plain> {
  static_assert(!Eigen::NumTraits<Scalar>::IsInteger,
                "Scalar must be a number that can be divided; use matrix.cast<double>()");
  static_assert(std::is_integral_v<StorageIndex> && std::is_signed_v<StorageIndex>,
                "StorageIndex must be a signed integer");

  static constexpr int part = Part;
  static constexpr bool hermitian = Part != detail::wholeMatrix;
  using State = detail::StateMachine<Scalar, StorageIndex, hermitian>;
  using Base = detail::SolverBase<Derived, Scalar, StorageIndex, detail::Operation::Plain>;
  using Settings = detail::Settings;
  using NumericSettings = detail::NumericSettings;

 public:
  using RealScalar = detail::RealOf<Scalar>;
  using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
  using VectorI = Eigen::Matrix<StorageIndex, Eigen::Dynamic, 1>;
  using RealVector = Eigen::Matrix<RealScalar, Eigen::Dynamic, 1>;
  using FactorType = Eigen::SparseMatrix<Scalar, Eigen::RowMajor, StorageIndex>;
  using PermutationType = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, StorageIndex>;

  /// The symbolic pass, as far as it needs no values. It reads none.
  template <class MatrixType>
  void analyzePattern(const MatrixType& matrix) {
    call(detail::Call::Analyze, matrix);
  }

  /// The numeric pass. It analyses first if the pattern or a setting that shapes the factor has changed. At the
  /// automatic level it chooses again if the values, or the solves since the last call, show that this would pay.
  template <class MatrixType>
  void factorize(const MatrixType& matrix) {
    call(detail::Call::Factorize, matrix);
  }

  /// Both passes, with every automatic choice made anew, as by a new object.
  template <class MatrixType>
  Derived& compute(const MatrixType& matrix) {
    call(detail::Call::Compute, matrix);
    return this->derived();
  }

  /// Applies the preconditioner to dense or sparse columns; the identity while there is no factor. It may be called
  /// from several threads at once, and its argument may be its destination.
  using Base::solve;
  /// Those of the last matrix.
  using Base::cols;
  using Base::rows;

  /// The outcome of the last `analyzePattern`, `factorize` or `compute`.
  Eigen::ComputationInfo info() const { return detail::computationInfo(report().status); }
  const Report& report() const { return m_state.report(); }
  /// The candidates that the last automatic choice tried, a line each. The wording may change.
  std::string explain() const { return m_state.explanation(); }

  /// `iluk::AutoLevel`, the default, or the k of the textbook factorization.
  Derived& setLevel(int k) { return set(&Settings::level, k); }
  Derived& setLevelRule(LevelRule rule) { return set(&Settings::levelRule, rule); }
  Derived& setOrdering(Ordering ordering) { return set(&Settings::ordering, ordering); }
  /// Fill joins the pattern only if it is at least `tau`, relative to its row's and column's scale, in the first
  /// `factorize`; later ones keep that pattern. Unset, it is 0 at an explicit level, and else chosen. The automatic
  /// level raises a threshold that would pass the fill cap.
  Derived& setFillThreshold(double tau) { return set(&Settings::fillThreshold, tau); }
  /// How many systems will be solved with each factor, for the automatic choice. Unset, it is 1 at first. Either
  /// way, `factorize` raises it once the use has been far greater.
  Derived& setExpectedSolves(Eigen::Index solves) { return set(&detail::Wishes::expectedSolves, solves); }
  /// Adds `omega`, from 0 to 1, times the dropped fill to the diagonal; 1 preserves row sums. Unset, it is 0 at an
  /// explicit level, and else chosen.
  Derived& setRelaxation(RealScalar omega) { return set(&NumericSettings::relaxation, double(detail::rough(omega))); }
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
    detail::Buffer<Eigen::Index> positions;
    for (const auto position : indices) positions.pushBack(Eigen::Index(position));
    set(&Settings::permutation, std::move(positions));
    return setOrdering(Ordering::Custom);
  }

  /// The level of the factor; while there is none, the level that was set.
  int level() const { return m_state.level(); }
  /// The entries of the factor, with the diagonal counted once.
  Eigen::Index nonZeros() const { return m_state.hasFactor() ? factor().pattern.entries() : 0; }

  /// L U approximates P Dr A Dc Q. L has a unit diagonal. While there is no factor, all six are the identity.
  FactorType matrixL() const {
    FactorType unit =
        m_state.hasFactor() ? detail::exportTriangle<FactorType, !hermitian>(factor(), false) : identity();
    if constexpr (hermitian) return unit.adjoint();
    return unit;
  }
  FactorType matrixU() const {
    return m_state.hasFactor() ? detail::exportTriangle<FactorType, false>(factor(), true) : identity();
  }
  PermutationType rowPermutation() const {
    return detail::exportPermutation<PermutationType>(transform().rows.positions, size());
  }
  PermutationType colPermutation() const {
    return detail::exportPermutation<PermutationType>(transform().columnAxis().origins, size());
  }
  RealVector rowScaling() const { return detail::exportScaling<RealVector>(transform().rows.scales, size()); }
  RealVector colScaling() const { return detail::exportScaling<RealVector>(transform().columnAxis().scales, size()); }

  /// Views whose `solve` applies the inverse of the transposed, or the adjoint, preconditioner.
  auto transpose() const {
    return detail::TransposedView<State, Scalar, StorageIndex, detail::Operation::Transpose>(m_state);
  }
  auto adjoint() const {
    return detail::TransposedView<State, Scalar, StorageIndex, detail::Operation::Adjoint>(m_state);
  }

 protected:
  IncompleteFactorization() = default;
  IncompleteFactorization(const IncompleteFactorization&) = default;
  /// Leaves `other` as if newly constructed.
  IncompleteFactorization(IncompleteFactorization&& other) noexcept : m_state(std::exchange(other.m_state, {})) {}
  IncompleteFactorization& operator=(const IncompleteFactorization& other) {
    return *this = IncompleteFactorization(other);
  }
  IncompleteFactorization& operator=(IncompleteFactorization&& other) noexcept {
    m_state = std::exchange(other.m_state, {});
    return *this;
  }
  ~IncompleteFactorization() = default;

  template <class Setting, class Owner, class Value>
  Derived& set(Setting Owner::*setting, Value value) {
    m_state.set(setting, Setting(std::move(value)));
    return this->derived();
  }

  /// The matrices that `Derived::run` takes, whose code an explicit instantiation of `Derived` therefore holds.
  template <bool IsRowMajor>
  using UsualView = detail::MatrixView<Scalar, StorageIndex, IsRowMajor, Part>;

  using Offer = typename State::CorrectionType*;

  State m_state;

 private:
  friend Base;
  friend class detail::Control<Derived>;
  using TransformType = detail::Transform<detail::SizeOf<Scalar>, typename State::Idx>;

  template <class MatrixType>
  void call(detail::Call what, const MatrixType& matrix) {
    detail::withView<Scalar, Part>(matrix, [&](const auto& view) { callOnView(what, view, nullptr); });
  }
  template <class View>
  void callOnView(detail::Call what, const View& view, Offer offer) {
    if constexpr (std::is_same_v<decltype(view.indices), const StorageIndex*>) {
      this->derived().run(what, view, offer);
    } else {
      m_state.run(what, view, offer);
    }
  }

  const State& state() const { return m_state; }
  const auto& factor() const { return m_state.factorization().factor(); }

  const TransformType& transform() const {
    static const TransformType none;
    return m_state.hasFactor() ? m_state.factorization().transform() : none;
  }

  /// Nothing for a matrix that is too large for `StorageIndex`.
  Eigen::Index size() const { return this->rows() <= std::numeric_limits<StorageIndex>::max() ? this->rows() : 0; }

  FactorType identity() const {
    FactorType result(size(), size());
    result.setIdentity();
    return result;
  }
};

}  // namespace iluk

#include "detail/support/MacrosBack.h"

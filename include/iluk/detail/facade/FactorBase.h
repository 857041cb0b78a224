// The members that the fixed classes and those that choose have in common. docs/interface.md describes them too.
#pragma once

#include <string>

#include "../factor/Call.h"
#include "../factor/Reporting.h"
#include "../support/FunctionRef.h"
#include "Export.h"
#include "Solution.h"

namespace iluk::detail {

/// A type that cannot be an index gets a clear error, and no others that follow from it.
template <class StorageIndex>
using IndexOrInt = std::conditional_t<std::is_integral_v<StorageIndex>, StorageIndex, int>;

/// The triangle that a Hermitian class reads.
constexpr int partOf(int upLo) { return upLo == Eigen::Upper ? Eigen::Upper : Eigen::Lower; }
constexpr bool isUpLo(int upLo) {
  return upLo == Eigen::Lower || upLo == Eigen::Upper || upLo == (Eigen::Lower | Eigen::Upper);
}

/// `State` is a `FixedFactor` or a `Tuner`, and `Part` the triangle that is read, or `wholeMatrix`. `Derived` has
/// `run(call, view)` for both kinds of `UsualView`.
///
/// Setters take effect at the next `analyzePattern`, `factorize` or `compute`, which also reports a value that is out
/// of range.
template <class Derived, class State, class GivenIndex, int Part>
class FactorBase : public SolverBase<Derived, typename State::Scalar, IndexOrInt<GivenIndex>, Operation::Plain> {
  using Base = SolverBase<Derived, typename State::Scalar, IndexOrInt<GivenIndex>, Operation::Plain>;

 public:
  using Scalar = typename State::Scalar;
  using StorageIndex = IndexOrInt<GivenIndex>;
  using RealScalar = RealOf<Scalar>;
  using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
  using VectorI = Eigen::Matrix<StorageIndex, Eigen::Dynamic, 1>;
  using RealVector = Eigen::Matrix<RealScalar, Eigen::Dynamic, 1>;
  using FactorType = Eigen::SparseMatrix<Scalar, Eigen::RowMajor, StorageIndex>;
  using PermutationType = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, StorageIndex>;

  static_assert(!Eigen::NumTraits<Scalar>::IsInteger,
                "Scalar must be a number that can be divided; use matrix.cast<double>()");
  static_assert(!std::is_class_v<GivenIndex>,
                "The last template argument is the index type, not an ordering as in Eigen::IncompleteCholesky. Leave "
                "it out, and call setOrdering(iluk::Ordering::AMD), or Natural, if you want that order");
  static_assert(std::is_class_v<GivenIndex> || (std::is_integral_v<GivenIndex> && std::is_signed_v<GivenIndex>),
                "StorageIndex must be a signed integer");

  template <class MatrixType>
  void analyzePattern(const MatrixType& matrix) {
    call(Call::Analyze, matrix);
  }
  template <class MatrixType>
  void factorize(const MatrixType& matrix) {
    call(Call::Factorize, matrix);
  }
  template <class MatrixType>
  Derived& compute(const MatrixType& matrix) {
    call(Call::Compute, matrix);
    return this->derived();
  }

  /// The outcome of the last `analyzePattern`, `factorize` or `compute`.
  Eigen::ComputationInfo info() const { return computationInfo(report().status); }
  const Report& report() const { return m_state.report(); }
  std::string explain() const { return m_state.explanation(); }

  Derived& setLevel(int k) { return change(m_state.settings.level, k, Affects::Pattern); }
  Derived& setLevelRule(LevelRule rule) { return change(m_state.settings.levelRule, rule, Affects::Pattern); }
  Derived& setOrdering(Ordering ordering) { return change(m_state.settings.ordering, ordering, Affects::Pattern); }
  Derived& setRelaxation(RealScalar omega) {
    return change(m_state.settings.relaxation, double(rough(omega)), Affects::Values);
  }
  Derived& setThreads(int threads) { return change(m_state.settings.threads, threads, Affects::Nothing); }
  Derived& setFactorPrecision(Precision precision) {
    return change(m_state.settings.precision, precision, Affects::Values);
  }

  template <class Permutation>
  Derived& setPermutation(const Eigen::PermutationBase<Permutation>& p) {
    return setPermutation(p.indices());
  }
  template <class Indices, class = std::enable_if_t<std::is_integral_v<typename Indices::value_type>>>
  Derived& setPermutation(const Indices& indices) {
    Buffer<Index> positions;
    for (const auto position : indices) positions.pushBack(Index(position));
    change(m_state.permutation, std::move(positions), Affects::Pattern);
    return setOrdering(Ordering::Custom);
  }

  int level() const { return m_state.hasFactor() ? report().level : m_state.settings.level; }
  Index nonZeros() const { return m_state.hasFactor() ? factor().pattern.entries() : 0; }

  FactorType matrixL() const {
    FactorType unit = m_state.hasFactor() ? exportTriangle<FactorType, !hermitian>(factor(), false) : identity();
    if constexpr (hermitian) return unit.adjoint();
    return unit;
  }
  FactorType matrixU() const {
    return m_state.hasFactor() ? exportTriangle<FactorType, false>(factor(), true) : identity();
  }
  PermutationType rowPermutation() const {
    return exportPermutation<PermutationType>(transform().rows.positions, size());
  }
  PermutationType colPermutation() const {
    return exportPermutation<PermutationType>(transform().columnAxis().origins, size());
  }
  RealVector rowScaling() const { return exportScaling<RealVector>(transform().rows.scales, size()); }
  RealVector colScaling() const { return exportScaling<RealVector>(transform().columnAxis().scales, size()); }

  auto transpose() const { return TransposedView<State, Scalar, StorageIndex, Operation::Transpose>(m_state); }
  auto adjoint() const { return TransposedView<State, Scalar, StorageIndex, Operation::Adjoint>(m_state); }

 protected:
  static constexpr int part = Part;
  static constexpr bool hermitian = Part != wholeMatrix;

  /// The matrices that `Derived::run` takes, whose code an explicit instantiation of `Derived` therefore holds.
  template <bool IsRowMajor>
  using UsualView = MatrixView<Scalar, StorageIndex, IsRowMajor, Part>;

  FactorBase() = default;
  FactorBase(const FactorBase&) = default;
  /// Leaves `other` as if newly constructed.
  FactorBase(FactorBase&& other) noexcept : m_state(std::exchange(other.m_state, {})) {}
  FactorBase& operator=(const FactorBase& other) {
    *this = FactorBase(other);
    return *this;
  }
  FactorBase& operator=(FactorBase&& other) noexcept {
    m_state = std::exchange(other.m_state, {});
    return *this;
  }
  ~FactorBase() = default;

  template <class Setting, class Value>
  Derived& change(Setting& setting, Value value, Affects what) {
    Setting changed(std::move(value));
    if (setting == changed) return this->derived();
    setting = std::move(changed);
    m_state.settingChanged(what);
    return this->derived();
  }

  // For the setters that only some classes have, or that they document in their own words.
  void changeDroptol(const RealScalar& droptol) {
    change(m_state.settings.droptol, double(rough(droptol)), Affects::Choice);
  }
  void changeFillfactor(int fillfactor) { change(m_state.settings.fillfactor, fillfactor, Affects::Pattern); }
  Derived& changePivotPolicy(PivotPolicy policy) {
    return change(m_state.settings.pivotPolicy, policy, Affects::Values);
  }

  /// `extra` is what `Multilevel` adds to a call.
  template <class View, class... Extra>
  void runOn(Call what, const View& view, Extra... extra) {
    if constexpr (std::is_same_v<decltype(view.indices), const StorageIndex*>) {
      this->derived().run(what, view, extra...);
    } else {
      m_state.run(what, view, extra...);
    }
  }

  State m_state;

 private:
  friend Base;
  using TransformType = Transform<SizeOf<Scalar>, typename State::Idx>;

  template <class MatrixType>
  void call(Call what, const MatrixType& matrix) {
    withView<Scalar, Part>(matrix, [&](const auto& view) { callOpaquely([&] { runOn(what, view); }); });
  }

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
};

}  // namespace iluk::detail

// Release 0.1's interface, as its users wrote against it. A later release may add to this file, and change nothing.
#pragma once

#include <iluk/Frozen.h>
#include <iluk/IncompleteCholeskyK.h>
#include <iluk/IncompleteLUK.h>
#include <iluk/Options.h>
#include <iluk/Report.h>
#include <iluk/Version.h>

#include <climits>
#include <cstdint>
#include <initializer_list>
#include <type_traits>
#include <vector>

namespace compatibility {

template <class Expected, class... Actual>
inline constexpr bool are = (std::is_same_v<Expected, Actual> && ...);

/// Whether the values are those of a scoped enum of ints, numbered from 0 in this order.
template <class Enum>
constexpr bool countUp(std::initializer_list<Enum> values) {
  int number = 0;
  for (const Enum value : values) {
    if (int(value) != number++) return false;
  }
  return are<int, std::underlying_type_t<Enum>> && !std::is_convertible_v<Enum, int>;
}

using iluk::LevelRule, iluk::Matching, iluk::Ordering, iluk::PivotPolicy, iluk::Precision, iluk::Report, iluk::Status;

static_assert(ILUK_VERSION >= 100);
static_assert(ILUK_VERSION / 10000 == ILUK_VERSION_MAJOR && ILUK_VERSION / 100 % 100 == ILUK_VERSION_MINOR &&
              ILUK_VERSION % 100 == ILUK_VERSION_PATCH);
static_assert(are<const int, decltype(iluk::AutoLevel)> && iluk::AutoLevel == INT_MIN);
static_assert(countUp({LevelRule::Sum, LevelRule::Max}));
static_assert(countUp({Ordering::Auto, Ordering::Natural, Ordering::RCM, Ordering::AMD, Ordering::Custom}));
static_assert(countUp({Matching::Auto, Matching::Off, Matching::On}));
static_assert(countUp({PivotPolicy::Replace, PivotPolicy::Shift, PivotPolicy::Fail}));
static_assert(countUp({Precision::Full, Precision::Single}));
static_assert(countUp({Status::Success, Status::Analyzed, Status::Unstable, Status::StructurallySingular,
                       Status::NotComputed, Status::NotSquare, Status::MalformedMatrix, Status::InvalidOption,
                       Status::IndexOverflow, Status::FillCapExceeded, Status::NonFiniteEntry, Status::ZeroRow,
                       Status::ZeroPivot, Status::Overflow}));

static_assert(are<Status, decltype(Report::status)> && are<Ordering, decltype(Report::ordering)>);
static_assert(are<Precision, decltype(Report::precision)> && are<bool, decltype(Report::matched)>);
static_assert(are<Eigen::Index, decltype(Report::row), decltype(Report::replacedPivots), decltype(Report::analyses)>);
static_assert(are<int, decltype(Report::level), decltype(Report::threads)>);
static_assert(are<double, decltype(Report::fillRatio), decltype(Report::shift), decltype(Report::probeError)>);
static_assert(are<std::string, decltype(std::declval<const Report&>().message())>);
static_assert(are<std::ostream&, decltype(std::declval<std::ostream&>() << Report())>);

static_assert(are<iluk::IncompleteLUK<double>, iluk::IncompleteLUK<double, int>>);
static_assert(are<iluk::IncompleteCholeskyK<double>, iluk::IncompleteCholeskyK<double, Eigen::Lower, int>>);

/// The members of both classes. Only declarations are instantiated, so many types cost little.
template <class P, class Scalar, class StorageIndex>
struct SharedMembers {
  using Real = typename Eigen::NumTraits<Scalar>::Real;
  using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
  using RealVector = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
  using Indices = Eigen::Matrix<StorageIndex, Eigen::Dynamic, 1>;
  using Factor = Eigen::SparseMatrix<Scalar, Eigen::RowMajor, StorageIndex>;
  using Permutation = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, StorageIndex>;
  using Matrix = Eigen::SparseMatrix<Scalar>;
  static P& p;
  static const P& constant;
  static const Matrix& a;
  static const Vector& b;

  static_assert(are<Scalar, typename P::Scalar> && are<Real, typename P::RealScalar>);
  static_assert(are<StorageIndex, typename P::StorageIndex> && are<Indices, typename P::VectorI>);
  static_assert(are<Vector, typename P::Vector> && are<RealVector, typename P::RealVector>);
  static_assert(are<Factor, typename P::FactorType> && are<Permutation, typename P::PermutationType>);
  static_assert(int(P::ColsAtCompileTime) == Eigen::Dynamic && int(P::MaxColsAtCompileTime) == Eigen::Dynamic);

  static_assert(std::is_default_constructible_v<P> && std::is_constructible_v<P, Matrix>);
  static_assert(!std::is_convertible_v<Matrix, P>);
  static_assert(std::is_copy_constructible_v<P> && std::is_copy_assignable_v<P>);
  static_assert(std::is_nothrow_move_constructible_v<P> && std::is_nothrow_move_assignable_v<P>);

  static_assert(are<void, decltype(p.analyzePattern(a)), decltype(p.factorize(a)), decltype(p.setDroptol(Real())),
                    decltype(p.setFillfactor(1))>);
  static_assert(
      are<P&, decltype(p.compute(a)), decltype(p.setLevel(1)), decltype(p.setLevelRule(LevelRule::Max)),
          decltype(p.setOrdering(Ordering::RCM)), decltype(p.setRelaxation(Real())), decltype(p.setThreads(1)),
          decltype(p.setFactorPrecision(Precision::Single)), decltype(p.setPermutation(Permutation())),
          decltype(p.setPermutation(Indices())), decltype(p.setPermutation(std::vector<int>()))>);

  static_assert(are<Eigen::ComputationInfo, decltype(constant.info())>);
  static_assert(are<const Report&, decltype(constant.report())> && are<int, decltype(constant.level())>);
  static_assert(are<Eigen::Index, decltype(constant.rows()), decltype(constant.cols()), decltype(constant.nonZeros())>);
  static_assert(are<Factor, decltype(constant.matrixL()), decltype(constant.matrixU())>);
  static_assert(are<Permutation, decltype(constant.rowPermutation()), decltype(constant.colPermutation())>);
  static_assert(are<RealVector, decltype(constant.rowScaling()), decltype(constant.colScaling())>);
  static_assert(are<Eigen::Solve<P, Vector>, decltype(constant.solve(b))>);
  static_assert(are<Eigen::Solve<P, Matrix>, decltype(constant.solve(a))>);
  static_assert(are<Vector, typename decltype(constant.transpose().solve(b))::PlainObject,
                    typename decltype(constant.adjoint().solve(b))::PlainObject>);

  static iluk::Frozen<P>& frozen;
  static const iluk::Frozen<P>& constantFrozen;
  static_assert(std::is_default_constructible_v<iluk::Frozen<P>> && std::is_constructible_v<iluk::Frozen<P>, P>);
  static_assert(are<P&, decltype(frozen.factor())> && are<const P&, decltype(constantFrozen.factor())>);
  static_assert(are<iluk::Frozen<P>&, decltype(frozen.analyzePattern(a)), decltype(frozen.factorize(a)),
                    decltype(frozen.compute(a))>);
  static_assert(are<Eigen::ComputationInfo, decltype(frozen.info()), decltype(constantFrozen.info())>);
  static_assert(are<Eigen::Index, decltype(constantFrozen.rows()), decltype(constantFrozen.cols())>);
};

template <class Scalar, class StorageIndex, int UpLo, class Lu = iluk::IncompleteLUK<Scalar, StorageIndex>>
struct Members : SharedMembers<Lu, Scalar, StorageIndex>,
                 SharedMembers<iluk::IncompleteCholeskyK<Scalar, UpLo, StorageIndex>, Scalar, StorageIndex> {
  static_assert(std::is_constructible_v<Lu, Eigen::SparseMatrix<Scalar>, typename Lu::RealScalar>);
  static_assert(std::is_constructible_v<Lu, Eigen::SparseMatrix<Scalar>, typename Lu::RealScalar, int>);
  static_assert(are<Lu&, decltype(std::declval<Lu&>().setMatching(Matching::On)),
                    decltype(std::declval<Lu&>().setPivotPolicy(PivotPolicy::Fail))>);
};

struct AllMembers : Members<float, std::int16_t, Eigen::Lower>,
                    Members<double, int, Eigen::Upper>,
                    Members<long double, std::int64_t, Eigen::Lower | Eigen::Upper>,
                    Members<std::complex<float>, std::int64_t, Eigen::Upper>,
                    Members<std::complex<double>, int, Eigen::Lower>,
                    Members<std::complex<long double>, std::int16_t, Eigen::Lower> {};

}  // namespace compatibility

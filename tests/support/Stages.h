// The library's stages with nothing above them, so that a test can step in between two of them.
#pragma once

#include "Expect.h"

namespace support {

namespace detail = iluk::detail;

/// A great saving makes up for all that earlier teams have lost.
inline void allowTeams() { detail::Backoff::ofProcess().record(1'000'000'000); }

template <bool Hermitian>
struct Stages {
  using View = detail::MatrixView<double, int, true, Hermitian ? int(Eigen::Lower) : detail::wholeMatrix>;
  using Inverse = detail::Inverse<double, int, Hermitian>;

  Stages(const Matrix& source, int level, iluk::Ordering ordering = iluk::Ordering::Natural) : matrix(source) {
    const auto rows = view<detail::MatrixView<double, int>>();
    const detail::Buffer<Eigen::Index> noPermutation;
    transform =
        detail::Reorderer<detail::MatrixView<double, int>, int, true>(rows, noPermutation).transform({level, ordering});
    factor.pattern = detail::findPattern(rows, transform, level, iluk::LevelRule::Sum,
                                         {100'000'000, !Hermitian, true, transform.seams})
                         .value_or(detail::Pattern<int>());
  }

  template <class Result = View>
  Result view() const {
    return {matrix.rows(),     matrix.cols(), matrix.outerIndexPtr(), nullptr, matrix.innerIndexPtr(),
            matrix.valuePtr(), true};
  }

  /// Returns the values of U as they are stored.
  Eigen::VectorXd factorize(double relaxation = 0) {
    numeric.run(view(), transform, schedule, {iluk::PivotPolicy::Replace, false, relaxation}, scratch, factor);
    return Eigen::Map<Eigen::VectorXd>(factor.upperValues.data(), factor.pattern.upper.stored);
  }

  void listPositions() { numeric.listPositions(view(), transform, schedule, factor); }

  /// For eight columns at most.
  Eigen::MatrixXd solve(Eigen::MatrixXd x) const {
    const Inverse inverse{factor, transform, schedule, scratch};
    const detail::Columns<const double> b{x.data(), x.cols(), 1, x.rows()};
    if (x.cols() == 1) inverse.solve(b, {x.data(), 1, 1, x.rows()});
    if (x.cols() > 1) inverse.solveSeveral(b, {x.data(), x.cols(), 1, x.rows()});
    return x;
  }
  Eigen::VectorXd solve() const { return solve(problems::randomVector(matrix.rows())); }

  /// Calls `visit(place, positionInRun)` for the rows of that kind, and returns their number.
  template <class Visit>
  int forEachRow(detail::RunKind kind, const Visit& visit) {
    int count = 0;
    for (const auto* run = factor.pattern.runs.begin(); run + 1 != factor.pattern.runs.end(); ++run) {
      for (int row = run->begin; row < run[1].begin && run->kind == kind; ++row, ++count) visit(row, row - run->begin);
    }
    return count;
  }
  int rowsOf(detail::RunKind kind) {
    return forEachRow(kind, [](int, int) {});
  }

  Matrix matrix;
  detail::Transform<double, int> transform;
  detail::Schedule schedule;
  detail::ScratchPool<double> scratch;
  detail::NumericPass<double, int> numeric;
  detail::Factor<double, int> factor;
};

}  // namespace support

// The preconditioner as an operator: x = Dc Q M^-1 P Dr b, and its adjoint.
#pragma once

#include "../numeric/Factor.h"
#include "../support/ScratchPool.h"
#include "Columns.h"
#include "Gather.h"
#include "Panel.h"
#include "Scatter.h"

namespace iluk::detail {

/// The columns of one pass over the factor: a cache line of doubles a row.
inline constexpr int panelWidth = 8;

/// Borrows its parts for the length of a solve. The factor has at least one row.
template <class Scalar, class Idx, bool Hermitian>
struct Inverse {
  using Lease = typename ScratchPool<Scalar>::Lease;

  const Factor<Scalar, Idx>& factor;
  const Transform<RealOf<Scalar>, Idx>& transform;
  const Schedule& schedule;
  const ScratchPool<Scalar>& scratch;

  /// One column. `b` and `x` may overlap in any way.
  ILUK_DETAIL_NOINLINE void solve(const Columns<const Scalar> b, const Columns<Scalar> x) const {
    if (transform.isIdentity() && b.rowStride == 1 && x.rowStride == 1 && !overlapAskew(b, x, factor.size())) {
      return sweep(b.data, x.data);
    }
    // Two passes for the permutation cost less than folding it into the indices, where it would scatter every load.
    Lease lease(scratch);
    Scalar* const work = lease.take(factor.size());
    pack<1>(b, transform.rows, work);
    sweep(work, work);
    unpack<1>(work, transform.cols, x);
  }

  /// Up to `panelWidth` columns, with one pass over the factor. All of `b` is read before `x` is written.
  void solvePanel(const Columns<const Scalar> b, const Columns<Scalar> x) const {
    using PanelRow = Lanes<Scalar, panelWidth>;
    Lease lease(scratch);
    Scalar* const panel = lease.take(factor.size() * panelWidth);
    factor.withTriangles([&]([[maybe_unused]] const auto& lower, const auto& upper) {
      if constexpr (Hermitian) pack<panelWidth>(b, transform.rows, panel);
      run(Direction::Forward, [&](const Span& span, int) {
        if constexpr (Hermitian) {
          scatterPanel<Direction::Forward, panelWidth>(upper, span, panel);
        } else {
          gatherPanel<Direction::Forward, panelWidth>(
              lower, span, panel, [&, b](Index i) { return readRow<panelWidth>(b, transform.rows, i); },
              [](Index, const PanelRow&) {});
        }
      });
      run(Direction::Backward, [&](const Span& span, int) {
        gatherPanel<Direction::Backward, panelWidth>(
            upper, span, panel,
            [&, panel](Index i) {
              return PanelRow::load(panel + i * panelWidth) * PanelRow::all(factor.inversePivots[i]);
            },
            [&, x](Index i, const PanelRow& result) { writeRow(x, transform.cols, i, result); });
      });
    });
  }

  /// Up to `Width` columns with the adjoint of an LU factor. Its rows are read as columns, on one thread: the schedule
  /// does not keep apart the rows that write to one place.
  template <int Width>
  void solveAdjoint(const Columns<const Scalar> b, const Columns<Scalar> x) const {
    using PanelRow = Lanes<Scalar, Width>;
    Lease lease(scratch);
    Scalar* const panel = lease.take(factor.size() * Width);
    pack<Width>(b, transform.cols, panel);
    factor.withTriangles([&](const auto& lower, const auto& upper) {
      scatterPanel<Direction::Forward, Width>(upper, allRows(factor.pattern), panel);
      for (Index i = 0; i < factor.size(); ++i) {
        (PanelRow::load(panel + i * Width) * PanelRow::all(conjugate(factor.inversePivots[i])))
            .store(panel + i * Width);
      }
      scatterPanel<Direction::Backward, Width>(lower, allRows(factor.pattern), panel);
    });
    unpack<Width>(panel, transform.rows, x);
  }

 private:
  void run(Direction direction, const SpanWork& doSpan) const {
    runSchedule(schedule, allRows(factor.pattern), direction, doSpan);
  }

  void sweep(const Scalar* b, Scalar* x) const {
    if (Hermitian && b != x) {
      runRanges(schedule.threads, factor.size(),
                [&](Index begin, Index end) { std::copy(b + begin, b + end, x + begin); });
    }
    factor.withTriangles([&](const auto& lower, const auto& upper) { sweepWith(lower, upper, b, x); });
  }

  template <class Stored>
  void sweepWith([[maybe_unused]] const TriangleView<const Stored, Idx>& lower,
                 const TriangleView<const Stored, Idx>& upper, [[maybe_unused]] const Scalar* b, Scalar* x) const {
    const Scalar* const inversePivots = factor.inversePivots.data();
    run(Direction::Forward, [&](const Span& span, int) {
      if constexpr (Hermitian) {
        ScatterSweep<Scalar, Stored, Idx>(upper, x).sweep(factor.pattern, span);
      } else {
        GatherSweep<Direction::Forward, Scalar, Stored, Idx>(lower, inversePivots, b, x).sweep(factor.pattern, span);
      }
    });
    run(Direction::Backward, [&](const Span& span, int) {
      GatherSweep<Direction::Backward, Scalar, Stored, Idx>(upper, inversePivots, x, x).sweep(factor.pattern, span);
    });
  }

  template <int Width>
  void pack(const Columns<const Scalar> b, const Axis<RealOf<Scalar>, Idx>& axis, Scalar* panel) const {
    runRanges(schedule.threads, factor.size(), [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) readRow<Width>(b, axis, i).store(panel + i * Width);
    });
  }

  template <int Width>
  void unpack(const Scalar* panel, const Axis<RealOf<Scalar>, Idx>& axis, const Columns<Scalar> x) const {
    runRanges(schedule.threads, factor.size(), [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) writeRow(x, axis, i, Lanes<Scalar, Width>::load(panel + i * Width));
    });
  }
};

}  // namespace iluk::detail

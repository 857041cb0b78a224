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
  using AxisType = Axis<SizeOf<Scalar>, Idx>;

  const Factor<Scalar, Idx>& factor;
  const Transform<SizeOf<Scalar>, Idx>& transform;
  const Schedule& schedule;
  const ScratchPool<Scalar>& scratch;

  /// One column. `b` and `x` may overlap in any way.
  ILUK_DETAIL_NOINLINE void solve(const Columns<const Scalar> b, const Columns<Scalar> x) const {
    const bool inPlace =
        transform.isIdentity() && b.rowStride == 1 && x.rowStride == 1 && !overlapAskew(b, x, factor.size());
    Lease lease(scratch);
    Scalar* const work = inPlace ? x.data : lease.take(factor.size());
    runTeam(schedule.threads, [&](Member& member) {
      const bool copies = !inPlace || (Hermitian && b.data != x.data);
      if (copies)
        member.share(factor.size(), [&](Index begin, Index end) { readColumn(b, transform.rows, begin, end, work); });
      sweep(member, copies ? work : b.data, work);
      if (!inPlace)
        member.share(factor.size(),
                     [&](Index begin, Index end) { writeColumn(x, transform.columnAxis(), begin, end, work); });
    });
  }

  /// y = M^-1 b in the factor's own numbering and units. `y` may be `b`; for a Hermitian factor it must be.
  ILUK_DETAIL_NOINLINE void sweep(Member& member, const Scalar* b, Scalar* y) const {
    const Scalar* const inversePivots = factor.inversePivots.data();
    factor.withTriangles([&]([[maybe_unused]] const auto& lower, const auto& upper) {
      using Stored = std::decay_t<decltype(*upper.values)>;
      follow(member, Direction::Forward, [&](const Span& span) {
        if constexpr (Hermitian) {
          ScatterSweep<Scalar, Stored, Idx>(upper, y).sweep(factor.pattern, span);
        } else {
          GatherSweep<Direction::Forward, Scalar, Stored, Idx>(lower, inversePivots, b, y).sweep(factor.pattern, span);
        }
      });
      follow(member, Direction::Backward, [&](const Span& span) {
        GatherSweep<Direction::Backward, Scalar, Stored, Idx>(upper, inversePivots, y, y).sweep(factor.pattern, span);
      });
    });
  }

  /// Up to `panelWidth` columns, with one pass over the factor. All of `b` is read before `x` is written.
  void solvePanel(const Columns<const Scalar> b, const Columns<Scalar> x) const {
    using PanelRow = Lanes<Scalar, panelWidth>;
    const Pattern<Idx>& pattern = factor.pattern;
    Lease lease(scratch);
    Scalar* const panel = lease.take(Count{factor.size()} * panelWidth);
    runTeam(schedule.threads, [&](Member& member) {
      factor.withTriangles([&]([[maybe_unused]] const auto& lower, const auto& upper) {
        if constexpr (Hermitian) pack<panelWidth>(member, b, transform.rows, panel);
        follow(member, Direction::Forward, [&](const Span& span) {
          if constexpr (Hermitian) {
            scatterPanel<Direction::Forward, panelWidth>(pattern, upper, span, panel);
          } else {
            gatherPanel<Direction::Forward, panelWidth>(
                pattern, lower, span, panel, [&, b](Index i) { return readRow<panelWidth>(b, transform.rows, i); },
                [](Index, const PanelRow&) {});
          }
        });
        follow(member, Direction::Backward, [&](const Span& span) {
          gatherPanel<Direction::Backward, panelWidth>(
              pattern, upper, span, panel,
              [&, panel](Index i) {
                return PanelRow::load(panel + i * panelWidth) * PanelRow::all(factor.inversePivots[i]);
              },
              [&, x](Index i, const PanelRow& result) { writeRow(x, transform.columnAxis(), i, result); });
        });
      });
    });
  }

  /// Up to `Width` columns with the adjoint of an LU factor. Its rows are read as columns, on one thread: the schedule
  /// does not keep apart the rows that write to one place.
  template <int Width>
  void solveAdjoint(const Columns<const Scalar> b, const Columns<Scalar> x) const {
    using PanelRow = Lanes<Scalar, Width>;
    const Pattern<Idx>& pattern = factor.pattern;
    Lease lease(scratch);
    Scalar* const panel = lease.take(Count{factor.size()} * Width);
    Member alone;
    pack<Width>(alone, b, transform.columnAxis(), panel);
    factor.withTriangles([&](const auto& lower, const auto& upper) {
      scatterPanel<Direction::Forward, Width>(pattern, upper, allRows(pattern), panel);
      for (Index i = 0; i < factor.size(); ++i) {
        (PanelRow::load(panel + i * Width) * PanelRow::all(conjugate(factor.inversePivots[i])))
            .store(panel + i * Width);
      }
      scatterPanel<Direction::Backward, Width>(pattern, lower, allRows(pattern), panel);
    });
    for (Index i = 0; i < factor.size(); ++i) writeRow(x, transform.rows, i, PanelRow::load(panel + i * Width));
  }

 private:
  void follow(Member& member, Direction direction, const SpanWork& doSpan) const {
    member.follow(schedule, allRows(factor.pattern), direction, doSpan);
  }

  template <int Width>
  void pack(Member& member, const Columns<const Scalar> b, const AxisType& axis, Scalar* panel) const {
    member.share(factor.size(), [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) readRow<Width>(b, axis, i).store(panel + i * Width);
    });
  }
};

}  // namespace iluk::detail

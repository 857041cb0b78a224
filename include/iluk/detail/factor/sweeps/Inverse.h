// The preconditioner as an operator: x = Dc Q M^-1 P Dr b, and its adjoint.
#pragma once

#include "../../support/ScratchPool.h"
#include "../numeric/Factor.h"
#include "../parallel/Team.h"
#include "../reorder/Transform.h"
#include "Columns.h"
#include "Gather.h"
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
    runTeam(schedule.sweepThreads(), [&](Member& member) {
      const bool copies = !inPlace || (Hermitian && b.data != x.data);
      if (copies) pack<1>(member, b, transform.rows, work);
      sweep(member, copies ? work : b.data, work);
      // It too writes in order, as scattered loads cost less than scattered stores.
      const auto write = [&, x, work](Index begin, Index end) {
        const AxisType& axis = transform.columnAxis();
        for (Index row = begin; row < end; ++row) x(row, 0) = axis.scaled(work[axis.position(row)], row);
      };
      if (!inPlace) member.share(factor.size(), write);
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

  /// Up to `Width` columns, with one pass over the factor. All of `b` is read before `x` is written. The `Adjoint` of
  /// an LU factor reads rows as columns, on one thread: the schedule does not keep apart the rows that write to one
  /// place.
  template <int Width, bool Adjoint>
  void solvePanel(const Columns<const Scalar> b, const Columns<Scalar> x) const {
    Lease lease(scratch);
    Scalar* const panel = lease.take(Count{factor.size()} * Width);
    runTeam(Adjoint ? 1 : schedule.sweepThreads(), [&](Member& member) {
      if (Adjoint || Hermitian) pack<Width>(member, b, Adjoint ? transform.columnAxis() : transform.rows, panel);
      factor.withTriangles([&](const auto& lower, const auto& upper) {
        follow(member, Direction::Forward, [&](const Span& span) {
          sweepPanel<Direction::Forward, Adjoint, Width>(Adjoint || Hermitian ? upper : lower, span, b, panel, x);
        });
        follow(member, Direction::Backward, [&](const Span& span) {
          sweepPanel<Direction::Backward, Adjoint, Width>(Adjoint ? lower : upper, span, b, panel, x);
        });
      });
    });
  }

 private:
  void follow(Member& member, Direction direction, const SpanWork& doSpan) const {
    member.follow(schedule, allRows(factor.pattern), direction, doSpan);
  }

  /// Row i of P Dr b. Lanes past the last column repeat it.
  template <int Width>
  static ILUK_DETAIL_INLINE auto readRow(const Columns<const Scalar>& b, const AxisType& axis, Index i) {
    return Lanes<Scalar, Width>::generate([&, row = axis.origin(i)](int lane) ILUK_DETAIL_INLINE_LAMBDA {
      return axis.scaled(b(row, lane == 0 ? 0 : std::min<Index>(lane, b.count - 1)), row);
    });
  }

  template <int Width>
  void pack(Member& member, const Columns<const Scalar> b, const AxisType& axis, Scalar* panel) const {
    member.share(factor.size(), [=, &axis](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) readRow<Width>(b, axis, i).store(panel + i * Width);
    });
  }

  /// The panel has the columns interleaved by row, so that one load of an entry and its index serves them all. Each row
  /// subtracts its products with the finished rows; or in a triangle's adjoint, each finished row is subtracted from
  /// the rows that its columns name. The pivots, `b` and `x` are met on the way, as each pass over the panel is dear.
  template <Direction Way, bool Adjoint, int Width, class Stored>
  void sweepPanel(const TriangleView<const Stored, Idx> triangle, const Span& span, const Columns<const Scalar> b,
                  Scalar* panel, const Columns<Scalar> x) const {
    using PanelRow = Lanes<Scalar, Width>;
    constexpr bool forward = Way == Direction::Forward, isPacked = Adjoint || Hermitian;
    constexpr bool scatters = forward ? isPacked : Adjoint;
    const AxisType& ofX = Adjoint ? transform.rows : transform.columnAxis();
    for (Index count = 0, rows = span.end - span.begin; count < rows; ++count) {
      const Index i = factor.pattern.rowAt(forward ? span.begin + count : span.end - 1 - count), home = ofX.origin(i);
      const Row<const Stored, Idx> row = triangle.row(i);
      prefetch(panel + i * Width, forward ? prefetchBytes : -prefetchBytes);
      PanelRow own = forward && !isPacked ? readRow<Width>(b, transform.rows, i) : PanelRow::load(panel + i * Width);
      if (!forward && !isPacked) own = own * PanelRow::all(factor.inversePivots[i]);
      for (Index step = 0; step < row.size; ++step) {
        const Index entry = forward ? step : row.size - 1 - step;
        const auto value = Scalar(row.values[entry]);
        Scalar* const other = panel + row.column(entry) * Width;
        prefetch(row.values + entry, forward ? prefetchBytes : -prefetchBytes);
        if constexpr (scatters) (PanelRow::load(other) - PanelRow::all(conjugate(value)) * own).store(other);
        if constexpr (!scatters) own = own - PanelRow::all(value) * PanelRow::load(other);
      }
      if (forward && isPacked) own = own * PanelRow::all(conjugate(factor.inversePivots[i]));
      own.store(panel + i * Width);
      ILUK_DETAIL_UNROLL
      for (int lane = 0; lane < Width; ++lane) {
        if (!forward && lane < x.count) x(home, lane) = ofX.scaled(own[lane], home);
      }
    }
  }
};

}  // namespace iluk::detail

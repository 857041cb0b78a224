// The preconditioner as an operator: x = Dc Q M^-1 P Dr b, and its adjoint.
#pragma once

#include "../numeric/Factor.h"
#include "../parallel/Team.h"
#include "../reorder/Transform.h"
#include "../support/ScratchPool.h"
#include "Columns.h"
#include "Gather.h"
#include "Scatter.h"

namespace iluk::detail {

/// The columns of one pass over the factor: a cache line of doubles a row.
inline constexpr int panelWidth = 8;

/// Solves in place for `Width` right-hand sides that lie interleaved by row, so that one load of an entry and its index
/// serves them all. Each row subtracts its products with the finished rows; or with the triangle's `Adjoint`, each
/// finished row is subtracted from the rows that its columns name.
template <Direction Way, bool Adjoint, int Width, class Scalar, class Stored, class Idx>
void sweepPanel(const Pattern<Idx>& pattern, const TriangleView<const Stored, Idx> triangle, const Span& span,
                Scalar* panel) {
  using PanelRow = Lanes<Scalar, Width>;
  constexpr bool forward = Way == Direction::Forward;
  for (Index count = 0, rows = span.end - span.begin; count < rows; ++count) {
    const Index i = pattern.rowAt(forward ? span.begin + count : span.end - 1 - count);
    const Row<const Stored, Idx> row = triangle.row(i);
    prefetch(panel + i * Width, forward ? prefetchBytes : -prefetchBytes);
    PanelRow own = PanelRow::load(panel + i * Width);
    for (Index step = 0; step < row.size; ++step) {
      const Index entry = forward ? step : row.size - 1 - step;
      const auto value = Scalar(row.values[entry]);
      Scalar* const other = panel + row.column(entry) * Width;
      prefetch(row.values + entry, forward ? prefetchBytes : -prefetchBytes);
      if constexpr (Adjoint) (PanelRow::load(other) - PanelRow::all(conjugate(value)) * own).store(other);
      if constexpr (!Adjoint) own = own - PanelRow::all(value) * PanelRow::load(other);
    }
    own.store(panel + i * Width);
  }
}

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
      if (!inPlace) unpack<1>(member, work, transform.columnAxis(), x);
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
      pack<Width>(member, b, Adjoint ? transform.columnAxis() : transform.rows, panel);
      factor.withTriangles([&](const auto& lower, const auto& upper) {
        follow(member, Direction::Forward, [&](const Span& span) {
          sweepPanel<Direction::Forward, Adjoint || Hermitian, Width>(
              factor.pattern, Adjoint || Hermitian ? upper : lower, span, panel);
        });
        member.share(factor.size(), [&](Index begin, Index end) {
          for (Index at = begin * Width; at < end * Width; ++at)
            panel[at] = times(panel[at],
                              Adjoint ? conjugate(factor.inversePivots[at / Width]) : factor.inversePivots[at / Width]);
        });
        follow(member, Direction::Backward, [&](const Span& span) {
          sweepPanel<Direction::Backward, Adjoint, Width>(factor.pattern, Adjoint ? lower : upper, span, panel);
        });
      });
      unpack<Width>(member, panel, Adjoint ? transform.rows : transform.columnAxis(), x);
    });
  }

 private:
  void follow(Member& member, Direction direction, const SpanWork& doSpan) const {
    member.follow(schedule, allRows(factor.pattern), direction, doSpan);
  }

  /// panel = P Dr b. Lanes past the last column repeat it.
  template <int Width>
  void pack(Member& member, const Columns<const Scalar> b, const AxisType& axis, Scalar* panel) const {
    member.share(factor.size(), [=, &axis](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) {
        for (int lane = 0; lane < Width; ++lane)
          panel[i * Width + lane] =
              axis.scaled(b(axis.origin(i), std::min<Index>(lane, Width > 1 ? b.count - 1 : 0)), axis.origin(i));
      }
    });
  }

  /// x = Dc Q panel. It too writes in order, as scattered loads cost less than scattered stores.
  template <int Width>
  void unpack(Member& member, const Scalar* panel, const AxisType& axis, const Columns<Scalar> x) const {
    member.share(factor.size(), [=, &axis](Index begin, Index end) {
      for (Index row = begin; row < end; ++row) {
        for (int lane = 0; lane < (Width > 1 ? x.count : 1); ++lane)
          x(row, lane) = axis.scaled(panel[axis.position(row) * Width + lane], row);
      }
    });
  }
};

}  // namespace iluk::detail

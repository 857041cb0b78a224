// The preconditioner as an operator: x = Dc Q M^-1 P Dr b, and its adjoint.
#pragma once

#include "../../support/ScratchPool.h"
#include "../numeric/Factor.h"
#include "../parallel/Team.h"
#include "../reorder/Transform.h"
#include "Columns.h"
#include "Gather.h"
#include "Interleaved.h"
#include "Scatter.h"

namespace iluk::detail {

/// The columns of one pass over the factor: a cache line of doubles a row.
inline constexpr int columnsAtOnce = 8;

/// Borrows its parts for the length of a solve. The factor has at least one row.
template <class Scalar, class Idx, bool Hermitian>
struct Inverse {
  using Lease = typename ScratchPool<Scalar>::Lease;
  using AxisType = Axis<SizeOf<Scalar>, Idx>;

  const Factor<Scalar, Idx>& factor;
  const Transform<SizeOf<Scalar>, Idx>& transform;
  const Schedule& schedule;
  const ScratchPool<Scalar>& scratch;

  /// One column. `b` and `x` may overlap in any way. A permutation costs a pass before the triangular solves and one
  /// after. Folded into the indices, it would scatter every read and end the sharing of their lists.
  ILUK_DETAIL_NOINLINE void solve(const Columns<const Scalar> b, const Columns<Scalar> x) const {
    const bool inPlace =
        transform.isIdentity() && b.rowStride == 1 && x.rowStride == 1 && !overlapAskew(b, x, factor.size());
    Lease lease(scratch);
    Scalar* const work = inPlace ? x.data : lease.take(factor.size());
    runTeam(schedule.solveThreads(), [&](Member& member) {
      const bool copies = !inPlace || (Hermitian && b.data != x.data);
      if (copies) pack<1>(member, b, transform.rows, work);
      solveTriangles(member, copies ? work : b.data, work);
      // It too writes in order, as scattered loads cost less than scattered stores.
      const auto write = [&, x, work](Index begin, Index end) {
        const AxisType& axis = transform.columnAxis();
        for (Index row = begin; row < end; ++row) x(row, 0) = axis.scaled(work[axis.position(row)], row);
      };
      if (!inPlace) member.share(factor.size(), write);
    });
  }

  /// y = M^-1 b in the factor's own numbering and units. `y` may be `b`; for a Hermitian factor it must be.
  ILUK_DETAIL_NOINLINE void solveTriangles(Member& member, const Scalar* b, Scalar* y) const {
    const Scalar* const inversePivots = factor.inversePivots.data();
    factor.withTriangles([&]([[maybe_unused]] const auto& lower, const auto& upper) {
      using Stored = std::decay_t<decltype(*upper.values)>;
      if constexpr (Hermitian) {
        followScattering(
            member, [&](const Span& span) { ScatterSolve<Scalar, Stored, Idx>(upper, y).solve(factor.pattern, span); });
      } else {
        follow(member, Direction::Forward, [&](const Span& span) {
          GatherSolve<Direction::Forward, Scalar, Stored, Idx>(lower, inversePivots, b, y).solve(factor.pattern, span);
        });
      }
      follow(member, Direction::Backward, [&](const Span& span) {
        GatherSolve<Direction::Backward, Scalar, Stored, Idx>(upper, inversePivots, y, y).solve(factor.pattern, span);
      });
    });
  }

  /// Up to `columnsAtOnce` columns, with one pass over the factor. All of `b` is read before `x` is written.
  void solveSeveral(const Columns<const Scalar> b, const Columns<Scalar> x) const {
    Lease lease(scratch);
    const Interleaved<Scalar, columnsAtOnce> work(lease.take(Count{factor.size()} * columnsAtOnce));
    // These are met on the way, as each pass over so many columns is dear.
    const auto read = [b, &axis = transform.rows](Index i, auto& lanes)
                          ILUK_DETAIL_INLINE_LAMBDA { readRow(b, axis, i, lanes); };
    const auto divide = [work, pivots = factor.inversePivots.data()](Index i, auto& lanes) ILUK_DETAIL_INLINE_LAMBDA {
      using Values = std::decay_t<decltype(lanes)>;
      lanes = Values::load(work.row(i)) * Values::all(pivots[i]);
    };
    const auto write = [x, &axis = transform.columnAxis()](Index i, const auto& lanes)
                           ILUK_DETAIL_INLINE_LAMBDA { writeRow<columnsAtOnce>(lanes, axis, i, x); };
    runTeam(schedule.solveThreads(), [&](Member& member) {
      factor.withTriangles([&]([[maybe_unused]] const auto& lower, const auto& upper) {
        if constexpr (Hermitian) {
          pack<columnsAtOnce>(member, b, transform.rows, work.row(0));
          followScattering(member, [&](const Span& span) {
            work.template scatter<Direction::Forward>(factor.pattern, upper, span);
          });
        } else {
          follow(member, Direction::Forward, [&](const Span& span) {
            work.template gather<Direction::Forward>(factor.pattern, lower, span, read, [](Index, const auto&) {});
          });
        }
        follow(member, Direction::Backward, [&](const Span& span) {
          work.template gather<Direction::Backward>(factor.pattern, upper, span, divide, write);
        });
      });
    });
  }

  /// Up to `Width` columns with the adjoint of an LU factor. That reads rows as columns, on one thread: the schedule
  /// does not keep apart the rows that write to one place.
  template <int Width>
  void solveAdjoint(const Columns<const Scalar> b, const Columns<Scalar> x) const {
    Lease lease(scratch);
    const Interleaved<Scalar, Width> work(lease.take(Count{factor.size()} * Width));
    Member alone;
    pack<Width>(alone, b, transform.columnAxis(), work.row(0));
    factor.withTriangles([&](const auto& lower, const auto& upper) {
      work.template scatter<Direction::Forward>(factor.pattern, upper, allRows(factor.pattern));
      for (Index i = 0; i < factor.size(); ++i) work.scale(i, conjugate(factor.inversePivots[i]));
      work.template scatter<Direction::Backward>(factor.pattern, lower, allRows(factor.pattern));
    });
    for (Index i = 0; i < factor.size(); ++i) writeRow<Width>(work.row(i), transform.rows, i, x);
  }

 private:
  void follow(Member& member, Direction direction, const SpanWork& doSpan) const {
    member.follow(schedule, allRows(factor.pattern), direction, doSpan);
  }

  /// For the forward solve of a Hermitian factor.
  void followScattering(Member& member, const SpanWork& doSpan) const {
    const Schedule sequential;
    member.follow(schedule.allowsScatter() ? schedule : sequential, allRows(factor.pattern), Direction::Forward,
                  doSpan);
  }

  /// Row i of P Dr b. Lanes past the last column repeat it.
  template <class Values>
  static ILUK_DETAIL_INLINE void readRow(const Columns<const Scalar>& b, const AxisType& axis, Index i, Values& lanes) {
    lanes = Values::generate([&, row = axis.origin(i)](int lane) ILUK_DETAIL_INLINE_LAMBDA {
      return axis.scaled(b(row, lane == 0 ? 0 : std::min<Index>(lane, b.count - 1)), row);
    });
  }

  template <int Width, class Values>
  static ILUK_DETAIL_INLINE void writeRow(const Values& lanes, const AxisType& axis, Index i,
                                          const Columns<Scalar>& x) {
    const Index row = axis.origin(i);
    ILUK_DETAIL_UNROLL
    for (int lane = 0; lane < Width; ++lane) {
      if (lane < x.count) x(row, lane) = axis.scaled(lanes[lane], row);
    }
  }

  template <int Width>
  void pack(Member& member, const Columns<const Scalar> b, const AxisType& axis, Scalar* work) const {
    member.share(factor.size(), [=, &axis](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) {
        Lanes<Scalar, Width> lanes;
        readRow(b, axis, i, lanes);
        lanes.store(work + i * Width);
      }
    });
  }
};

}  // namespace iluk::detail

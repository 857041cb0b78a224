// One thread's view of the work of its team.
#pragma once

#include "Gate.h"
#include "Schedule.h"

namespace iluk::detail {

using SpanWork = FunctionRef<void(const Span&)>;
using GatedWork = FunctionRef<void(const Span&, Gate&)>;
using RangeWork = FunctionRef<void(Index, Index)>;

/// All members of a team make the same calls, each of which returns when the whole team is through with it. This class
/// is a team of one, and is the same with and without OpenMP.
class Member {
 public:
  Member() = default;
  Member(const Member&) = delete;
  Member& operator=(const Member&) = delete;
  virtual ~Member() = default;

  virtual int number() const { return 0; }

  /// Calls `doRange(begin, end)` on ranges that cover [0, count) and do not depend on each other.
  ILUK_DETAIL_NOINLINE virtual void share(Index count, const RangeWork& doRange) { doRange(0, count); }

  /// Calls `doSpan` on spans that cover `all` once, each after those that it depends on.
  ILUK_DETAIL_NOINLINE virtual void follow(const Schedule& /*schedule*/, const Span& all, Direction /*direction*/,
                                           const SpanWork& doSpan) {
    doSpan(all);
  }

  /// The same going forward, but a span may start before the rows that it depends on are finished, and must then await
  /// each at the gate.
  ILUK_DETAIL_NOINLINE virtual void followWithGate(const Schedule& /*schedule*/, const Span& all,
                                                   const GatedWork& doSpan) {
    Gate open;
    doSpan(all, open);
  }
};

}  // namespace iluk::detail

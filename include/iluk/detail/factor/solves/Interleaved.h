// Substitution on several right-hand sides at once.
#pragma once

#include "../../support/WideRegisters.h"
#include "../layout/Span.h"

namespace iluk::detail {

/// Has `Width` vectors interleaved by row, so that one load of an entry and its index serves them all.
template <class Scalar, int Width>
class Interleaved {
 public:
  explicit Interleaved(Scalar* data) : m_data(data) {}

  ILUK_DETAIL_INLINE Scalar* row(Index i) const { return m_data + i * Width; }

  ILUK_DETAIL_INLINE void scale(Index i, const Scalar& factor) const {
    (Lanes<Scalar, Width>::load(row(i)) * Lanes<Scalar, Width>::all(factor)).store(row(i));
  }

  /// Each row starts from what `open(i, lanes)` gives, subtracts its products with the finished rows, and is shown to
  /// `close(i, lanes)`.
  template <Direction Way, class Stored, class Idx, class Open, class Close>
  void gather(const Pattern<Idx>& pattern, const TriangleView<const Stored, Idx> triangle, const Span& span,
              const Open open, const Close close) const {
    constexpr bool forward = Way == Direction::Forward;
    constexpr Index ahead = forward ? 1 : -1;
    inWidestRegisters<Scalar>([=, &pattern, self = *this](auto bytes) ILUK_DETAIL_INLINE_LAMBDA {
      using Values = Lanes<Scalar, Width, decltype(bytes)::value>;
      forEachStretch<Way>(pattern, span, [&](const Stretch<Idx>& stretch) ILUK_DETAIL_INLINE_LAMBDA {
        // The user's columns lie apart, and only the order of their rows reads and writes them quickly.
        const Idx* const order = stretch.isWholeRun() ? nullptr : stretch.order;
        const Index lead = ahead * leadFor(triangle, stretch);
        for (Index count = 0; count < stretch.end - stretch.begin; ++count) {
          const Index place = forward ? stretch.begin + count : stretch.end - 1 - count;
          const Index i = order != nullptr ? order[place] : place;
          const Row<const Stored, Idx> entries = triangle.row(i);
          prefetch(self.row(i), ahead * prefetchBytes);
          prefetch(entries.offsets, lead * Index{sizeof(Idx)});
          Values result;
          open(i, result);
          for (Index step = 0; step < entries.size; ++step) {
            const Index entry = forward ? step : entries.size - 1 - step;
            prefetch(entries.values + entry, lead * Index{sizeof(Stored)});
            result =
                result - Values::all(Scalar(entries.values[entry])) * Values::load(self.row(entries.column(entry)));
          }
          result.store(self.row(i));
          close(i, result);
        }
      });
    });
  }

  /// Solves with the triangle's adjoint: each finished row is subtracted from the rows that its columns name.
  template <Direction Way, class Stored, class Idx>
  void scatter(const Pattern<Idx>& pattern, const TriangleView<const Stored, Idx> triangle, const Span& span) const {
    using Values = Lanes<Scalar, Width>;
    constexpr bool forward = Way == Direction::Forward;
    for (Index count = 0; count < span.end - span.begin; ++count) {
      const Index i = pattern.rowAt(forward ? span.begin + count : span.end - 1 - count);
      const Row<const Stored, Idx> entries = triangle.row(i);
      prefetch(row(i), forward ? prefetchBytes : -prefetchBytes);
      const Values result = Values::load(row(i));
      for (Index entry = 0; entry < entries.size; ++entry) {
        Scalar* const target = row(entries.column(entry));
        (Values::load(target) - Values::all(conjugate(Scalar(entries.values[entry]))) * result).store(target);
      }
    }
  }

 private:
  /// How many values ahead to prefetch. A shuffled window is not read in the order in which it is stored, so each of
  /// its entries fetches one of the next window.
  template <class Stored, class Idx>
  static ILUK_DETAIL_INLINE Index leadFor(const TriangleView<const Stored, Idx>& triangle,
                                          const Stretch<Idx>& stretch) {
    if (stretch.order == nullptr) return prefetchBytes / Index{sizeof(Stored)};
    return triangle.heads[stretch.order[stretch.end - 1]].start - triangle.heads[stretch.order[stretch.begin]].start;
  }

  Scalar* m_data;
};

}  // namespace iluk::detail

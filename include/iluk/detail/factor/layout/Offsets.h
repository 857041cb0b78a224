// The columns of a row on their way through the symbolic pass.
#pragma once

#include "../../support/Buffer.h"
#include "../../support/Lanes.h"

namespace iluk::detail {

/// Indices are taken so many at a time. A row of a plane mesh is then one step, whose end cannot be mispredicted.
inline constexpr int blockSize = 8;

template <class Idx>
using Block = Lanes<Idx, blockSize>;

/// The mask of a block's first lanes. `count` may pass their number.
template <class Idx>
ILUK_DETAIL_INLINE Block<Idx> firstLanes(Index count) {
  return Block<Idx>::generate([](int lane) { return lane; }) < Block<Idx>::all(Idx(count));
}

/// Writes a block of `value` after the end of `list`, whose size stays.
template <class Idx>
ILUK_DETAIL_INLINE void pad(Buffer<Idx>& list, Idx value) {
  Block<Idx>::all(value).store(list.extend(blockSize));
  list.truncate(list.size() - blockSize);
}

/// Ascending offsets from the diagonal, which is among them. Zeros follow up to the end of a block, so a loop may take
/// whole blocks if it does no harm to meet the diagonal again.
template <class Idx>
class Offsets {
 public:
  Index size() const { return m_list.size(); }
  const Idx* begin() const { return m_list.begin(); }
  const Idx* end() const { return m_list.end(); }
  Idx operator[](Index entry) const { return m_list[entry]; }
  Idx back() const { return m_list.back(); }
  void swap(Offsets& other) noexcept { m_list.swap(other.m_list); }

  /// `write` is given the list, to make it anew.
  template <class Write>
  ILUK_DETAIL_INLINE void rewrite(const Write& write) {
    write(m_list);
    pad(m_list, Idx(0));
  }

  /// From ascending columns, after which a block can be read. Returns false if the diagonal is not among them.
  template <class IndexType>
  ILUK_DETAIL_INLINE bool assign(const IndexType* columnsOfRow, Index count, Index row) {
    m_list.reset(count + blockSize);
    m_list.truncate(count);
    Idx* const list = m_list.data();
    const auto diagonal = Block<Idx>::all(Idx(row));
    auto matches = Block<Idx>::all(0);
    for (Index entry = 0; entry < count; entry += blockSize) {
      const auto inRow = firstLanes<Idx>(count - entry), block = Block<Idx>::load(columnsOfRow + entry) & inRow;
      (block - (diagonal & inRow)).store(list + entry);
      matches = matches + ((block == diagonal) & inRow);
    }
    return matches.sum() != 0;
  }

  /// Whether `moved` is these offsets with `distance` taken from each.
  ILUK_DETAIL_INLINE bool equalAfterMove(const Offsets& moved, Index distance) const {
    // One test that nearly all irregular rows fail, so that it is predicted.
    if (((size() - moved.size()) | (m_list[0] - distance - moved[0]) | (back() - distance - moved.back())) != 0)
      return false;
    auto matches = Block<Idx>::all(0);
    for (Index entry = 0; entry < size(); entry += blockSize) {
      const auto own = Block<Idx>::load(begin() + entry) - Block<Idx>::all(Idx(distance));
      matches = matches - ((own == Block<Idx>::load(moved.begin() + entry)) & firstLanes<Idx>(size() - entry));
    }
    return matches.sum() == size();
  }

 private:
  Buffer<Idx> m_list;
};

}  // namespace iluk::detail

// Short lists stored end to end, with repeats stored once.
#pragma once

#include <algorithm>

#include "../../support/Buffer.h"

namespace iluk::detail {

/// Only recent lists are remembered: grids repeat themselves soon, and other matrices should pay little for the search.
/// `Item` converts to an integer for hashing.
template <class Item>
class ListPool {
 public:
  /// `lists` is how many there may be.
  explicit ListPool(Index lists) {
    while (m_hashBits < 12 && (Index{4} << m_hashBits) < lists) ++m_hashBits;
    m_recent.assign(Index{1} << m_hashBits, 0);
  }

  /// The position in `items` of a list equal to the one given, which is appended unless it is remembered.
  Index store(Buffer<Item>& items, const Item* list, Index size) {
    if (size == 0) return 0;
    auto hash = static_cast<std::uint64_t>(size) << 32;
    for (Index item = 0; item < size; ++item) hash += static_cast<std::uint64_t>(Index(list[item]));
    Index& recent = m_recent[Index(hash * 0x9e3779b97f4a7c15U >> (64 - m_hashBits))];
    if (size > items.size() - recent || !std::equal(list, list + size, items.data() + recent)) {
      recent = items.size();
      items.append(list, size);
    }
    return recent;
  }

 private:
  int m_hashBits = 4;
  Buffer<Index> m_recent;
};

}  // namespace iluk::detail

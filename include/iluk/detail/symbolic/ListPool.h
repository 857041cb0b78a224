// Short lists stored end to end, with repeats stored once.
#pragma once

#include <algorithm>

#include "../support/Buffer.h"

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

  /// The position of a list equal to the one given, which is appended unless it is remembered.
  Index store(const Item* list, Index size) {
    if (size == 0) return 0;
    std::uint64_t hash = 0;
    for (Index item = 0; item < size; ++item) hash = 5 * hash + static_cast<std::uint64_t>(Index(list[item]));
    Index& recent = m_recent[Index(hash * 0x9e3779b97f4a7c15U >> (64 - m_hashBits))];
    if (recent + size > m_items.size() || !std::equal(list, list + size, m_items.data() + recent)) {
      recent = m_items.size();
      m_items.append(list, size);
    }
    return recent;
  }

  const Item* data() const { return m_items.data(); }

  Buffer<Item> release() {
    m_items.shrinkToFit();
    return std::move(m_items);
  }

 private:
  int m_hashBits = 4;
  Buffer<Item> m_items;
  Buffer<Index> m_recent;
};

}  // namespace iluk::detail

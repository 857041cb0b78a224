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
  /// The position of a list equal to the one given, which is appended unless it is remembered.
  Index store(const Item* list, Index size) {
    if (size == 0) return 0;
    auto hash = static_cast<std::uint64_t>(size);
    for (const Index sample : {Index{0}, size / 3, 2 * size / 3, size - 1}) {
      hash = (hash + static_cast<std::uint64_t>(Index(list[sample]))) * 0x9e3779b97f4a7c15U;
    }
    Index& recent = m_recent[hash >> (64 - hashBits)];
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
  static constexpr int hashBits = 9;
  Buffer<Item> m_items;
  Index m_recent[1 << hashBits] = {};
};

}  // namespace iluk::detail

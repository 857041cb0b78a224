// Work vectors for const member functions: reused from call to call, and never shared between threads.
#pragma once

#include <array>
#include <atomic>

#include "Buffer.h"

namespace iluk::detail {

template <class T>
class ScratchPool {
  struct Slot {
    std::atomic<bool> taken{false};
    Buffer<T> buffer;
  };

 public:
  /// The use of one work vector, until the end of the scope. If the pool has none free, it allocates its own.
  class Lease {
   public:
    explicit Lease(const ScratchPool& pool) : m_pool(pool) {}
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;
    ~Lease() {
      if (m_slot != nullptr) m_slot->taken.store(false, std::memory_order_release);
    }

    /// `size` uninitialised elements. Call it once at most.
    ILUK_DETAIL_NOINLINE T* take(Count size) {
      for (Slot& slot : m_pool.m_slots) {
        if (slot.taken.exchange(true, std::memory_order_acquire)) continue;
        m_slot = &slot;
        break;
      }
      Buffer<T>& buffer = m_slot != nullptr ? m_slot->buffer : m_own;
      buffer.reset(size);
      return buffer.data();
    }

   private:
    const ScratchPool& m_pool;
    Slot* m_slot = nullptr;
    Buffer<T> m_own;
  };

  ScratchPool() = default;
  /// Another thread may be using the source, so a copy starts empty.
  ScratchPool(const ScratchPool& /*other*/) {}
  ScratchPool(ScratchPool&& other) noexcept { *this = std::move(other); }
  ScratchPool& operator=(ScratchPool&& other) noexcept {
    for (std::size_t i = 0; i < m_slots.size(); ++i) m_slots[i].buffer.swap(other.m_slots[i].buffer);
    return *this;
  }

  /// Not while a work vector is in use.
  std::size_t bytes() const {
    std::size_t total = 0;
    for (const Slot& slot : m_slots) total += slot.buffer.bytes();
    return total;
  }

 private:
  mutable std::array<Slot, 8> m_slots;
};

}  // namespace iluk::detail

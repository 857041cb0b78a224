// An array of plain values that, unlike std::vector, leaves new elements uninitialised.
#pragma once

#include <algorithm>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

#include "Config.h"

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace iluk::detail {

/// Moves the first `keptBytes` of `old` to a new block, and frees `old` only once that block exists.
ILUK_DETAIL_NOINLINE inline void* reallocate(void* old, std::size_t keptBytes, std::size_t bytes) {
  void* block = bytes > 0 ? ::operator new(bytes) : nullptr;
#if defined(MADV_HUGEPAGE)
  // With small pages, the first touch of a large factor costs as much as computing it.
  constexpr std::size_t hugePage = std::size_t{2} << 20;
  if (bytes >= 2 * hugePage) {
    const std::size_t toBoundary = (hugePage - reinterpret_cast<std::uintptr_t>(block) % hugePage) % hugePage;
    ::madvise(static_cast<char*>(block) + toBoundary, (bytes - toBoundary) / hugePage * hugePage, MADV_HUGEPAGE);
  }
#endif
  if (keptBytes > 0 && block != nullptr) std::memcpy(block, old, keptBytes);
  ::operator delete(old);
  return block;
}

template <class T>
class Buffer {
  static_assert(std::is_trivially_destructible_v<T>, "elements are copied as bytes and never destroyed");

 public:
  Buffer() = default;
  explicit Buffer(Index size) { reset(size); }
  Buffer(Index size, T value) { assign(size, value); }
  Buffer(const Buffer& other) { append(other.m_data, other.m_size); }
  Buffer(Buffer&& other) noexcept { swap(other); }
  // Not one operator that takes a value: clang 14 would make the copy assignment of an enclosing class noexcept.
  Buffer& operator=(const Buffer& other) {
    if (this != &other) Buffer(other).swap(*this);
    return *this;
  }
  Buffer& operator=(Buffer&& other) noexcept {
    Buffer(std::move(other)).swap(*this);
    return *this;
  }
  ~Buffer() { ::operator delete(m_data); }

  Index size() const { return m_size; }
  bool empty() const { return m_size == 0; }
  T* data() { return m_data; }
  const T* data() const { return m_data; }
  T& operator[](Index i) { return m_data[i]; }
  const T& operator[](Index i) const { return m_data[i]; }
  T& back() { return m_data[m_size - 1]; }
  T* begin() { return m_data; }
  T* end() { return m_data + m_size; }
  const T* begin() const { return m_data; }
  const T* end() const { return m_data + m_size; }

  /// Sets the size and forgets the contents. Memory that is large enough is reused.
  void reset(Index size) {
    m_size = 0;
    if (size > m_capacity) setCapacity(size);
    m_size = size;
  }

  ILUK_DETAIL_NOINLINE void assign(Index size, T value) {
    reset(size);
    std::fill_n(m_data, size, value);
  }

  /// Keeps the first `size` elements.
  void truncate(Index size) { m_size = size; }
  void clear() { m_size = 0; }

  void pushBack(T value) {
    if (m_size == m_capacity) setCapacity(2 * m_size + 8);
    m_data[m_size++] = value;
  }

  void append(const T* values, Index count) {
    if (count == 0) return;
    if (m_size + count > m_capacity) setCapacity(2 * m_size + count);
    std::memcpy(static_cast<void*>(m_data + m_size), values, bytes(count));
    m_size += count;
  }

  void shrinkToFit() {
    if (m_size < m_capacity) setCapacity(m_size);
  }

  void swap(Buffer& other) noexcept {
    std::swap(m_data, other.m_data);
    std::swap(m_size, other.m_size);
    std::swap(m_capacity, other.m_capacity);
  }

  bool operator==(const Buffer& other) const { return std::equal(begin(), end(), other.begin(), other.end()); }

 private:
  static std::size_t bytes(Index count) { return static_cast<std::size_t>(count) * sizeof(T); }

  void setCapacity(Index capacity) {
    m_data = static_cast<T*>(reallocate(m_data, bytes(m_size), bytes(capacity)));
    m_capacity = capacity;
  }

  T* m_data = nullptr;
  Index m_size = 0;
  Index m_capacity = 0;
};

/// The middle step of a counting sort. The count of bucket b is in element b + 2, so afterwards element b + 1 is the
/// bucket's start. Used as its cursor, that element ends as the start of bucket b + 1, which is where it belongs.
template <class T>
void sumCounts(Buffer<T>& counts) {
  for (Index i = 2; i < counts.size(); ++i) counts[i] += counts[i - 1];
}

}  // namespace iluk::detail

// An array that, unlike std::vector, leaves new elements of plain types uninitialised.
#pragma once

#include <algorithm>
#include <cstring>
#include <limits>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>

#include "Assert.h"
#include "Config.h"
#include "System.h"

namespace iluk::detail {

/// Calls `work`, and returns false if it has run out of memory and `hasRemedy()`. Without one, the exception goes on.
template <class Work, class HasRemedy>
bool unlessMemoryRunsOut(const Work& work, [[maybe_unused]] const HasRemedy& hasRemedy) {
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
  try {
    work();
  } catch (const std::bad_alloc&) {
    if (!hasRemedy()) throw;
    return false;
  }
#else
  work();
#endif
  return true;
}

/// Most buffers are empty, and a small system feels each call of the allocator. Inlined, the test would slow the
/// compiler.
ILUK_DETAIL_NOINLINE inline void release(void* block, std::size_t bytes) noexcept {
  if (block == nullptr) return;
  advisePages(block, bytes, PageAdvice::Small);
  ::operator delete(block);
}

/// Moves the first `keptBytes` of `old` to a block with room for `count` objects, and frees `old` only once that
/// exists. A request that no address space can hold fails as any other does, and never wraps around.
ILUK_DETAIL_NOINLINE inline void* reallocate(void* old, std::size_t oldBytes, std::size_t keptBytes, Count count,
                                             std::size_t objectBytes) {
  constexpr auto mostBytes = static_cast<std::size_t>(std::numeric_limits<std::ptrdiff_t>::max());
  const bool fits = count >= 0 && count <= std::numeric_limits<Index>::max() && count <= Count(mostBytes / objectBytes);
  const std::size_t bytes = fits ? static_cast<std::size_t>(count) * objectBytes : mostBytes;
  void* const block = count == 0 ? nullptr : ::operator new(bytes);
  advisePages(block, bytes, PageAdvice::Huge);
  if (keptBytes > 0 && block != nullptr) std::memcpy(block, old, keptBytes);
  release(old, oldBytes);
  return block;
}

/// Calls `work`, which needs at most so many bytes, and returns false if it failed for lack of them.
template <class Work>
bool ifMemoryAllows([[maybe_unused]] Count bytes, const Work& work) {
#if !defined(__cpp_exceptions) && !defined(_CPPUNWIND)
  // Without exceptions a failure would end the program, so the allocator is asked first.
  void* const trial = bytes <= PTRDIFF_MAX ? ::operator new(std::size_t(bytes), std::nothrow) : nullptr;
  if (trial == nullptr) return false;
  ::operator delete(trial);
#endif
  return unlessMemoryRunsOut(work, [] { return true; });
}

template <class T>
class Buffer {
  /// Then elements are copied as bytes. Any other type, such as a number that owns memory, is kept constructed
  /// throughout the capacity.
  static constexpr bool plain = std::is_trivially_destructible_v<T> && std::is_trivially_copy_constructible_v<T> &&
                                alignof(T) <= __STDCPP_DEFAULT_NEW_ALIGNMENT__;

 public:
  Buffer() = default;
  explicit Buffer(Count size) : Buffer() { reset(size); }
  Buffer(Count size, T value) : Buffer() { assign(size, std::move(value)); }
  Buffer(const Buffer& other) : Buffer() { append(other.m_data, other.m_size); }
  Buffer(Buffer&& other) noexcept { swap(other); }
  // Not one operator that takes a value: clang 14 would make the copy assignment of an enclosing class noexcept.
  Buffer& operator=(const Buffer& other) {
    if (this == &other) return *this;
    clear();  // Memory that is large enough is reused.
    append(other.m_data, other.m_size);
    return *this;
  }
  ILUK_DETAIL_NOINLINE Buffer& operator=(Buffer&& other) noexcept {
    Buffer(std::move(other)).swap(*this);
    return *this;
  }
  ~Buffer() {
    if constexpr (plain) {
      release(m_data, bytes());
    } else {
      delete[] m_data;
    }
  }

  Index size() const { return m_size; }
  bool empty() const { return m_size == 0; }
  Index capacity() const { return m_capacity; }
  std::size_t bytes() const { return bytesOf(m_capacity); }
  T* data() { return m_data; }
  const T* data() const { return m_data; }
  T& operator[](Index i) { return m_data[i]; }
  const T& operator[](Index i) const { return m_data[i]; }
  T& back() { return m_data[m_size - 1]; }
  const T& back() const { return m_data[m_size - 1]; }
  T* begin() { return m_data; }
  T* end() { return m_data + m_size; }
  const T* begin() const { return m_data; }
  const T* end() const { return m_data + m_size; }

  /// Sets the size and forgets the contents. Memory that is large enough is reused.
  void reset(Count size) {
    m_size = 0;
    reserve(size);
    m_size = Index(size);
  }

  ILUK_DETAIL_NOINLINE void assign(Count size, T value) {
    reset(size);
    std::fill_n(m_data, m_size, value);
  }

  void reserve(Count capacity) {
    if (capacity > m_capacity || capacity < 0) setCapacity(capacity);
  }

  /// Keeps the first `size` elements.
  void truncate(Index size) {
    ILUK_DETAIL_ASSERT(size >= 0 && size <= m_capacity);
    m_size = size;
  }
  void clear() { m_size = 0; }

  /// Adds `count` elements with no particular value, and returns the first.
  T* extend(Index count) {
    if (count > m_capacity - m_size) setCapacity(2 * Count{m_size} + count + 7);
    m_size += count;
    return m_data + (m_size - count);
  }

  void pushBack(T value) { *extend(1) = std::move(value); }

  void append(const T* values, Index count) {
    if (count == 0) return;
    if (empty()) reserve(count);
    if constexpr (plain) {
      std::memcpy(static_cast<void*>(extend(count)), values, bytesOf(count));
    } else {
      std::copy_n(values, count, extend(count));
    }
  }

  /// Gives back spare memory, unless that is too little to be worth a copy.
  void shrinkToFit() {
    if (m_capacity - m_size > m_size / 16) setCapacity(m_size);
  }

  void swap(Buffer& other) noexcept {
    std::swap(m_data, other.m_data);
    std::swap(m_size, other.m_size);
    std::swap(m_capacity, other.m_capacity);
  }

  bool operator==(const Buffer& other) const { return std::equal(begin(), end(), other.begin(), other.end()); }

 private:
  static std::size_t bytesOf(Index count) { return static_cast<std::size_t>(count) * sizeof(T); }

  void setCapacity(Count capacity) {
    if constexpr (plain) {
      m_data = static_cast<T*>(reallocate(m_data, bytes(), bytesOf(m_size), capacity, sizeof(T)));
    } else {
      // `new` refuses the greatest size, as it does any whose bytes would wrap around.
      const bool fits = capacity >= 0 && capacity <= std::numeric_limits<Index>::max();
      std::unique_ptr<T[]> grown(new T[fits ? std::size_t(capacity) : std::numeric_limits<std::size_t>::max()]);
      std::move(begin(), end(), grown.get());
      delete[] std::exchange(m_data, grown.release());
    }
    m_capacity = Index(capacity);
  }

  T* m_data = nullptr;
  Index m_size = 0;
  Index m_capacity = 0;
};

/// The memory that the parts hold together.
template <class... Parts>
std::size_t bytesIn(const Parts&... parts) {
  return (parts.bytes() + ...);
}

/// The middle step of a counting sort. The count of bucket b is in element b + 2, so afterwards element b + 1 is the
/// bucket's start. Used as its cursor, that element ends as the start of bucket b + 1, which is where it belongs.
template <class T>
void sumCounts(Buffer<T>& counts) {
  for (Index i = 2; i < counts.size(); ++i) counts[i] += counts[i - 1];
}

}  // namespace iluk::detail

// Counts what passes through operator new, which Allocations.cpp replaces for the whole program.
#pragma once

#include <cstddef>

namespace support {

/// Counts from its construction. Only one may be in use at a time.
class Allocations {
 public:
  Allocations();
  Allocations(const Allocations&) = delete;
  Allocations& operator=(const Allocations&) = delete;
  ~Allocations();

  std::ptrdiff_t held() const;
  std::ptrdiff_t peak() const;
  /// Whether or not it was freed again.
  static std::ptrdiff_t requested();
  /// After so many more allocations, one throws std::bad_alloc.
  static void failAfter(std::ptrdiff_t allocations);
  /// Each allocation throws that would bring the bytes held beyond so many more than now.
  static void failAbove(std::ptrdiff_t bytes);

 private:
  std::ptrdiff_t m_heldBefore;
};

}  // namespace support

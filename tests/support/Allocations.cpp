#include "Allocations.h"

#include <atomic>
#include <cstdlib>
#include <cstring>
#include <new>

namespace {

std::atomic<std::ptrdiff_t> heldBytes{0}, peakBytes{0}, requestedBytes{0}, allocationsLeft{-1}, mostBytes{-1};

/// Each block starts with its size.
constexpr std::size_t headerBytes = alignof(std::max_align_t);

void* allocate(std::size_t bytes) noexcept {
  if (allocationsLeft >= 0 && allocationsLeft-- == 0) return nullptr;
  if (mostBytes >= 0 && heldBytes + std::ptrdiff_t(bytes) > mostBytes) return nullptr;
  auto* const block = static_cast<char*>(std::malloc(bytes + headerBytes));
  if (block == nullptr) return nullptr;
  std::memcpy(block, &bytes, sizeof bytes);
  requestedBytes += std::ptrdiff_t(bytes);
  const std::ptrdiff_t held = heldBytes.fetch_add(std::ptrdiff_t(bytes)) + std::ptrdiff_t(bytes);
  if (held > peakBytes) peakBytes = held;
  return block + headerBytes;
}

}  // namespace

void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept { return allocate(bytes); }

void* operator new(std::size_t bytes) {
  if (void* const block = allocate(bytes)) return block;
  throw std::bad_alloc();
}

void operator delete(void* pointer) noexcept {
  if (pointer == nullptr) return;
  char* const block = static_cast<char*>(pointer) - headerBytes;
  std::size_t bytes = 0;
  std::memcpy(&bytes, block, sizeof bytes);
  heldBytes -= std::ptrdiff_t(bytes);
  std::free(block);
}

void operator delete(void* pointer, std::size_t /*bytes*/) noexcept { operator delete(pointer); }

namespace support {

Allocations::Allocations() : m_heldBefore(heldBytes) {
  peakBytes = m_heldBefore;
  requestedBytes = 0;
}
Allocations::~Allocations() {
  allocationsLeft = -1;
  mostBytes = -1;
}

std::ptrdiff_t Allocations::held() const { return heldBytes - m_heldBefore; }
std::ptrdiff_t Allocations::peak() const { return peakBytes - m_heldBefore; }
std::ptrdiff_t Allocations::requested() { return requestedBytes; }
void Allocations::failAfter(std::ptrdiff_t allocations) { allocationsLeft = allocations; }
void Allocations::failAbove(std::ptrdiff_t bytes) { mostBytes = heldBytes + bytes; }

}  // namespace support

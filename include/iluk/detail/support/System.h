// What the library asks of the operating system. The system's headers would fill the user's program with macros, so the
// functions are declared here, under names of our own.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <limits>

#if defined(__GNUC__) && (defined(__unix__) || defined(__APPLE__))
#define ILUK_DETAIL_POSIX
#define ILUK_DETAIL_QUOTED(text) #text
// NOLINTNEXTLINE(bugprone-macro-parentheses): the two literals are joined.
#define ILUK_DETAIL_SYMBOL(prefix, name) __asm__(ILUK_DETAIL_QUOTED(prefix) name) __attribute__((visibility("default")))
// Ends the declaration of the C library's function `name`.
#define ILUK_DETAIL_FROM_LIBC(name) noexcept ILUK_DETAIL_SYMBOL(__USER_LABEL_PREFIX__, name)
#endif

namespace iluk::detail {

#if defined(ILUK_DETAIL_POSIX)
namespace libc {

struct Limits {
  std::uint64_t soft;
  std::uint64_t hard;
};

// The limits of these have 32 bits under the plain name. Those of musl never do, and it has no other name.
#if defined(__linux__) && !defined(__LP64__) && (defined(__GLIBC__) || defined(__BIONIC__))
int getLimits(int resource, Limits* limits) ILUK_DETAIL_FROM_LIBC("getrlimit64");
#else
int getLimits(int resource, Limits* limits) ILUK_DETAIL_FROM_LIBC("getrlimit");
#endif
int advise(void* memory, std::size_t bytes, int advice) ILUK_DETAIL_FROM_LIBC("madvise");
int processId() ILUK_DETAIL_FROM_LIBC("getpid");
int atFork(void (*before)(), void (*inParent)(), void (*inChild)()) ILUK_DETAIL_FROM_LIBC("pthread_atfork");

}  // namespace libc
#endif

// The system's number for RLIMIT_AS.
#if defined(ILUK_DETAIL_POSIX) && defined(__APPLE__)
#define ILUK_DETAIL_ADDRESS_SPACE 5
#elif defined(ILUK_DETAIL_POSIX) && defined(__FreeBSD__)
#define ILUK_DETAIL_ADDRESS_SPACE 10
#elif defined(ILUK_DETAIL_POSIX) && defined(__linux__) && !defined(__mips__) && !defined(__alpha__)
#define ILUK_DETAIL_ADDRESS_SPACE 9
#endif

/// In bytes, as `ulimit -v` or a batch system sets it. No limit reads as 2^63 or more.
inline double addressSpaceLimit() {
#if defined(ILUK_DETAIL_ADDRESS_SPACE)
  libc::Limits limits{};
  if (libc::getLimits(ILUK_DETAIL_ADDRESS_SPACE, &limits) == 0) return double(limits.soft);
#endif
  return std::numeric_limits<double>::max();
}

#if defined(ILUK_DETAIL_POSIX) && defined(__linux__)
/// Whether Linux gives huge pages to advised memory alone. Advice can only be turned into its opposite, which in this
/// mode is the same as none. In the others it is needless, and its opposite would cost the program its huge pages.
inline bool hugePagesNeedAdvice() {
  static const bool needAdvice = [] {
    std::FILE* const file = std::fopen("/sys/kernel/mm/transparent_hugepage/enabled", "re");
    if (file == nullptr) return false;
    char modes[64];
    const bool isRead = std::fgets(modes, sizeof modes, file) != nullptr;
    std::fclose(file);
    return isRead && std::strstr(modes, "[madvise]") != nullptr;
  }();
  return needAdvice;
}
#endif

/// The values are those of MADV_HUGEPAGE and MADV_NOHUGEPAGE.
enum class PageAdvice { Huge = 14, Small = 15 };

/// With small pages, the first touch of a large factor costs as much as computing it. The advice stays with the
/// addresses, so it must be taken back before the allocator can hand them to the program.
inline void advisePages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes,
                        [[maybe_unused]] PageAdvice advice) {
#if defined(ILUK_DETAIL_POSIX) && defined(__linux__)
  constexpr std::size_t hugePage = std::size_t{2} << 20;
  if (bytes < 2 * hugePage || !hugePagesNeedAdvice()) return;
  const std::size_t toBoundary = (hugePage - reinterpret_cast<std::uintptr_t>(block) % hugePage) % hugePage;
  libc::advise(static_cast<char*>(block) + toBoundary, (bytes - toBoundary) / hugePage * hugePage, int(advice));
#endif
}

}  // namespace iluk::detail

// Keeps the library's floating-point exceptions from the program around it.
#pragma once

#include <cfenv>

namespace iluk::detail {

/// A breakdown is found by letting it happen, and a search tries factors that overflow. So for the length of this
/// scope nothing traps, and at its end the thread has the traps and flags that it had before.
class QuietArithmetic {
 public:
  QuietArithmetic() { std::feholdexcept(&m_before); }
  /// For a worker thread, which must also round as the thread that it works for does.
  explicit QuietArithmetic(const std::fenv_t& shared) {
    std::fegetenv(&m_before);
    std::fesetenv(&shared);
  }
  QuietArithmetic(const QuietArithmetic&) = delete;
  QuietArithmetic& operator=(const QuietArithmetic&) = delete;
  ~QuietArithmetic() { std::fesetenv(&m_before); }

 private:
  std::fenv_t m_before{};
};

}  // namespace iluk::detail

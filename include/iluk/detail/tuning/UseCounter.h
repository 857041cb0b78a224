// Counts what the user does with a factor between two calls.
#pragma once

#include <atomic>

#include "policy/Step.h"

namespace iluk::detail {

/// Threads that solve at once count alike in any order.
class UseCounter {
 public:
  UseCounter() = default;
  UseCounter(const UseCounter& other) noexcept { *this = other; }
  UseCounter& operator=(const UseCounter& other) noexcept {
    if (this == &other) return *this;
    m_solved.store(other.solved(), std::memory_order_relaxed);
    m_beforeMatrix = other.m_beforeMatrix;
    m_ofFirstMatrix = other.m_ofFirstMatrix;
    m_earlierMatrices = other.m_earlierMatrices;
    return *this;
  }
  ~UseCounter() = default;

  void add(Index count) const { m_solved.fetch_add(count, std::memory_order_relaxed); }

  /// The solves from here on are another matrix's, with the same factor.
  void noteMatrix() {
    if (solved() == m_beforeMatrix) return;
    m_beforeMatrix = solved();
    if (m_earlierMatrices == 0) m_ofFirstMatrix = solved();
    ++m_earlierMatrices;
  }

  /// Starts counting anew.
  Use take() {
    noteMatrix();
    const Use use{double(solved()), double(std::max<Count>(m_earlierMatrices, 1)), double(m_ofFirstMatrix)};
    *this = {};
    return use;
  }

 private:
  Count solved() const { return m_solved.load(std::memory_order_relaxed); }

  mutable std::atomic<Count> m_solved{0};
  Count m_beforeMatrix = 0;  ///< The columns that were solved for earlier matrices.
  Count m_ofFirstMatrix = 0;
  Count m_earlierMatrices = 0;
};

}  // namespace iluk::detail

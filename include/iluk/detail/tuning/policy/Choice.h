// What the last search tried and found.
#pragma once

#include "../../support/Buffer.h"
#include "Step.h"

namespace iluk::detail {

/// What became of a candidate, from the best to the worst.
enum class Verdict : unsigned char {
  Works,
  InRange,
  Slow,
  Diverges,
  Indefinite,
  BreaksDown,
  TooLarge,
  Stopped,
  Untried
};

inline Verdict verdictOf(const Forecast& forecast) {
  if (forecast.steady) return Verdict::Works;
  if (forecast.onlyInRange) return Verdict::InRange;
  return forecast.diverges ? Verdict::Diverges : Verdict::Slow;
}

struct Attempt {
  Method method;
  Verdict verdict = Verdict::Untried;
  double price = 0;  ///< What it was expected to cost, with its solves.
  double fillRatio = 0;
  Forecast forecast = {};
  double cost = 0;  ///< Of the expected solves with it.

  /// Whether no further trial could tell more of it.
  bool isSettled() const { return verdict <= Verdict::InRange || verdict == Verdict::Diverges || method.isComplete(); }

  /// Among factors that do not work, the one that gained the most whole digits wins, and at a tie the richer one.
  /// No complete factor is richer than another.
  bool beats(const Attempt& earlier) const {
    if (verdict != earlier.verdict) return verdict < earlier.verdict;
    if (verdict <= Verdict::InRange) return cost < earlier.cost;
    if (method.isComplete() && earlier.method.isComplete()) return forecast.digits > earlier.forecast.digits;
    return std::pair(int(forecast.digits), fillRatio) >= std::pair(int(earlier.forecast.digits), earlier.fillRatio);
  }
};

/// A complete factor that the cap has kept out.
struct Excluded {
  double entries = 0;  ///< That it would store. It is 0 if there is none.
  double cost = 0;     ///< With its solves.
};

class Choice {
 public:
  double solves = 1;  ///< Expected with each factor.
  double spent = 0;   ///< On all that was tried, the chosen method included.
  Excluded excluded;

  const Buffer<Attempt>& attempts() const { return m_attempts; }
  const Attempt& best() const { return m_attempts[m_best]; }
  /// Whether the best attempt has this verdict, or a better one.
  bool has(Verdict verdict) const { return !m_attempts.empty() && best().verdict <= verdict; }
  /// What the solves with another candidate must cost less than, to be chosen.
  double costToBeat() const { return has(Verdict::InRange) ? best().cost : spending::unlimited; }

  /// The entries of a complete factor beyond the cap that would have been much cheaper than the choice, or 0.
  double excludedWorthNaming() const {
    if (has(Verdict::Works) && spent + best().cost < fillCap::worthNaming * excluded.cost) return 0;
    return excluded.entries;
  }

  /// An attempt takes the place of an earlier one with its method.
  ILUK_DETAIL_COLD void note(const Attempt& attempt) {
    const auto isSame = [&](const Attempt& other) { return other.method == attempt.method; };
    Attempt* const same = std::find_if(m_attempts.begin(), m_attempts.end(), isSame);
    if (same == m_attempts.end()) {
      m_attempts.pushBack(attempt);
    } else if (attempt.verdict != Verdict::Untried) {
      *same = attempt;
    }
    m_best = 0;
    for (Index number = 1; number < m_attempts.size(); ++number) {
      if (m_attempts[number].beats(best())) m_best = number;
    }
  }

  /// After a last trial of the best attempt, which stays the choice whatever that has shown.
  void revise(const Attempt& attempt) { m_attempts[m_best] = attempt; }

 private:
  Buffer<Attempt> m_attempts;
  Index m_best = 0;
};

}  // namespace iluk::detail

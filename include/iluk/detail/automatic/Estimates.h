// What to expect of a candidate that has not been tried: first from the survey, and then from the trials so far.
#pragma once

#include <algorithm>
#include <cmath>

#include "Candidates.h"
#include "Trial.h"

namespace iluk::detail {

/// The size of a recipe's factor, and the iterations with it.
class Estimates {
 public:
  Estimates(const Survey& survey, const Buffer<Trial>& trials) : m_survey(survey), m_trials(trials) {}

  /// After the survey or the trials have changed. `best` is the best trial that works, or null.
  ILUK_DETAIL_COLD void update(const Trial* best) {
    m_gainByLevel = m_survey.front > 0.5 * std::pow(m_survey.rows, 2.0 / 3) ? 0.6 : 0.9;
    m_gainBySize = std::pow(std::max(m_survey.evenness, 0.2), -0.4) * (1 + 0.15 * contrast());
    // Beside a whole but weak diagonal, fill does not fade with its level, and only its size tells what matters.
    if (m_survey.traits.looksErratic() && m_survey.traits.zerosOnDiagonal == 0) m_gainBySize *= 4;
    for (const Trial& trial : m_trials) {
      if (trial.recipe.level != anyLevel) continue;
      // A factor that passed the cap, as is typical of its threshold, says nothing new.
      if (!trial.fits() && trial.size.entries < typicalFill(trial.recipe) * m_survey.entries) continue;
      m_seenFill = trial.size.entries / m_survey.entries;
      m_typicalFill = typicalFill(trial.recipe);
    }
    m_difficulty = firstDifficulty();
    for (const Trial& trial : m_trials) {
      const bool tooWeak = trial.forecast.diverges && !trial.recipe.isComplete() && trial.recipe.relaxation == 0;
      if (tooWeak) m_difficulty = std::max(m_difficulty, 100 * strength(trial.recipe));
    }
    m_relaxedCorrection = 1;
    if (best == nullptr || best->recipe.isComplete()) return;
    const double seen = best->forecast.iterations, risk = best->forecast.risk;
    // A relaxation that is risky has done more harm than good.
    const double plain = best->recipe.relaxation == 0 ? seen
                         : risk > 1                   ? seen / risk
                                                      : seen * std::min(seen / relaxed(seen), 2.5);
    m_difficulty = plain * strength(best->recipe);
    if (best->recipe.relaxation > 0) m_relaxedCorrection = seen * risk / relaxed(plain);
  }

  /// No entries if the factor is known to be far too large.
  ILUK_DETAIL_COLD FactorSize sizeOf(const Recipe& recipe) const {
    for (const Trial& trial : m_trials) {
      if (trial.recipe.hasPatternOf(recipe)) return trial.size;
    }
    const FactorSize complete = completeSize(recipe);
    if (recipe.isComplete()) return complete;
    double entries = recipe.level == anyLevel ? complete.entries : entriesAtLevel(recipe);
    if (recipe.isSized()) {
      // Fill that was less than is typical also grows more slowly, as does fill that nears the complete factor's.
      const double unbounded =
          m_survey.entries * m_seenFill *
          std::pow(typicalFill(recipe) / m_typicalFill, std::pow(std::min(m_seenFill / m_typicalFill, 1.0), 1.5));
      const double bounded = std::min(unbounded, complete.entries * unbounded / (unbounded + complete.entries / 4));
      entries = std::min(entries, std::max(1.05 * m_survey.entries, bounded));
    }
    return {entries, 0.3 * entries * entries / m_survey.rows};
  }

  double iterationsOf(const Recipe& recipe, const FactorSize& size) const {
    const OrderFacts& facts = m_survey.orderOf(recipe);
    if (recipe.isComplete() ||
        (m_survey.traits.hermitian && facts.counted && facts.complete.entries == m_survey.entries))
      return 1;
    // Fill by size that is most of the complete factor leaves out only trifles.
    const double leftOut = facts.counted && recipe.level == anyLevel && facts.complete.entries > size.entries
                               ? 1 - (size.entries - m_survey.entries) / facts.complete.entries
                               : 1;
    const double plain = std::max(m_difficulty / strength(recipe) * leftOut, 1.5);
    double iterations = recipe.relaxation > 0 ? m_relaxedCorrection * relaxed(plain) : plain;
    // Less fill does no better.
    for (const Trial& trial : m_trials) {
      if (trial.works() && recipe.isPartOf(trial.recipe)) iterations = std::max(iterations, trial.forecast.iterations);
    }
    return iterations;
  }

  /// The one that a trial with so many iterations would be given.
  double riskOf(double iterations) const { return m_survey.traits.looksErratic() ? erraticRisk(iterations) : 1; }

  /// By how much an incomplete factor cuts the iterations of ILU(0) in a banded order, without relaxation.
  ILUK_DETAIL_COLD double strength(const Recipe& recipe) const {
    double fill = recipe.level == anyLevel ? typicalFill(recipe) : entriesAtLevel(recipe) / m_survey.entries;
    if (recipe.isSized()) fill = std::min(fill, typicalFill(recipe));
    return std::pow(std::max(fill, 1.0), recipe.level == anyLevel ? 0.9 : m_gainByLevel) * strengthOfOrder(recipe) *
           (recipe.level == anyLevel ? m_gainBySize : 1);
  }

 private:
  /// The decades that the conductivity of a diffusion spans, beyond the first.
  double contrast() const { return m_survey.traits.diffusiveShare * std::clamp(m_survey.decades - 1, 0.0, 6.0); }

  double strengthOfOrder(const Recipe& recipe) const {
    if (recipe.ordering == Ordering::AMD) return recipe.isNearlyComplete() ? 1.2 : 0.55;
    if (recipe.ordering != Ordering::Natural) return 1;
    if (m_survey.traits.zerosOnDiagonal > 0) return 1;
    // A large mesh that is numbered by chance gains from RCM even if its band is narrow.
    return m_survey.scattered ? 0.55 : m_survey.rows < 30'000 ? 1 : 0.8 + 0.2 * m_survey.regularShare;
  }

  double entriesAtLevel(const Recipe& recipe) const {
    const OrderFacts& facts = m_survey.orderOf(recipe);
    return facts.studied ? facts.levelEntries[recipe.level] : m_survey.entries * (1 + 0.35 * recipe.level);
  }

  FactorSize completeSize(const Recipe& recipe) const {
    const OrderFacts& facts = m_survey.orderOf(recipe);
    // Only for a symmetric pattern can it be known not to fit.
    const double excess =
        m_survey.traits.hermitian ? 1 : std::clamp(facts.complete.entries / m_survey.mostEntries, 1.0, 2.0);
    if (facts.studied) return {facts.complete.entries, facts.complete.products / (excess * excess)};
    const double rows = m_survey.rows, front = std::max(m_survey.front, 1.0);
    if (recipe.ordering != Ordering::AMD) return {std::max(m_survey.entries, 2 * rows * front), rows * front * front};
    // A graph with one-way couplings, or with fronts wider than any mesh's, is a network, which may have hardly any
    // fill.
    if ((!m_survey.traits.symmetricPattern && m_survey.regularShare < 0.2) || front * front * front > 27 * rows * rows)
      return {2 * m_survey.entries, 20 * m_survey.entries};
    return {m_survey.entries + std::min(2 * rows * front,
                                        (8 + 7 * m_survey.nodeShare) * rows * std::log2(front + 1) + 6 * front * front),
            10 * m_survey.entries + 25 * front * front * front};
  }

  /// The fill ratio on meshes.
  static double typicalFill(const Recipe& recipe) { return 1.7 * std::pow(0.01 / recipe.fillThreshold, 0.4); }

  /// Relaxation about halves a hundred iterations, and gains little on ten.
  static double relaxed(double iterations) { return std::min(iterations, 1.15 * std::pow(iterations, 0.82)); }

  /// The iterations at a strength of 1, before anything is measured. They grow with the mesh's length, and more so
  /// with coupled unknowns at a node, and with the decades that its conductivity spans.
  double firstDifficulty() const {
    const Traits& traits = m_survey.traits;
    const double fronts = m_survey.rows / std::max(m_survey.front, 1.0);
    const double ofMesh = 1.5 * std::cbrt(m_survey.rows) + fronts / 5 * (1 + 2 * m_survey.nodeShare);
    if (m_survey.dominance > 0.2 && traits.weakShare == 0) return std::min(ofMesh, 2 + 4 / m_survey.dominance);
    // Each negative eigenvalue takes iterations of its own.
    return ofMesh * (1 + std::sqrt(m_survey.traits.deficit)) * (1 + contrast()) *
           (traits.isTame()                                                              ? 1
            : traits.hasSoundDiagonal() && !traits.looksErratic() && traits.deficit == 0 ? 1.3
                                                                                         : 2.5);
  }

  const Survey& m_survey;
  const Buffer<Trial>& m_trials;
  double m_seenFill = 1;     ///< The fill ratio of the last trial by size,
  double m_typicalFill = 1;  ///< and the one that its threshold has on a mesh.
  double m_gainByLevel = 1;  ///< The power of the fill ratio, which is less in 3D.
  double m_gainBySize = 1;   ///< Choosing by size gains most where the couplings differ.
  double m_difficulty = 1;   ///< The iterations at a strength of 1.
  double m_relaxedCorrection = 1;
};

}  // namespace iluk::detail
